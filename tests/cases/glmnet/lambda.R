# Writes lambda.txt: on each line the tool's flags, and then glmnet's intercept and weights on data.csv.
library(glmnet)
data <- read.csv("data.csv")
x <- as.matrix(data[1:6])
glmnet.control(epsnr = 1e-14, mxitnr = 1000)
lines <- c()
add <- function(flags, target, family, lambda, standardize = TRUE, ...) {
  fit <- glmnet(x, target, family, lambda = lambda, standardize = standardize, thresh = 1e-15, maxit = 1e8, ...)
  weights <- if (family == "multinomial") coef(fit) else list(coef(fit))
  numbers <- c(sapply(weights, function(w) w[1]), sapply(weights, function(w) w[-1]))
  lines <<- c(lines, paste0(flags, if (standardize) " --standardize", ";", paste(sprintf("%.10f", numbers), collapse = " ")))
}
limits <- "--upper a=0.3 --lower b=-0.1 --lower c=0 --lower d=-0.05 --upper d=0.05 --upper e=0"
lower <- c(-Inf, -0.1, 0, -0.05, -Inf, -Inf)
upper <- c(0.3, Inf, Inf, 0.05, 0, Inf)
for (case in list(list("--target y", data$y, "gaussian"), list("--target yes", data$yes, "binomial"), list("--target count --loss poisson", data$count, "poisson"))) {
  for (lambda in c(0.1, 0.005, 0)) {
    flags <- paste(case[[1]], "--lambda", lambda)
    add(flags, case[[2]], case[[3]], lambda)
    add(paste(flags, limits), case[[2]], case[[3]], lambda, lower.limits = lower, upper.limits = upper)
  }
  add(paste(case[[1]], "--lambda 0.02 --weights w"), case[[2]], case[[3]], 0.02, standardize = FALSE, weights = data$w)
  add(paste(case[[1]], "--lambda 0.02 --region nonnegative"), case[[2]], case[[3]], 0.02, lower.limits = 0)
}
add("--target class --lambda 0.03", data$class, "multinomial", 0.03)
add("--target class --lambda 0.05 --region group", data$class, "multinomial", 0.05, type.multinomial = "grouped")

# The conversions of docs/recipes.md. glmnet scales its penalty factors to a mean of 1, which these have at 6/7.5 of their size.
add("--target y --lambda 0.08 --penalty-factor a=3 --penalty-factor b=0.5", data$y, "gaussian", 0.1, penalty.factor = c(3, 0.5, 1, 1, 1, 1))
add("--target yes --lambda 0.02 --ridge 0.06", data$yes, "binomial", 0.08, alpha = 0.25)
add(sprintf("--target y --lambda 0.05 --ridge %.15g", 0.15 * nrow(x) / sqrt(mean((data$y - mean(data$y))^2))), data$y, "gaussian", 0.2, alpha = 0.25)
writeLines(lines, "lambda.txt")
