using System.Numerics.Tensors;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Serving;

/// <summary>Fills a row's gaps from the model alone, so that its result does not depend on the other rows.</summary>
internal sealed class ModelFills(FlagModel model, bool predicts, RowFunction compute)
{
    private long filled;

    public void Compute(ReadOnlySpan<double> row, Span<double> results)
    {
        if (!TensorPrimitives.IsNaNAny(row))
        {
            compute(row, results);
            return;
        }

        double[] whole = [.. row];
        int gaps = whole.Count(double.IsNaN);
        Interlocked.Add(ref filled, gaps);
        // A predictor that takes gaps also takes an empty row, and its centre may be in straightened units.
        if ((gaps == whole.Length && !(predicts && model.AcceptsMissing))
            || !(model.AcceptsMissing || model.CanImpute))
        {
            FillWithCenter(whole);
        }
        else if (!model.AcceptsMissing)
        {
            model.Impute(row, whole);
        }

        compute(whole, results);
    }

    public void Report(ReadContext context)
    {
        if (filled > 0)
        {
            context.Notice($"filled {Wording.Count(filled, "missing cell")} from the model.");
        }
    }

    private void FillWithCenter(Span<double> row)
    {
        if (!model.Center.ContainsAnyExcept(0.0))
        {
            throw new ArgumentException(
                "The model was fitted without a centre, so it has no mean. Use --missing drop.");
        }

        for (int feature = 0; feature < row.Length; feature++)
        {
            row[feature] = double.IsNaN(row[feature]) ? model.Center[feature] : row[feature];
        }
    }
}
