using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>The Matern kernel of order 3/2, (1 + r) exp(-r), and the squashing of the features before it.</summary>
internal static unsafe class Matern
{
    /// <summary>Beyond this distance the kernel is as good as 0, and its products would be slow subnormals.</summary>
    private const double Farthest = 200;

    /// <summary>Replaces squared distances with kernel values, or with exp(-r), their gradient's factor.</summary>
    public static void Apply(Span<double> squared, bool slopes = false)
    {
        fixed (double* values = squared)
        {
            Simd.Run(new Values(values, squared.Length, slopes));
        }
    }

    /// <summary>Replaces each u with u / (1 + u^2)^(1/4), which keeps small values and tames a long tail.</summary>
    public static void Squash(Span<double> values)
    {
        fixed (double* first = values)
        {
            Simd.Run(new Squashing(first, values.Length));
        }
    }

    [MethodImpl(Hot.Inline)]
    public static TLanes Of<TLanes>(TLanes squared, bool slopes = false)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        TLanes distance = TLanes.Min(TLanes.Sqrt(squared), TLanes.Create(Farthest));
        TLanes decay = LaneMath.ExpOfNegative(default(TLanes) - distance);
        return slopes ? decay : TLanes.MultiplyAdd(decay, distance, decay);
    }

    private readonly struct Values(double* values, int count, bool slopes) : ISimdKernel
    {
        [MethodImpl(Hot.Kernel)]
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, double>
        {
            for (int first = 0; first < count; first += TLanes.Count)
            {
                TLanes mask = TLanes.First(count - first);
                Of(TLanes.Load(values + first, mask), slopes).Store(values + first, mask);
            }
        }
    }

    private readonly struct Squashing(double* values, int count) : ISimdKernel
    {
        [MethodImpl(Hot.Kernel)]
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, double>
        {
            // The bound keeps the square finite.
            (TLanes least, TLanes most) = (TLanes.Create(-1e100), TLanes.Create(1e100));
            for (int first = 0; first < count; first += TLanes.Count)
            {
                TLanes mask = TLanes.First(count - first);
                TLanes value = TLanes.Min(TLanes.Max(TLanes.Load(values + first, mask), least), most);
                TLanes divisor = TLanes.Sqrt(TLanes.Sqrt(TLanes.MultiplyAdd(value, value, TLanes.Create(1))));
                (value / divisor).Store(values + first, mask);
            }
        }
    }
}
