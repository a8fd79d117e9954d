"""Each task yields a measure's name, a table's name and the value that a method reaches on it."""
import gzip
from pathlib import Path
from typing import Any, Callable, Iterator

import numpy as np
from numpy import ndarray as Array
from scipy.ndimage import gaussian_filter
from sklearn import metrics, neighbors
from sklearn.model_selection import KFold, StratifiedKFold, train_test_split

Method = Callable[..., Any]
Figures = Iterator[tuple[str, str, float]]
SIZES = 16, 32, 64, 128


def tables(folder: Path, *kinds: str) -> Iterator[tuple[str, Array, Array]]:
    for path in (path for kind in kinds for path in sorted((folder / kind).glob("*.npz"))):
        table = np.load(path)
        yield path.stem, table["X"], table["y"]


def outliers(method: Method, folder: Path) -> Figures:
    for name, X, y in tables(folder, "outliers"):
        scores = method(X)
        yield "ROC AUC", name, metrics.roc_auc_score(y, scores)
        yield "precision", name, metrics.average_precision_score(y, scores)


def classes(method: Method, folder: Path) -> Figures:
    for name, X, y in tables(folder, "classes"):
        chances = np.zeros((len(y), y.max() + 1))
        for train, test in StratifiedKFold(5).split(X, y):
            chances[test] = method(X[train], y[train], X[test])
        # The floor keeps one certain miss from sinking a peer.
        yield "cross-entropy", name, -np.log(np.maximum(chances[np.arange(len(y)), y], 1e-4)).mean()
        yield "accuracy", name, (chances.argmax(1) == y).mean()


def targets(method: Method, folder: Path) -> Figures:
    for name, X, y in tables(folder, "targets"):
        estimates = np.zeros(len(y))
        for train, test in KFold(5).split(X):
            estimates[test] = method(X[train], y[train], X[test])
        yield "R2", name, metrics.r2_score(y, estimates)


def clusters(method: Method, folder: Path) -> Figures:
    for name, X, y in tables(folder, "clusters"):
        yield "adjusted Rand", name, metrics.adjusted_rand_score(y, method(X, y.max() + 1))


def counts(method: Method, folder: Path) -> Figures:
    """Whether the method finds the number of clusters by itself."""
    for name, X, y in tables(folder, "clusters"):
        yield "right", name, float(len(set(method(X, "auto"))) == y.max() + 1)


def holes(method: Method, folder: Path) -> Figures:
    """A fifth of the cells are hidden. The error is in deviations of the column, so its mean scores about 1."""
    for name, X, _ in tables(folder, "classes"):
        X = X[:1000, X[:1000].std(0) > 0][:, :64]
        hidden = np.random.default_rng(0).random(X.shape) < 0.2
        hidden[hidden.all(1), 0] = False
        errors = (method(np.where(hidden, np.nan, X)) - X) / X.std(0)
        yield "error", name, np.sqrt(np.mean(errors[hidden] ** 2))


def spoil(task: str, X: Array, new: Array) -> tuple[Array, ...]:
    random, X, new = np.random.default_rng(0), X.copy(), new.copy()
    if task == "wild":  # one training cell in 500 is a sentinel
        X[random.random(X.shape) < 0.002] = X[0, 0] = 99999
    if task == "skew":
        return tuple(np.exp(1.5 * np.clip((rows - X.mean(0)) / (X.std(0) + 1e-12), -6, 6)) for rows in (X, new))
    if task == "gaps":
        for rows in (X, new):
            hidden = random.random(rows.shape) < 0.15
            hidden[hidden.all(1), 0] = False
            rows[hidden] = np.nan
    return X, new


def untidy(methods: tuple[Method, Method], folder: Path) -> Figures:
    """A classifier and a regressor, on 1,500 rows as they are and then spoiled in each way."""
    for task in "clean", "wild", "skew", "gaps":
        for kind, method in zip(("classes", "targets"), methods):
            for name, X, y in tables(folder, kind):
                X, y = X[:1500], y[:1500]
                strata = y if kind == "classes" and np.bincount(y).min() > 1 else None
                X, new, y, truth = train_test_split(X, y, test_size=0.3, random_state=0, stratify=strata)
                X, new = spoil(task, X, new)
                answer = method(X, y, new)
                if kind == "classes":
                    yield f"accuracy, {task}", name, (np.unique(y)[answer.argmax(1)] == truth).mean()
                else:
                    yield f"R2, {task}", name, metrics.r2_score(truth, answer)


def cells(method: Method, folder: Path) -> Figures:
    """3% of the cells are off by 5 to 15 deviations. Left alone they give an error of 1.8; it counts as at most 3."""
    for name, X, _ in tables(folder, "classes", "spectra"):
        X, random = X[:1000, X[:1000].std(0) > 0][:, :128], np.random.default_rng(0)
        shifts = (random.random(X.shape) < 0.03) * random.choice([-1, 1], X.shape) * random.uniform(5, 15, X.shape)
        yield "error", name, min(3, np.sqrt(np.mean(((method(X + shifts * X.std(0)) - X) / X.std(0)) ** 2)))


def views(method: Method, folder: Path) -> Figures:
    """Spectra predict their concentrations; a wide table's other columns predict four of them. R2 is at least -1."""
    wide = [(name, X[:600, [len(set(x)) > 10 for x in X[:600].T]]) for name, X, _ in tables(folder, "classes")]
    pairs = [(name, X[:, :-4], X[:, -4:]) for name, X in wide if X.shape[1] >= 16]
    for name, X, Y in (*tables(folder, "spectra"), *pairs):
        estimates = np.zeros(Y.shape)
        for train, test in KFold(5, shuffle=True, random_state=0).split(X):
            try:
                estimates[test] = method(X[train], Y[train], X[test]).reshape(len(test), -1)
            except RuntimeError:  # a refusal leaves the user with the mean
                estimates[test] = Y[train].mean(0)
        yield "R2", name, max(-1, metrics.r2_score(Y, estimates))


def streams(method: Method, folder: Path) -> Figures:
    """Every row counts by itself, with no credit for the rest of a fault. A collection's series are averaged."""
    for path in sorted((folder / "streams").glob("*.npz")):
        series, name = np.load(path), path.stem.split("-")[0]
        scores, alarms = method(series["train"].astype(float), series["test"].astype(float))
        y, alarms = series["y"] > 0, alarms > 0
        yield "ROC AUC", name, metrics.roc_auc_score(y, scores)
        yield "precision", name, metrics.average_precision_score(y, scores)
        yield "F1", name, metrics.f1_score(y, alarms)
        yield "false alarms", name, alarms[~y].mean()


def unit(rows: Array) -> Array:
    return rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-20)


def nearest(queries: Array, corpus: Array) -> Array:
    return np.argpartition(unit(queries) @ unit(corpus).T, -10)[:, -10:]


def embeddings(method: Method, folder: Path) -> Figures:
    """The method sees the corpus, some queries and the size wanted, and returns its map."""
    for path in sorted((folder / "embeddings").glob("*.npz")):
        arrays = np.load(path)
        corpus, train, test = (unit(arrays[key].astype("f")) for key in ("corpus", "train_queries", "test_queries"))
        truth = nearest(test, corpus)
        for size in SIZES:
            shorten = method(corpus, train, size)
            found = nearest(shorten(test)[:, :size], shorten(corpus)[:, :size])
            yield f"recall at {size}", path.stem, (truth[:, :, None] == found[:, None]).any(2).mean()


def fashion(part: str) -> tuple[Array, Array]:
    X, y = (np.frombuffer(gzip.open(f"/usr/share/datasets/fashion-mnist/{part}-{name}-ubyte.gz").read()[start:], "u1")
            for name, start in (("images-idx3", 16), ("labels-idx1", 8)))
    return X.reshape(-1, 784).astype("f"), y


def large(method: Method, _: Path) -> Figures:
    """A classifier learns the 60,000 training images of Debian's Fashion-MNIST, and judges the test images."""
    new, truth = fashion("t10k")
    yield "accuracy", "fashion", (method(*fashion("train"), new).argmax(1) == truth).mean()


def adaptation(method: Method, _: Path) -> Figures:
    """Five neighbours learn 1,000 of Debian's Fashion-MNIST test images, and judge the next 1,000, altered."""
    X, y = fashion("t10k")
    source, new = np.split(X[:2000].reshape(-1, 28, 28).astype(float), 2)
    ramp = np.linspace(0, 150, 28) * np.random.default_rng(0).uniform(0.5, 1.5, (1000, 1, 1))
    for name, target in ("hazed", 0.6 * new + 90), ("lit", new + ramp), ("blurred", gaussian_filter(new, (0, 2, 2))):
        rows, others = source.reshape(1000, -1), target.reshape(1000, -1)
        embed = method(rows, others)
        voter = neighbors.KNeighborsClassifier().fit(embed(rows), y[:1000])
        yield f"accuracy, {name}", "fashion", voter.score(embed(others), y[1000:2000])
