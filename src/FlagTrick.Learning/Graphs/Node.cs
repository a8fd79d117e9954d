namespace FlagTrick;

/// <summary>
/// One array in the serving of one row: a vector or a matrix of doubles, and how it follows from other nodes.
/// </summary>
/// <remarks>A node belongs to a graph only if an output depends on it, so a part may build more than is used.</remarks>
internal sealed class Node
{
    private Node(Operation operation, int[] shape, params Node[] inputs) =>
        (Operation, Shape, Inputs) = (operation, shape, inputs);

    public Operation Operation { get; }

    /// <summary>One length for a vector, or the rows and columns of a matrix.</summary>
    public int[] Shape { get; }

    public Node[] Inputs { get; }

    /// <summary>A constant's cells, row after row.</summary>
    public double[] Values { get; private init; } = [];

    public int[] Indices { get; private init; } = [];

    /// <summary>The length of the last axis.</summary>
    public int Length => Shape[^1];

    public static implicit operator Node(double value) => Constant([value]);

    public static implicit operator Node(double[] values) => Constant(values);

    public static Node operator +(Node left, Node right) => left.Pair(Operation.Add, right, neutral: 0);

    public static Node operator -(Node left, Node right) => left.Pair(Operation.Subtract, right, neutral: 0);

    public static Node operator *(Node left, Node right) => left.Pair(Operation.Multiply, right, neutral: 1);

    public static Node operator /(Node left, Node right) => left.Pair(Operation.Divide, right, neutral: 1);

    public static Node Input(int features) => new(Operation.Input, [features]);

    public static Node Constant(ReadOnlySpan<double> values) =>
        new(Operation.Constant, [values.Length]) { Values = values.ToArray() };

    /// <summary>A constant matrix whose rows are consecutive vectors of one length.</summary>
    public static Node Table(double[] vectors, int length) =>
        new(Operation.Constant, [vectors.Length / length, length]) { Values = vectors };

    public static Node Table(int rows, int columns, Func<int, int, double> entry)
    {
        double[] values = new double[checked(rows * columns)];
        for (int index = 0; index < values.Length; index++)
        {
            values[index] = entry(index / columns, index % columns);
        }

        return Table(values, columns);
    }

    /// <summary>Some nodes and those that they depend on, each after its inputs.</summary>
    public static List<Node> Ordered(IEnumerable<Node> results)
    {
        (List<Node> ordered, HashSet<Node> seen) = ([], []);
        Array.ForEach([.. results], Visit);
        return ordered;

        void Visit(Node node)
        {
            if (seen.Add(node))
            {
                Array.ForEach(node.Inputs, Visit);
                ordered.Add(node);
            }
        }
    }

    public Node Power(Node exponent) => Pair(Operation.Power, exponent, neutral: 1);

    public Node Max(Node other) => Pair(Operation.Max, other);

    public Node Min(Node other) => Pair(Operation.Min, other);

    public Node IsBelow(Node other) => Pair(Operation.Less, other);

    public Node IsAtMost(Node other) => Pair(Operation.LessOrEqual, other);

    public Node IsAbove(Node other) => other.IsBelow(this);

    public Node Abs() => new(Operation.Abs, Shape, this);

    public Node Exp() => new(Operation.Exp, Shape, this);

    public Node Log() => new(Operation.Log, Shape, this);

    public Node Squared() => this * this;

    /// <summary>The square root. A cell that rounding has made negative counts as 0.</summary>
    public Node Root() => new(Operation.Sqrt, Shape, Max(0));

    public Node Reshape(params int[] shape) => new(Operation.Reshape, shape, this);

    public Node Gather(IEnumerable<int> cells)
    {
        int[] indices = [.. cells];
        return indices.SequenceEqual(Enumerable.Range(0, Length))
            ? this
            : new(Operation.Gather, [indices.Length], this) { Indices = indices };
    }

    /// <summary>The first cells of a vector.</summary>
    public Node Prefix(int count) => Gather(Enumerable.Range(0, count));

    public Node Sum() => new(Operation.Sum, [1], this);

    public Node ColumnMin() => new(Operation.ColumnMin, [Length], this);

    public Node Softmax() => new(Operation.Softmax, Shape, this);

    /// <param name="rank">0 for the least cell.</param>
    public Node Rank(int rank) => new(Operation.Rank, [1], this) { Indices = [rank] };

    /// <summary>The product with a constant matrix, which is given by its row and its column.</summary>
    public Node Times(int columns, Func<int, int, double> entry) => Times(Table(Length, columns, entry));

    /// <summary>The dot product with each of some consecutive vectors.</summary>
    public Node Dots(double[] vectors) =>
        Times(vectors.Length / Length, (cell, vector) => vectors[(vector * Length) + cell]);

    /// <summary>The linear combination of some consecutive vectors, with these cells as its coefficients.</summary>
    public Node Combine(double[] vectors) => Times(Table(vectors, vectors.Length / Length));

    /// <summary>The sums of the last axis up to each level of a signature.</summary>
    public Node LevelSums(Signature signature) =>
        Times(signature.Dimensions.Length, (axis, level) => axis < signature.Dimensions[level] ? 1 : 0);

    /// <summary>The squared distance to each of some consecutive points.</summary>
    public Node SquaredDistances(double[] points) =>
        Squared().Sum() + Dots(Array.ConvertAll(points, value => -2 * value))
        + points.Chunk(Length).Select(point => point.Sum(value => value * value)).ToArray();

    private Node Times(Node matrix) => new(Operation.Product, [.. Shape[..^1], matrix.Length], this, matrix);

    // A constant that changes nothing, such as a scale of ones, is left out.
    private Node Pair(Operation operation, Node other, double? neutral = null)
    {
        (int[] longer, int[] shorter) =
            Shape.Length >= other.Shape.Length ? (Shape, other.Shape) : (other.Shape, Shape);
        int[] shape = [.. longer];
        for (int axis = 1; axis <= shorter.Length; axis++)
        {
            shape[^axis] = Math.Max(shape[^axis], shorter[^axis]);
        }

        bool changesNothing = other.Operation == Operation.Constant && shape.SequenceEqual(Shape)
            && other.Values.All(value => value == neutral);
        return changesNothing ? this : new(operation, shape, this, other);
    }
}
