using CsCheck;

namespace FlagTrick.Testing;

internal static class Expect
{
    public static void Close(double expected, double actual, double relative) =>
        Assert.True(
            Math.Abs(expected - actual) <= relative * Math.Abs(expected),
            $"Expected {expected:R} within {relative}, but found {actual:R}.");

    public static void Below(double actual, double limit) =>
        Assert.True(actual <= limit, $"Expected at most {limit:R}, but found {actual:R}.");

    public static void Close(ReadOnlySpan<double> expected, ReadOnlySpan<double> actual, double absolute)
    {
        Assert.Equal(expected.Length, actual.Length);
        for (int index = 0; index < expected.Length; index++)
        {
            if (!(Math.Abs(expected[index] - actual[index]) <= absolute))
            {
                Assert.Fail(
                    $"Expected {expected[index]:R} within {absolute} at index {index}, but found {actual[index]:R}.");
            }
        }
    }

    public static void Orthonormal(ReadOnlySpan<double> basis, int features)
    {
        double[,] vectors = basis.ToArray().Shaped(features);
        Close(Dense.Identity(vectors.Height()).Flat(), vectors.Times(vectors.Transposed()).Flat(), 1e-12);
    }

    public static void SameFlag(
        Signature signature, ReadOnlySpan<double> expected, ReadOnlySpan<double> actual, double tolerance) =>
        Close(
            Dense.Projector(signature, expected.ToArray()).Flat(),
            Dense.Projector(signature, actual.ToArray()).Flat(),
            tolerance);

    public static void Refused(string cause, Action action) => Refused<ArgumentException>(cause, action);

    public static void Refused<TError>(string cause, Action action)
        where TError : Exception =>
        Assert.Contains(cause, Assert.ThrowsAny<TError>(action).Message, StringComparison.Ordinal);

    // The runtime's own work, such as a collection or a pool's trimming, can be charged to one call. The code's own
    // allocation would show in all three.
    public static void NoAllocation(Action action)
    {
        action();
        long bytes = -1;
        for (int attempt = 0; attempt < 3 && bytes != 0; attempt++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            action();
            bytes = GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, bytes);
    }

    // FLAGTRICK_TEST_EFFORT multiplies the cases, and FLAGTRICK_TEST_SEED changes them, for scripts/soak.
    public static void ForAll(int cases, Action<Random> property)
    {
        int effort = int.TryParse(Environment.GetEnvironmentVariable("FLAGTRICK_TEST_EFFORT"), out int factor)
            ? factor
            : 1;
        var source = new PCG(
            1, ulong.TryParse(Environment.GetEnvironmentVariable("FLAGTRICK_TEST_SEED"), out ulong seed) ? seed : 1);
        for (int index = 0; index < cases * effort; index++)
        {
            // CsCheck seeds only the first case of a run, so each case is a run of its own.
            string start = new PCG(1, source.Next64()).ToString();
            Exception? failure = null;
            Gen.Int.Uniform.Sample(
                value => (failure = Record.Exception(() => property(new Random(value)))) is null,
                seed: start,
                iter: 1,
                threads: 1,
                print: value => $"new Random({value}): {failure}");
        }
    }
}
