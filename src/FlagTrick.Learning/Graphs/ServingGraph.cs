using System.Globalization;
using System.Text.Json.Nodes;

namespace FlagTrick;

/// <summary>What a writer makes of an output's node.</summary>
internal enum OutputKind
{
    /// <summary>The node's cells.</summary>
    Vector,

    /// <summary>The node's one cell.</summary>
    Number,

    /// <summary>Whether the node's one cell is not 0.</summary>
    Truth,

    /// <summary>The label at the place of the node's largest cell; of equal ones, the first.</summary>
    Label,
}

/// <summary>One named result of a <see cref="ServingGraph"/>.</summary>
internal sealed record GraphOutput(string Name, OutputKind Kind, Node Node)
{
    public IReadOnlyList<string> Labels { get; init; } = [];

    /// <summary>The labels as numbers, if each is a whole one. A label such as 007 stays text.</summary>
    public long[]? WholeLabels
    {
        get
        {
            long[] numbers =
                [.. Labels.Select(
                    text => long.TryParse(text, CultureInfo.InvariantCulture, out long whole) ? whole : 0)];
            return numbers.Select(whole => whole.ToString(CultureInfo.InvariantCulture)).SequenceEqual(Labels)
                ? numbers
                : null;
        }
    }
}

/// <summary>
/// A model's serving of one row, as array operations on doubles. Each part of the model adds its own, and an exporter
/// writes the result without knowing any part.
/// </summary>
internal sealed class ServingGraph
{
    private readonly List<GraphOutput> outputs = [];
    private readonly List<(string Key, string Value)> properties = [];
    private readonly Method method;
    private readonly string format;

    /// <summary>NaN for a row that is not finite, and otherwise 0. A comparison would hide such a row.</summary>
    private readonly Node fault;

    /// <param name="model">The model, whose parts describe themselves now.</param>
    /// <param name="format">What the graph will be written as, for a refusal to name.</param>
    /// <exception cref="NotSupportedException">A part is not made of array operations.</exception>
    public ServingGraph(FlagModel model, string format)
    {
        ModelContents contents = model.Contents;
        (method, this.format) = (model.Method, format);
        (Signature, Input) = (model.Signature, Node.Input(model.Features));
        Row = contents.Steps?.Describe(Input) ?? Input;
        fault = (Row - Row).Sum();
        Embedded = contents.Embedding.Describe(contents.Embedding.Preprocessing.Describe(Row), this);
        Node score = contents.Score.Describe(this);
        Add("coordinates", OutputKind.Vector, Embedded.Coordinates);
        Add("score", OutputKind.Number, score);
        Add("outlier", OutputKind.Truth, 1 - (score + fault).IsAtMost(model.Threshold));
        properties.AddRange(("method", EnumNames.Of(model.Method)), ("signature", $"{model.Signature}"));
        AddList("featureNames", model.FeatureNames);
        foreach (ModelOutput output in contents.Outputs)
        {
            output.Describe(this);
        }
    }

    public Signature Signature { get; }

    /// <summary>The row as the caller gives it.</summary>
    public Node Input { get; }

    /// <summary>The row after the input steps, in the features' own units.</summary>
    public Node Row { get; }

    public EmbeddedRow Embedded { get; }

    public IReadOnlyList<GraphOutput> Outputs => outputs;

    public IReadOnlyList<(string Key, string Value)> Properties => properties;

    /// <summary>Adds an output. A vector or a number is NaN if the row is not finite.</summary>
    public void Add(string name, OutputKind kind, Node node) =>
        outputs.Add(new(name, kind, kind == OutputKind.Truth ? node : node + fault));

    public void AddLabel(string name, Node merits, IReadOnlyList<string> labels) =>
        outputs.Add(new(name, OutputKind.Label, merits + fault) { Labels = labels });

    /// <summary>Adds a property that holds a JSON array.</summary>
    public void AddList(string key, IEnumerable<string> texts) =>
        properties.Add((key, new JsonArray([.. texts.Select(text => JsonValue.Create(text))]).ToJsonString()));

    public NotSupportedException Refusal(string reason) =>
        Require.Unsupported($"This {method} model cannot be exported to {format}: {reason}.");

    /// <summary>The nodes that some output depends on, each after its inputs.</summary>
    public List<Node> UsedNodes() => Node.Ordered(outputs.Select(output => output.Node));
}

/// <summary>What an embedding makes of a row, for the score and the outputs to build on.</summary>
/// <param name="Point">The row after the affine map.</param>
/// <param name="Coordinates">What <c>Transform</c> gives.</param>
/// <param name="Distance">The row's distance from the flag.</param>
internal sealed record EmbeddedRow(Node Point, Node Coordinates, Node Distance);
