using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FlagTrick;

/// <summary>
/// What a <see cref="StreamMonitor"/> remembers of one stream: 17 numbers for each feature. A row allocates nothing.
/// One thread may use it at a time, and any number of states may share a model.
/// </summary>
/// <example>
/// <code>
/// FlagModel model = StreamMonitor.Fit(rows);
/// var pump = new MonitorState(model);
/// pump.Update(row);
/// pump.Save("pump.state");
/// pump = MonitorState.Load(model, "pump.state");   // goes on to the same bits
/// </code>
/// </example>
public sealed class MonitorState
{
    internal const string Kind = "monitor-state";

    private readonly MonitorModel monitor;
    private readonly StreamLanes[] stream;
    private StreamSums sums;

    /// <summary>Starts a stream that has no past.</summary>
    /// <param name="model">A model from <see cref="StreamMonitor.Fit"/>.</param>
    public MonitorState(FlagModel model)
    {
        (Model, monitor) = (model, MonitorModel.Of(model));
        stream = new StreamLanes[monitor.Lanes.Length];
        Reset();
    }

    /// <summary>The model that it follows.</summary>
    public FlagModel Model { get; }

    /// <summary>The rows seen since it was made or reset.</summary>
    public long Count => (long)sums.Count;

    /// <summary>Whether the last row scored above the model's <see cref="FlagModel.Threshold"/>.</summary>
    public bool IsAlarm => sums.Score > Model.Threshold;

    /// <summary>Restores a saved state. On the same machine it continues bit for bit as the saved one would.</summary>
    /// <param name="model">The model that it followed. Its threshold and its features' names may differ.</param>
    /// <param name="path">The file.</param>
    /// <exception cref="InvalidDataException">The file is damaged, not a state, or another model's.</exception>
    public static MonitorState Load(FlagModel model, string path) =>
        ModelReader.Open(path, new MonitorState(model).Read);

    /// <summary>Reads that file from a stream.</summary>
    public static MonitorState Load(FlagModel model, Stream stream) =>
        ModelReader.Open(stream, new MonitorState(model).Read);

    /// <summary>Takes the next row, and returns its score, which is about 1 for an ordinary row.</summary>
    /// <param name="row">NaN is a missing cell, and all may be. A bad row throws and changes nothing.</param>
    public double Update(ReadOnlySpan<double> row)
    {
        Model.RequireRow(row.Length);
        RequireNoInfinity(row);
        return monitor.Step(stream, ref sums, row);
    }

    /// <inheritdoc cref="Update(ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-1)]
    public float Update(ReadOnlySpan<float> row)
    {
        Model.RequireRow(row.Length);
        RequireNoInfinity(row);
        return (float)monitor.Step(stream, ref sums, row);
    }

    /// <summary>Takes each row in turn, and writes its score. A bad row throws before any is used.</summary>
    public void Update(MatrixView rows, Span<double> scores)
    {
        Model.RequireRow(rows.Columns, nameof(rows));
        Require.Length(scores.Length, rows.Rows, nameof(scores), "one for each row");
        Require.Finite(rows, nameof(rows), allowMissing: true);
        for (int row = 0; row < rows.Rows; row++)
        {
            scores[row] = rows.Data.IsSingle
                ? monitor.Step(stream, ref sums, rows.Data.Row<float>(row))
                : monitor.Step(stream, ref sums, rows.Data.Row<double>(row));
        }
    }

    /// <summary>Says why the last row scored as it did. It allocates nothing.</summary>
    /// <param name="shares">Receives each feature's share of the blame. They sum to 1, or before any row are 0.</param>
    /// <returns>What the feature with the largest share has done, or none if the row raised no alarm.</returns>
    public AlarmKind Explain(Span<double> shares)
    {
        Model.RequireRow(shares.Length, nameof(shares));
        AlarmKind kind = AlarmCause.Find(monitor, stream, sums, shares);
        return IsAlarm ? kind : AlarmKind.None;
    }

    /// <summary>Forgets the stream, so that the next row is judged as the first of a new one.</summary>
    public void Reset() => monitor.Reset(stream, out sums);

    /// <summary>
    /// Takes the present level as the new normal, as after a repair or a new set point. Alarms about it stop at once,
    /// and each feature's level is learned from the next 512 rows. Spreads and relations stay those of the history.
    /// </summary>
    public void Accept()
    {
        double count = sums.Count;
        Reset();
        (sums.Count, sums.Settling) = (count, FeatureHistory.Settling);
    }

    /// <summary>Saves the state atomically: after a failure, the path holds what it held before.</summary>
    public void Save(string path) => AtomicFile.Write(path, Save);

    /// <summary>Writes that file to a stream, which stays open.</summary>
    public void Save(Stream stream) => ModelWriter.Write(stream, Kind, writer =>
    {
        writer.Part(Kind);
        writer.Texts("model", [monitor.Fingerprint]);
        writer.Array("state_features", LaneTable.ToTable<StreamLanes>(this.stream, monitor.Features), monitor.Features);
        writer.Array("state_sums", SumCells);
    });

    [MethodImpl(Hot.Inline)]
    internal static void RequireNoInfinity<T>(ReadOnlySpan<T> row)
        where T : INumberBase<T>
    {
        if (TensorPrimitives.IsInfinityAny(row))
        {
            LinearEmbedding.RequireObserved(Array.ConvertAll(row.ToArray(), double.CreateTruncating));
        }
    }

    private Span<double> SumCells => MemoryMarshal.Cast<StreamSums, double>(new Span<StreamSums>(ref sums));

    private MonitorState Read(ModelReader reader)
    {
        reader.RequireKind(Kind);
        if (reader.Texts("model") is not [string saved] || saved != monitor.Fingerprint)
        {
            throw new InvalidDataException(
                "The model is not the one that this state was saved under. After a new fit, start a new state.");
        }

        double[] table = reader.Array("state_features", LaneTable.Fields<StreamLanes>(), monitor.Features);
        LaneTable.FromTable<StreamLanes>(table, monitor.Features).CopyTo(stream, 0);
        reader.NotNegatives("state_sums", SumCells.Length).CopyTo(SumCells);
        return this;
    }
}
