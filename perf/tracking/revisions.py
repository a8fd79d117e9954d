"""Builds a git revision with today's tracked calls, and times them in a process of its own."""
import os
import shutil
import subprocess
from pathlib import Path

from verdicts import Reading

ROOT = Path(__file__).resolve().parents[2]
CALLS = Path("perf") / "FlagTrick.Calls"


class TrackError(Exception):
    """Something other than a regression went wrong."""


def run(command: list[str], given: bytes | None = None) -> bytes:
    done = subprocess.run(command, input=given, capture_output=True, cwd=ROOT)
    if done.returncode != 0:
        raise TrackError(f"{' '.join(command)} failed:\n{(done.stdout + done.stderr).decode(errors='replace')}")
    return done.stdout


def resolve(revision: str) -> str:
    try:
        return run(["git", "rev-parse", "--verify", "--end-of-options", f"{revision}^{{commit}}"]).decode().strip()
    except TrackError:
        raise TrackError(f"'{revision}' is not a revision of this repository.") from None


def build(commit: str, folder: Path) -> Path:
    """Returns the program. The checkout is not touched."""
    folder.mkdir()
    run(["tar", "-x", "-C", str(folder)], run(["git", "archive", commit]))
    shutil.rmtree(folder / CALLS, ignore_errors=True)
    shutil.copytree(ROOT / CALLS, folder / CALLS, ignore=shutil.ignore_patterns("bin", "obj"))
    run(["dotnet", "build", str(folder / CALLS), "--configuration", "Release", "--output", str(folder / "out"),
         "--disable-build-servers", "-p:RunAnalyzers=false", "-p:TreatWarningsAsErrors=false"])
    return folder / "out" / "FlagTrick.Calls.dll"


class Worker:
    """A running program, which is idle until it is asked."""

    def __init__(self, program: Path) -> None:
        self.process = subprocess.Popen(
            ["dotnet", str(program)], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.calls = self.read("its start")

    def __enter__(self) -> "Worker":
        return self

    def __exit__(self, *error: object) -> None:
        self.process.kill()
        self.process.communicate()

    def pin(self) -> None:
        """Keeps the timed thread on one core. A virtual machine's cores can differ in speed for minutes."""
        if hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(self.process.pid, {max(os.sched_getaffinity(0))})

    def time(self, call: str, seconds: float) -> Reading:
        print(call, seconds, file=self.process.stdin, flush=True)
        median, allocated = self.read(call)
        return Reading(float(median), int(allocated))

    def read(self, step: str) -> list[str]:
        words = self.process.stdout.readline().split()
        if not words:
            raise TrackError(f"A revision failed in {step}.")
        return words
