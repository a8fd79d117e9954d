using System.Runtime.CompilerServices;

namespace FlagTrick;

public sealed partial class FlagModel
{
    /// <summary>
    /// For a shortener, at each level: the share of a held-out query's ten nearest rows that its coordinates still
    /// find. It is empty for other models, and if there were too few rows to hold some out.
    /// </summary>
    public ReadOnlySpan<double> Recall => Contents.Output<ShortVectors>()?.Recall;

    /// <summary>What uncentred PCA of the same rows gives for <see cref="Recall"/>.</summary>
    public ReadOnlySpan<double> PcaRecall => Contents.Output<ShortVectors>()?.PcaRecall;

    /// <summary>
    /// Writes a row's leading coordinates, scaled to length 1, so that their dot product is their cosine. Zeros stay.
    /// </summary>
    public void TransformUnit(ReadOnlySpan<double> row, Span<double> coordinates)
    {
        Transform(row, coordinates);
        Vectors.ToUnit(coordinates);
    }

    /// <inheritdoc cref="TransformUnit(ReadOnlySpan{double}, Span{double})"/>
    public void TransformUnit(ReadOnlySpan<float> row, Span<float> coordinates)
    {
        Transform(row, coordinates);
        ToUnit(coordinates);
    }

    /// <summary>The same for each row, as one product. Every row gets as many coordinates.</summary>
    [OverloadResolutionPriority(-1)]
    public void TransformUnit(MatrixView rows, Span<float> coordinates)
    {
        Transform(rows, coordinates);
        for (int row = 0, width = Batch.Width(rows, coordinates.Length); row < rows.Rows; row++)
        {
            ToUnit(coordinates.Slice(row * width, width));
        }
    }

    private static void ToUnit(Span<float> coordinates) =>
        Widened.Run(0, coordinates, coordinates, static (_, wide, result) =>
        {
            wide.CopyTo(result);
            Vectors.ToUnit(result);
        });
}

/// <summary>What a shortener adds to a linear model: its recall, and each level's unit vector in a graph.</summary>
internal sealed class ShortVectors(double[] recall, double[] pcaRecall) : ModelOutput
{
    private const string RecallName = "recall", PcaName = "pca_recall";

    public double[] Recall => recall;

    public double[] PcaRecall => pcaRecall;

    public static ShortVectors Read(ModelReader reader, Signature signature) => reader.Has(RecallName)
        ? new(reader.Array(RecallName, signature.Dimensions.Length), reader.Array(PcaName, signature.Dimensions.Length))
        : new([], []);

    public override void Describe(ServingGraph graph)
    {
        foreach (int level in graph.Signature.Dimensions)
        {
            Node prefix = graph.Embedded.Coordinates.Prefix(level);
            graph.Add($"unit_{level}", OutputKind.Vector, prefix / prefix.Squared().Sum().Root().Max(1e-150));
        }
    }

    public override void Write(ModelWriter writer)
    {
        if (recall.Length > 0)
        {
            writer.Array(RecallName, recall);
            writer.Array(PcaName, pcaRecall);
        }
    }
}
