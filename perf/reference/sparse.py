"""Times the ten principal axes of sparse rows by SciPy and scikit-learn, and prints one JSON line.

Usage: sparse.py FILE ROWS COLUMNS mean|none COST. The file holds the values, the column indices and the row starts.
Each peer gets the loosest of its settings that comes within 1e-9 of the cost.
"""
import json
import sys
import time
from functools import partial
from typing import Callable

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.linalg import LinearOperator, svds
from sklearn.decomposition import TruncatedSVD

COUNT = 10


def read(path: str, rows: int, columns: int) -> csr_matrix:
    starts = np.fromfile(path, "i4")[-rows - 1:].copy()
    entries = starts[-1]
    indices = np.fromfile(path, "i4", entries, offset=8 * int(entries))
    return csr_matrix((np.fromfile(path, "f8", entries), indices, starts), shape=(rows, columns))


def by_svds(X: csr_matrix, centers: bool, tolerance: float) -> np.ndarray:
    mean = np.asarray(X.mean(0)).ravel() if centers else None
    centered = LinearOperator(
        X.shape, lambda v: X @ v - mean @ v, lambda u: X.T @ u - np.multiply.outer(mean, u.sum(0)), dtype=float)
    return svds(centered if centers else X, COUNT, tol=tolerance, return_singular_vectors="vh", random_state=0)[2]


def by_sampling(X: csr_matrix, steps: int) -> np.ndarray:
    return TruncatedSVD(COUNT, n_iter=steps, random_state=0).fit(X).components_


def first_to_reach(
    settings: list[Callable[[], np.ndarray]], cost: Callable[[np.ndarray], float], wanted: float, most_seconds: float
) -> tuple[float, float]:
    """The least time of three, and the cost. The time is infinite if no setting is accurate soon enough."""
    def once(setting: Callable[[], np.ndarray]) -> tuple[float, np.ndarray]:
        start = time.perf_counter()
        axes = setting()
        return time.perf_counter() - start, axes

    for setting in settings:
        seconds, axes = once(setting)
        if cost(axes) <= wanted * (1 + 1e-9):
            return min(seconds, once(setting)[0], once(setting)[0]), cost(axes)
        if seconds > most_seconds:
            break
    return np.inf, np.inf


def main() -> None:
    X, centers, wanted = read(sys.argv[1], *map(int, sys.argv[2:4])), sys.argv[4] == "mean", float(sys.argv[5])
    mean = np.asarray(X.mean(0)).ravel() * centers

    def cost(axes: np.ndarray) -> float:
        return float(X.data @ X.data - X.shape[0] * mean @ mean - ((X @ axes.T - axes @ mean) ** 2).sum())

    settings = [partial(by_svds, X, centers, tolerance) for tolerance in (0.1, 0.03, 0.01, 0)]
    found = {"SciPy svds": first_to_reach(settings, cost, wanted, np.inf)}
    if not centers:
        settings = [partial(by_sampling, X, steps) for steps in (2, 5, 10, 20)]
        found["TruncatedSVD"] = first_to_reach(settings, cost, wanted, found["SciPy svds"][0])
    peer = min(found, key=lambda name: found[name])
    print(json.dumps({"peer": peer, "seconds": found[peer][0], "cost": found[peer][1]}))


if __name__ == "__main__":
    main()
