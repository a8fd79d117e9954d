namespace FlagTrick.Cli.Fitting;

/// <summary>What to fit. No dimensions mean the library's default, unless the data is to choose them.</summary>
internal sealed record FitRequest(Method Method, int[] Dimensions, FitOptions Options)
{
    public bool ChoosesSignature { get; init; }

    /// <summary>If the labels name a monitor's streams, the most that there may be.</summary>
    public int? MostStreams { get; init; }

    /// <summary>How a predictor on this flag votes.</summary>
    public PredictorOptions Voting { get; init; } = new();

    public PredictorOptions Predictor => Voting with { Method = Method, Fit = Options };

    public bool Regresses => Has(MethodTraits.PredictsValues);

    public bool Has(MethodTraits trait) => FlagMethod.Of(Method).Traits.HasFlag(trait);

    public bool Classifies(bool hasLabels) => hasLabels && Has(MethodTraits.SeparatesClasses);

    /// <summary>The request for one level alone.</summary>
    public FitRequest Alone(int dimension) =>
        this with { Dimensions = [dimension], Options = Options with { LevelWeights = null } };

    /// <summary>Adds the features' names, and chooses the signature if that was asked for.</summary>
    public FitRequest Settle(Dataset data)
    {
        bool isNamed = data.Table.HasHeader || data.Table.NamesMatter;
        FitRequest named = this with
        {
            Options = Options with
            {
                FeatureNames = isNamed ? data.Table.FeatureNames : null,
                Encoder = data.Table.ToEncoder(),
                TargetNames = Has(MethodTraits.PairsRows) ? data.Target!.FeatureNames : null,
            },
        };
        if (!ChoosesSignature)
        {
            return named;
        }

        Samples samples = data.Table.Samples with { Labels = Classifies(data.HasLabels) ? data.ClassNumbers : [] };
        int[] chosen = FlagMethod.Of(Method).ChooseDimensions(samples, Predictor);
        return named with { Dimensions = chosen, ChoosesSignature = false };
    }
}
