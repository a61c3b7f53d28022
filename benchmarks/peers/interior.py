"""Clarabel's side of the quadratic programmes, with its default settings. It runs in conda-forge's Python, and prints JSON.

Usage: interior.py FILE...    Each is an MPS file, or an .npz file of a Q, a q and the k of a k-sparse polytope.
"""

import gzip
import json
import sys
import tempfile
import time

import clarabel
import highspy
import numpy as np
from scipy import sparse

Program = tuple[sparse.csc_matrix, np.ndarray, float, sparse.csr_matrix, np.ndarray, np.ndarray]


def from_mps(path: str) -> Program:
    """The upper triangle of Q, the costs, the constant, and the rows with the variables' own bounds below them."""
    highs = highspy.Highs()
    highs.silent()
    with tempfile.NamedTemporaryFile(suffix=".mps") as plain:
        plain.write((gzip.open if path.endswith(".gz") else open)(path, "rb").read())
        plain.flush()
        if highs.readModel(plain.name) == highspy.HighsStatus.kError:
            sys.exit(f"HiGHS cannot read {path}.")
    model = highs.getModel()
    lp, hessian, n = model.lp_, model.hessian_, model.lp_.num_col_
    a = sparse.csc_matrix((lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_), (lp.num_row_, n))
    q = sparse.csc_matrix((hessian.value_, hessian.index_, hessian.start_), (n, n)).T if hessian.dim_ else sparse.csc_matrix((n, n))
    return q.tocsc(), np.array(lp.col_cost_), lp.offset_, sparse.vstack([a, sparse.eye(n)]).tocsr(), np.r_[lp.row_lower_, lp.col_lower_], np.r_[lp.row_upper_, lp.col_upper_]


def k_sparse(path: str) -> Program:
    """In x and t, with |x| ≤ t ≤ 1 and Σt ≤ k."""
    saved = np.load(path)
    n = len(saved["costs"])
    one = sparse.eye(n)
    rows = sparse.bmat([[one, -one], [-one, -one], [None, one], [None, np.ones((1, n))]]).tocsr()
    q = sparse.block_diag([sparse.triu(saved["q"]), sparse.csc_matrix((n, n))]).tocsc()
    return q, np.r_[saved["costs"], np.zeros(n)], 0, rows, np.full(3 * n + 1, -np.inf), np.r_[np.zeros(2 * n), np.ones(n), saved["k"]]


def solve(path: str) -> dict[str, object]:
    q, costs, constant, rows, lower, upper = k_sparse(path) if path.endswith(".npz") else from_mps(path)
    equal = lower == upper
    above, below = ~equal & (upper < 1e19), ~equal & (lower > -1e19)
    a, b = sparse.vstack([rows[equal], rows[above], -rows[below]]).tocsc(), np.r_[upper[equal], upper[above], -lower[below]]
    cones = [clarabel.ZeroConeT(int(equal.sum())), clarabel.NonnegativeConeT(int(above.sum() + below.sum()))]
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    times: list[float] = []
    while len(times) < 7 and sum(times) < (5 if len(times) < 3 else 2):
        began = time.perf_counter()
        answer = clarabel.DefaultSolver(q, costs, a, b, cones, settings).solve()
        times.append(time.perf_counter() - began)
    return {"seconds": float(np.median(times)), "status": str(answer.status), "value": answer.obj_val + constant}


print(json.dumps([solve(path) for path in sys.argv[1:]]))
