namespace FlagTrick;

// C# does not chain conversions, so each of those to a MatrixView is repeated here.
public readonly ref partial struct Samples
{
    /// <summary>Unweighted rows.</summary>
    public static implicit operator Samples(double[][] rows) => new((MatrixView)rows);

    /// <summary>Unweighted rows.</summary>
    public static implicit operator Samples(float[][] rows) => new((MatrixView)rows);

    /// <summary>Unweighted rows.</summary>
    public static implicit operator Samples(List<double[]> rows) => new((MatrixView)rows);

    /// <summary>Unweighted rows.</summary>
    public static implicit operator Samples(List<float[]> rows) => new((MatrixView)rows);

    /// <summary>Unweighted rows.</summary>
    public static implicit operator Samples(Tensor<double> rows) => new((MatrixView)rows);

    /// <summary>Unweighted rows.</summary>
    public static implicit operator Samples(Tensor<float> rows) => new((MatrixView)rows);

    /// <summary>Unweighted rows.</summary>
    public static implicit operator Samples(TensorSpan<double> rows) => new((MatrixView)rows);

    /// <summary>Unweighted rows.</summary>
    public static implicit operator Samples(TensorSpan<float> rows) => new((MatrixView)rows);

    /// <summary>Unweighted rows.</summary>
    public static implicit operator Samples(ReadOnlyTensorSpan<double> rows) => new((MatrixView)rows);

    /// <summary>Unweighted rows.</summary>
    public static implicit operator Samples(ReadOnlyTensorSpan<float> rows) => new((MatrixView)rows);

    /// <summary>Unweighted rows.</summary>
    public static implicit operator Samples(MatrixMemory rows) => new((MatrixView)rows);

    /// <summary>One column, with a row for each value: the target of a fit of two views.</summary>
    public static implicit operator Samples(double[] column) => new(new MatrixView(column, column?.Length ?? 0, 1));

    /// <summary>One column, with a row for each value: the target of a fit of two views.</summary>
    public static implicit operator Samples(float[] column) => new(new MatrixView(column, column?.Length ?? 0, 1));

    /// <summary>A copy of unweighted rows, as floats.</summary>
    public static implicit operator Samples(Half[,] rows) => new((MatrixView)rows);

    /// <summary>A copy of unweighted rows, as floats.</summary>
    public static implicit operator Samples(Half[][] rows) => new((MatrixView)rows);

    /// <summary>A copy of unweighted rows.</summary>
    public static implicit operator Samples(ReadOnlyMemory<float>[] rows) => new((MatrixView)rows);

    /// <summary>A copy of unweighted rows.</summary>
    public static implicit operator Samples(List<ReadOnlyMemory<float>> rows) => new((MatrixView)rows);

    /// <summary>The same rows, with a copy of these as their <see cref="Weights"/>.</summary>
    public Samples WithWeights(scoped ReadOnlySpan<float> weights)
    {
        double[] wide = new double[weights.Length];
        TensorPrimitives.ConvertTruncating<float, double>(weights, wide);
        return this with { Weights = wide };
    }
}
