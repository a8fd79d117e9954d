using FlagTrick.Cli.Reading;
using ParquetSharp;
using static FlagTrick.Cli.Tests.Reading.ReadResult;
using static FlagTrick.Cli.Tests.TestTables;

namespace FlagTrick.Cli.Tests.Reading;

/// <summary>The other side is Apache Arrow's C++ library, which pandas uses too.</summary>
public sealed class ParquetTests : IDisposable
{
    private static readonly ReadResult Clean = OfFile(InFormat("clean.csv"), new() { Label = "kind" });

    private readonly ScratchFolder folder = new();

    private string Path => folder["table.parquet"];

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(Compression.Uncompressed)]
    [InlineData(Compression.Snappy)]
    [InlineData(Compression.Gzip)]
    [InlineData(Compression.Zstd)]
    public void ColumnsAndListsInSeveralGroupsGiveTheCleanTable(Compression compression)
    {
        ParquetSharp.Column[] columns =
        [
            new Column<double?>("a"), new Column<double[]>("v"), new Column<double>("d"), new Column<long>("kind"),
            new Column<string>("id"), new Column<DateTime>("day"), new Column<long>("__index_level_0__"),
        ];
        using (var file = new ParquetFileWriter(Path, columns, compression))
        {
            foreach ((int Index, double[] Item)[] rows in Clean.Values.Chunk(4).Index().Chunk(5))
            {
                using RowGroupWriter group = file.AppendRowGroup();
                Write(group, rows.Select(row => (double?)row.Item[0]));
                Write(group, rows.Select(row => row.Item[1..3]));
                Write(group, rows.Select(row => row.Item[3]));
                Write(group, rows.Select(row => row.Index % 2L));
                Write(group, rows.Select(row => $"r{row.Index}"));
                Write(group, rows.Select(row => new DateTime(2025, 1, 1 + row.Index)));
                Write(group, rows.Select(row => (long)row.Index));
            }

            file.Close();
        }

        ReadResult result = Of(new TricklingStream(File.ReadAllBytes(Path)), new() { Label = "kind" });

        Assert.Equal(["a", "v[1]", "v[2]", "d"], result.Names);
        Assert.Equal(Clean.Values, result.Values);
        Assert.Equal(Clean.Labels, result.Labels);
        AssertRefused(() => OfFile(Path, new() { MaxBytes = 300 }), "--max-memory");
        AssertRefused(() => Of(File.ReadAllBytes(Path)[..^20]), "damaged");
    }

    [Fact]
    public void NullsAreMissingAndFloatsStayFloats()
    {
        using (var file = new ParquetFileWriter(Path, [new Column<float?>("a"), new Column<float?[]>("v")]))
        {
            using RowGroupWriter group = file.AppendRowGroup();
            Write<float?>(group, [null, 1, 2, 3, 4]);
            Write<float?[]?>(group, [[5, 6], null, [null, 7], [], [8, 0.1f]]);
            file.Close();
        }

        var options = new ReadOptions { Missing = MissingPolicy.Keep };
        const double Gap = double.NaN;
        Assert.Equal([Gap, 5, 6, 1, Gap, Gap, 2, Gap, 7, 3, Gap, Gap, 4, 8, 0.1f], OfFile(Path, options).Values);
        using Table table = TableReader.Read(Path, options, Stream.Null);
        Assert.True(table.IsSingle);
    }

    [Fact]
    public void ResultsAreWrittenWithTheirTypes()
    {
        ToolRun.Of($"fit pca {Untidy("join-train.csv")} --signature 1 --output {folder.Model}").Succeeded();
        string[] score = ["score", folder.Model, Untidy("join-new.csv"), "--missing", "drop", "--keep", "id"];
        string[][] expected = ToolRun.Of($"{score}").Cells[1..];

        ToolRun.Of($"{score} --line-numbers --output {Path}").Succeeded();

        using var file = new ParquetFileReader(Path);
        using RowGroupReader group = file.RowGroup(0);
        Assert.Equal([2, 3, 4, 5], Read<long?>(0));
        Assert.Equal(["r1", "r2", "r3", "r4"], Read<string>(1));
        Assert.Equal(expected.Select(row => row[1] == "" ? (double?)null : ToolRun.Parse(row[1])), Read<double?>(2));
        Assert.Equal([false, null, true, false], Read<bool?>(3));

        T[] Read<T>(int column) => group.Column(column).LogicalReader<T>().ReadAll(4);
    }

    private static void Write<T>(RowGroupWriter group, IEnumerable<T> values)
    {
        using LogicalColumnWriter<T> column = group.NextColumn().LogicalWriter<T>();
        column.WriteBatch(values.ToArray());
    }
}
