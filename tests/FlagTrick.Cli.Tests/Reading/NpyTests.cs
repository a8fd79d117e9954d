using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Tests.Reading;

public class NpyTests
{
    private static readonly double[] Counting = [1, 2, 3, 4, 5, 6];

    public static TheoryData<string> Types => ["f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"];

    [Theory]
    [MemberData(nameof(Types))]
    public void EveryOrderAndEndiannessReadsAlike(string type)
    {
        double first = type[0] == 'u' ? 200 : -1;
        foreach (string description in new[] { "<" + type, ">" + type })
        {
            byte[] byRows = Array(description, "(2, 3)", [first, 2, 3, 4, 5, 6]);
            byte[] byColumns = Array(description, "(2, 3)", [first, 4, 2, 5, 3, 6], isColumnMajor: true);
            foreach (byte[] content in new[] { byRows, byColumns, FuzzedFiles.Gzip(byRows) })
            {
                using var file = new TemporaryFile(content);
                var labelled = ReadResult.OfFile(file.Path, new() { Label = "3" });

                Assert.Equal([first, 2, 3, 4, 5, 6], ReadResult.Of(new TricklingStream(content)).Values);
                Assert.Equal([first, 2, 4, 5], labelled.Values);
                Assert.Equal(["3", "6"], labelled.Labels!);
            }
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void VectorIsOneColumnInEveryVersion(int version)
    {
        byte[] content = FuzzedFiles.NpyFile(FuzzedFiles.NpyHeader("|b1", false, "(3,)"), [1, 0, 1], version);

        var result = ReadResult.Of(content);

        Assert.Equal([1, 0, 1], result.Values);
        Assert.Equal(["column1"], result.Names);
        Assert.Equal([1, 2, 3], result.Lines);
    }

    [Fact]
    public void AnArrayHasRowsAndNotLines()
    {
        using var folder = new ScratchFolder();
        using var whole = new TemporaryFile(Array("<f8", "(3, 2)", [1, 2, 3, 5, 8, 6]));
        using var holed = new TemporaryFile(Array("<f8", "(3, 2)", [1, 2, double.NaN, double.NaN, 8, 6]));

        Assert.Equal("row", ToolRun.Words(ToolRun.Of($"fit robust {whole.Path}").Lines[^4])[0]);
        ToolRun.Of($"fit complete {holed.Path}").Failed("row 2: the row has no observed cell");
        ToolRun.Of($"fit complete {whole.Path} --output {folder.Model}").Succeeded();
        ToolRun.Of($"score {folder.Model} {holed.Path}").Failed("row 2: The row has no observed cell");
    }

    [Fact]
    public void ArrayOfManyBlocksReadsFromAStream()
    {
        double[] values = [.. Enumerable.Range(0, 30_003).Select(index => index / 7.0)];

        Assert.Equal(values, ReadResult.Of(Array(">f8", "(10001, 3)", values)).Values);
    }

    [Fact]
    public void RangeOfColumnsIsMappedAndOtherChoicesAreCopiedWithoutWidening()
    {
        using var file = new TemporaryFile(Array("<f4", "(2, 3)", Counting));
        using Table mapped = TableReader.Read(file.Path, new() { Ignore = ["1"], MaxBytes = 0 }, Stream.Null);
        using Table copied = TableReader.Read(file.Path, new() { Columns = ["3", "1"] }, Stream.Null);

        Assert.Equal((true, true), (mapped.IsMapped, mapped.IsSingle));
        Assert.Equal([2, 3, 5, 6], Cells(mapped.View()));
        Assert.Equal((false, true), (copied.IsMapped, copied.IsSingle));
        Assert.Equal([3, 1, 6, 4], Cells(copied.View()));

        static double[] Cells(MatrixView view) => [view[0, 0], view[0, 1], view[1, 0], view[1, 1]];
    }

    [Fact]
    public void AClosedMappingIsNeverRead()
    {
        using var file = new TemporaryFile(Array("<f8", "(2, 3)", Counting));
        Table table = TableReader.Read(file.Path, new(), Stream.Null);
        table.Dispose();

        Assert.Throws<ObjectDisposedException>(() => table.View().Rows);
        Assert.Throws<ObjectDisposedException>(() => table.Row(1, []).Length);
    }

    [Theory]
    [InlineData("<f4")]
    [InlineData("<f8")]
    public void MissingCellsFollowThePolicyAndNeverChangeTheFile(string type)
    {
        byte[] content = Array(type, "(3, 3)", [7, 1, 2, 8, 3, double.NaN, 9, 5, 6]);
        using var file = new TemporaryFile(content);
        ReadResult Read(MissingPolicy policy) => ReadResult.OfFile(file.Path, new() { Label = "1", Missing = policy });

        ReadResult.AssertRefused(() => Read(MissingPolicy.Error), "row 2, column 3", "--missing");
        Assert.Equal([1, 2, 5, 6], Read(MissingPolicy.Drop).Values);
        Assert.Equal([1, 3], Read(MissingPolicy.Drop).Lines);
        Assert.Equal(["7", "9"], Read(MissingPolicy.Drop).Labels!);
        Assert.Equal([1, 2, 3, 4, 5, 6], Read(MissingPolicy.Mean).Values);
        Assert.Equal(double.NaN, Read(MissingPolicy.Keep).Values[3]);
        Assert.Equal(content, File.ReadAllBytes(file.Path));
    }

    [Fact]
    public void InfinityIsAnErrorUnderAnyPolicy()
    {
        using var file = new TemporaryFile(Array("<f8", "(2, 2)", [1, 2, double.NegativeInfinity, 4]));

        ReadResult.AssertRefused(
            () => ReadResult.OfFile(file.Path, new() { Missing = MissingPolicy.Keep }), "row 2, column 1", "infinite");
        ReadResult.AssertRefused(() => ReadResult.OfFile(file.Path, new() { Label = "1" }), "row 2", "--label");
    }

    [Theory]
    [InlineData("<c16", "(1, 1)", "'<c16'")]
    [InlineData("|O", "(1, 1)", "'|O'")]
    [InlineData("<f8", "(1, 2, 3)", "3 dimensions")]
    [InlineData("<f8", "()", "0 dimensions")]
    [InlineData("<f8", "(0, 3)", "empty")]
    [InlineData("<f8", "(-2, 3)", "damaged")]
    [InlineData("<f8", "(3, 3)", "cut short")]
    [InlineData("<f8", "(1, 1000001)", "the limit is 1,000,000")]
    [InlineData("<f8", "(3000000000, 1)", "more rows than the limit")]
    public void UnusableArrayIsDescribed(string type, string shape, string part)
    {
        byte[] content = FuzzedFiles.NpyFile(FuzzedFiles.NpyHeader(type, false, shape), new byte[48]);

        ReadResult.AssertRefused(() => ReadResult.Of(content), part);
        ReadResult.AssertRefused(() => ReadResult.Of(new TricklingStream(content)), part);
    }

    [Fact]
    public void HugeArrayFromAPipeIsRefusedBeforeItsData() => ReadResult.AssertRefused(
        () => ReadResult.Of(new TricklingStream(Array("<f8", "(2000000000, 10000)", Counting))), "--max-memory");

    [Fact]
    public void SecondArrayIsNoticed() =>
        ReadResult.Of([.. Array("<f8", "(6,)", Counting), .. Array("<f8", "(6,)", Counting)]).AssertNotice("first");

    private static byte[] Array(string description, string shape, double[] values, bool isColumnMajor = false)
    {
        IEnumerable<byte> Encode(double value)
        {
            byte[] bytes = description[1..] switch
            {
                "f2" => BitConverter.GetBytes((Half)value),
                "f4" => BitConverter.GetBytes((float)value),
                "f8" => BitConverter.GetBytes(value),
                _ => BitConverter.GetBytes((long)value)[..(description[2] - '0')],
            };
            return description[0] == '>' ? Enumerable.Reverse(bytes) : bytes;
        }

        string header = FuzzedFiles.NpyHeader(description, isColumnMajor, shape);
        return FuzzedFiles.NpyFile(header, [.. values.SelectMany(Encode)]);
    }
}
