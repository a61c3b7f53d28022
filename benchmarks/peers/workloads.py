"""The problems, seeded, and written once to files that Python, R and C# all read."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Optional, Union

import numpy as np
from scipy import sparse
from scipy.special import expit

Matrix = Union[np.ndarray, sparse.csc_matrix]


@dataclass
class Problem:
    """Least squares ½‖Ax − y‖², or the mean logistic loss, with the penalty as a share of the least that gives x = 0."""

    a: Matrix
    y: np.ndarray
    logistic: bool
    share: float
    path: Path
    family: Optional[int] = None  # 2 for Poisson and 3 for multinomial, which only the paths use.

    def __post_init__(self) -> None:
        is_sparse = sparse.issparse(self.a)
        with open(self.path, "wb") as file:
            np.array([*self.a.shape, self.a.nnz if is_sparse else -1, self.family or self.logistic], np.int32).tofile(file)
            self.y.tofile(file)
            for part in (self.a.data, self.a.indices, self.a.indptr) if is_sparse else (self.a.T,):
                part.tofile(file)

    @property
    def penalty(self) -> float:
        return self.share * np.abs(self.gradient(np.zeros(self.a.shape[1]))).max()

    @property
    def value_at_zero(self) -> float:
        return np.log(2) if self.logistic else self.y @ self.y / 2

    def gradient(self, x: np.ndarray) -> np.ndarray:
        scores = self.a @ x
        return self.a.T @ (-self.y * expit(-self.y * scores) / len(self.y) if self.logistic else scores - self.y)

    def relative_gap(self, x: np.ndarray, radius: float) -> float:
        gradient = self.gradient(x)
        return (gradient @ x + radius * np.abs(gradient).max()) / self.value_at_zero


class Workloads:
    NAMES = ("sensing", "wide", "golub", "signed", "madelon", "sparse")

    def __init__(self, folder: Path, data: Path, seed: int) -> None:
        self.folder, self.data, self.seed = folder, data, seed

    def get(self, name: str) -> Optional[Problem]:
        if name in ("golub", "madelon"):
            return self.measured(name)
        return {
            "sensing": lambda: self.dense(500, 500, 50, noise=0),
            "wide": lambda: self.dense(2000, 10000, 200, noise=0.5),
            "signed": lambda: self.dense(5000, 100, 10, noise=None),
            "sparse": lambda: self.sparse(20000, 50000, 1_500_000),
            "tall, crowded": lambda: replace(self.dense(6000, 3000, 3000, noise=0.5), share=0.01),
            "sparse, crowded": lambda: replace(self.sparse(20000, 50000, 1_500_000), share=0.002),
        }[name]()

    def dense(self, rows: int, columns: int, planted: int, noise: Optional[float]) -> Problem:
        """Least squares with the given noise, or with none given, logistic on the signs."""
        random = np.random.default_rng(self.seed)
        a = random.standard_normal((columns, rows)).T
        scores = a @ plant(random, columns, columns, planted)
        y = np.sign(scores) if noise is None else scores + noise * random.standard_normal(rows)
        return Problem(a, y, noise is None, 0.05, self.folder / "problem")

    def sparse(self, rows: int, columns: int, entries: int) -> Problem:
        random = np.random.default_rng(self.seed)
        places = random.integers(rows, size=entries), (columns * random.random(entries) ** 3).astype(int)
        a = sparse.csc_matrix((random.standard_normal(entries), places), shape=(rows, columns))
        y = np.where(a @ plant(random, columns, 2000, 500) > 0, 1.0, -1.0)
        return Problem(a, y, True, 0.02, self.folder / "problem")

    def measured(self, name: str) -> Optional[Problem]:
        if not (file := self.data / f"{name}.csv").exists():
            return None
        table = np.loadtxt(file, delimiter=",")
        a, y = table[:, :-1], table[:, -1].copy()
        a = np.asfortranarray((a - a.mean(0)) / a.std(0))
        path = self.folder / "problem"
        return Problem(a, y - y.mean(), False, 0.01, path) if name == "golub" else Problem(a, y, True, 0.1, path)


def plant(random: np.random.Generator, columns: int, among: int, count: int) -> np.ndarray:
    weights = np.zeros(columns)
    weights[random.choice(among, count, replace=False)] = random.standard_normal(count)
    return weights


def write_logistic_csv(file: Path, rows: int, seed: int) -> None:
    """200 Gaussian columns of the form 5.12345, and a label drawn from 20 of them. The digits are laid out as bytes, which is quick."""
    random, weights = np.random.default_rng(seed), plant(np.random.default_rng(0), 200, 200, 20)
    with open(file, "wb") as stream:
        for done in range(0, rows, 10_000):
            a = random.standard_normal((min(10_000, rows - done), 200)).clip(-4.9, 4.9)
            whole, cells = ((a + 5) * 1e5).astype(np.int32), np.empty((*a.shape, 8), np.uint8)
            for place, position in enumerate((6, 5, 4, 3, 2, 0)):
                cells[..., position] = ord("0") + whole // 10**place % 10
            cells[..., 1], cells[..., 7] = ord("."), ord(",")
            labels = ord("0") + (random.random(len(a)) < expit(a @ weights))
            np.column_stack([cells.reshape(len(a), -1), labels.astype(np.uint8), np.full(len(a), ord("\n"), np.uint8)]).tofile(stream)
