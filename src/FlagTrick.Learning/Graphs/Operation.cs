namespace FlagTrick;

/// <summary>What a <see cref="Node"/> computes for one row. A writer of graphs must handle each of these.</summary>
internal enum Operation
{
    /// <summary>The row, as doubles.</summary>
    Input,

    /// <summary>The node's <see cref="Node.Values"/>, which are the same for every row.</summary>
    Constant,

    // These pair the cells of two inputs, which broadcast as in NumPy. A comparison gives 1 or 0.
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Max,
    Min,
    Less,
    LessOrEqual,

    // These take each cell of one input.
    Abs,
    Sqrt,
    Exp,
    Log,

    /// <summary>A vector or a matrix, times a constant matrix.</summary>
    Product,

    /// <summary>The same cells in the node's shape.</summary>
    Reshape,

    /// <summary>The cells of a vector at the node's <see cref="Node.Indices"/>.</summary>
    Gather,

    /// <summary>The sum of a vector, as a vector of one cell.</summary>
    Sum,

    /// <summary>The least cell in each column of a matrix.</summary>
    ColumnMin,

    /// <summary>exp(v) / sum(exp(v)) for a vector v.</summary>
    Softmax,

    /// <summary>The cell that sorting a vector would put at the node's one index.</summary>
    Rank,
}
