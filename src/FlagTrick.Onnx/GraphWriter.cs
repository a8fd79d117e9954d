using System.Diagnostics;

namespace FlagTrick.Onnx;

/// <summary>
/// Translates a <see cref="ServingGraph"/> into standard ONNX operators. A node describes one row, so every tensor
/// that is not a constant gains a first axis for the batch.
/// </summary>
internal sealed class GraphWriter
{
    private readonly OnnxFile file = new();
    private readonly Dictionary<Node, string> tensors = [];
    private readonly Element real;

    private GraphWriter(Element real) => this.real = real;

    public static OnnxFile Translate(ModelExport export)
    {
        ServingGraph graph = export.Describe("ONNX");
        var writer = new GraphWriter(export.DoubleRows ? Element.Double : Element.Float);
        foreach (Node node in graph.UsedNodes())
        {
            writer.tensors[node] = writer.Translate(node);
        }

        foreach (GraphOutput output in graph.Outputs)
        {
            writer.Declare(output);
        }

        foreach ((string key, string value) in graph.Properties)
        {
            writer.file.Property(key, value);
        }

        if (export.Warnings.Count > 0)
        {
            writer.file.Property("warnings", string.Join(' ', export.Warnings));
        }

        return writer.file;
    }

    private static Message<AttributeField> AlongRow() => OnnxFile.Integer("axis", 1);

    private string Translate(Node node)
    {
        string[] inputs = Array.ConvertAll(node.Inputs, input => tensors[input]);
        return node.Operation switch
        {
            Operation.Input => Cast(file.Input("rows", real, node.Length), Element.Double),

            // A runtime may fold a scalar factor into a product as a float, so one number is a matrix of one cell.
            Operation.Constant => file.Doubles(node.Values, node.Shape is [1] ? [1, 1] : node.Shape),
            Operation.Add => Pair("Add", node),
            Operation.Subtract => Pair("Sub", node),
            Operation.Multiply => Pair("Mul", node),
            Operation.Divide => Pair("Div", node),
            Operation.Power => Pair("Pow", node),
            Operation.Max => Pair("Max", node),
            Operation.Min => Pair("Min", node),
            Operation.Less => Cast(Pair("Less", node), Element.Double),
            Operation.LessOrEqual => Cast(Pair("LessOrEqual", node), Element.Double),
            Operation.Abs => file.Apply("Abs", inputs),
            Operation.Sqrt => file.Apply("Sqrt", inputs),
            Operation.Exp => file.Apply("Exp", inputs),
            Operation.Log => file.Apply("Log", inputs),
            Operation.Product => file.Apply("MatMul", inputs),
            Operation.Reshape => Reshape(inputs[0], node.Shape),
            Operation.Gather => Gather(inputs[0], node.Indices),
            Operation.Sum => file.Apply("ReduceSum", [inputs[0], file.Integers(1)]),
            Operation.ColumnMin =>
                Reshape(file.Apply("ReduceMin", inputs, OnnxFile.IntegerList("axes", 1)), node.Shape),
            Operation.Softmax => file.Apply("Softmax", inputs, AlongRow()),
            Operation.Rank => Gather(Smallest(inputs[0], node.Indices[0] + 1), node.Indices),
            _ => throw new UnreachableException($"{node.Operation} has no ONNX form."),
        };
    }

    private void Declare(GraphOutput output)
    {
        string tensor = tensors[output.Node];
        if (output.Kind == OutputKind.Vector)
        {
            file.Output(output.Name, Cast(tensor, real), real, output.Node.Length);
        }
        else if (output.Kind == OutputKind.Label)
        {
            long[]? numbers = output.WholeLabels;
            string labels = numbers is null ? file.Texts(output.Labels) : file.Integers(numbers);
            string chosen = file.Apply("Gather", [labels, file.Apply("ArgMax", [tensor], AlongRow())]);
            Element type = numbers is null ? Element.String : Element.Int64;
            file.Output(output.Name, Reshape(chosen, []), type, columns: null);
        }
        else
        {
            Element type = output.Kind == OutputKind.Truth ? Element.Bool : real;
            file.Output(output.Name, Cast(Reshape(tensor, []), type), type, columns: null);
        }
    }

    // Broadcasting aligns the last axes, so beside a matrix a row's vector needs an axis after the batch's.
    private string Pair(string operation, Node node) => file.Apply(
        operation,
        Array.ConvertAll(node.Inputs, input =>
            input.Operation == Operation.Constant || input.Shape.Length == node.Shape.Length
                ? tensors[input]
                : Reshape(tensors[input], [1, input.Length])));

    private string Cast(string tensor, Element type) =>
        file.Apply("Cast", [tensor], OnnxFile.Integer("to", (long)type));

    private string Reshape(string tensor, int[] shape) =>
        file.Apply("Reshape", [tensor, file.Integers([-1, .. shape.Select(length => (long)length)])]);

    private string Gather(string tensor, int[] cells) =>
        file.Apply("Gather", [tensor, file.Integers(Array.ConvertAll(cells, cell => (long)cell))], AlongRow());

    private string Smallest(string tensor, int count) =>
        file.Apply("TopK", [tensor, file.Integers(count)], OnnxFile.Integer("largest", 0), results: 2);
}
