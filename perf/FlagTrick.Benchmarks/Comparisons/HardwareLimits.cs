using System.Runtime.CompilerServices;
using FlagTrick.Kernels;

namespace FlagTrick.Benchmarks.Comparisons;

/// <summary>Twelve independent chains of multiply-adds, which fill every pipe of one core.</summary>
internal struct FmaPeak : ISimdKernel
{
    private const int Steps = 100_000;

    public double Flops { get; private set; }

    public double Result { get; private set; }

    [MethodImpl(Hot.Kernel)]
    public void Run<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        TLanes factor = TLanes.Create(Result * 1e-30);
        TileColumn<TLanes, double, Four> values = new()
        {
            Row0 = factor,
            Row1 = factor,
            Row2 = factor,
            Row3 = factor,
        };
        TileColumn<TLanes, double, Four> first = Distinct<TLanes>(1),
            second = Distinct<TLanes>(5),
            third = Distinct<TLanes>(9);
        for (int step = 0; step < Steps; step++)
        {
            first.AddProduct(values, factor);
            second.AddProduct(values, factor);
            third.AddProduct(values, factor);
        }

        Result = Total(first) + Total(second) + Total(third);
        Flops = 24.0 * TLanes.Count * Steps;
    }

    [MethodImpl(Hot.Inline)]
    private static TileColumn<TLanes, double, Four> Distinct<TLanes>(int start)
        where TLanes : unmanaged, ILanes<TLanes, double> =>
        new()
        {
            Row0 = TLanes.Create(start),
            Row1 = TLanes.Create(start + 1),
            Row2 = TLanes.Create(start + 2),
            Row3 = TLanes.Create(start + 3),
        };

    [MethodImpl(Hot.Inline)]
    private static double Total<TLanes>(in TileColumn<TLanes, double, Four> column)
        where TLanes : unmanaged, ILanes<TLanes, double> =>
            (column.Row0 + column.Row1 + column.Row2 + column.Row3).Sum();
}

/// <summary>Reads a matrix once, and does nothing else with it. Its length is a multiple of four vectors.</summary>
internal unsafe struct ReadPeak(Matrix matrix) : ISimdKernel
{
    public double Result { get; private set; }

    [MethodImpl(Hot.Kernel)]
    public void Run<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        TLanes first = default,
            second = default;
        for (double* cell = matrix.Data, end = matrix.Pointer(matrix.Rows); cell < end; cell += 4 * TLanes.Count)
        {
            first += TLanes.Load(cell) + TLanes.Load(cell + TLanes.Count);
            second += TLanes.Load(cell + (2 * TLanes.Count)) + TLanes.Load(cell + (3 * TLanes.Count));
        }

        Result = (first + second).Sum();
    }
}
