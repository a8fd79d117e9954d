"""Times scikit-learn on one task and prints one JSON line.

Usage: scikit.py pca|lda|cluster DATA, or scikit.py neighbors DATA MODEL
"""
import json
import statistics
import sys
import time
from typing import Any, Callable

import numpy as np
from scipy.spatial.distance import cdist
from sklearn.cluster import SpectralClustering
from sklearn.decomposition import PCA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.neighbors import KNeighborsClassifier, NearestCentroid

import flagref
import workloads

Report = dict[str, Any]


def fastest(variants: list[Callable[[], Any]]) -> tuple[float, Any]:
    """The median time and the result of whichever variant is fastest."""
    outcomes = []
    for variant in variants:
        times: list[float] = []
        while sum(times) < 1 or len(times) < 3:
            start = time.perf_counter()
            result = variant()
            times.append(time.perf_counter() - start)
        outcomes.append((statistics.median(times), result))
    return min(outcomes, key=lambda outcome: outcome[0])


def pca(X: np.ndarray, y: np.ndarray) -> Report:
    solvers = ["randomized", "arpack"] + (["full"] if X.size < 1e6 else [])
    seconds, model = fastest([lambda s=s: PCA(10, svd_solver=s, random_state=0).fit(X) for s in solvers])
    residuals = flagref.residuals(X - model.mean_, model.components_.T, (1, 2, 5, 10))
    return {"seconds": seconds, "objective": float(np.sum(residuals**2))}


def lda(X: np.ndarray, y: np.ndarray) -> Report:
    """The eigen solver with shrinkage is the nearest to FlagTrick's default."""
    seconds, model = fastest([lambda: LinearDiscriminantAnalysis(solver="eigen", shrinkage=0.1).fit(X, y)])
    points = model.transform(X)
    return {"seconds": seconds, "accuracy": NearestCentroid().fit(points, y).score(points, y)}


def cluster(X: np.ndarray, y: np.ndarray) -> Report:
    gamma = 0.5 / np.median(cdist(X, X)) ** 2
    seconds, labels = fastest([lambda: SpectralClustering(2, gamma=gamma, random_state=0).fit_predict(X)])
    same = np.mean((labels == labels[0]) == (y == y[0]))
    return {"seconds": seconds, "accuracy": max(same, 1 - same)}


def neighbors(X: np.ndarray, y: np.ndarray, path: str) -> Report:
    """One classifier a level, on the flag and the weights of a saved FlagTrick classifier."""
    model = dict(np.load(path))
    axes, gains, weights = model["whitening_axes"], model["whitening_gains"], model["blend_weights"]
    components = model["basis"] @ axes.T * gains[:-1] @ axes / model["scale"]
    points, labels = model["training_coordinates"], model["training_targets"]
    prior = np.bincount(labels) / len(labels)
    floor = 1 / (len(labels) + 1)

    def variant(algorithm: str) -> Callable[[], np.ndarray]:
        levels = [(q, KNeighborsClassifier(5, algorithm=algorithm).fit(points[:, :q], labels))
                  for q in model["signature"]]

        def predict() -> np.ndarray:
            rows, skewed = X[1::2].copy(), model["straight_columns"]
            rows[:, skewed] = np.arcsinh((rows[:, skewed] - model["straight_origins"]) / model["straight_knees"])
            Z = (rows - model["center"]) @ components.T
            votes = sum(w * learner.predict_proba(Z[:, :q]) for w, (q, learner) in zip(weights[1:], levels))
            return (1 - floor) * (weights[0] * prior + votes) + floor * prior
        return predict

    seconds, probabilities = fastest([variant("kd_tree"), variant("brute")])
    return {"seconds": seconds, "probabilities": probabilities.ravel().tolist()}


if __name__ == "__main__":
    task = {"pca": pca, "lda": lda, "cluster": cluster, "neighbors": neighbors}[sys.argv[1]]
    print(json.dumps(task(*workloads.load(sys.argv[2]), *sys.argv[3:])))
