using System.Runtime.InteropServices;
using Google.Protobuf;

namespace FlagTrick.Onnx;

/// <summary>An ONNX model under construction. Each call adds a tensor to it, and returns that tensor's name.</summary>
internal sealed class OnnxFile
{
    /// <summary>Old enough for any runtime in use, and the first in which every operator here takes doubles.</summary>
    private const int OperatorSet = 13, IrVersion = 7;

    /// <summary>A Protocol Buffers message ends at 2 GB.</summary>
    private const long MostBytes = 2_000_000_000;

    private readonly Message<GraphField> graph = new Message<GraphField>().Add(GraphField.Name, "FlagTrick");
    private readonly Message<ModelField> model = new();
    private long bytes;
    private int names;

    public static Message<AttributeField> Integer(string name, long value) =>
        Attribute(name, AttributeType.Integer).Add(AttributeField.Integer, value);

    public static Message<AttributeField> IntegerList(string name, long only) =>
        Attribute(name, AttributeType.Integers).Add(AttributeField.Integers, only);

    public string Input(string name, Element type, int columns)
    {
        graph.Add(GraphField.Input, Describe(name, type, columns));
        return name;
    }

    /// <summary>Declares a result that has, for each of the input's rows, either some columns or one value.</summary>
    public void Output(string name, string tensor, Element type, int? columns)
    {
        AddNode("Identity", [tensor], [name], attribute: null);
        graph.Add(GraphField.Output, Describe(name, type, columns));
    }

    public void Property(string key, string value) => model.Add(
        ModelField.Metadata, new Message<MetadataField>().Add(MetadataField.Key, key).Add(MetadataField.Value, value));

    public string Doubles(ReadOnlySpan<double> values, int[] shape) =>
        Store(Tensor(Element.Double, shape).Add(TensorField.RawData, Raw(values)));

    public string Integers(params ReadOnlySpan<long> values) =>
        Store(Tensor(Element.Int64, [values.Length]).Add(TensorField.RawData, Raw(values)));

    public string Texts(IReadOnlyList<string> values) => Store(
        values.Aggregate(Tensor(Element.String, [values.Count]), (tensor, text) => tensor.Add(TensorField.Text, text)));

    /// <summary>Adds an operator, and returns its first result.</summary>
    public string Apply(string operation, string[] inputs, Message<AttributeField>? attribute = null, int results = 1)
    {
        string[] outputs = [.. Enumerable.Range(0, results).Select(_ => $"{operation}_{names++}")];
        AddNode(operation, inputs, outputs, attribute);
        return outputs[0];
    }

    public void Write(Stream stream) => model
        .Add(ModelField.IrVersion, IrVersion)
        .Add(ModelField.ProducerName, "FlagTrick")
        .Add(ModelField.ProducerVersion, typeof(OnnxFile).Assembly.GetName().Version!.ToString(3))
        .Add(ModelField.Graph, graph)
        .Add(
            ModelField.OperatorSet,
            new Message<OperatorSetField>().Add(OperatorSetField.Domain, "").Add(OperatorSetField.Version, OperatorSet))
        .WriteTo(stream);

    private static Message<AttributeField> Attribute(string name, AttributeType type) =>
        new Message<AttributeField>().Add(AttributeField.Name, name).Add(AttributeField.Type, (long)type);

    private static Message<ValueInfoField> Describe(string name, Element element, int? columns)
    {
        var shape = new Message<ShapeField>();
        shape.Add(ShapeField.Axis, new Message<AxisField>().Add(AxisField.Name, "batch"));
        if (columns is int count)
        {
            shape.Add(ShapeField.Axis, new Message<AxisField>().Add(AxisField.Length, count));
        }

        var tensor = new Message<TensorTypeField>();
        tensor.Add(TensorTypeField.Element, (long)element).Add(TensorTypeField.Shape, shape);
        return new Message<ValueInfoField>()
            .Add(ValueInfoField.Name, name)
            .Add(ValueInfoField.Type, new Message<TypeField>().Add(TypeField.Tensor, tensor));
    }

    private static Message<TensorField> Tensor(Element type, int[] shape) => shape
        .Aggregate(new Message<TensorField>(), (tensor, length) => tensor.Add(TensorField.Length, length))
        .Add(TensorField.Element, (long)type);

    private void AddNode(string operation, string[] inputs, string[] outputs, Message<AttributeField>? attribute)
    {
        var node = new Message<NodeField>();
        Array.ForEach(inputs, input => node.Add(NodeField.Input, input));
        Array.ForEach(outputs, output => node.Add(NodeField.Output, output));
        node.Add(NodeField.Operator, operation);
        graph.Add(GraphField.Node, attribute is null ? node : node.Add(NodeField.Attribute, attribute));
    }

    private ByteString Raw<T>(ReadOnlySpan<T> values)
        where T : unmanaged =>
        (bytes += (long)values.Length * sizeof(double)) < MostBytes
            ? ByteString.CopyFrom(MemoryMarshal.AsBytes(values))
            : throw new NotSupportedException("The model cannot be exported, since an ONNX file holds at most 2 GB.");

    private string Store(Message<TensorField> tensor)
    {
        string name = $"constant_{names++}";
        graph.Add(GraphField.Initializer, tensor.Add(TensorField.Name, name));
        return name;
    }
}
