# Times 5-fold cv.glmnet on ready-coded sparse columns, and prints the time and its least held-out error: the RMSE, or the share of wrong classes.
# Usage: Rscript business.R PROBLEM
suppressMessages(library(glmnet))
arguments <- commandArgs(TRUE)
source(file.path(dirname(sub("--file=", "", grep("--file=", commandArgs(), value = TRUE))), "problem.R"))
family <- c("gaussian", "binomial", "poisson", "multinomial")[header[4] + 1]
set.seed(1)

times <- c()
while (length(times) < 3 && sum(times) < 5) {
  began <- Sys.time()
  fit <- suppressWarnings(cv.glmnet(a, y, family = family, nfolds = 5, type.measure = if (family == "gaussian") "mse" else "class"))
  times <- c(times, as.numeric(Sys.time() - began, units = "secs"))
}
cat(min(times), if (family == "gaussian") sqrt(min(fit$cvm)) else min(fit$cvm))
