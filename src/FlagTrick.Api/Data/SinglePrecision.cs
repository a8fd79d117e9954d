namespace FlagTrick;

/// <summary>
/// When a solve may take its products in floats. Each rule keeps the objective within 1e-6 of the one in doubles; a
/// solve that breaks a rule part-way goes on in doubles.
/// </summary>
internal static class SinglePrecision
{
    /// <summary>The default tolerance in floats. A caller who asks for less gets doubles.</summary>
    public const double Tolerance = 1e-5;

    /// <summary>The relative rounding of a cost that is summed from products of floats.</summary>
    public const double CostRounding = 2e-8;

    /// <summary>Smaller tables are solved within a few milliseconds in doubles.</summary>
    private const long FewestCells = 1 << 19;

    /// <summary>Shorter rows do not fill two vectors of floats.</summary>
    private const int FewestFeatures = 32;

    /// <summary>Within this factor of 1, mean squares and weights leave room for their sums in floats.</summary>
    private const double SafeRange = 1e9;

    /// <summary>A variance below this share of the largest has lost four of a float's seven digits.</summary>
    private const double LeastVariance = 1e-4;

    /// <summary>Residuals that hold less of the rows' squares come from a subtraction that loses two digits.</summary>
    private const double LeastResidual = 1e-2;

    /// <summary>Whether the options and the shape allow floats, as far as is known before a pass.</summary>
    public static bool MaySuit(Samples samples, in SolveOptions options) =>
        !options.DoublePrecision
        && !(options.Tolerance < Tolerance)
        && options.Solver < Solver.Descent
        && samples.Features >= FewestFeatures
        && (samples.Source is not null
            || samples.Peers.Exist
            || (samples.Rows.Data.IsSingle && IsLarge(samples.Rows.Rows, samples.Features)));

    public static bool IsLarge(long rows, int features) => rows * features >= FewestCells;

    public static bool IsInRange(double value) => value is > 1 / SafeRange and < SafeRange;

    /// <summary>Whether floats resolve these falling variances.</summary>
    public static bool Resolves(ReadOnlySpan<double> variances) => variances[^1] > LeastVariance * variances[0];

    /// <summary>Whether floats resolve a sum of squared residuals.</summary>
    public static bool ResolvesResiduals(double residuals, double squares) => residuals > LeastResidual * squares;
}
