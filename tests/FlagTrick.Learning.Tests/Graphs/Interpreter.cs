namespace FlagTrick.Learning.Tests.Graphs;

// Runs a graph on one row, from the definitions of its operations alone.
internal static class Interpreter
{
    public static Dictionary<string, double[]> Run(ServingGraph graph, double[] row)
    {
        Dictionary<Node, double[]> values = [];
        foreach (Node node in graph.UsedNodes())
        {
            values[node] = Evaluate(node, Array.ConvertAll(node.Inputs, input => values[input]), row);
            Assert.Equal(node.Shape.Aggregate((left, right) => left * right), values[node].Length);
        }

        return graph.Outputs.ToDictionary(output => output.Name, output => values[output.Node]);
    }

    private static double[] Evaluate(Node node, double[][] inputs, double[] row)
    {
        double[] first = inputs.FirstOrDefault([]);
        return node.Operation switch
        {
            Operation.Input => row,
            Operation.Constant => node.Values,
            Operation.Add => Pair((left, right) => left + right),
            Operation.Subtract => Pair((left, right) => left - right),
            Operation.Multiply => Pair((left, right) => left * right),
            Operation.Divide => Pair((left, right) => left / right),
            Operation.Power => Pair(Math.Pow),
            Operation.Max => Pair(Math.Max),
            Operation.Min => Pair(Math.Min),
            Operation.Less => Pair((left, right) => left < right ? 1 : 0),
            Operation.LessOrEqual => Pair((left, right) => left <= right ? 1 : 0),
            Operation.Abs => Array.ConvertAll(first, Math.Abs),
            Operation.Sqrt => Array.ConvertAll(first, Math.Sqrt),
            Operation.Exp => Array.ConvertAll(first, Math.Exp),
            Operation.Log => Array.ConvertAll(first, Math.Log),
            Operation.Product => first.Shaped(node.Inputs[0].Length).Times(inputs[1].Shaped(node.Length)).Flat(),
            Operation.Reshape => first,
            Operation.Gather => Array.ConvertAll(node.Indices, index => first[index]),
            Operation.Sum => [first.Sum()],
            Operation.ColumnMin =>
                [.. Enumerable.Range(0, node.Length).Select(at => first.Chunk(node.Length).Min(cells => cells[at]))],
            Operation.Softmax => Array.ConvertAll(first, own => 1 / first.Sum(other => Math.Exp(other - own))),
            Operation.Rank => [first.Order().ElementAt(node.Indices[0])],
            _ => throw new ArgumentException($"{node.Operation}"),
        };

        double[] Pair(Func<double, double, double> combine) =>
        [
            .. Enumerable.Range(0, inputs.Max(input => input.Length))
                .Select(at => combine(first[at % first.Length], inputs[1][at % inputs[1].Length])),
        ];
    }
}
