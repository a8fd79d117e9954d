namespace FlagTrick;

/// <summary>An option that only some methods read.</summary>
/// <param name="Name">Its name in <see cref="FitOptions"/>.</param>
/// <param name="IsSet">Whether it differs from its default.</param>
internal sealed record MethodOption(string Name, Func<FitOptions, bool> IsSet)
{
    public static readonly MethodOption Width = new(nameof(FitOptions.Width), options => options.Width is not null);

    public static readonly MethodOption Kernel =
        new(nameof(FitOptions.Kernel), options => options.Kernel != KernelKind.Rbf);

    public static readonly MethodOption Ridge = new(nameof(FitOptions.Ridge), options => options.Ridge is not null);

    public static readonly MethodOption FalseAlarmRate =
        new(nameof(FitOptions.FalseAlarmRate), options => options.FalseAlarmRate is not null) { Unless = RateIsUnused };

    /// <summary>The options that a method with one solver of its own does not read.</summary>
    public static readonly MethodOption[] OtherSolvers =
    [
        new(nameof(SolveOptions.Solver), options => options.Solve.Solver is not (Solver.Automatic or Solver.Eigen)),
        new(nameof(SolveOptions.Restarts), options => options.Solve.Restarts > 0),
    ];

    /// <summary>The second set of rows. It is an argument, so it is never set to no effect.</summary>
    public static readonly MethodOption Target = new("Target", _ => false);

    /// <summary>The graphs of a fit. They are an argument, so no method can be given them by mistake.</summary>
    public static readonly MethodOption Graphs = new("Graphs", _ => false);

    /// <summary>Restarts, where they would fall to the method's own solver.</summary>
    public static readonly MethodOption Restarts = new(
        nameof(SolveOptions.Restarts), options => options.Solve is { Restarts: > 0, Solver: < Solver.Descent });

    /// <summary>Why the method does not read it beside these other options, or null if it does.</summary>
    public Func<FitOptions, FormattableString?>? Unless { get; init; }

    /// <summary>The reason not to read an option about features, if the rows are a precomputed matrix.</summary>
    public static FormattableString? WhyNotWithMatrix(string name, FitOptions options) =>
        options.Kernel == KernelKind.Precomputed
            ? $"{name} does not apply with {nameof(options.Kernel):term} {options.Kernel}."
            : (FormattableString?)null;

    private static FormattableString? RateIsUnused(FitOptions options) => options.Contamination is null
        ? null
        : (FormattableString)
            $"{nameof(options.FalseAlarmRate)} does not apply with {nameof(options.Contamination):term}.";
}
