using System.CommandLine;
using FlagTrick.Cli.Fitting;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Arguments;

/// <summary>The method, and the options that only some methods take.</summary>
internal sealed class MethodArguments
{
    private readonly Option<double?> beta =
        Declare.NotNegative("--beta", "cluster: the weight of sparsity. Default: 0.");

    private readonly Option<int?> clusters =
        Declare.Integer("--clusters", "cluster: how many. Default: the last dimension, and at least 2.", 1);

    private readonly Option<int?> graphNeighbors =
        Declare.Integer("--graph-neighbors", "cluster: use a sparse graph of this many nearest neighbours.", 1);

    private readonly Option<double?> width =
        Declare.Positive("--width", "cluster, kernel, adapt: the length scale. Default: the median distance.");

    private readonly Option<KernelKind?> kernel =
        Declare.Choice<KernelKind>("--kernel", "kernel: which one. Default: rbf.");

    private readonly Option<int?> degree =
        Declare.Integer("--degree", "kernel: the polynomial's degree. Default: 3.", 1, KernelFunction.MaxDegree);

    private readonly Option<int?> landmarks =
        Declare.Integer("--landmarks", "kernel: how many rows to draw as landmarks. Default: all.", 2);

    private readonly Option<int?> searchDimension =
        Declare.Integer("--search-dimension", "adapt: how many principal components to search in.", 2);

    private readonly Option<double?> compactness =
        Declare.NotNegative("--compactness", "adapt: the weight on keeping labelled classes compact. Default: 0.");

    private readonly Option<AngularLoss?> loss =
        Declare.Choice<AngularLoss>("--loss", "angular: the loss. Default: angle.");

    private readonly Option<double?> ridge =
        Declare.NotNegative("--ridge", "complete: the penalty on a row's coordinates. Default: 1e-6.");

    public Argument<Method?> Name { get; } = DeclareName();

    public Option<string?> Target { get; } = Declare.Text("--target", "DATA", "adapt: the rows of the other domain.");

    public IEnumerable<Option> All => Owners.Select(entry => entry.Option);

    private (Option Option, Method[] Methods)[] Owners =>
    [
        (beta, [Method.Cluster]),
        (clusters, [Method.Cluster]),
        (graphNeighbors, [Method.Cluster]),
        (width, [Method.Cluster, Method.Kernel, Method.Adapt]),
        (kernel, [Method.Kernel]),
        (degree, [Method.Kernel]),
        (landmarks, [Method.Kernel]),
        (Target, [Method.Adapt]),
        (searchDimension, [Method.Adapt]),
        (compactness, [Method.Adapt]),
        (loss, [Method.Angular]),
        (ridge, [Method.Complete]),
    ];

    public FitRequest Bind(ParseResult parsed, FitRequest request, bool hasLabel)
    {
        foreach ((Option option, Method[] methods) in Owners)
        {
            if (parsed.GetResult(option) is not null && !methods.Contains(request.Method))
            {
                throw new InputException(
                    $"{option.Name} does not apply to {EnumNames.Of(request.Method)}, "
                    + $"only to {string.Join(", ", methods.Select(EnumNames.Of))}.");
            }
        }

        FitOptions options = request.Options with
        {
            Beta = parsed.GetValue(beta) ?? 0,
            Clusters = parsed.GetValue(clusters),
            GraphNeighbors = parsed.GetValue(graphNeighbors),
            Width = parsed.GetValue(width),
            Kernel = parsed.GetValue(kernel) ?? request.Options.Kernel,
            Degree = parsed.GetValue(degree) ?? request.Options.Degree,
            Landmarks = parsed.GetValue(landmarks),
            SearchDimension = parsed.GetValue(searchDimension),
            Compactness = parsed.GetValue(compactness) ?? 0,
            Loss = parsed.GetValue(loss) ?? request.Options.Loss,
            Ridge = parsed.GetValue(ridge),
        };
        string? conflict = options switch
        {
            { GraphNeighbors: not null, Width: not null } => "--width does not apply with --graph-neighbors.",
            { Kernel: not KernelKind.Polynomial } when parsed.GetValue(degree) is not null =>
                "--degree applies only with --kernel polynomial.",
            { Compactness: > 0 } when !hasLabel => "--compactness keeps classes compact, so it needs --label COLUMN.",
            _ when request.Method == Method.Adapt && parsed.GetValue(Target) is null =>
                "adapt needs the other domain's rows: --target DATA.",
            _ => null,
        };
        return conflict is null ? request with { Options = options } : throw new InputException(conflict);
    }

    private static Argument<Method?> DeclareName()
    {
        string choices = string.Join(", ", Declare.Choices(Method.Graph));
        return new Argument<Method?>("METHOD")
        {
            Description = $"One of {choices}.",
            HelpName = "METHOD",
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result => Declare.Checked<Method?>(result, "METHOD", $"one of {choices}", text =>
                EnumNames.Parse<Method>(text.ToLowerInvariant()) is Method known and not Method.Graph ? known : null),
        };
    }
}
