using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Numerics.Vector;
using Lanes = System.Numerics.Vector<double>;

namespace FlagTrick.Kernels;

/// <summary>Finds the cells of a monitor's history that lie far from their feature's median.</summary>
internal static class WildCells
{
    /// <summary>In widths from the 5% to the 95% quantile: a cell this far out teaches nothing.</summary>
    private const double Wild = 30;

    /// <summary>In those widths, 5 deviations of a Gaussian: a stretch that stays this far out is a fault.</summary>
    private const double Outside = 1.5;

    /// <summary>Prescales one vector's features, and makes their wild cells missing.</summary>
    /// <param name="columns">Their cells, in which wild ones become NaN.</param>
    /// <param name="fitted">Their prescale, and their prescaled median as the centre.</param>
    /// <param name="width">Their prescaled widths.</param>
    /// <param name="prescaled">Receives the prescaled cells.</param>
    /// <param name="hasGap">Is set for each row with a cell that is missing or wild.</param>
    /// <param name="isOutside">Is set for each row with a cell that is far out.</param>
    [MethodImpl(Hot.Kernel)]
    public static void Tame(
        Matrix columns, in FittedLanes fitted, Lanes width, Span<Lanes> prescaled, Span<bool> hasGap,
        Span<bool> isOutside)
    {
        (Lanes near, Lanes far) = (width * Outside, Min(width * Wild, new(MonitorSteps.Huge)));
        for (int row = 0; row < columns.Rows; row++)
        {
            Lanes cells = new(columns[row]), distance = Abs((prescaled[row] = cells * fitted.Prescale) - fitted.Center);
            if (!LessThanOrEqualAll(distance, near))
            {
                Vector<long> isTame = LessThanOrEqual(distance, far);
                prescaled[row] = ConditionalSelect(isTame, prescaled[row], new Lanes(double.NaN));
                ConditionalSelect(isTame, cells, new Lanes(double.NaN)).CopyTo(columns[row]);
                hasGap[row] |= isTame != Vector<long>.AllBitsSet;
                isOutside[row] |= GreaterThanAny(distance, near);
            }
        }
    }
}
