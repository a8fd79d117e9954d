using System.Runtime.CompilerServices;

namespace FlagTrick;

// The forms that return a new array, for code in which an allocation does not matter.
public sealed partial class FlagModel
{
    /// <summary>A row's leading coordinates: by default all of them.</summary>
    [OverloadResolutionPriority(-1)]
    public double[] Transform(ReadOnlySpan<double> row, int? dimension = null)
    {
        double[] result = new double[Coordinates(dimension)];
        Transform(row, result);
        return result;
    }

    /// <summary>A row's leading coordinates: by default all of them.</summary>
    [OverloadResolutionPriority(-2)]
    public float[] Transform(ReadOnlySpan<float> row, int? dimension = null)
    {
        float[] result = new float[Coordinates(dimension)];
        Transform(row, result);
        return result;
    }

    /// <summary>The row that has these leading coordinates.</summary>
    [OverloadResolutionPriority(-1)]
    public double[] Reconstruct(ReadOnlySpan<double> coordinates)
    {
        double[] result = new double[Features];
        Reconstruct(coordinates, result);
        return result;
    }

    /// <summary>The row that has these leading coordinates.</summary>
    [OverloadResolutionPriority(-2)]
    public float[] Reconstruct(ReadOnlySpan<float> coordinates)
    {
        float[] result = new float[Features];
        Reconstruct(coordinates, result);
        return result;
    }

    /// <summary>A row's reweighted projection.</summary>
    [OverloadResolutionPriority(-1)]
    public double[] Project(ReadOnlySpan<double> row)
    {
        double[] result = new double[Features];
        Project(row, result);
        return result;
    }

    /// <summary>A row's reweighted projection.</summary>
    [OverloadResolutionPriority(-2)]
    public float[] Project(ReadOnlySpan<float> row)
    {
        float[] result = new float[Features];
        Project(row, result);
        return result;
    }

    /// <summary>Each feature's share of a row's score.</summary>
    [OverloadResolutionPriority(-1)]
    public double[] Explain(ReadOnlySpan<double> row)
    {
        double[] result = new double[Features];
        Explain(row, result);
        return result;
    }

    /// <summary>Each feature's share of a row's score.</summary>
    [OverloadResolutionPriority(-2)]
    public float[] Explain(ReadOnlySpan<float> row)
    {
        float[] result = new float[Features];
        Explain(row, result);
        return result;
    }

    /// <summary>A copy of a row with its missing cells filled in.</summary>
    [OverloadResolutionPriority(-1)]
    public double[] Impute(ReadOnlySpan<double> row)
    {
        double[] result = new double[Features];
        Impute(row, result);
        return result;
    }

    /// <summary>A copy of a row with its missing cells filled in.</summary>
    [OverloadResolutionPriority(-2)]
    public float[] Impute(ReadOnlySpan<float> row)
    {
        float[] result = new float[Features];
        Impute(row, result);
        return result;
    }

    /// <summary>A copy of a row with its corrupted and missing cells replaced.</summary>
    [OverloadResolutionPriority(-1)]
    public double[] Repair(ReadOnlySpan<double> row)
    {
        double[] result = new double[Features];
        Repair(row, result);
        return result;
    }

    /// <summary>A copy of a row with its corrupted and missing cells replaced.</summary>
    [OverloadResolutionPriority(-2)]
    public float[] Repair(ReadOnlySpan<float> row)
    {
        float[] result = new float[Features];
        Repair(row, result);
        return result;
    }

    /// <summary>A row's second view, from its leading coordinates: by default all.</summary>
    [OverloadResolutionPriority(-1)]
    public double[] PredictTarget(ReadOnlySpan<double> row, int? dimension = null)
    {
        double[] result = new double[Targets];
        PredictTarget(row, result, dimension);
        return result;
    }

    /// <summary>A row's second view, from its leading coordinates: by default all.</summary>
    [OverloadResolutionPriority(-2)]
    public float[] PredictTarget(ReadOnlySpan<float> row, int? dimension = null)
    {
        float[] result = new float[Targets];
        PredictTarget(row, result, dimension);
        return result;
    }

    /// <summary>Each row's leading coordinates: by default all of them.</summary>
    [OverloadResolutionPriority(-1)]
    public double[,] Transform(MatrixView rows, int? dimension = null)
    {
        double[,] result = new double[rows.Rows, Coordinates(dimension)];
        Transform(rows, Batch.Cells(result));
        return result;
    }

    /// <summary>The row that each row of coordinates stands for.</summary>
    [OverloadResolutionPriority(-1)]
    public double[,] Reconstruct(MatrixView coordinates)
    {
        double[,] result = new double[coordinates.Rows, Features];
        Reconstruct(coordinates, Batch.Cells(result));
        return result;
    }

    /// <summary>Each row's reweighted projection.</summary>
    [OverloadResolutionPriority(-1)]
    public double[,] Project(MatrixView rows)
    {
        double[,] result = new double[rows.Rows, Features];
        Project(rows, Batch.Cells(result));
        return result;
    }

    /// <summary>Each feature's share of each row's score.</summary>
    [OverloadResolutionPriority(-1)]
    public double[,] Explain(MatrixView rows)
    {
        double[,] result = new double[rows.Rows, Features];
        Explain(rows, Batch.Cells(result));
        return result;
    }

    /// <summary>A copy of the rows with their missing cells filled in.</summary>
    [OverloadResolutionPriority(-1)]
    public double[,] Impute(MatrixView rows)
    {
        double[,] result = new double[rows.Rows, Features];
        Impute(rows, Batch.Cells(result));
        return result;
    }

    /// <summary>A copy of the rows with their corrupted and missing cells replaced.</summary>
    [OverloadResolutionPriority(-1)]
    public double[,] Repair(MatrixView rows)
    {
        double[,] result = new double[rows.Rows, Features];
        Repair(rows, Batch.Cells(result));
        return result;
    }

    /// <summary>Each row's second view, from its leading coordinates: by default all.</summary>
    [OverloadResolutionPriority(-1)]
    public double[,] PredictTarget(MatrixView rows, int? dimension = null)
    {
        double[,] result = new double[rows.Rows, Targets];
        PredictTarget(rows, Batch.Cells(result), dimension);
        return result;
    }

    /// <summary>Each row's score.</summary>
    [OverloadResolutionPriority(-1)]
    public double[] Score(MatrixView rows)
    {
        double[] result = new double[rows.Rows];
        Score(rows, result);
        return result;
    }

    /// <summary>Each row's cluster.</summary>
    [OverloadResolutionPriority(-1)]
    public int[] AssignCluster(MatrixView rows)
    {
        int[] result = new int[rows.Rows];
        AssignCluster(rows, result);
        return result;
    }

    private int Coordinates(int? dimension)
    {
        Require.InRange(dimension ?? 1, 1, Signature.Dimension, nameof(dimension));
        return dimension ?? Signature.Dimension;
    }
}
