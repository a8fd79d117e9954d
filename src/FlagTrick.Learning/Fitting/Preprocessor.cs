namespace FlagTrick;

/// <summary>Learns a model's centre, scale and whitening, in buffers that a refit of the same shape reuses.</summary>
internal sealed class Preprocessor
{
    public Whitening Whitening = Whitening.None;

    private readonly PreprocessingRules rules;
    private readonly Centering centering;
    private readonly Scaling requested;
    private readonly TableMoments moments;

    public Preprocessor(PreprocessingRules rules, int features, FitOptions options)
    {
        this.rules = rules;
        centering = options.Center == Centering.Automatic ? rules.Center : options.Center;
        Scaling = requested = options.Scale == Scaling.Automatic ? rules.Scale : options.Scale;
        Center = Recycler.New<double>(features);
        Scale = Recycler.New<double>(features);
        moments = new(features);
    }

    public Scaling Scaling { get; private set; }

    public bool Centers => centering != Centering.None;

    public bool IsAboutMean => centering == Centering.Mean;

    public double[] Center { get; }

    public double[] Scale { get; }

    /// <summary>What the first pass found, if the rows were plain.</summary>
    public FeatureProfile? Profile { get; private set; }

    /// <summary>The sum of squares of the rows that <see cref="Affine"/> gives, if it is known.</summary>
    public double? Squares => Profile?.Squares(Center, Scale);

    public Preprocessing Snapshot() => new(
        Recycler.Copy(Center), Recycler.Copy(Scale), new(Recycler.Copy(Whitening.Axes), [.. Whitening.Gains]));

    /// <summary>Learns everything, except a whitening that is left to the fitter.</summary>
    /// <returns>The limit that cut the median short, if any did.</returns>
    public StopReason? Learn(Samples samples, in SolveOptions options, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> center = Center;
        (Scaling, Profile) = (requested, null);
        center.Clear();
        Scale.AsSpan().Fill(1);
        if (rules.Units == Units.Medians && Scaling == Scaling.Standard)
        {
            LearnMedianScales(samples, arena);
        }

        if (rules.Units != Units.Moments || (!Centers && Scaling == Scaling.None))
        {
            return null;
        }

        Span<double> deviations = Scaling == Scaling.None ? default : Scale;
        moments.Learn(samples, rules.AllowsMissing, center, deviations, arena);
        Profile = moments.Profile;
        for (int feature = 0; feature < deviations.Length; feature++)
        {
            // The mean's own rounding error would make a constant feature seem to vary.
            bool varies = deviations[feature] > ColumnUnits.Resolution(center[feature]);
            deviations[feature] = varies ? deviations[feature] : Math.Max(1, Math.Abs(center[feature]));
        }

        if (Scaling == Scaling.Whiten && !rules.LeavesWhiteningToFitter)
        {
            LearnWhitening(Affine(samples), arena);
        }

        if (centering == Centering.Median)
        {
            var data = new RowData(Affine(samples), arena);
            data.SurveyForSolve(RowStorage.Streamed, options, Squares);
            var monitor = new SolveMonitor(options, peers: samples.Peers);
            StopReason? stop = Weiszfeld.MoveToMedian(ref data, Weiszfeld.DefaultSteps, monitor);
            data.Center.CopyTo(center);
            return stop;
        }

        if (!Centers)
        {
            center.Clear();
        }

        return null;
    }

    /// <summary>Uses scales that a fit has chosen for itself, until the next <see cref="Learn"/>.</summary>
    public void Rescale(ReadOnlySpan<double> scales)
    {
        TensorPrimitives.Max(scales, ColumnUnits.LeastScale, Scale);
        Scaling = Scaling.Standard;
    }

    /// <summary>The samples with the centre and the scale, and no whitening.</summary>
    public Samples Affine(Samples samples) =>
        samples with
        {
            Center = Centers || Scaling != Scaling.None ? Center : default,
            Scale = Scaling != Scaling.None ? Scale : default,
        };

    /// <summary>The samples as the flag sees them. Whitening makes a copy in the caller's arena scope.</summary>
    public Samples Apply(Samples samples, Arena arena, string name = "samples") =>
        Whitening.IsIdentity ? Affine(samples) : samples with { Rows = new MatrixView(Copy(samples, arena, name)) };

    /// <summary>A preprocessed copy of the rows, in the caller's arena scope.</summary>
    public Matrix Copy(Samples samples, Arena arena, string name = "samples")
    {
        if (samples.Source is not null)
        {
            throw Require.Error(name, $"This fit copies its rows, so it needs them in memory instead of in a source.");
        }

        var data = new RowData(Affine(samples), arena, name: name);
        data.Survey(RowStorage.Cached);
        Vectors.Scale(data.Cached, 1 / data.Unit);
        Whitening.Apply(data.Cached, arena);
        return data.Cached;
    }

    private void LearnMedianScales(Samples samples, Arena arena)
    {
        Matrix cells = new CellRows(samples, arena).Cells;
        Span<double> scales = ColumnUnits.Robust(cells, samples.Weights, Spread.MedianDistance, arena).Scale;
        scales.Replace(0, 1);
        scales.CopyTo(Scale);
    }

    private void LearnWhitening(Samples standardized, Arena arena)
    {
        var data = new RowData(standardized, arena);
        data.Survey(RowStorage.Streamed);
        Matrix frame = default;
        Matrix scatter;
        if (data.Count < data.Features)
        {
            frame = ClassScatters.PrincipalFrame(ref data, (int)data.Count, out scatter);
        }
        else
        {
            scatter = ScatterAxes.Form(ref data);
        }

        Vectors.Scale(scatter, 1 / data.TotalWeight / data.Unit / data.Unit);
        Whitening.Learn(ref Whitening, scatter, frame, arena);
    }
}
