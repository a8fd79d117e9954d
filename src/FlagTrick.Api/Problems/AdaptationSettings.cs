namespace FlagTrick;

/// <summary>The settings of <see cref="AdaptationProblem"/>. The default value gives every default.</summary>
public struct AdaptationSettings
{
    /// <summary>The Gaussian kernel's width. By default the median distance between the rows of both domains.</summary>
    public double? Width { get; set; }

    /// <summary>
    /// How many leading principal components to search in, above the signature's dimension. Domains always agree
    /// along directions that hold nothing to learn, so by default it is only half as many again as the dimension.
    /// </summary>
    public int? SearchDimension { get; set; }

    /// <summary>
    /// The weight of a term that keeps the source's classes compact: their projected within-class variance over the
    /// squared width. Above 0, the source needs labels.
    /// </summary>
    public double Compactness { get; set; }
}
