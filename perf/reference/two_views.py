"""Writes tests/reference/two-views.json: fits of the wine table's first
eight columns to its other five, by NumPy and scikit-learn."""
import json
import pathlib

import numpy as np
from numpy.typing import NDArray
from sklearn.cross_decomposition import PLSSVD

Array = NDArray[np.float64]
ROOT = pathlib.Path(__file__).resolve().parents[2]


def leading(matrix: Array, count: int) -> Array:
    return np.linalg.eigh(matrix)[1][:, ::-1][:, :count]


def trace_ratio(a: Array, b: Array, count: int) -> tuple[float, Array]:
    ratio = 0.0
    for _ in range(200):
        basis = leading(a - ratio * b, count)
        ratio = np.trace(basis.T @ a @ basis) / np.trace(basis.T @ b @ basis)
    return float(ratio), basis


def main() -> None:
    table = np.loadtxt(ROOT / "samples/data/wine.csv", delimiter=",",
                       skiprows=1, usecols=range(13))
    table = (table - table.mean(0)) / table.std(0)
    x, y = table[:, :8], table[:, 8:]
    cross = y.T @ x
    explained = cross.T @ np.linalg.solve(y.T @ y, cross)
    first = PLSSVD(1, scale=False).fit(x, y).x_weights_
    values: dict[str, list[float]] = {"PLSSVD": first.ravel().tolist()}
    for count in 1, 3:
        basis = leading(cross.T @ cross, count)
        cost = ((cross - cross @ basis @ basis.T) ** 2).sum()
        values[f"Pls {count}"] = [cost, *basis.T.ravel()]
        ratio, basis = trace_ratio(explained, x.T @ x, count)
        values[f"Cca {count}"] = [ratio, *basis.T.ravel()]
    path = ROOT / "tests/reference/two-views.json"
    path.write_text(json.dumps(values) + "\n")


if __name__ == "__main__":
    main()
