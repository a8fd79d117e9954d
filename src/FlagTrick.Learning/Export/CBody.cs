using System.Diagnostics;

namespace FlagTrick;

/// <summary>
/// The C statements that compute one node. Operations on cells join into one loop, and a node gets an array only if it
/// is read more than once. In a loop, i counts the columns, and r the rows of a matrix.
/// </summary>
internal sealed class CBody
{
    private readonly CHeader header;
    private readonly Dictionary<Node, string> tables;
    private readonly Dictionary<Node, int> readers = [], places = [];
    private readonly HashSet<Node> reread = [];
    private readonly CWork work = new();

    /// <param name="result">The node.</param>
    /// <param name="header">Receives the constants.</param>
    /// <param name="tables">The constants that it has, which its functions share.</param>
    public CBody(Node result, CHeader header, Dictionary<Node, string> tables)
    {
        (this.header, this.tables) = (header, tables);
        List<Node> nodes = Node.Ordered([result]);
        foreach (Node node in nodes)
        {
            foreach (Node input in node.Inputs.Distinct())
            {
                readers[input] = readers.GetValueOrDefault(input) + 1;
                bool isSpread = IsCellwise(node) && (node.Operation == Operation.Reshape || Cells(input) < Cells(node));
                if ((readers[input] > 1 || isSpread) && input.Inputs.Length > 0)
                {
                    reread.Add(input);
                }
            }
        }

        foreach (Node node in nodes.Where(node => node == result || reread.Contains(node) || !IsCellwise(node)))
        {
            places[node] = Compute(node);
            Release(node);
        }

        Result = places[result];
    }

    public List<string> Lines { get; } = [];

    /// <summary>Where the node's cells are in the array named work.</summary>
    public int Result { get; }

    public int WorkLength => work.Length;

    private static int Cells(Node node) => node.Shape.Aggregate((left, right) => left * right);

    private static bool IsCellwise(Node node) => node.Operation is not
        (Operation.Product or Operation.Sum or Operation.ColumnMin or Operation.Softmax or Operation.Rank);

    private static string RowOf(Node node) => node.Shape.Length > 1 ? $"r * {node.Length} + " : "";

    private static string Loop(string counter, int count) =>
        $"for (long {counter} = 0; {counter} < {count}; {counter}++)";

    // If each column of a table is ones and then zeros, and no shorter than the last, these are its counts of ones.
    private static int[]? PrefixLengths(Node table)
    {
        int[] lengths = new int[table.Length];
        for (int cell = 0; cell < table.Values.Length; cell++)
        {
            (int row, int column) = Math.DivRem(cell, table.Length);
            if (table.Values[cell] != 0 && (table.Values[cell] != 1 || lengths[column]++ != row))
            {
                return null;
            }
        }

        return lengths.SequenceEqual(lengths.Order()) ? lengths : null;
    }

    // Frees the arrays that only this node still needed.
    private void Release(Node node)
    {
        foreach (Node input in node.Inputs.Distinct().Where(input => --readers[input] == 0))
        {
            if (places.TryGetValue(input, out int place))
            {
                work.Free(place);
            }
            else
            {
                Release(input);
            }
        }
    }

    private int Compute(Node node)
    {
        // A product writes whole vectors, so its last row may run past its end.
        int spare = node.Operation == Operation.Rank ? node.Indices[0] : CWork.Pad(node.Length) - node.Length;
        int place = work.Take(Cells(node) + spare);
        if (IsCellwise(node))
        {
            string rows = node.Shape.Length > 1 ? Loop("r", node.Shape[0]) + " " : "";
            Lines.Add(Cells(node) == 1 && rows.Length == 0
                ? $"work[{place}] = {Cell(node, "0")};"
                : $"{rows}{Loop("i", node.Length)} work[{place} + {RowOf(node)}i] = {Cell(node, "i")};");
            return place;
        }

        Node input = node.Inputs[0];
        List<string> steps = [];
        int? own = places.ContainsKey(input) ? null : work.Take(input.Length);
        if (own is not null)
        {
            steps.Add($"{Loop("i", input.Length)} work[{own} + i] = {Cell(input, "i")};");
        }

        string from = own is null ? $"{RowOf(input)}{places[input]}" : $"{own}";
        steps.AddRange(Reduce(node, from, $"{RowOf(node)}{place}"));
        Lines.AddRange(input.Shape.Length > 1
            ? [Loop("r", input.Shape[0]) + " {", .. steps.Select(step => "    " + step), "}"]
            : steps);
        work.Free(own ?? -1);
        return place;
    }

    // What a node does with one row of its input.
    private IEnumerable<string> Reduce(Node node, string from, string to)
    {
        int count = node.Inputs[0].Length;
        return node.Operation switch
        {
            Operation.Sum => [$"work[{to}] = $_sum(work + {from}, {count});"],
            Operation.Softmax => [$"$_softmax(work + {from}, {count}, work + {to});"],
            Operation.Rank => [$"$_least(work + {from}, {count}, {node.Indices[0]}, work + {to});"],
            Operation.ColumnMin =>
                [$"{Loop("i", count)} work[{to} + i] = $_min(r ? work[{to} + i] : HUGE_VAL, work[{from} + i]);"],
            _ when PrefixLengths(node.Inputs[1]) is { } ends => ends.Select((end, column) => column == 0
                ? $"work[{to}] = $_sum(work + {from}, {end});"
                : $"work[{to} + {column}] = work[{to} + {column - 1}] + "
                    + $"$_sum(work + {from} + {ends[column - 1]}, {end - ends[column - 1]});"),
            _ => [$"$_product(work + {from}, {count}, {Padded(node.Inputs[1])}, {CWork.Pad(node.Length)}, work + {to});"],
        };
    }

    private string Padded(Node table) => Table(table, () => header.Doubles(table.Values.Chunk(table.Length)
        .SelectMany(row => row.Concat(new double[CWork.Pad(row.Length) - row.Length]))));

    private string Table(Node node, Func<string> create) =>
        tables.TryGetValue(node, out string? name) ? name : tables[node] = create();

    // An expression for one cell.
    private string Cell(Node node, string column)
    {
        column = node.Length == 1 ? "0" : column;
        if (places.TryGetValue(node, out int place))
        {
            return Cells(node) == 1 ? $"work[{place}]" : $"work[{place} + {RowOf(node)}{column}]";
        }

        return node.Operation switch
        {
            Operation.Input => $"(double)row[{column}]",
            Operation.Constant when node.Values is [double value] => CText.Number(value),
            Operation.Constant => $"{Table(node, () => header.Doubles(node.Values))}[{RowOf(node)}{column}]",
            Operation.Add => Infix("+"),
            Operation.Subtract => Infix("-"),
            Operation.Multiply when node.Inputs[0] == node.Inputs[1] => $"$_square({Cell(node.Inputs[0], column)})",
            Operation.Multiply => Infix("*"),
            Operation.Divide => Infix("/"),
            Operation.Less => $"({Infix("<")} ? 1.0 : 0.0)",
            Operation.LessOrEqual => $"({Infix("<=")} ? 1.0 : 0.0)",
            Operation.Power => Call("pow"),
            Operation.Max => Call("$_max"),
            Operation.Min => Call("$_min"),
            Operation.Abs => Call("fabs"),
            Operation.Sqrt => Call("sqrt"),
            Operation.Exp => Call("exp"),
            Operation.Log => Call("log"),
            Operation.Reshape => $"work[{places[node.Inputs[0]]} + {RowOf(node)}{column}]",
            Operation.Gather => Cell(
                node.Inputs[0],
                node.Indices.SequenceEqual(Enumerable.Range(0, node.Length))
                    ? column
                    : $"{Table(node, () => header.Integers(node.Indices.Select(index => (long)index)))}[{column}]"),
            _ => throw new UnreachableException($"{node.Operation} has no C form."),
        };

        string Infix(string sign) => $"({Cell(node.Inputs[0], column)} {sign} {Cell(node.Inputs[1], column)})";

        string Call(string name) => $"{name}({string.Join(", ", node.Inputs.Select(input => Cell(input, column)))})";
    }
}
