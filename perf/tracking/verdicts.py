"""Turns paired timings of two revisions into a ratio, its confidence interval and a verdict."""
import math
import statistics
from dataclasses import dataclass

# Two builds of the same code can differ by a few percent, through where the compiler happens to put it.
MARGIN = 1.05

# Student's t for a two-sided 95% interval, from 1 degree of freedom. The last stands in for more, and errs wide.
STUDENT = (12.71, 4.30, 3.18, 2.78, 2.57, 2.45, 2.36, 2.31, 2.26, 2.23, 2.20, 2.18, 2.16, 2.14, 2.13, 2.12)


@dataclass(frozen=True)
class Reading:
    """One process's median time for a call, and the bytes that the call allocated."""
    seconds: float
    allocated: int


@dataclass(frozen=True)
class Comparison:
    """The ratio is the new time over the old one."""
    call: str
    old_seconds: float
    new_seconds: float
    ratio: float
    low: float
    high: float
    old_bytes: int
    new_bytes: int
    verdict: str

    @property
    def is_regression(self) -> bool:
        return self.verdict in ("slower", "allocates")

    @property
    def is_suspect(self) -> bool:
        """Whether it may be slower, and more timings could change the verdict."""
        return self.verdict in ("slower", "unsure") and self.ratio > MARGIN and self.low < MARGIN**8


def compare(call: str, pairs: list[tuple[Reading, Reading]]) -> Comparison:
    """Each pair of old and new comes from its own two processes, so the pairs are independent."""
    logs = [math.log(new.seconds / old.seconds) for old, new in pairs]
    middle = statistics.mean(logs)
    reach = STUDENT[min(len(logs) - 1, len(STUDENT)) - 1] * statistics.stdev(logs) / math.sqrt(len(logs))
    low, high = math.exp(middle - reach), math.exp(middle + reach)
    old_bytes, new_bytes = (min(reading.allocated for reading in side) for side in zip(*pairs))
    old_seconds, new_seconds = (statistics.median(reading.seconds for reading in side) for side in zip(*pairs))
    if old_bytes == 0 < new_bytes:
        verdict = "allocates"
    elif low > MARGIN:
        verdict = "slower"
    elif high < 1 / MARGIN:
        verdict = "faster"
    else:
        verdict = "same" if high < MARGIN**2 else "unsure"
    return Comparison(call, old_seconds, new_seconds, math.exp(middle), low, high, old_bytes, new_bytes, verdict)
