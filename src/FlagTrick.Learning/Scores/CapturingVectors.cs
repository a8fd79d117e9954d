namespace FlagTrick;

/// <summary>
/// A linear model's flag, scaled so that a row's squared products with it add up to |y|^2 - |y - Py|^2. It is what
/// the score's tables are built from.
/// </summary>
internal readonly struct CapturingVectors
{
    /// <summary>From this many vectors, even one row is faster through the packed table.</summary>
    private const int Wide = 32;

    public CapturingVectors(LinearEmbedding embedding)
    {
        (Signature signature, Preprocessing preprocessing) = (embedding.Signature, embedding.Preprocessing);
        (Basis, Features, Factors) = (embedding.Basis, signature.Features, new double[signature.Dimension]);
        Root = preprocessing.Whitens ? preprocessing.Whitening.TriangularRoot(Features) : [];
        Scaled = Recycler.Copy<double>(Root.Length > 0 ? embedding.Components : IsWide ? [] : Basis);
        for (int vector = 0; vector < Factors.Length; vector++)
        {
            Factors[vector] = Math.Sqrt(signature.CapturedShares[vector]);
            Span<double> values = Scaled.Length == 0 ? default : Scaled.AsSpan(vector * Features, Features);
            Vectors.Scale(values, Factors[vector]);
            for (int feature = 0; feature < values.Length && Root.Length > 0; feature++)
            {
                values[feature] *= preprocessing.Scale[feature];
            }
        }
    }

    public int Features { get; }

    public double[] Basis { get; }

    /// <summary>What each basis vector is scaled by.</summary>
    public double[] Factors { get; }

    public bool IsWide => Factors.Length >= Wide;

    /// <summary>The whitening's <see cref="Whitening.TriangularRoot"/>, or none.</summary>
    public double[] Root { get; }

    /// <summary>
    /// The scaled vectors. With a root they take a row that is not whitened; without one, a wide flag has none.
    /// </summary>
    public double[] Scaled { get; }
}
