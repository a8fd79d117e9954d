"""The verdicts on made-up timings, so that no test depends on the clock."""
import math
import random
import unittest

from verdicts import Reading, compare


def draw(generator, slowdown, noise=0.03, old_bytes=0, new_bytes=0):
    """Eight pairs. The machine's speed varies widely between them, and each process has noise of its own."""
    speeds = [generator.uniform(1, 2) for _ in range(8)]
    return [(Reading(speed * generator.gauss(1, noise), old_bytes),
             Reading(speed * slowdown * generator.gauss(1, noise), new_bytes)) for speed in speeds]


class VerdictTests(unittest.TestCase):
    def share(self, slowdown, condition):
        generator = random.Random(1)
        return sum(condition(compare("call", draw(generator, slowdown))) for _ in range(1000)) / 1000

    def test_a_slowdown_of_15_percent_is_caught(self):
        self.assertGreater(self.share(1.15, lambda result: result.is_regression), 0.98)

    def test_equal_revisions_pass(self):
        self.assertEqual(0, self.share(1, lambda result: result.is_regression))

    def test_a_narrow_regression_is_timed_again_and_a_gross_one_is_not(self):
        self.assertGreater(self.share(1.15, lambda result: result.is_suspect), 0.98)
        self.assertEqual(0, self.share(2, lambda result: result.is_suspect))
        self.assertLess(self.share(1, lambda result: result.is_suspect), 0.01)

    def test_the_interval_holds_the_truth_95_times_in_100(self):
        self.assertAlmostEqual(0.95, self.share(1.3, lambda result: result.low < 1.3 < result.high), delta=0.02)

    def test_the_interval_of_two_pairs(self):
        result = compare("call", [(Reading(1, 0), Reading(1, 0)), (Reading(1, 0), Reading(4, 0))])
        self.assertAlmostEqual(2, result.ratio)
        self.assertAlmostEqual(12.71 * math.log(2), math.log(result.high / 2))
        self.assertEqual("unsure", result.verdict)

    def test_only_a_first_allocation_fails(self):
        generator = random.Random(2)
        self.assertEqual("allocates", compare("call", draw(generator, 0.5, new_bytes=24)).verdict)
        self.assertEqual("faster", compare("call", draw(generator, 0.5, old_bytes=8, new_bytes=24)).verdict)


if __name__ == "__main__":
    unittest.main()
