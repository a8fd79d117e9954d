namespace FlagTrick;

/// <summary>The cross-validated regressor. Each figure is over all the rows, each predicted in its own fold.</summary>
public sealed class RegressorValidation
{
    internal RegressorValidation()
    {
    }

    /// <summary>R^2 = 1 - mean squared error / variance. Guessing the mean gives about 0.</summary>
    public double RSquared { get; internal init; }

    /// <summary>The root of the mean squared error.</summary>
    public double RootMeanSquareError { get; internal init; }

    /// <summary>The mean absolute error.</summary>
    public double MeanAbsoluteError { get; internal init; }

    /// <summary>The dimension of each of the <see cref="Weights"/>; 0 is the mean.</summary>
    public IReadOnlyList<int> Levels { get; internal init; } = [];

    /// <summary>The mean voting weights.</summary>
    public IReadOnlyList<double> Weights { get; internal init; } = [];

    /// <summary>The distinct warnings of the folds.</summary>
    public IReadOnlyList<FitWarning> Warnings { get; internal init; } = [];
}
