using Microsoft.ML;
using Microsoft.ML.Data;

namespace FlagTrick.ML;

/// <summary>A fitted step of an ML.NET pipeline. It is immutable, and works in a <c>PredictionEngine</c>.</summary>
public sealed class FlagTransformer : ISingleFeaturePredictionTransformer<FlagModel>
{
    private readonly ITransformer inner;

    internal FlagTransformer(Step step, Fitted fitted)
    {
        (Step, Fitted) = (step, fitted);

        // A mapping learns nothing, but ML.NET gives its transformer only from Fit, so it is fitted to an empty view.
        var input = SchemaDefinition.Create(typeof(Mappings.Features));
        input[0].ColumnType = FeatureColumnType;
        input[0].ColumnName = step.Input;
        inner = Mappings.Create(step, fitted)
            .Fit(new MLContext().Data.LoadFromEnumerable<Mappings.Features>([], input));
    }

    /// <summary>The flag, with its warnings and its threshold.</summary>
    public FlagModel Model => Fitted.Model;

    /// <summary>The column that it reads.</summary>
    public string FeatureColumnName => Step.Input;

    /// <summary>That column's type.</summary>
    public DataViewType FeatureColumnType => new VectorDataViewType(NumberDataViewType.Single, Model.Features);

    bool ITransformer.IsRowToRowMapper => true;

    internal Step Step { get; }

    internal Fitted Fitted { get; }

    /// <summary>The columns of <see cref="Transform"/>'s result.</summary>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => inner.GetOutputSchema(Checked(inputSchema));

    /// <summary>A view with the added columns, which are computed as its rows are read.</summary>
    public IDataView Transform(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        Checked(input.Schema);
        return inner.Transform(input);
    }

    IRowToRowMapper ITransformer.GetRowToRowMapper(DataViewSchema inputSchema) =>
        inner.GetRowToRowMapper(Checked(inputSchema));

    void ICanSaveModel.Save(ModelSaveContext ctx) => throw new NotSupportedException(
        "ML.NET's own Save cannot hold another library's weights. Use Model.SaveWithFlags and Model.LoadWithFlags.");

    private DataViewSchema Checked(DataViewSchema schema)
    {
        ArgumentNullException.ThrowIfNull(schema);
        int size = ((VectorDataViewType)TrainingRows.RequireVectors(schema, Step.Input).Type).Size;
        return size == Model.Features
            ? schema
            : throw new ArgumentException(
                $"The column '{Step.Input}' has {size} features, but the model has {Model.Features}.");
    }
}
