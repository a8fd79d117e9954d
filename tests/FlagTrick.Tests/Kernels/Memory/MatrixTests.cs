using System.Diagnostics;
using FlagTrick.Kernels;

namespace FlagTrick.Tests.Kernels.Memory;

public class MatrixTests
{
#if CHECK_INDICES
    [Fact]
#else
    [Fact(Skip = "Indices are checked only in Debug builds, or with -p:CheckIndices=true.")]
#endif
    public void AnIndexOutsideTheMatrixIsCaught()
    {
        using var arena = new Arena();
        Matrix matrix = arena.TakeZeroed(3, 4).Slice(0, 2, 0, 3);
        Assert.Equal(0, matrix[1, 2]);
        Assert.Throws<UnreachableException>(() => matrix[2, 0]);
        Assert.Throws<UnreachableException>(() => matrix[0, 3]);
        Assert.Throws<UnreachableException>(() => matrix[-1].Length);
        Assert.Throws<UnreachableException>(() => matrix.Slice(1, 2));
        Assert.Throws<UnreachableException>(() => matrix.Reshape(1, 2, 4));
    }
}
