# Times glmnet's default path or its 5-fold cross-validation, writes the 1-norms of its standardised answers, and prints the time and its
# worst gap over f(0). Usage: Rscript paths.R PROBLEM RADII path|cross-validate
suppressMessages(library(glmnet))
arguments <- commandArgs(TRUE)
source(file.path(dirname(sub("--file=", "", grep("--file=", commandArgs(), value = TRUE))), "problem.R"))
family <- c("gaussian", "binomial", "poisson", "multinomial")[header[4] + 1]
set.seed(1)

times <- c()
while (length(times) < 2 || (length(times) < 6 && sum(times) < 10) || sum(times) < 1) {
  began <- Sys.time()
  fit <- if (arguments[3] == "path") glmnet(a, y, family = family) else cv.glmnet(a, y, family = family, nfolds = 5)$glmnet.fit
  times <- c(times, as.numeric(Sys.time() - began, units = "secs"))
}

deviations <- sqrt(pmax(colMeans(a^2) - colMeans(a)^2, 0))
betas <- if (family == "multinomial") fit$beta else list(fit$beta)
observed <- switch(family, binomial = list(y > 0), multinomial = lapply(sort(unique(y)), function(k) y == k), list(y))
means <- predict(fit, a, type = "response")
radii <- level <- steepest <- 0
for (k in seq_along(betas)) {
  residuals <- (if (family == "multinomial") means[, k, ] else means) - observed[[k]]
  gradient <- as.matrix(crossprod(a, scale(residuals, scale = FALSE))) / ifelse(deviations > 0, deviations, Inf)
  x <- as.matrix(betas[[k]]) * deviations
  radii <- radii + colSums(abs(x))
  level <- level + colSums(gradient * x)
  steepest <- pmax(steepest, apply(abs(gradient), 2, max))
}
writeBin(as.numeric(radii), arguments[2])
cat(sprintf("%.17g", c(median(times[-1]), max(level + radii * steepest) / (fit$nulldev / 2))))
