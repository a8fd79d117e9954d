namespace FlagTrick.CApi;

/// <summary>The row source and the all-reduce of a flagtrick_samples.</summary>
internal sealed unsafe class SamplesAdapter : IRowSource
{
    private readonly Action<Span<double>> sum;
    private NativeSamples samples;

    // Blocks outlive the arena scopes that open and close within a pass, so transposed ones are kept here.
    private double[] room = [];

    public SamplesAdapter() => sum = values => samples.AllReduce.Sum(values);

    public int Features { get; private set; }

    public Action<Span<double>>? AllReduce => samples.AllReduce.Exists ? sum : null;

    public void Bind(in NativeSamples given, string name)
    {
        samples = given;
        if (given.Sparse is not null && (given.IsSource || given.Rows.Rows != 0))
        {
            throw Require.Error(name, $"{name} has sparse rows, so it can have neither dense ones nor a source.");
        }

        if (!given.IsSource)
        {
            return;
        }

        if (given.Rewind is null || given.Read is null)
        {
            throw Require.Error(name, $"{name} has only one of rewind and read, but a source needs both.");
        }

        if (given.Rows.Rows != 0)
        {
            throw Require.Error(name, $"{name} has both rows and a source. A source sets only rows.columns.");
        }

        Features = Arguments.Count(given.Rows.Columns, "rows.columns");
    }

    public void Rewind() => StatusException.CheckCallback(samples.Rewind(samples.SourceUser), "rewind");

    public bool TryRead(out Samples block)
    {
        var given = new NativeSamples { Size = (nuint)sizeof(NativeSamples) };
        int found = 0;
        StatusException.CheckCallback(samples.Read(samples.SourceUser, &given, &found), "read");
        block = found == 0 ? default
            : given.Sparse is null ? given.AddArrays(new Samples(View(given.Rows.Checked("block"))))
            : throw Require.Error("block", $"A source's block must be dense.");
        return found != 0;
    }

    private MatrixView View(NativeMatrix rows)
    {
        long length = rows.IsColumnMajor ? rows.Rows * rows.DoublesPerRow : 0;
        if (length > room.Length)
        {
            int count = Arguments.Count(length, "The size of a column-major block");
            room = GC.AllocateUninitializedArray<double>(count, pinned: true);
        }

        return rows.View(Pinned.Address<double>(room));
    }
}
