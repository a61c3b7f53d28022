"""Writes others.txt as lambda.R writes lambda.txt, from scikit-learn, SciPy and plain proximal gradients."""

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import expit
from sklearn.linear_model import ElasticNet, GammaRegressor, Lasso, LogisticRegression, TweedieRegressor

data = pd.read_csv("data.csv")
x, n = data[list("abcdef")].to_numpy(), len(data)
lines = []


def add(flags: str, intercept: float, weights: np.ndarray) -> None:
    lines.append(f"{flags};{' '.join(f'{number:.10f}' for number in [*np.ravel(intercept), *np.ravel(weights)])}")


# The conversions of docs/recipes.md, and the two deviances.
exact = {"tol": 1e-14, "max_iter": 1_000_000}
for flags, model, target in (
    ("--target y --lambda 0.1", Lasso(alpha=0.1, **exact), data.y),
    (f"--target y --lambda 0.05 --ridge {n * 0.15}", ElasticNet(alpha=0.2, l1_ratio=0.25, **exact), data.y),
    (f"--target yes --lambda {0.25 / (0.5 * n)} --ridge {0.75 / (0.5 * n)}",
     LogisticRegression(penalty="elasticnet", C=0.5, l1_ratio=0.25, solver="saga", random_state=0, **exact), data.yes),
    ("--target w --loss gamma --lambda 0 --ridge 0.01", GammaRegressor(alpha=0.01, solver="newton-cholesky", tol=1e-12), data.w),
    ("--target count --loss tweedie --power 1.3 --lambda 0", TweedieRegressor(power=1.3, alpha=0, solver="newton-cholesky", tol=1e-12), data["count"]),
):
    model.fit(x, target)
    add(flags, model.intercept_, model.coef_)


def quantile(z: np.ndarray) -> tuple[float, np.ndarray]:
    """With the weights as a positive less a negative part, so that the penalty is linear."""
    residual = data.y.to_numpy() - z[0] - x @ (z[1:7] - z[7:])
    slopes = (expit(-residual / 0.1) - 0.8) / n
    return np.mean(0.8 * residual + 0.1 * np.logaddexp(0, -residual / 0.1)) + 0.02 * z[1:].sum(), np.r_[slopes.sum(), 0.02 + x.T @ slopes, 0.02 - x.T @ slopes]


z = minimize(quantile, np.zeros(13), jac=True, method="L-BFGS-B", bounds=[(None, None)] + [(0, None)] * 12, options={"ftol": 0, "gtol": 1e-12}).x
add("--target y --loss quantile --quantile 0.8 --delta 0.1 --lambda 0.02", z[0], z[1:7] - z[7:])

# The group lasso, in which class and w are categories of three and four levels.
design = np.c_[x, pd.get_dummies(data["class"]), pd.get_dummies(data.w)].astype(float)
groups, centred = [[j] for j in range(6)] + [[6, 7, 8], [9, 10, 11, 12]], design - design.mean(0)
step, weights = n / np.linalg.norm(centred, 2) ** 2, np.zeros(13)
for _ in range(20_000):
    weights -= step * centred.T @ (centred @ weights - data.y.to_numpy()) / n
    for group in groups:
        weights[group] *= max(0, 1 - step * 0.05 * np.sqrt(len(group)) / np.linalg.norm(weights[group]))
add("--target y --region group --lambda 0.05 --categorical class --categorical w", data.y.mean() - design.mean(0) @ weights, weights)

with open("others.txt", "w", encoding="utf-8") as file:
    print(*lines, sep="\n", file=file)
