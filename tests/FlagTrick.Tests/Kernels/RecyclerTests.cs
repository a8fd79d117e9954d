using FlagTrick.Kernels;

namespace FlagTrick.Tests.Kernels;

public sealed class RecyclerTests
{
    [Fact]
    public void OnlyAReturnedArrayIsHandedOutAgainAndItIsZeroed()
    {
        const int Length = 12_347;
        double[] scratch, kept;
        using (Recycler.OpenFit())
        {
            (scratch, kept) = (Recycler.Scratch<double>(Length), Recycler.New<double>(Length));
            scratch[5] = kept[5] = 1;
            Assert.NotSame(scratch, Recycler.Scratch<double>(Length));
        }

        using (Recycler.OpenFold())
        {
            double[][] later = [.. Enumerable.Range(0, 3).Select(_ => Recycler.New<double>(Length))];
            Assert.Contains(later, array => ReferenceEquals(array, scratch));
            Assert.All(later, array => Assert.Equal(-1, array.AsSpan().IndexOfAnyExcept(0.0)));
        }

        Assert.Equal(1, kept[5]);
    }
}
