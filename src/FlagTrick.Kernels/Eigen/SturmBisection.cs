using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// The largest eigenvalues of a tridiagonal matrix of unit scale, one in each lane. Sign changes of the leading
/// minors count the eigenvalues below a point; that recurrence has no division to wait for.
/// </summary>
/// <remarks>Barth, Martin and Wilkinson, Numerische Mathematik 9 (1967), procedure bisect.</remarks>
/// <param name="bands">The diagonal and the off-diagonal.</param>
/// <param name="bound">A bound on the eigenvalues' magnitude.</param>
/// <param name="values">One padded row, which receives the eigenvalues in falling order.</param>
/// <param name="joints">One row of scratch as long as the bands.</param>
internal readonly unsafe struct SturmBisection(Matrix bands, double bound, Matrix values, Matrix joints) : ISimdKernel
{
    /// <summary>A floor on a squared off-diagonal entry; below epsilon^2, so harmless at unit scale.</summary>
    private const double LeastSquaredJoint = 1e-33;

    // Each round tests three points and quarters the interval. The recurrence is latency-bound, so three
    // points cost little more than one.
    private const int Quarterings = 27;

    // Adding an integer n to the bits of 2^52 gives the double 2^52 + n, with no conversion.
    private const double Offset = 1L << 52;

    [MethodImpl(Hot.Kernel)]
    public void Run<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        // The floor stops a zero minor from ending the sequence, and bounds its decay between rescalings.
        joints[0, 0] = 0;
        for (int row = 1; row < bands.Columns; row++)
        {
            joints[0, row] = -Math.Max(bands[1, row - 1] * bands[1, row - 1], LeastSquaredJoint);
        }

        int order = bands.Columns;
        double* diagonal = bands.Data;
        double* joined = joints.Data;
        for (int index = 0; index < Simd.Pad(values.Columns); index++)
        {
            values.Data[index] = Offset + Math.Max(bands.Columns - index, 1);
        }

        for (int first = 0; first < values.Columns; first += TLanes.Count)
        {
            TLanes rank = TLanes.Load(values.Data + first);
            TLanes point = default;
            double step = bound;
            for (int quartering = 0; quartering < Quarterings; quartering++)
            {
                step /= 4;
                TLanes gap = TLanes.Create(2 * step);
                Minors<TLanes> low = new(point - gap),
                    middle = new(point),
                    high = new(point + gap);
                for (int row = 0; row < order; row++)
                {
                    TLanes entry = TLanes.Create(diagonal[row]);
                    TLanes joint = TLanes.Create(joined[row]);
                    low.Extend(entry, joint);
                    middle.Extend(entry, joint);
                    high.Extend(entry, joint);
                    if ((row & 7) == 7)
                    {
                        low.Rescale();
                        middle.Rescale();
                        high.Rescale();
                    }
                }

                point += low.Vote(rank, step) + middle.Vote(rank, step) + high.Vote(rank, step);
            }

            point.Store(values.Data + first);
        }
    }

    /// <summary>
    /// The last two leading minors of the matrix less a point, and the count of eigenvalues below it.
    /// </summary>
    [method: MethodImpl(Hot.Inline)]
    private struct Minors<TLanes>(TLanes point)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        private TLanes minor = TLanes.Create(1);
        private TLanes previous;
        private TLanes tally = TLanes.Create(Offset);

        [MethodImpl(Hot.Inline)]
        public void Extend(TLanes entry, TLanes joint)
        {
            TLanes next = TLanes.MultiplyAdd(entry - point, minor, joint * previous);
            tally = TLanes.CountSignChange(tally, next, minor);
            previous = minor;
            minor = next;
        }

        [MethodImpl(Hot.Inline)]
        public void Rescale()
        {
            TLanes scale = TLanes.Create(1) / TLanes.Max(TLanes.Abs(minor), TLanes.Abs(previous));
            minor *= scale;
            previous *= scale;
        }

        /// <summary>A step toward the eigenvalue of this rank from the bottom.</summary>
        [MethodImpl(Hot.Inline)]
        public readonly TLanes Vote(TLanes rank, double step) =>
            TLanes.Select(TLanes.LessThan(tally, rank), TLanes.Create(step), TLanes.Create(-step));
    }
}
