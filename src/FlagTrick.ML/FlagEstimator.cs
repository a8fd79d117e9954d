using Microsoft.ML;
using Microsoft.ML.Data;

namespace FlagTrick.ML;

/// <summary>Gathers a view's rows, and fits them.</summary>
internal sealed class FlagEstimator(Step step, string? label, string? weight, Func<TrainingRows, Fitted> fit)
    : IEstimator<FlagTransformer>
{
    /// <summary>Whether the fit takes rows with missing cells. If not, it leaves them out.</summary>
    public bool TakesGaps { get; init; } = true;

    public FlagTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        var rows = new TrainingRows(input, step, label, weight, TakesGaps);
        return new(
            step with { Keys = step.Kind == StepKind.Classes ? Keys.Of(input.Schema[label!]) : null }, fit(rows));
    }

    // Only ML.NET can construct a SchemaShape, so ours comes from a mapping that is never run.
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        Keys? keys = null;
        if (label is not null && step.Kind != StepKind.Values)
        {
            SchemaShape.Column column = inputSchema.FirstOrDefault(each => each.Name == label);
            keys = column is { Name: not null, IsKey: true } ? Keys.Like(column) : throw TrainingRows.NoKeys(label);
        }

        return inputSchema.Any(each => each.Name == step.Input && each.Kind == SchemaShape.Column.VectorKind.Vector
            && each.ItemType == NumberDataViewType.Single)
            ? Mappings.Create(step with { Keys = keys }, null).GetOutputSchema(inputSchema)
            : throw TrainingRows.NoVectors(step.Input);
    }
}
