# Writes data.csv, and in expected.json what glmnet predicts at a tight threshold. The radius is the 1-norm of its bounded weights.
library(glmnet)
set.seed(4)
n <- 60
x <- round(matrix(rnorm(n * 6), n) %*% chol(0.5^abs(outer(1:6, 1:6, "-"))), 2) * (runif(n * 6) < 0.8)
colnames(x) <- letters[1:6]
score <- drop(x %*% c(1, -0.7, 0, 0.4, 0, 0))
y <- round(score + rnorm(n), 2)
w <- sample(1:4, n, TRUE)
offset <- round(runif(n), 2)
count <- rpois(n, exp(offset + score / 2))
class <- c("p", "q", "r")[max.col(cbind(score, x[, 3], 0) + rnorm(3 * n))]
yes <- as.integer(y > 0)
write.csv(data.frame(x, y, yes, class, count, w, offset), "data.csv", row.names = FALSE, quote = FALSE)

cases <- list()
add <- function(name, flags, target, family, lambda, bounded = 1:6, standardize = FALSE, ...) {
  fit <- glmnet(x, target, family, lambda = lambda, standardize = standardize, thresh = 1e-22, maxit = 1e8, ...)
  scale <- if (standardize) apply(x, 2, sd) * sqrt(1 - 1 / n) else 1
  weights <- if (family == "multinomial") do.call(cbind, fit$beta) else fit$beta
  cases[[name]] <<- list(flags = flags, radius = sum(abs((as.matrix(weights) * scale)[bounded, ])),
                         predictions = c(t(drop(predict(fit, x[1:8, ], type = "response", newoffset = offset[1:8])))))
}
glmnet.control(epsnr = 1e-14, mxitnr = 1000)
add("multinomial", "--target class", class, "multinomial", 0.03)
add("multinomial, weighted", "--target class --weights w", class, "multinomial", 0.02, weights = w)
add("multinomial, standardised", "--target class --standardize", class, "multinomial", 0.03, standardize = TRUE)
add("poisson", "--target count --loss poisson", count, "poisson", 0.1)
add("poisson, offset", "--target count --loss poisson --offset offset --weights w", count, "poisson", 0.1, offset = offset, weights = w)
add("squared, weighted", "--target y --weights w", y, "gaussian", 0.1, weights = w)
free <- c(1, 1, 0, 1, 0, 1)
add("squared, free", "--target y --free c,e", y, "gaussian", 0.1, free == 1, penalty.factor = free)
add("logistic, free", "--target yes --free c,e", yes, "binomial", 0.03, free == 1, penalty.factor = free)
add("poisson, free", "--target count --loss poisson --free c,e", count, "poisson", 0.1, free == 1, penalty.factor = free)
add("logistic, ridge", "--target yes --ridge 0.04", yes, "binomial", 0.08, alpha = 0.5)
add("multinomial, ridge", "--target class --ridge 0.03", class, "multinomial", 0.06, alpha = 0.5)
# For squares glmnet takes the mean, and divides the ridge term by the deviation of y.
add("squared, ridge", sprintf("--target y --ridge %.15g", 0.1 * n / sqrt(mean((y - mean(y))^2))), y, "gaussian", 0.2, alpha = 0.5)
writeLines(c("{", paste0('"', names(cases), '": ', sapply(cases, jsonlite::toJSON, auto_unbox = TRUE, digits = 12), collapse = ",\n"), "}"), "expected.json")
