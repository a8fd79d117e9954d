namespace FlagTrick;

/// <summary>Writes each output of a <see cref="ServingGraph"/> as a function of a <see cref="CHeader"/>.</summary>
internal static class CFunction
{
    /// <summary>If a function's arrays need more bytes than this, the caller lends them to every function.</summary>
    private const int MostStack = 8192;

    public static void WriteAll(ServingGraph graph, CHeader header)
    {
        Dictionary<Node, string> tables = [];
        CBody[] bodies = [.. graph.Outputs.Select(output => new CBody(output.Node, header, tables))];
        int length = bodies.Max(body => body.WorkLength);
        bool borrows = length * sizeof(double) > MostStack;
        header.Comment("One that is not finite gives NaN and is an outlier, and its label means nothing.");
        header.Comment(borrows
            ? "Each call needs work, an array of @_SCRATCH doubles, to itself. It keeps no array on the stack."
            : $"A call keeps at most {length * sizeof(double)} bytes of arrays on the stack.");
        header.Comment("Its other variables take under 1 KB more.");
        header.Comment("");
        header.Add($"#define @_SCRATCH {(borrows ? length : 0)}");
        foreach ((GraphOutput output, CBody body) in graph.Outputs.Zip(bodies))
        {
            Write(output, body, borrows, header);
        }
    }

    private static void Write(GraphOutput output, CBody body, bool borrows, CHeader header)
    {
        (string name, int length) = (output.Name, output.Node.Length);
        (string returned, string type, string ending, string meaning) = output.Kind switch
        {
            OutputKind.Label => Label(output, body.Result, header),
            OutputKind.Truth => ("void", "int ", $"*{name} = work[{body.Result}] != 0;", "1 or 0"),
            _ => ("void", "REAL ",
                $"for (long i = 0; i < {length}; i++) {name}[i] = (REAL)work[{body.Result} + i];",
                length == 1 ? "one number" : $"{length} numbers"),
        };
        header.Comment($"$_{name} writes {meaning}.");
        string[] lines =
        [
            .. output.Kind == OutputKind.Vector ? [$"#define @_{name.ToUpperInvariant()} {length}"] : (string[])[],
            $"@_API {returned} $_{name}(const REAL *row, {type}*{name}{(borrows ? ", double *work" : "")}) {{",
            .. borrows ? (string[])[] : [$"    double work[{body.WorkLength}];"],
            .. body.Lines.Append(ending).Select(line => "    " + line),
            "}",
        ];
        header.Add(string.Join('\n', lines));
    }

    private static (string, string, string, string) Label(GraphOutput output, int merits, CHeader header)
    {
        long[]? numbers = output.WholeLabels;
        string texts = header.Texts(output.Labels);
        header.Add($"@_API const char *$_class_name(int index) {{ return {texts}[index]; }}");
        string ending = $"""
            int best = 0;
                for (int i = 1; i < {output.Labels.Count}; i++) best = work[{merits} + i] > work[{merits} + best] ? i : best;
                *{output.Name} = {(numbers is null ? texts : header.Integers(numbers))}[best];
                return best;
            """;
        return ("int", numbers is null ? "const char *" : "long long ", ending.ReplaceLineEndings("\n"),
            "the label, and returns its index, for $_class_name");
    }
}
