"""Measures the tool's answers beside its peers', on tables in a folder that you name. See README.md."""
import argparse
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import tasks
from peers import PEERS
from tool import Tool


def uncentred(corpus: np.ndarray, *_: Any) -> tasks.Method:
    basis = np.linalg.eigh((corpus.T @ corpus).astype(float))[1][:, ::-1]
    return lambda rows: rows @ basis


def entrants(tool: Tool) -> dict[str, dict[str, Any]]:
    every = ",".join(map(str, tasks.SIZES))
    own: dict[str, dict[str, Any]] = {
        task: {"FlagTrick": getattr(tool, task)}
        for task in ("outliers", "classes", "targets", "clusters", "holes", "cells")}
    own["views"] = {method: partial(tool.views, method) for method in ("pls", "cca")}
    own["streams"] = {method: partial(tool.streams, method) for method in ("monitor", "outliers", "track")}
    own["untidy"] = {"FlagTrick": (tool.classes, tool.targets),
                     "LightGBM": (PEERS["classes"]["LightGBM"], PEERS["targets"]["LightGBM"])}
    own["counts"] = {"FlagTrick": tool.clusters}
    own["large"] = {"FlagTrick": tool.classes, "LightGBM": PEERS["classes"]["LightGBM"]}
    own["adaptation"] = {"adapt": partial(tool.transform, "adapt", ""), "raw": lambda *_: lambda rows: rows}
    own["embeddings"] = {
        "one flag": lambda corpus, queries, _: tool.transform("shorten", every, corpus, queries),
        "each size": lambda corpus, queries, size: tool.transform("shorten", str(size), corpus, queries),
        "one fit, cut": lambda corpus, queries, _: tool.transform("shorten", "128", corpus, queries),
        "PCA": lambda corpus, queries, _: tool.transform("pca", every, corpus, queries),
        "uncentred": uncentred,
        "truncation": lambda *_: lambda rows: rows}
    return {task: methods | PEERS.get(task, {}) for task, methods in own.items()}


def show(task: str, methods: dict[str, Any], folder: Path) -> None:
    board: dict[str, dict[str, dict[str, list[float]]]] = {}
    for entrant, method in methods.items():
        for measure, table, value in getattr(tasks, task)(method, folder):
            board.setdefault(measure, {}).setdefault(table, {}).setdefault(entrant, []).append(value)
    if not board:
        raise SystemExit(f"{folder} has no tables for {task}.")
    for measure, rows in board.items():
        figures = np.array([[np.mean(values) for values in row.values()] for row in rows.values()])
        print(f"\n{task + ': ' + measure:28}" + "".join(f"{entrant:>13}" for entrant in methods))
        for name, row in zip([*rows, "mean"], [*figures, figures.mean(0)]):
            print(f"{name:28}" + "".join(f"{value:13.3f}" for value in row), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", type=Path)
    parser.add_argument("tasks", nargs="*", help="by default, all")
    parser.add_argument("--tool", default="flagtrick")
    options = parser.parse_args()
    methods = entrants(Tool(options.tool))
    if unknown := set(options.tasks) - set(methods):
        parser.error(f"{', '.join(unknown)}: the tasks are {', '.join(methods)}")
    for task in options.tasks or methods:
        show(task, methods[task], options.tables)


if __name__ == "__main__":
    main()
