using System.CommandLine;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Arguments;

/// <summary>The method, and the options that only some methods take. The library says which those are.</summary>
internal sealed class MethodArguments
{
    private readonly List<Declared> declared = [];

    public MethodArguments()
    {
        Add(Declare.NotNegative("--beta", "the weight of sparsity. Default: 0."),
            (options, value) => options with { Beta = value });
        Add(Declare.Parsed<int?>(
                "--clusters",
                "N|auto",
                "how many; auto takes it from the spectrum. Default: the last dimension, and at least 2.",
                "auto, or a whole number of at least 1",
                text => text is "auto" ? 0 : Declare.ParseInteger(text) is >= 1 and int count ? count : null),
            (options, value) =>
                value == 0 ? options with { CountsClusters = true } : options with { Clusters = value });
        Add(Declare.Integer("--graph-neighbors", "use the plain graph of this many nearest neighbours.", 1),
            (options, value) => options with { GraphNeighbors = value });
        Add(Declare.Parsed<double?>(
                "--width",
                "X|median",
                "the length scale. Default: the median distance; cluster chooses a graph instead.",
                "median, or a number above 0, with a point for decimals",
                text => text is "median" ? 0 : Declare.ParseReal(text) is > 0 and double width ? width : null),
            (options, value) => value == 0 ? options with { MedianWidth = true } : options with { Width = value });
        Add(Declare.Choice<KernelKind>("--kernel", "which one; with precomputed, DATA is the matrix. Default: rbf."),
            (options, value) => options with { Kernel = value });
        Add(Declare.Integer("--degree", "the polynomial's degree. Default: 3.", 1),
            (options, value) => options with { Degree = value });
        Add(Declare.Integer("--landmarks", "how many rows to draw as landmarks. Default: all.", 2),
            (options, value) => options with { Landmarks = value });
        Add(Target, (options, _) => options);
        Add(TargetColumns, (options, _) => options);
        Add(Queries, (options, _) => options);
        Add(Matches, (options, _) => options);
        Add(Declare.Integer("--search-dimension", "how many principal components to search in.", 2),
            (options, value) => options with { SearchDimension = value });
        Add(Declare.NotNegative("--compactness", "the weight on keeping labelled classes compact. Default: 0."),
            (options, value) => options with { Compactness = value });
        Add(Declare.Choice<AngularLoss>("--loss", "the loss. Default: angle."),
            (options, value) => options with { Loss = value });
        Add(Declare.NotNegative("--ridge", "the penalty. Default: complete and cca learn it from the rows."),
            (options, value) => options with { Ridge = value });
        Add(Declare.Fraction("--false-alarm-rate", "the share of ordinary new rows to flag. Default: 0.01."),
            (options, value) => options with { FalseAlarmRate = value });
        Add(Declare.Parsed<double?>(
                "--memory",
                "N|never",
                "about how many rows a lasting change takes to become normal. Default: 3000.",
                "never, or a number of at least 16",
                text => text is "never" or "inf" ? double.PositiveInfinity : Declare.ParseReal(
                    text) is >= 16 and double rows ? rows : null),
            (options, value) => options with { Memory = value });
    }

    /// <summary>The methods that a table is enough for.</summary>
    public static IEnumerable<FlagMethod> Offered =>
        FlagMethod.All.Where(method => !method.Traits.HasFlag(MethodTraits.NeedsGraph));

    public Argument<FlagMethod?> Name { get; } = DeclareName();

    public Option<string?> Target { get; } = Declare.Text("--target", "DATA", "the other domain, or the second view.");

    public Option<string[]?> TargetColumns { get; } =
        Declare.Names("--target-columns", "the second view's columns, in DATA or else in --target.");

    public Option<string?> Queries { get; } = Declare.Text("--queries", "DATA", "typical queries.");

    public Option<string?> Matches { get; } =
        Declare.Text("--matches", "DATA", "one column: for each query, the number from 0 of its right row.");

    public IEnumerable<Option> All => declared.Select(entry => entry.Option);

    /// <summary>Refuses an option that the method would not read.</summary>
    public static void RequireRead(FlagMethod method, string name, FitOptions options)
    {
        if (method.WhyIgnored(name, options) is { } reason)
        {
            throw new InputException(Spelling.Text(reason));
        }
    }

    /// <summary>Adds the options that were given.</summary>
    public FitOptions Bind(ParseResult parsed, FlagMethod method, FitOptions options)
    {
        Declared[] given = [.. declared.Where(entry => parsed.GetResult(entry.Option) is not null)];
        options = given.Aggregate(options, (sum, entry) => entry.Apply(sum, parsed));

        // The median is already the default of the methods that always have a width.
        options = method.Options.Contains(nameof(options.MedianWidth)) ? options : options with { MedianWidth = false };
        Array.ForEach(given, entry => RequireRead(method, entry.Name, options));
        string need = method.Traits.HasFlag(MethodTraits.PairsRows)
            ? "a second view: --target-columns COLUMNS, or --target DATA"
            : "the other domain's rows: --target DATA";
        return method.Traits.HasFlag(MethodTraits.NeedsTarget) && parsed.GetValue(Target) is null
            && parsed.GetValue(TargetColumns) is not [_, ..]
            ? throw new InputException($"{Spelling.Of(method.Method)} needs {need}.")
            : options;
    }

    private static Argument<FlagMethod?> DeclareName()
    {
        string choices = Names(Offered);
        return new Argument<FlagMethod?>("METHOD")
        {
            Description = $"One of {choices}.",
            HelpName = "METHOD",
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result => Declare.Checked(result, "METHOD", $"one of {choices}", text =>
                Offered.FirstOrDefault(method => method.Method == Spelling.Parse<Method>(text.ToLowerInvariant()))),
        };
    }

    private static string Names(IEnumerable<FlagMethod> methods) =>
        string.Join(", ", methods.Select(method => Spelling.Of(method.Method)));

    private void Add<T>(Option<T?> option, Func<FitOptions, T, FitOptions> set)
        where T : struct => Add((Option)option, (options, parsed) => set(options, parsed.GetValue(option)!.Value));

    private void Add(Option option, Func<FitOptions, ParseResult, FitOptions> apply)
    {
        string name = Offered.SelectMany(method => method.Options).First(each => Spelling.Option(each) == option.Name);
        option.Description = $"{Names(Offered.Where(method => method.Options.Contains(name)))}: {option.Description}";
        declared.Add(new Declared(option, name, apply));
    }

    /// <param name="Option">The tool's option.</param>
    /// <param name="Name">The library's name for it.</param>
    /// <param name="Apply">Copies its value into a fit's options.</param>
    private sealed record Declared(Option Option, string Name, Func<FitOptions, ParseResult, FitOptions> Apply);
}
