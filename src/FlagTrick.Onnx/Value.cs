namespace FlagTrick.Onnx;

/// <summary>A tensor of a graph, whose first axis is the batch. Arithmetic broadcasts, as in NumPy.</summary>
internal readonly record struct Value(OnnxGraph Graph, string Name)
{
    public static Value operator +(Value left, Value right) => left.Apply("Add", right);

    public static Value operator -(Value left, Value right) => left.Apply("Sub", right);

    public static Value operator *(Value left, Value right) => left.Apply("Mul", right);

    public static Value operator /(Value left, Value right) => left.Apply("Div", right);

    public static Value operator +(Value left, ReadOnlySpan<double> right) => left + left.Graph.Constant(right);

    public static Value operator -(Value left, ReadOnlySpan<double> right) => left - left.Graph.Constant(right);

    public static Value operator *(Value left, ReadOnlySpan<double> right) => left * left.Graph.Constant(right);

    public static Value operator /(Value left, ReadOnlySpan<double> right) => left / left.Graph.Constant(right);

    // A runtime may fold a constant factor into a product as a float, so a number is given as a matrix of one cell.
    public static Value operator *(Value left, double right) => left * left.Graph.Constant([right], 1, 1);

    public static Value operator +(Value left, double right) => left + left.Graph.Constant([right]);

    public Value Apply(string operation, params ReadOnlySpan<Value> others) =>
        Graph.Apply(operation, [this, .. others]);

    public Value Cast(Element type) => Graph.Apply("Cast", [this], OnnxGraph.Integer("to", (long)type));

    /// <summary>A length of 0 keeps that axis's, and -1 takes the rest.</summary>
    public Value Reshape(params ReadOnlySpan<long> shape) => Apply("Reshape", Graph.Integers(shape));

    public Value Columns(IEnumerable<int> columns) =>
        Graph.Apply("Gather", [this, Graph.Integers([.. columns.Select(column => (long)column)])],
            OnnxGraph.Integer("axis", 1));

    public Value Squared() => this * this;

    /// <summary>The root, with what rounding has made negative taken as 0.</summary>
    public Value Root() => Apply("Max", Graph.Constant([0])).Apply("Sqrt");

    /// <summary>Each row's sum, as one column.</summary>
    public Value Sum() => Apply("ReduceSum", Graph.Integers(1));

    /// <summary>Along the second axis.</summary>
    public Value Softmax() => Graph.Apply("Softmax", [this], OnnxGraph.Integer("axis", 1));

    /// <summary>1 where the comparison holds, and 0 elsewhere.</summary>
    public Value Is(string comparison, Value other) => Apply(comparison, other).Cast(Element.Double);

    public Value Times(int rows, int columns, Func<int, int, double> entry) =>
        Apply("MatMul", Graph.Table(rows, columns, entry));

    /// <summary>Each row's product with each of some consecutive vectors of its own length.</summary>
    public Value Dots(double[] vectors, int length) =>
        Times(length, vectors.Length / length, (cell, vector) => vectors[(vector * length) + cell]);

    /// <summary>Each row's combination of some consecutive vectors of a length.</summary>
    public Value Combine(double[] vectors, int length) =>
        Apply("MatMul", Graph.Constant(vectors, vectors.Length / length, length));

    /// <summary>The sums of the last axis up to each level.</summary>
    public Value LevelSums(int[] levels) =>
        Times(levels[^1], levels.Length, (axis, level) => axis < levels[level] ? 1 : 0);

    /// <summary>Each row's squared distance from each of some consecutive points of its own length.</summary>
    public Value SquaredDistances(double[] points, int length) =>
        Squared().Sum() + Dots(Array.ConvertAll(points, value => -2 * value), length)
        + points.Chunk(length).Select(point => point.Sum(value => value * value)).ToArray();
}
