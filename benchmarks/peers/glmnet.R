# Prints glmnet's median time and its answer's 1-norm, at the loosest threshold that reaches the gap; nothing if none does.
# Usage: Rscript glmnet.R PROBLEM PENALTY GAP
suppressMessages(library(glmnet))
arguments <- commandArgs(TRUE)
source(file.path(dirname(sub("--file=", "", grep("--file=", commandArgs(), value = TRUE))), "problem.R"))
logistic <- header[4] == 1
lambda <- as.numeric(arguments[2]) / if (logistic) 1 else rows

fit <- function(threshold, lambdas) {
  glmnet(a, y, family = if (logistic) "binomial" else "gaussian", lambda = lambdas,
         standardize = FALSE, intercept = FALSE, thresh = threshold, maxit = 1e7)$beta[, length(lambdas)]
}

gap <- function(x) {
  scores <- as.vector(a %*% x)
  gradient <- as.vector(crossprod(a, if (logistic) -y * plogis(-y * scores) / rows else scores - y))
  sum(gradient * x) + sum(abs(x)) * max(abs(gradient))
}

# glmnet is built for paths, so it may take one penalty or a short path down to it, whichever is faster.
best <- NULL
for (lambdas in list(lambda, lambda * 2^(3:0))) {
  for (threshold in 10^-(5:20)) {
    x <- fit(threshold, lambdas)
    if (gap(x) > as.numeric(arguments[3])) next
    times <- c()
    while (length(times) < 5 || sum(times) < 1) {
      began <- Sys.time()
      fit(threshold, lambdas)
      times <- c(times, as.numeric(Sys.time() - began, units = "secs"))
    }
    if (is.null(best) || median(times) < best[1]) best <- c(median(times), sum(abs(x)))
    break
  }
}
cat(sprintf("%.17g", best))
