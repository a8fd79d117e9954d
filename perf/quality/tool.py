"""The flagtrick command at its defaults, behind the same calls as the peers."""
import csv
import io
import json
import subprocess
import tempfile
from typing import Callable, Optional

import numpy as np
from numpy import ndarray as Array


class Tool:
    def __init__(self, path: str) -> None:
        self.path, self.scratch = path, tempfile.TemporaryDirectory()
        self.model = f"{self.scratch.name}/model.flag"

    def run(self, *arguments: object) -> str:
        done = subprocess.run([self.path, *map(str, arguments)], capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(done.stderr.strip())
        return done.stdout

    def array(self, name: str, X: Array) -> str:
        np.save(f"{self.scratch.name}/{name}.npy", np.ascontiguousarray(X))
        return f"{self.scratch.name}/{name}.npy"

    def fit(self, method: str, X: Array, *options: object, y: Optional[Array] = None) -> None:
        labelled = [] if y is None else ["--label", X.shape[1] + 1]
        rows = self.array("rows", X if y is None else np.c_[X, y])
        self.run("fit", method, rows, *labelled, *options, "--output", self.model)

    def answer(self, command: str, X: Array) -> Array:
        model = [] if command == "track" else [self.model]
        self.run(command, *model, self.array("new", X), "--output", f"{self.scratch.name}/out.npy")
        return np.load(f"{self.scratch.name}/out.npy")

    def outliers(self, X: Array) -> Array:
        self.fit("outliers", X)
        return self.answer("score", X)[:, 0]

    def classes(self, X: Array, y: Array, new: Array) -> Array:
        self.fit("lda", X, y=y)
        header, *rows = csv.reader(io.StringIO(self.run("predict", self.model, self.array("new", new))))
        return np.array([row[1:] for row in rows], float)[:, np.argsort(np.array(header[1:], float))]

    def targets(self, X: Array, y: Array, new: Array) -> Array:
        self.fit("regressor", X, y=y)
        return self.answer("predict", new).ravel()

    def clusters(self, X: Array, count: int | str) -> list[int]:
        return json.loads(self.run("fit", "cluster", self.array("rows", X), "--clusters", count, "--json"))["labels"]

    def holes(self, X: Array) -> Array:
        self.fit("complete", X)
        return self.answer("impute", X)

    def cells(self, X: Array) -> Array:
        self.fit("lowrank", X)
        return self.answer("repair", X)

    def views(self, method: str, X: Array, Y: Array, new: Array) -> Array:
        self.fit(method, X, "--target", self.array("target", Y))
        return self.answer("predict", new)

    def streams(self, method: str, train: Array, test: Array) -> Array:
        if method == "track":
            return self.answer("track", np.r_[train, test])[len(train):].T[:2]
        self.fit(method, train)
        return self.answer("score", test).T[:2]

    def transform(self, method: str, sizes: str, X: Array, second: Array) -> Callable[[Array], Array]:
        options = {"shorten": ["--queries", self.array("second", second)],
                   "adapt": ["--target", self.array("second", second)]}.get(method, [])
        self.fit(method, X, *options, *(["--signature", sizes] if sizes else []))
        return lambda rows: self.answer("transform", rows)
