"""Times robust PCA by the inexact augmented Lagrangian of Lin, Chen and Ma (2010), and prints one JSON line.

Usage: corrupted.py FILE COLUMNS ERROR. The file holds the corrupted rows and then the true ones, as float64.
"""
import json
import sys
from functools import partial
from typing import Callable, Iterator

import numpy as np

from scikit import fastest

Shrink = Callable[[np.ndarray, float], np.ndarray]


def shrink_by_svd(M: np.ndarray, amount: float) -> np.ndarray:
    U, values, V = np.linalg.svd(M, full_matrices=False)
    rank = int((values > amount).sum())
    return (U[:, :rank] * (values[:rank] - amount)) @ V[:rank]


def shrink_by_gram(M: np.ndarray, amount: float) -> np.ndarray:
    """Faster for a tall table, but blind to singular values below 1e-8 of the largest."""
    squares, V = np.linalg.eigh(M.T @ M)
    kept = squares > amount**2
    return (M @ V[:, kept] * (1 - amount / np.sqrt(squares[kept]))) @ V[:, kept].T


def iterates(X: np.ndarray, shrink: Shrink) -> Iterator[np.ndarray]:
    weight, norm = 1 / np.sqrt(max(X.shape)), np.sqrt(np.linalg.eigvalsh(X.T @ X)[-1])
    penalty, low = 1.25 / norm, np.zeros_like(X)
    dual = X / max(norm, np.abs(X).max() / weight)
    while True:
        rest = X + dual / penalty - low
        clipped = np.clip(rest, -weight / penalty, weight / penalty)
        target = low + clipped
        low = shrink(target, 1 / penalty)
        dual = penalty * (target - low)
        penalty = min(1.5 * penalty, 1.25e7 / norm)
        yield low


def solve(X: np.ndarray, shrink: Shrink, steps: int) -> np.ndarray:
    return next(low for step, low in enumerate(iterates(X, shrink), 1) if step == steps)


def main() -> None:
    X, truth = np.fromfile(sys.argv[1]).reshape(2, -1, int(sys.argv[2]))
    report = {}
    for name, shrink in ("svd", shrink_by_svd), ("gram", shrink_by_gram):
        # It is told how many steps reach the error, so that no test of that is timed.
        for steps, low in enumerate(iterates(X, shrink), 1):
            error = np.linalg.norm(low - truth) / np.linalg.norm(truth)
            if error <= float(sys.argv[3]) or steps == 100:
                break
        report[name] = {"seconds": fastest([partial(solve, X, shrink, steps)])[0], "error": error}
    print(json.dumps(report))


if __name__ == "__main__":
    main()
