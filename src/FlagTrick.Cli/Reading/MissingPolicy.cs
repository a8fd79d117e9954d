namespace FlagTrick.Cli.Reading;

/// <summary>What becomes of a feature cell that holds no value.</summary>
internal enum MissingPolicy
{
    /// <summary>Refuse the file, naming the first such cell.</summary>
    Error,

    /// <summary>Leave out the cell's row.</summary>
    Drop,

    /// <summary>Fill in the column's mean, or when serving what the model expects.</summary>
    Mean,

    /// <summary>Leave NaN in the cell.</summary>
    Keep,
}
