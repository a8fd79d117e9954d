using System.CommandLine;
using FlagTrick.Cli.Fitting;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Arguments;

/// <summary>The options that every method takes: the levels, the preprocessing and the solver.</summary>
internal sealed class SolveArguments
{
    private const int MaxThreads = 1024;

    private readonly Option<int[]?> signature = Declare.Parsed(
        "--signature",
        "1,2,5|auto",
        "The dimensions of the levels; 1-5 is a range. Default: 1,2,5,10 as far as they fit, or as the clusters.",
        "auto, or strictly increasing dimensions from 1, such as 1,2,5 or 1-5",
        ParseSignature);

    private readonly Option<double[]?> levelWeights = Declare.Parsed(
        "--level-weights", "X,Y", "A weight for each level. Default: equal.", "positive numbers", ParseWeights);

    private readonly Option<Centering?> center = Declare.Choice(
        "--center", "The origin. Default: median for robust, otherwise mean.", Centering.Automatic);

    private readonly Option<Scaling?> scale = Declare.Choice(
        "--scale",
        "The scaling of the features. Default: whiten for lda, standard for regressor, chosen from the data for "
            + "outliers and cluster, otherwise none. "
            + "kernel with --label whitens in the kernel's space, unless this is none or standard.",
        Scaling.Automatic);

    private readonly Option<Solver?> solver =
        Declare.Choice("--solver", "The algorithm. Default: the best for the method.", Solver.Automatic);

    private readonly Option<int?> maxIterations =
        Declare.Integer("--max-iterations", "The cap on iterations. Default: 1000, and 5000 for cluster.", 0);

    private readonly Option<double?> tolerance = Declare.Fraction("--tolerance", "The relative residual to stop at.");
    private readonly Option<double?> timeLimit = Declare.Seconds("--time-limit", "Stop a solve after this long.");
    private readonly Option<int?> restarts = Declare.Integer("--restarts", "Extra starts, from random flags.", 0);
    private readonly Option<int?> seed = Declare.Integer("--seed", "The seed of every random choice. Default: 0.", 0);
    private readonly Option<int?> threads = DeclareThreads();

    private readonly Option<bool> doublePrecision =
        Declare.Flag("--double-precision", "Take every product in doubles, even for a large table of float32.");

    public Option[] All =>
    [
        signature, levelWeights, center, scale, solver, maxIterations, tolerance, doublePrecision, timeLimit, restarts,
        seed, threads,
    ];

    public static Option<int?> DeclareThreads() =>
        Declare.Integer("--threads", "The most threads to use. Default: all.", 1, MaxThreads);

    public static int ThreadsOrAll(int? threads) => threads ?? Math.Min(Environment.ProcessorCount, MaxThreads);

    /// <summary>Checks the options against each other, and loads the back end.</summary>
    public FitRequest Bind(ParseResult parsed, FlagMethod method, ReadOptions reading, CancellationToken cancellation)
    {
        // The parser gives an absent list as an empty one.
        int[]? dimensions = parsed.GetResult(signature) is null ? null : parsed.GetValue(signature);
        var options = new FitOptions
        {
            Center = parsed.GetValue(center) ?? Centering.Automatic,
            Scale = parsed.GetValue(scale) ?? Scaling.Automatic,
            LevelWeights = parsed.GetResult(levelWeights) is null ? null : parsed.GetValue(levelWeights),
            Solve = new SolveOptions
            {
                Solver = parsed.GetValue(solver) ?? Solver.Automatic,
                MaxIterations = parsed.GetValue(maxIterations),
                Tolerance = parsed.GetValue(tolerance),
                DoublePrecision = parsed.GetValue(doublePrecision),
                TimeLimit = parsed.GetValue(timeLimit) is double seconds ? TimeSpan.FromSeconds(seconds) : null,
                Restarts = parsed.GetValue(restarts) ?? 0,
                Seed = parsed.GetValue(seed) ?? 0,
                Cancellation = cancellation,
            },
            Workspace = new WorkspaceOptions
            {
                Threads = ThreadsOrAll(parsed.GetValue(threads)),
                MaxBytes = reading.MaxBytes,
            },
        };
        var request = new FitRequest(method.Method, dimensions ?? [], options) { ChoosesSignature = dimensions is [] };
        if (request.ChoosesSignature && options.LevelWeights is not null)
        {
            throw new InputException("--level-weights needs a known number of levels, so not --signature auto.");
        }

        string[] common =
            [nameof(options.Center), nameof(options.Scale), nameof(SolveOptions.Solver), nameof(SolveOptions.Restarts)];
        Array.ForEach(common, name => MethodArguments.RequireRead(method, name, options));
        method.Check(options, hasLabels: reading.Label is not null);
        Backend.Default.ClaimProcessThreads(options.Workspace.Threads!.Value);
        return request;
    }

    // "auto" gives no dimensions.
    public static int[]? ParseSignature(string text)
    {
        if (text.Equals("auto", StringComparison.OrdinalIgnoreCase))
        {
            return [];
        }

        List<int> dimensions = [];
        foreach (string part in text.Split(','))
        {
            string[] ends = part.Split('-', 2);
            if (Declare.ParseInteger(ends[0]) is not int first || Declare.ParseInteger(ends[^1]) is not int last
                || first <= dimensions.LastOrDefault() || last < first || last - first > Limits.Columns)
            {
                return null;
            }

            dimensions.AddRange(Enumerable.Range(first, last - first + 1));
        }

        return [.. dimensions];
    }

    private static double[]? ParseWeights(string text)
    {
        double[] weights = [.. text.Split(',').Select(part => Declare.ParseReal(part) ?? 0)];
        return weights.All(weight => weight > 0) && double.IsFinite(weights.Sum()) ? weights : null;
    }
}
