namespace FlagTrick;

/// <summary>A way to fill the missing cells of a row. It serves and saves itself.</summary>
internal abstract class CellFiller
{
    /// <summary>Whether the model transforms and scores rows with holes, and does not only impute them.</summary>
    public abstract bool ServesHoles { get; }

    /// <summary>Whether it fills a row in the features' own units, instead of centred and scaled.</summary>
    public virtual bool TakesRawRows => false;

    /// <summary>About what it costs to fill a row.</summary>
    public virtual double Flops => 0;

    /// <summary>The vectors and the penalty, if it is a ridge regression. Sparse rows can then stay sparse.</summary>
    public virtual (double[] Vectors, double Ridge)? Regression => null;

    /// <summary>The same filler, but free to leave the features' ranges; null if it already is.</summary>
    public virtual CellFiller? WithoutLimits() => null;

    /// <summary>Replaces each NaN.</summary>
    public abstract void Fill(Span<double> point);

    public abstract void Write(ModelWriter writer);
}

/// <summary>Fills from the row's ridge regression on some vectors: by default, the last level's.</summary>
/// <param name="vectors">Consecutive vectors as long as a row.</param>
/// <param name="ridge">The penalty on the coordinates, if the model was fitted to serve rows with holes.</param>
internal sealed class RidgeFiller(double[] vectors, double? ridge) : CellFiller
{
    /// <summary>The part that holds vectors other than the flag's.</summary>
    public const string Part = "factor-filler";

    private const string FactorsName = "fill_factors";

    public override bool ServesHoles => ridge is not null;

    public override (double[] Vectors, double Ridge)? Regression => (vectors, Ridge);

    /// <summary>The length of the vectors if they are its own, and otherwise 0.</summary>
    public int OwnLength { get; init; }

    private double Ridge => ridge ?? CompletionProblem.DefaultRidge;

    public static RidgeFiller Read(ModelReader reader, StoredFlag flag)
    {
        double? ridge = reader.Has("ridge") ? reader.Number("ridge") : null;
        Require.NotNegative(ridge ?? 0, nameof(ridge));
        if (!reader.Parts.Contains(Part))
        {
            return new(flag.Basis, ridge);
        }

        double[] factors = reader.Array(FactorsName, flag.Signature.Dimension, flag.Signature.Features);
        ModelReader.Check(Vectors.MaxAbs(factors) <= 2, "a factor is longer than 1");
        return new(factors, ridge) { OwnLength = flag.Signature.Features };
    }

    public override void Fill(Span<double> point)
    {
        int room = checked((int)IncompleteRow.ScratchLength(point.Length, vectors.Length / point.Length, 1));
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], room);
        IncompleteRow.Fill(vectors, Ridge, point, scratch.Take(room));
    }

    public override void Write(ModelWriter writer)
    {
        if (OwnLength > 0)
        {
            writer.Part(Part);
            writer.Array(FactorsName, vectors, OwnLength);
        }

        if (ridge is double value)
        {
            writer.Number("ridge", value);
        }
    }
}
