using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// The largest eigenvalues of a tridiagonal matrix of unit scale, one in each lane. Sign changes of the leading
/// minors count the eigenvalues below a point; that recurrence has no division to wait for.
/// </summary>
/// <param name="bands">The diagonal and the off-diagonal.</param>
/// <param name="bound">A bound on the eigenvalues' magnitude.</param>
/// <param name="values">One padded row, which receives the eigenvalues in falling order.</param>
/// <param name="joints">One row of scratch as long as the bands.</param>
internal readonly unsafe struct SturmBisection(Matrix bands, double bound, Matrix values, Matrix joints) : ISimdKernel
{
    private const int Halvings = 53;

    [MethodImpl(Hot.Kernel)]
    public void Run<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes>
    {
        // The floor stops a zero minor from ending the sequence, and bounds its decay between rescalings.
        joints[0, 0] = 0;
        for (int row = 1; row < bands.Columns; row++)
        {
            joints[0, row] = -Math.Max(bands[1, row - 1] * bands[1, row - 1], 1e-33);
        }

        // Integers added to the bits of 2^52 read as doubles, with no conversion.
        const double Offset = 1L << 52;
        for (int index = 0; index < Simd.Pad(values.Columns); index++)
        {
            values[0, index] = Offset + Math.Max(bands.Columns - index, 1);
        }

        for (int first = 0; first < values.Columns; first += TLanes.Count)
        {
            TLanes rank = TLanes.Load(values.Data + first);
            TLanes point = default;
            double step = bound;
            for (int halving = 0; halving < Halvings; halving++)
            {
                step /= 2;
                TLanes tooLow = TLanes.LessThan(CountBelow(point, TLanes.Create(Offset)), rank);
                point += TLanes.Select(tooLow, TLanes.Create(step), TLanes.Create(-step));
            }

            point.Store(values.Data + first);
        }
    }

    [MethodImpl(Hot.Inline)]
    private TLanes CountBelow<TLanes>(TLanes point, TLanes tally)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        double* diagonal = bands.Data;
        double* joint = joints.Data;
        int order = bands.Columns;
        TLanes minor = TLanes.Create(1);
        TLanes previous = default;
        for (int first = 0; first < order; first += 8)
        {
            int end = Math.Min(order, first + 8);
            for (int row = first; row < end; row++)
            {
                TLanes next = TLanes.MultiplyAdd(TLanes.Create(diagonal[row]) - point, minor, TLanes.Create(joint[row]) * previous);
                tally = TLanes.CountSignChange(tally, next, minor);
                previous = minor;
                minor = next;
            }

            TLanes scale = TLanes.Create(1) / TLanes.Max(TLanes.Abs(minor), TLanes.Abs(previous));
            minor *= scale;
            previous *= scale;
        }

        return tally;
    }
}
