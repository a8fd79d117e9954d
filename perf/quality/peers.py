"""What a user would pick instead, at its defaults, on standardised features where that is the habit."""
import warnings
from typing import Any, Callable

import catboost
import lightgbm
import numpy as np
from numpy import ndarray as Array
from scipy.stats import rankdata
from sklearn import cluster, covariance, cross_decomposition, decomposition, ensemble, linear_model, mixture
from sklearn import neighbors, svm
from sklearn.compose import TransformedTargetRegressor
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.experimental import enable_iterative_imputer  # noqa: F401
from sklearn.impute import IterativeImputer, KNNImputer, SimpleImputer
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler, scale

warnings.filterwarnings("ignore")

Method = Callable[..., Any]
QUIET = {"verbose": 0, "allow_writing_files": False}


def least_determinant(X: Array) -> Array:
    """Fitted on 1,500 rows. Where it is too slow or singular, the distance from the mean stands in."""
    X = scale(X)
    try:
        if X.shape[1] < 70:
            rows = np.random.default_rng(0).permutation(len(X))[:1500]
            return covariance.MinCovDet(random_state=0).fit(X[rows]).mahalanobis(X)
    except ValueError:
        pass
    return (X ** 2).sum(1)


def tails(X: Array) -> Array:
    """The sum of each feature's log tail probability, the idea behind ECOD."""
    return -np.log(np.minimum(rankdata(X, "max", axis=0), rankdata(-X, "max", axis=0)) / len(X)).sum(1)


def classifier(model: Any) -> Method:
    return lambda X, y, new: make_pipeline(StandardScaler(), model).fit(X, y).predict_proba(new)


def regressor(model: Any) -> Method:
    scaled = TransformedTargetRegressor(make_pipeline(StandardScaler(), model), transformer=StandardScaler())
    return lambda X, y, new: scaled.fit(X, y).predict(new)


def imputer(model: Any) -> Method:
    def fill(X: Array) -> Array:
        scaler = StandardScaler().fit(X)
        return scaler.inverse_transform(model.fit_transform(scaler.transform(X)))
    return fill


def robust_scales(X: Array) -> tuple[Array, Array]:
    median = np.median(X, 0)
    spread = np.maximum(1.4826 * np.median(abs(X - median), 0), np.quantile(abs(X - median), 0.9, axis=0) / 1.645)
    return median, np.where(spread > 0, spread, X.std(0))


def by_column(X: Array) -> Array:
    median, scale = robust_scales(X)
    return np.where(abs(X - median) > 5 * scale, median, X)


def pursuit(X: Array) -> Array:
    """Principal component pursuit, by the inexact augmented Lagrangian, on robustly scaled columns."""
    median, scale = robust_scales(X)
    M = (X - median) / scale
    weight, step, errors, dual = max(M.shape) ** -0.5, 1.25 / np.linalg.norm(M, 2), 0 * M, 0 * M
    for _ in range(60):
        left, values, right = np.linalg.svd(M - errors + dual / step, full_matrices=False)
        low = (left * np.maximum(values - 1 / step, 0)) @ right
        rest = M - low + dual / step
        errors = np.sign(rest) * np.maximum(abs(rest) - weight / step, 0)
        dual, step = dual + step * (M - low - errors), 1.3 * step
    return np.where(abs(M - low) > 3, low * scale + median, X)


def tuned_pls(X: Array, Y: Array, new: Array) -> Array:
    counts = [k for k in (1, 2, 3, 5, 7, 10, 14, 20) if k < min(X.shape[1], 0.7 * len(X))]
    search = GridSearchCV(cross_decomposition.PLSRegression(), {"n_components": counts},
                          cv=KFold(4, shuffle=True, random_state=0))
    return search.fit(X, Y).predict(new)


def ridge(X: Array, Y: Array, new: Array) -> Array:
    scale = X.std(0) + 1e-12
    return linear_model.RidgeCV(np.logspace(-6, 4, 21)).fit(X / scale, Y).predict(new / scale)


def t2_and_q(X: Array) -> Method:
    """In the components that hold 90% of the variance. Each is divided by its 99% quantile, and the larger counts."""
    pca = decomposition.PCA(0.9).fit(X)

    def both(rows: Array) -> Array:
        z = pca.transform(rows)
        return np.c_[(z ** 2 / pca.explained_variance_).sum(1), ((rows - pca.inverse_transform(z)) ** 2).sum(1)]
    limits = np.quantile(both(X), 0.99, axis=0) + 1e-12
    return lambda rows: (both(rows) / limits).max(1)


def fifth_neighbor(X: Array) -> Method:
    index = neighbors.NearestNeighbors(n_neighbors=5).fit(X)
    return lambda rows: index.kneighbors(None if rows is X else rows)[0][:, -1]


def forest(X: Array) -> Method:
    trees = ensemble.IsolationForest(random_state=0).fit(X)
    return lambda rows: -trees.score_samples(rows)


def alarms(learn: Method, lags: int = 0) -> Method:
    """A row, with some before it, raises an alarm if it scores above 99% of the history."""
    def watch(train: Array, test: Array) -> tuple[Array, Array]:
        rows = StandardScaler().fit(train).transform(np.r_[train, test])
        rows = np.hstack([np.roll(rows, lag, 0) for lag in range(lags + 1)])
        history = rows[lags:len(train)]
        score = learn(history)
        scores = score(rows[len(train):])
        return scores, scores > np.quantile(score(history), 0.99)
    return watch


PEERS: dict[str, dict[str, Method]] = {
    "outliers": {
        "iso. forest": lambda X: -ensemble.IsolationForest(random_state=0).fit(X).score_samples(X),
        "MCD": least_determinant,
        "5-NN": lambda X: neighbors.NearestNeighbors(n_neighbors=5).fit(scale(X)).kneighbors()[0][:, -1],
        "LOF": lambda X: -neighbors.LocalOutlierFactor().fit(scale(X)).negative_outlier_factor_,
        "1-class SVM": lambda X: -svm.OneClassSVM().fit(scale(X)).score_samples(scale(X)),
        "tails": tails,
    },
    "classes": {
        "LDA": classifier(LinearDiscriminantAnalysis()),
        "logistic": classifier(linear_model.LogisticRegression(max_iter=1000)),
        "SVM": classifier(svm.SVC(probability=True, random_state=0)),
        "forest": classifier(ensemble.RandomForestClassifier(random_state=0)),
        "LightGBM": lambda X, y, new: lightgbm.LGBMClassifier(verbose=-1).fit(X, y).predict_proba(new),
        "CatBoost": lambda X, y, new: catboost.CatBoostClassifier(**QUIET).fit(X, y).predict_proba(new),
    },
    "targets": {
        "ridge": regressor(linear_model.RidgeCV()),
        "SVM": regressor(svm.SVR()),
        "forest": regressor(ensemble.RandomForestRegressor(random_state=0)),
        "boosting": regressor(ensemble.HistGradientBoostingRegressor(random_state=0)),
        "LightGBM": lambda X, y, new: lightgbm.LGBMRegressor(verbose=-1).fit(X, y).predict(new),
        "CatBoost": lambda X, y, new: catboost.CatBoostRegressor(**QUIET).fit(X, y).predict(new),
    },
    "clusters": {
        "k-means": lambda X, k: cluster.KMeans(k, n_init=10, random_state=0).fit_predict(X),
        "mixture": lambda X, k: mixture.GaussianMixture(k, random_state=0).fit_predict(X),
        "Ward": lambda X, k: cluster.AgglomerativeClustering(k).fit_predict(X),
        "spectral": lambda X, k: cluster.SpectralClustering(
            k, affinity="nearest_neighbors", random_state=0).fit_predict(X),
    },
    "holes": {
        "mean": imputer(SimpleImputer()),
        "5-NN": imputer(KNNImputer()),
        "iterative": imputer(IterativeImputer(random_state=0)),
    },
    "cells": {"by column": by_column, "pursuit": pursuit},
    "views": {"tuned PLS": tuned_pls, "ridge": ridge},
    "streams": {
        "Mahalanobis": alarms(lambda X: covariance.LedoitWolf().fit(X).mahalanobis),
        "5-NN": alarms(fifth_neighbor),
        "T2 and Q": alarms(t2_and_q),
        "dynamic PCA": alarms(t2_and_q, lags=2),
        "iso. forest": alarms(forest),
    },
}
