"""Builds two git revisions, times their public calls in turns, and prints a table and JSON.

The exit status is 1 if the new revision is slower or has begun to allocate, and 2 if it could not be measured.
"""
import argparse
import dataclasses
import fnmatch
import json
import statistics
import sys
import tempfile
from pathlib import Path

from revisions import TrackError, Worker, build, resolve
from verdicts import Comparison, Reading, compare

# The runtime optimises a call's code in the background while it is repeated, so every call gets two warm-ups.
WARM_SECONDS = 0.15

# Short turns let a change in the machine's speed touch both revisions alike.
TURNS, TURN_SECONDS = 6, 0.02


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="perf/track", description=__doc__)
    parser.add_argument("old", metavar="OLD")
    parser.add_argument("new", metavar="NEW")
    parser.add_argument("--rounds", type=int, default=8, help="pairs of processes; more narrow the intervals")
    parser.add_argument("--only", default="*", metavar="PATTERN", help="the calls to time, such as 'fit-*'")
    parser.add_argument("--accept", action="append", default=[], metavar="PATTERN",
                        help="calls whose regression is understood, and is reported without failing")
    parser.add_argument("--json", type=Path, metavar="FILE", help="write the JSON there instead of printing it")
    arguments = parser.parse_args()
    if arguments.rounds < 2:
        parser.error("--rounds must be at least 2, to give an interval")
    return arguments


def measure_round(programs: list[Path], patterns: list[str]) -> dict[str, tuple[Reading, Reading]]:
    with Worker(programs[0]) as old, Worker(programs[1]) as new:
        calls = [call for pattern in patterns for call in fnmatch.filter(old.calls, pattern)]
        if not calls:
            raise TrackError(f"No call matches '{patterns[0]}'. They are: {', '.join(old.calls)}.")
        for call in 2 * calls:
            for worker in (old, new):
                worker.time(call, WARM_SECONDS * max(1, 8 / len(calls)))
        old.pin()
        new.pin()
        return {call: take_turns(call, old, new) for call in calls}


def take_turns(call: str, old: Worker, new: Worker) -> tuple[Reading, Reading]:
    turns: dict[Worker, list[Reading]] = {old: [], new: []}
    for turn in range(TURNS):
        for worker in (old, new) if turn % 2 == 0 else (new, old):
            turns[worker].append(worker.time(call, TURN_SECONDS))
    return summarize(turns[old]), summarize(turns[new])


def measure(programs: list[Path], patterns: list[str], count: int) -> dict[str, Comparison]:
    rounds = []
    for number in range(count):
        print(f"Round {number + 1} of {count}", file=sys.stderr)
        rounds.append(measure_round(programs, patterns))
    return {call: compare(call, [each[call] for each in rounds]) for call in rounds[0]}


def summarize(turns: list[Reading]) -> Reading:
    return Reading(statistics.median(turn.seconds for turn in turns), min(turn.allocated for turn in turns))


def print_table(comparisons: list[Comparison], accepted: set[str]) -> None:
    print("| call | old, ms | new, ms | new / old | 95% interval | old bytes | new bytes | verdict |")
    print("| --- " * 8 + "|")
    for each in comparisons:
        print(f"| {each.call} | {1e3 * each.old_seconds:.3g} | {1e3 * each.new_seconds:.3g} | {each.ratio:.2f} "
              f"| {each.low:.2f} to {each.high:.2f} | {each.old_bytes} | {each.new_bytes} "
              f"| {each.verdict}{', accepted' if each.call in accepted else ''} |")


def track(arguments: argparse.Namespace) -> int:
    commits = [resolve(arguments.old), resolve(arguments.new)]
    with tempfile.TemporaryDirectory() as scratch:
        print("Building", *(commit[:7] for commit in commits), file=sys.stderr)
        programs = [build(commit, Path(scratch) / side) for commit, side in zip(commits, ("old", "new"))]
        results = measure(programs, [arguments.only], arguments.rounds)

        # Among many calls one will look slower by chance, so only fresh timings can condemn it.
        suspects = [call for call, each in results.items() if each.is_suspect]
        if suspects:
            print("Timing again:", *suspects, file=sys.stderr)
            results |= measure(programs, suspects, 2 * arguments.rounds)

    comparisons = list(results.values())
    regressions = {each.call for each in comparisons if each.is_regression}
    accepted = {call for pattern in arguments.accept for call in fnmatch.filter(regressions, pattern)}
    print_table(comparisons, accepted)
    report = json.dumps({"old": commits[0], "new": commits[1], "regressions": sorted(regressions - accepted),
                         "calls": [dataclasses.asdict(each) for each in comparisons]})
    if arguments.json:
        arguments.json.write_text(report + "\n")
    else:
        print("\n" + report)
    return 1 if regressions - accepted else 0


if __name__ == "__main__":
    try:
        sys.exit(track(parse()))
    except (TrackError, OSError) as error:
        print(error, file=sys.stderr)
        sys.exit(2)
