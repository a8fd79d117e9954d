"""Times the fastest plain NumPy for one public call, and prints one JSON line.

Usage: plain.py pca|lda|transform|score DATA float32|float64 LEVELS
"""
import json
import sys
from functools import partial

import numpy as np
import scipy.linalg
from sklearn.neighbors import NearestCentroid

import flagref
import workloads
from scikit import fastest

Levels = tuple[int, ...]


def leading(S: np.ndarray, count: int, driver: str) -> np.ndarray:
    wanted = [len(S) - count, len(S) - 1] if driver == "evr" else None
    return scipy.linalg.eigh(S, subset_by_index=wanted, driver=driver, check_finite=False)[1][:, :-count - 1:-1]


def fit_pca(X: np.ndarray, count: int, driver: str) -> np.ndarray:
    """The scatter less the mean's outer product, as scikit-learn solves tall tables from version 1.5."""
    mean = np.ones(len(X), X.dtype) @ X / len(X)
    return leading(X.T @ X - len(X) * np.outer(mean, mean), count, driver)


def pca(X: np.ndarray, y: np.ndarray, levels: Levels) -> tuple[float, float]:
    seconds, U = fastest([partial(fit_pca, X, levels[-1], driver) for driver in ("evr", "evd")])
    exact = X.astype(float)
    residuals = flagref.residuals(exact - exact.mean(0), np.linalg.qr(U.astype(float))[0], levels)
    return seconds, float(np.sum(residuals**2))


def lda(X: np.ndarray, y: np.ndarray, levels: Levels) -> tuple[float, float]:
    """FlagTrick's default criterion: standardised features, and a within-class scatter shrunk by a tenth."""
    def fit() -> np.ndarray:
        classes, numbers = np.unique(y, return_inverse=True)
        members = (numbers == np.arange(len(classes))[:, None]).astype(X.dtype)
        counts, sums = members.sum(1)[:, None], members @ X
        within = X.T @ X - sums.T @ (sums / counts)
        spread = (sums / counts - sums.sum(0) / len(X)) * np.sqrt(counts)
        scale = np.sqrt(np.maximum(within.diagonal() + (spread**2).sum(0), 1e-12))
        within /= np.outer(scale, scale)
        shrunk = 0.9 * within + 0.1 * within.trace() / len(within) * np.eye(len(within), dtype=X.dtype)
        root = scipy.linalg.cholesky(shrunk, lower=True, check_finite=False)
        whitened = scipy.linalg.solve_triangular(root, (spread / scale).T, lower=True)
        axes = np.linalg.svd(whitened, full_matrices=False)[0][:, :levels[-1]]
        return scipy.linalg.solve_triangular(root, axes, lower=True, trans="T") / scale[:, None]

    seconds, U = fastest([fit])
    return seconds, NearestCentroid().fit(X @ U, y).score(X @ U, y)


def transform(X: np.ndarray, y: np.ndarray, levels: Levels) -> tuple[float, float]:
    """The product alone, of rows that are already centred, into a buffer that is already there."""
    U = np.ascontiguousarray(fit_pca(X.astype(float), levels[-1], "evd"), X.dtype)
    X = X - X.mean(0, dtype=float).astype(X.dtype)
    Z = np.empty((len(X), levels[-1]), X.dtype)
    seconds, _ = fastest([lambda: np.matmul(X, U, out=Z)])
    return seconds, float(np.sum(Z.astype(float) ** 2))


def score(X: np.ndarray, y: np.ndarray, levels: Levels) -> tuple[float, float]:
    """That product and the norms."""
    weights = np.mean([np.arange(levels[-1]) < level for level in levels], axis=0)
    U = fit_pca(X.astype(float), levels[-1], "evd") * np.sqrt(1 - (1 - weights) ** 2)
    U = np.ascontiguousarray(U, X.dtype)
    X = X - X.mean(0, dtype=float).astype(X.dtype)
    Z = np.empty((len(X), levels[-1]), X.dtype)

    def distances() -> np.ndarray:
        np.matmul(X, U, out=Z)
        return np.sqrt(np.einsum("ij,ij->i", X, X) - np.einsum("ij,ij->i", Z, Z))

    seconds, scores = fastest([distances])
    return seconds, float(np.sum(scores.astype(float) ** 2))


if __name__ == "__main__":
    task, name, precision, signature = sys.argv[1:]
    rows, labels = workloads.load(name)
    run = {"pca": pca, "lda": lda, "transform": transform, "score": score}[task]
    time, result = run(rows.astype(precision), labels, tuple(map(int, signature.split(","))))
    print(json.dumps({"seconds": time, "result": result}))
