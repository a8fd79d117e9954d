using System.Runtime.InteropServices;
using Google.Protobuf;

namespace FlagTrick.Onnx;

/// <summary>ONNX's numbers for the types of a tensor's elements.</summary>
internal enum Element
{
    Float = 1,
    Int64 = 7,
    String = 8,
    Bool = 9,
    Double = 11,
}

/// <summary>An ONNX model under construction, with standard operators only.</summary>
internal sealed class OnnxGraph
{
    /// <summary>Old enough for any runtime in use, and the first in which every operator here takes doubles.</summary>
    private const int OperatorSet = 13, FileVersion = 7;

    /// <summary>A Protocol Buffers message ends at 2 GB.</summary>
    private const long MostBytes = 2_000_000_000;

    private const int NodeField = 1, NameField = 2, ConstantField = 5, InputField = 11, OutputField = 12;

    private readonly Message graph = new Message().Add(NameField, "FlagTrick");
    private readonly Message model = new();
    private long bytes;
    private int names;

    public Value Input(string name, int columns)
    {
        graph.Add(InputField, Describe(name, Element.Float, columns));
        return new(this, name);
    }

    /// <summary>Declares a result with a row for each of the input's: of so many columns, or of one value.</summary>
    public void Output(string name, Value value, Element type, int? columns = null)
    {
        Value shaped = columns is null ? value.Reshape(-1) : value;
        Value typed = type == Element.Float ? shaped.Cast(type) : shaped;
        graph.Add(NodeField, new Message().Add(1, typed.Name).Add(2, name).Add(4, "Identity"));
        graph.Add(OutputField, Describe(name, type, columns));
    }

    public void Property(string key, string value) => model.Add(14, new Message().Add(1, key).Add(2, value));

    public Value Constant(ReadOnlySpan<double> values, params ReadOnlySpan<long> shape) =>
        Store(Tensor(Element.Double, shape.IsEmpty ? [values.Length] : shape).Add(9, Raw(values)));

    public Value Integers(params ReadOnlySpan<long> values) =>
        Store(Tensor(Element.Int64, [values.Length]).Add(9, Raw(values)));

    public Value Texts(string[] values) =>
        Store(values.Aggregate(Tensor(Element.String, [values.Length]), (tensor, text) => tensor.Add(6, text)));

    public Value Table(int rows, int columns, Func<int, int, double> entry)
    {
        double[] values = new double[checked(rows * columns)];
        for (int index = 0; index < values.Length; index++)
        {
            values[index] = entry(index / columns, index % columns);
        }

        return Constant(values, rows, columns);
    }

    /// <summary>Adds an operator, and returns its first result.</summary>
    public Value Apply(string operation, ReadOnlySpan<Value> inputs, Message? attribute = null, int results = 1)
    {
        var node = new Message();
        foreach (Value input in inputs)
        {
            node.Add(1, input.Name);
        }

        string[] outputs = [.. Enumerable.Range(0, results).Select(_ => $"{operation}_{names++}")];
        Array.ForEach(outputs, output => node.Add(2, output));
        graph.Add(NodeField, attribute is null ? node.Add(4, operation) : node.Add(4, operation).Add(5, attribute));
        return new(this, outputs[0]);
    }

    public static Message Integer(string name, long value) => new Message().Add(1, name).Add(3, value).Add(20, 2);

    public static Message IntegerList(string name, long only) => new Message().Add(1, name).Add(8, only).Add(20, 7);

    public void Write(Stream stream) => model
        .Add(1, FileVersion)
        .Add(2, "FlagTrick")
        .Add(3, typeof(OnnxGraph).Assembly.GetName().Version!.ToString(3))
        .Add(7, graph)
        .Add(8, new Message().Add(1, "").Add(2, OperatorSet))
        .WriteTo(stream);

    private static Message Describe(string name, Element type, int? columns)
    {
        Message shape = new Message().Add(1, new Message().Add(2, "batch"));
        shape = columns is int count ? shape.Add(1, new Message().Add(1, count)) : shape;
        return new Message().Add(1, name).Add(2, new Message().Add(1, new Message().Add(1, (long)type).Add(2, shape)));
    }

    private static Message Tensor(Element type, ReadOnlySpan<long> shape)
    {
        var tensor = new Message();
        foreach (long length in shape)
        {
            tensor.Add(1, length);
        }

        return tensor.Add(2, (long)type);
    }

    private ByteString Raw<T>(ReadOnlySpan<T> values)
        where T : unmanaged =>
        (bytes += (long)values.Length * sizeof(double)) < MostBytes
            ? ByteString.CopyFrom(MemoryMarshal.AsBytes(values))
            : throw new NotSupportedException("The model cannot be exported, since an ONNX file holds at most 2 GB.");

    private Value Store(Message tensor)
    {
        string name = $"constant_{names++}";
        graph.Add(ConstantField, tensor.Add(8, name));
        return new(this, name);
    }
}
