namespace FlagTrick;

/// <summary>All that is particular to one <see cref="FlagTrick.Method"/>, for code that serves any of them.</summary>
/// <remarks>
/// To fit a method that is known in advance, use its own class, such as <see cref="NestedPca"/>. To fit one that is
/// chosen at run time, use <see cref="FlagFitter"/>.
/// </remarks>
/// <example>
/// <code>
/// FlagMethod method = FlagMethod.Of(Enum.Parse&lt;Method&gt;("Cluster"));
/// bool needsLabels = method.Traits.HasFlag(MethodTraits.NeedsLabels);
/// FlagMessage? reason = method.WhyIgnored(nameof(FitOptions.Ridge), new FitOptions());
/// </code>
/// </example>
public abstract class FlagMethod
{
    private readonly MethodOption[] options;

    private protected FlagMethod(Method method, MethodTraits traits, params MethodOption[] options)
    {
        Method = method;
        Traits = traits;
        Options = [.. options.Select(option => option.Name)];
        this.options = options;
    }

    /// <summary>Every method.</summary>
    public static IReadOnlyList<FlagMethod> All => MethodRegistry.All;

    /// <summary>Which method this is.</summary>
    public Method Method { get; }

    /// <summary>What it needs, and what its models are good for.</summary>
    public MethodTraits Traits { get; }

    /// <summary>The names of the options that it reads, beyond the common ones.</summary>
    public IReadOnlyList<string> Options { get; }

    /// <summary>What <see cref="Centering.Automatic"/> and <see cref="Scaling.Automatic"/> mean.</summary>
    internal virtual PreprocessingRules Preprocessing => PreprocessingRules.Usual;

    /// <summary>Whether its own solver finds the global optimum, which no restart can improve.</summary>
    internal virtual bool IsGlobal => false;

    /// <summary>Whether a classifier or a regressor can be built on it.</summary>
    internal virtual bool CanPredict => true;

    /// <summary>Whether its fit depends only on the classes' means and the scatter about them.</summary>
    internal virtual bool FitsFromMoments => false;

    /// <summary>Whether it takes rows of one feature, whose flag is then the whole space.</summary>
    internal virtual bool AllowsOneFeature => false;

    /// <summary>It refuses fewer rows than this, so a <see cref="Warmup"/> skips smaller tables.</summary>
    internal virtual int FewestRows => 0;

    /// <summary>Whether a <see cref="Warmup"/> that names no method takes this one.</summary>
    internal virtual bool IsCommon => false;

    /// <summary>The share of a time limit that samples may take. The rest is for <see cref="Extend"/>.</summary>
    internal virtual double SampleShare => 1;

    /// <summary>The parts of format 2 that <see cref="Read"/> takes from a file.</summary>
    internal virtual string[] Parts => [BlendedFiller.Part, RidgeFiller.Part];

    internal static int[] UsualLevels => [1, 2, 5, 10];

    /// <summary>The options that most methods read, but this one does not.</summary>
    private protected virtual IEnumerable<MethodOption> Unread => IsGlobal ? [MethodOption.Restarts] : [];

    /// <summary>The definition of a method.</summary>
    public static FlagMethod Of(Method method)
    {
        Require.Defined(method);

        // Serving asks too, and must not allocate.
        int index = 0;
        while (All[index].Method != method)
        {
            index++;
        }

        return All[index];
    }

    /// <summary>Why this method would not read an option beside the others, or null if it would.</summary>
    /// <param name="name">The option's name, such as <c>nameof(FitOptions.Beta)</c>.</param>
    /// <param name="options">The fit's options.</param>
    public FlagMessage? WhyIgnored(string name, FitOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        FormattableString? reason = Array.Find(this.options, option => option.Name == name)?.Unless?.Invoke(options);
        if (!Options.Contains(name) && MethodRegistry.Where(other => other.Options.Contains(name)) is [_, ..] owners)
        {
            reason = $"{name} does not apply to {Method}, only to {owners}.";
        }
        else if (Unread.Any(option => option.Name == name && option.IsSet(options)))
        {
            string why = IsGlobal ? "whose solver finds the global optimum" : "which makes that choice itself";
            reason = $"{name} does not apply to {Method}, {why}.";
        }

        return reason is null ? null : FlagMessage.Create(name, reason);
    }

    /// <summary>Refuses options that no rows could make right. Every fit does so too; this needs no rows.</summary>
    /// <param name="options">The fit's options.</param>
    /// <param name="hasLabels">Whether the rows will have labels.</param>
    /// <exception cref="ArgumentException">The message names the option and the cause.</exception>
    public void Check(FitOptions options, bool hasLabels)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        if (Has(MethodTraits.NeedsLabels) && !hasLabels)
        {
            throw Require.Error(
                nameof(Samples.Labels), $"{Method} separates classes, so it needs {nameof(Samples.Labels)}.");
        }

        CheckOwnOptions(options, hasLabels);
    }

    /// <summary>
    /// Chooses the levels from the rows: for labelled rows of a method that separates classes, as
    /// <c>SignatureChoice.ForClassifier</c> does, and otherwise at the gaps in the spectrum.
    /// </summary>
    /// <param name="samples">The rows, with <see cref="Samples.Labels"/> if there are any.</param>
    /// <param name="options">The flag's options are in its <see cref="PredictorOptions.Fit"/>.</param>
    /// <exception cref="ArgumentException">The method has no rule for these rows.</exception>
    public int[] ChooseDimensions(Samples samples, PredictorOptions? options = null)
    {
        options = (options ?? PredictorOptions.Default) with { Method = Method };
        samples = Admit(samples, options.Fit);
        return Has(MethodTraits.SeparatesClasses) && !samples.Labels.IsEmpty
            ? SignatureChoice.ForClassifier(samples, samples.Labels, options: options)
            : ChooseWithoutLabels(samples, options.Fit ?? FitOptions.Default);
    }

    internal bool Has(MethodTraits trait) => (Traits & trait) != 0;

    /// <summary>A warning for each option that is set to no effect.</summary>
    internal IEnumerable<FitWarning> WarnOfIgnored(FitOptions given) =>
        All.SelectMany(definition => definition.options)
            .Concat(Unread)
            .Where(option => option.IsSet(given))
            .Select(option => option.Name)
            .Distinct()
            .Select(name => WhyIgnored(name, given))
            .OfType<FlagMessage>()
            .Select(message => new FitWarning(FitWarningKind.IgnoredOption, message));

    /// <summary>The samples as its fit takes them: sparse rows are copied if it needs dense ones.</summary>
    internal Samples Admit(Samples samples, FitOptions? options) =>
        CopyIfNeeded(samples, options) is { } cells ? samples.WithCells(cells) : samples;

    /// <summary>The cells of sparse rows, if it needs them dense; otherwise null.</summary>
    internal virtual double[]? CopyIfNeeded(Samples samples, FitOptions? options) =>
        !samples.IsSparse || (Has(MethodTraits.KeepsSparse) && options?.Scale != Scaling.Whiten && !samples.Peers.Exist)
            ? null
            : samples.CopyCells(options?.Workspace.MaxBytes, absentIsMissing: false);

    /// <summary>Whether a warning that follows from a solve's result matters to its models.</summary>
    internal virtual bool Heeds(FitWarningKind kind) => true;

    /// <summary>The options, with those filled in that the rows decide and the levels depend on.</summary>
    internal virtual FitOptions Settle(Samples samples, FitOptions options) => options;

    /// <summary>The space in which the flag lives.</summary>
    internal virtual FlagSpace SpaceOf(Samples samples, FitOptions options) => new(samples.Features, "features");

    /// <summary>The levels of a fit that was given none. Those that do not fit are then cut down.</summary>
    internal virtual int[] DefaultDimensions(Samples samples, FitOptions options) => UsualLevels;

    /// <summary>The levels of a fit that was given none, if they depend on its target.</summary>
    internal virtual int[]? LevelsFor(Samples samples, Samples target, FitOptions options) => null;

    /// <summary>Refuses a warm start that this fit cannot use.</summary>
    internal virtual void CheckWarmStart(FlagModel start, Signature signature)
    {
        if (start.Signature.Features != signature.Features || start.Signature.Dimension != signature.Dimension)
        {
            throw Require.Error(
                nameof(FitOptions.WarmStart),
                $"{nameof(FitOptions.WarmStart)} has {start.Signature.Dimension} vectors of length {start.Signature.Features}, but this fit has {signature.Dimension} of length {signature.Features}."
            );
        }
    }

    internal abstract Fitter CreateFitter(FitPlan plan);

    /// <summary>Adds to the model of a sample what it must hold for every row of the request.</summary>
    internal virtual ModelContents Extend(ModelContents contents, in FitRequest request, ReadOnlySpan<int> chosen) =>
        contents;

    /// <summary>Fits made-up rows for <see cref="Warmup"/>, through the call that a user would make.</summary>
    internal virtual FlagModel Rehearse(
        Samples rows, ReadOnlySpan<int> labels, int[] dimensions, FitOptions? options) =>
        Fitter.Fit(Method, rows, dimensions, options);

    /// <summary>The length of the basis vectors in a model file.</summary>
    internal virtual int ReadSpace(ModelReader reader, int features) => features;

    /// <summary>Reads the embedding, and any score, filler or output of its own.</summary>
    internal virtual ModelContents Read(ModelReader reader, StoredFlag flag, SolveResult result) =>
        new(Method, LinearEmbedding.Read(reader, flag), result);

    private protected virtual void CheckOwnOptions(FitOptions options, bool hasLabels)
    {
    }

    private protected virtual int[] ChooseWithoutLabels(Samples samples, FitOptions options) =>
        SignatureChoice.FromRows(samples, options: options);
}
