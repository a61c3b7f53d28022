# Prints cv.glmnet's held-out error on makeX columns: the root mean squared error, or the share of wrong classes.
# Usage: Rscript tables.R TRAIN TEST TARGET [COLUMN TO LEAVE OUT...]
suppressMessages(library(glmnet))
arguments <- commandArgs(TRUE)
train <- read.csv(arguments[1], na.strings = "", check.names = FALSE)
test <- read.csv(arguments[2], na.strings = "", check.names = FALSE)
target <- arguments[3]
kept <- setdiff(names(train), arguments[-(1:2)])
whole <- rbind(train, test)[kept]
whole[] <- lapply(whole, function(column) if (is.character(column)) factor(column) else column)
learns <- seq_len(nrow(train))
x <- makeX(whole[learns, ], whole[-learns, ], na.impute = TRUE)
y <- train[[target]]
classes <- length(unique(y))
family <- if (classes == 2) "binomial" else if (is.character(y)) "multinomial" else "gaussian"

set.seed(1)
fit <- cv.glmnet(x$x, y, family = family, nfolds = 5)
guess <- predict(fit, x$xtest, s = "lambda.min", type = if (family == "gaussian") "response" else "class")
cat(if (family == "gaussian") sqrt(mean((guess - test[[target]])^2)) else mean(guess != test[[target]]))
