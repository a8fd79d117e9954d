using System.Buffers;
using System.Numerics.Tensors;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Serving;

/// <summary>A row's score and what was asked for beside it: a p-value, T2 and Q, and the features behind it.</summary>
internal sealed class Scoring
{
    private static readonly string[] Kinds =
        [.. Enum.GetValues<AlarmKind>().Select(kind => kind == AlarmKind.None ? "" : Spelling.Of(kind))];

    private readonly FlagModel model;
    private readonly bool hasPValue;
    private readonly int[] levels;
    private readonly int reasons;
    private readonly bool hasKind;

    /// <summary>Refuses a model that lacks what is asked for.</summary>
    public Scoring(FlagModel model, bool hasPValue, bool hasStatistics, int reasons)
    {
        hasKind = reasons > 0 && FlagMethod.Of(model.Method).Traits.HasFlag(MethodTraits.ReadsOrder);
        if (reasons > 0 && !hasKind && model.Components.IsEmpty)
        {
            throw new InputException(
                $"--explain needs a linear model, and a {Spelling.Of(model.Method)} model is not. Use fit outliers.");
        }

        (this.model, this.hasPValue, this.reasons) = (model, hasPValue, Math.Min(reasons, model.Features));
        levels = hasStatistics ? model.Signature.Dimensions.ToArray() : [];
        if (hasPValue || hasStatistics)
        {
            Compute(model.Center, new double[Width], null);
        }
    }

    /// <summary>The results are this many measures, each reason's feature and share, and any kind of alarm.</summary>
    private int Measures => 1 + (hasPValue ? 1 : 0) + (2 * levels.Length);

    private int Width => Measures + (2 * reasons) + (hasKind ? 1 : 0);

    public Service ToService(string[] featureNames)
    {
        ResultColumn[] columns =
        [
            new("score"),
            new("outlier", ResultKind.Truth),
            .. hasPValue ? [new("p_value")] : Array.Empty<ResultColumn>(),
            .. levels.Select(level => new ResultColumn($"t2_{level}")),
            .. levels.Select(level => new ResultColumn($"q_{level}")),
            .. Enumerable.Range(1, reasons).SelectMany(
                rank => new ResultColumn[] { new($"feature_{rank}", ResultKind.Text), new($"share_{rank}") }),
            .. hasKind ? [new("kind", ResultKind.Text)] : Array.Empty<ResultColumn>(),
        ];
        return new Service(columns, Width, (row, results) => Compute(
            row, results, null), (writer, results) => Write(writer, results, featureNames))
        {
            ComputeSparse = Width == 1 ? model.Score : null,
        };
    }

    /// <summary>Scores a row: as the next of a monitor's stream if that has a state, and otherwise by itself.</summary>
    public void Compute(ReadOnlySpan<double> row, Span<double> results, MonitorState? state)
    {
        results[0] = state?.Update(row) ?? model.Score(row);
        if (hasPValue)
        {
            results[1] = model.PValue(results[0]);
        }

        if (levels.Length > 0)
        {
            Span<double> both = results[(Measures - (2 * levels.Length))..Measures];
            model.Statistics(row, both[..levels.Length], both[levels.Length..]);
        }

        if (reasons > 0)
        {
            Explain(row, results[Measures..], state);
        }
    }

    private void Explain(ReadOnlySpan<double> row, Span<double> pairs, MonitorState? state)
    {
        double[] rented = ArrayPool<double>.Shared.Rent(row.Length);
        Span<double> shares = rented.AsSpan(0, row.Length);
        if (state is null)
        {
            model.Explain(row, shares);
        }
        else
        {
            pairs[^1] = (int)state.Explain(shares);
        }

        for (int pair = 0; pair < 2 * reasons; pair += 2)
        {
            int largest = TensorPrimitives.IndexOfMax<double>(shares);
            (pairs[pair], pairs[pair + 1]) = (largest, shares[largest]);
            shares[largest] = double.NegativeInfinity;
        }

        ArrayPool<double>.Shared.Return(rented);
    }

    private void Write(ResultWriter writer, ReadOnlySpan<double> results, string[] featureNames)
    {
        writer.Number(results[0]);
        writer.Number(results[0] > model.Threshold ? 1 : 0);
        writer.Numbers(results[1..Measures]);
        for (int pair = Measures; pair < Measures + (2 * reasons); pair += 2)
        {
            if (results[pair + 1] > 0)
            {
                writer.Text(featureNames[(int)results[pair]]);
                writer.Number(results[pair + 1]);
            }
            else
            {
                writer.Blanks(2);
            }
        }

        if (hasKind)
        {
            writer.Text(Kinds[(int)results[^1]]);
        }
    }
}
