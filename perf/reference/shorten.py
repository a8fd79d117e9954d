"""Times shortener.py, measures its recall and that of a given basis, and prints one JSON line.

Usage: shorten.py FILE COLUMNS CORPUS QUERIES. The file holds float32 rows: 128 vectors, the corpus, the queries
for training, and then those for testing.
"""
import json
import sys

import numpy as np

from scikit import fastest
from shortener import fit, unit


def nearest(queries: np.ndarray, corpus: np.ndarray) -> np.ndarray:
    return np.argpartition(unit(queries) @ unit(corpus).T, -10)[:, -10:]


def recall(basis: np.ndarray, queries: np.ndarray, corpus: np.ndarray) -> float:
    truth = nearest(queries, corpus)[:, :, None]
    found = [nearest(queries @ basis[:, :size], corpus @ basis[:, :size]) for size in (16, 32, 64, 128)]
    return float(np.mean([(truth == rows[:, None]).any(2).mean() for rows in found]))


def main() -> None:
    columns, rows, asked = map(int, sys.argv[2:])
    cells = np.fromfile(sys.argv[1], np.float32).reshape(-1, columns)
    given, corpus, queries, tests = np.split(cells, np.cumsum([128, rows, asked]))
    seconds, own = fastest([lambda: fit(corpus, queries=queries)])
    print(json.dumps({"seconds": seconds, "own": recall(own, tests, corpus), "given": recall(given.T, tests, corpus)}))


if __name__ == "__main__":
    main()
