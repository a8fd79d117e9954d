using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// The loops behind <see cref="Vectors"/>. Those of TensorPrimitives are as fast once the runtime has optimised them,
/// but a long fit makes too few calls for that, and until then they run tens of times slower.
/// </summary>
internal static unsafe class Streams
{
    /// <summary>result = first + factor second, or factor second alone if there is no first.</summary>
    public readonly struct Combination(double* first, double factor, double* second, double* result, int length)
        : ISimdKernel
    {
        [MethodImpl(Hot.Kernel)]
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, double>
        {
            double* addend = first, source = second, target = result;
            nint k = 0, whole = length & -TLanes.Count;
            TLanes scale = TLanes.Create(factor);
            for (; k < whole && addend is null; k += TLanes.Count)
            {
                (TLanes.Load(source + k) * scale).Store(target + k);
            }

            for (; k < whole; k += TLanes.Count)
            {
                TLanes.MultiplyAdd(TLanes.Load(source + k), scale, TLanes.Load(addend + k)).Store(target + k);
            }

            if (whole < length)
            {
                TLanes mask = TLanes.First(length - (int)whole), value = TLanes.Load(source + k, mask);
                (addend is null ? value * scale : TLanes.MultiplyAdd(value, scale, TLanes.Load(addend + k, mask)))
                    .Store(target + k, mask);
            }
        }
    }

    public struct Dot(double* left, double* right, int length) : ISimdKernel
    {
        public double Result { get; private set; }

        [MethodImpl(Hot.Kernel)]
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, double>
        {
            double* one = left, other = right;
            nint k = 0, count = length, lanes = TLanes.Count;
            TLanes sum0 = default, sum1 = default, sum2 = default, sum3 = default;
            for (; k + (4 * lanes) <= count; k += 4 * lanes)
            {
                sum0 = Add(one + k, other + k, sum0);
                sum1 = Add(one + k + lanes, other + k + lanes, sum1);
                sum2 = Add(one + k + (2 * lanes), other + k + (2 * lanes), sum2);
                sum3 = Add(one + k + (3 * lanes), other + k + (3 * lanes), sum3);
            }

            for (; k + lanes <= count; k += lanes)
            {
                sum0 = Add(one + k, other + k, sum0);
            }

            if (k < count)
            {
                TLanes mask = TLanes.First((int)(count - k));
                sum1 = TLanes.MultiplyAdd(TLanes.Load(one + k, mask), TLanes.Load(other + k, mask), sum1);
            }

            Result = (sum0 + sum1 + (sum2 + sum3)).Sum();
        }

        [MethodImpl(Hot.Inline)]
        private static TLanes Add<TLanes>(double* one, double* other, TLanes sum)
            where TLanes : unmanaged, ILanes<TLanes, double> =>
            TLanes.MultiplyAdd(TLanes.Load(one), TLanes.Load(other), sum);
    }

    /// <summary>Copies between floats and doubles, in either direction.</summary>
    public readonly struct Conversion(float* singles, double* doubles, int length, bool widens) : ISimdKernel
    {
        [MethodImpl(Hot.Kernel)]
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, double>
        {
            float* narrow = singles;
            double* wide = doubles;
            nint k = 0, whole = length & -TLanes.Count;
            for (; k < whole && widens; k += TLanes.Count)
            {
                TLanes.LoadSingles(narrow + k).Store(wide + k);
            }

            for (; k < whole; k += TLanes.Count)
            {
                TLanes.Load(wide + k).StoreSingles(narrow + k);
            }

            for (; k < length && widens; k++)
            {
                wide[k] = narrow[k];
            }

            for (; k < length; k++)
            {
                narrow[k] = (float)wide[k];
            }
        }
    }
}
