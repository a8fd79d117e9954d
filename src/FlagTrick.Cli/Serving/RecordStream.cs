using FlagTrick.Cli.Reading;
using FlagTrick.Cli.Reading.Sparse;

namespace FlagTrick.Cli.Serving;

/// <summary>Reads a table in batches, in constant memory. A batch also ends whenever a pipe pauses.</summary>
internal sealed class RecordStream
{
    private readonly Records records;
    private readonly FeaturePlan plan;
    private readonly ReadContext context;
    private readonly RowParser parser;
    private readonly FeatureMap map;
    private readonly double[] room;
    private readonly SparseParser? entries;
    private long firstUnserved;
    private bool hasWarnedOfShift;
    private long dropped;
    private long firstDropped;
    private long served;

    public RecordStream(string path, Stream standardInput, ReadContext context)
    {
        this.context = context;
        records = Formats.Open(path, standardInput, context);
        plan = ColumnSelection.Choose(records.Layout, context);
        parser = new RowParser(records, plan, context);
        map = new FeatureMap(plan.Features!);
        room = new double[parser.Width];
        entries = SparseParser.TryCreate(records, plan, context);
        FeatureNames = map.Names;
        IsSingle = plan.Fields.All(field => records.IsSingle(field.Column.Position));
    }

    public string[] FeatureNames { get; }

    /// <summary>Whether a model should keep those names.</summary>
    public bool HasNames => records.Layout.HasHeader || records.Layout.NamesMatter;

    public bool IsSingle { get; }

    /// <summary>
    /// The columns that a batch carries as its first texts. The label, if there is one, follows them.
    /// </summary>
    public Column[] Kept => plan.Kept;

    public Column? Label => plan.Label;

    public Records Records => records;

    public string LineNoun => records.LineNoun;

    /// <summary>
    /// Whether the output tells its rows apart, so that records which are not served stay in the batches.
    /// </summary>
    public bool KeepsEveryRecord { get; init; }

    /// <summary>Whether the rows above a faulty one are served even from a file.</summary>
    public bool ServesUpToFault { get; init; }

    /// <summary>Whether a row whose cells are all missing is served.</summary>
    public bool ServesEmptyRows { get; set; }

    /// <summary>What stands in for a record of nothing but delimiters, such as a user with no ratings.</summary>
    public double[]? BlankRow { get; set; }

    public RecordBatch CreateBatch(int results, bool maybeSparse = false)
    {
        SparseMatrix? sparse = maybeSparse ? entries?.CreateMatrix() : null;
        return new(sparse is null ? map.Features.Length : 0, results, Kept.Length + (Label is null ? 0 : 1))
        {
            Sparse = sparse,
        };
    }

    public void Run(RecordBatch batch, Action serve)
    {
        context.BeforeWaiting = Flush;
        while (MoveNext())
        {
            if (!parser.HasFault)
            {
                Add(batch);
            }
            else if (!records.IsBlank)
            {
                Parse(null);
            }

            if (batch.IsFull || (parser.HasFault && IsFollowed && parser.Rows % batch.Capacity == 0))
            {
                Flush();
            }
        }

        Flush();
        Conclude();

        bool MoveNext()
        {
            try
            {
                return records.MoveNext();
            }
            catch (InputException) when (IsFollowed && batch.Count > 0)
            {
                Flush();
                throw;
            }
        }

        void Flush()
        {
            try
            {
                if (batch.Count > 0 && (IsFollowed || !parser.HasFault))
                {
                    serve();
                }
            }
            finally
            {
                batch.Clear();
            }

            if (parser.HasFault)
            {
                FaultReport.ThrowIfAny(records, plan, parser, context);
            }
        }
    }

    /// <summary>A file is searched to its end for more faults, but a pipe may never end.</summary>
    private bool IsFollowed => context.IsLive || ServesUpToFault;

    private bool Parse(SparseMatrix? sparse)
    {
        if (sparse is not null)
        {
            entries!.Read(sparse);
        }

        bool isComplete = sparse is not null || parser.Read(room);
        if (Label is not null)
        {
            parser.ReadLabel();
        }

        return isComplete;
    }

    private void Add(RecordBatch batch)
    {
        bool isComplete = !records.IsBlank && Parse(batch.Sparse);
        if (parser.HasFault)
        {
            return;
        }

        bool isServed = records.IsBlank ? BlankRow is not null : isComplete || ServesGaps();
        if (isServed && records.IsBlank)
        {
            served++;
            BlankRow.CopyTo(batch.Features(batch.Count));
        }
        else if (isServed)
        {
            served++;
            map.Apply(room, batch.Features(batch.Count));
        }
        else if (!records.IsBlank && dropped++ == 0)
        {
            firstDropped = records.Line;
        }

        if (isServed || KeepsEveryRecord)
        {
            foreach (Column column in Kept)
            {
                batch.AddText(records.IsBlank ? [] : records.Text(column.Position));
            }

            if (Label is not null)
            {
                batch.AddText(records.IsBlank ? [] : records.Text(Label.Position));
            }

            batch.Add(records.Line, isServed);
        }

        if (!KeepsEveryRecord && !hasWarnedOfShift)
        {
            WatchForShift(isServed);
        }
    }

    // The model refuses a row with no value at all, so if the output can show a blank row, that row is left blank.
    private bool ServesGaps() => context.Options.Missing switch
    {
        MissingPolicy.Keep =>
            ServesEmptyRows || !(KeepsEveryRecord || ServesUpToFault) || !Array.TrueForAll(room, double.IsNaN),
        MissingPolicy policy => policy == MissingPolicy.Mean,
    };

    // Warns when a skipped record puts the output out of line with the input. Trailing blank rows do not.
    private void WatchForShift(bool isServed)
    {
        firstUnserved = firstUnserved == 0 && !isServed ? records.Line : firstUnserved;
        if (firstUnserved > 0 && !records.IsBlank)
        {
            hasWarnedOfShift = true;
            context.Notice(
                $"{LineNoun} {firstUnserved} gets no row of output, so the results no longer line up with the table. "
                + "Add --keep COLUMNS or --line-numbers to get a row for every record.");
        }
    }

    private void Conclude()
    {
        if (served == 0 && !KeepsEveryRecord)
        {
            throw context.Error(context.Options.Missing == MissingPolicy.Drop
                ? "every row has a missing cell, so --missing drop leaves nothing. Use --missing mean."
                : "no row has a value in any of the features.");
        }

        if (parser.TotalLine > 0)
        {
            context.Notice(
                $"{LineNoun} {parser.TotalLine} looks like a total of other rows, but is served as one of them.");
        }

        if (dropped > 0)
        {
            context.Notice(
                $"left {(KeepsEveryRecord ? "blank" : "out")} {Wording.Count(dropped, "row")} with missing cells, "
                + $"the first at {LineNoun} {firstDropped}.");
        }
    }
}
