using System.Text;
using Apache.Arrow;
using FlagTrick.Cli.Reading;
using ParquetSharp.Arrow;
using static FlagTrick.Cli.Tests.Reading.ReadResult;
using static FlagTrick.Cli.Tests.TestTables;

namespace FlagTrick.Cli.Tests.Reading;

/// <summary>Files as pandas, Arrow, SciPy and openpyxl wrote them.</summary>
public sealed class ExportedTableTests : IDisposable
{
    private static readonly double[] Clean = OfFile(InFormat("clean.csv"), new() { Label = "kind" }).Values;

    /// <summary>The table of most files in the folder of layouts.</summary>
    private static readonly double[] Readings = OfFile(Laid("csv-address-all.csv"), new() { Ignore = ["ip"] }).Values;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("columns.json columns-labelled.json index.json index-labelled.json lists.json")]
    [InlineData("split.json split-labelled.json table.json table-labelled.json scipy.npz csc.npz coo.npz")]
    [InlineData("lz4.feather zstd.feather stream.arrows lists-v2.parquet nested.parquet parts")]
    [InlineData("two-streams.csv.bz2 two-streams.csv.xz two-streams.csv.zst")]
    public void EachFormGivesTheCleanTableWhenFittedAndWhenServed(string names) => Assert.All(names.Split(' '), name =>
    {
        string[] ignored = name == "columns.json" ? ["--ignore", "kind"] : [];
        Assert.Equal(Clean, OfFile(InFormat(name), new() { Ignore = ignored.Skip(1).ToArray() }).Values);
        ToolRun.Of($"fit pca {InFormat(name)} {ignored} --output {folder.Model}").Succeeded();
        FlagModel model = FlagModel.Load(folder.Model);
        Assert.Equal(
            Clean.Chunk(4).Select(row => Math.Round(model.Score(row), 9)),
            ToolRun.Of($"score {folder.Model} {InFormat(name)}")
                .Cells[1..].Select(row => Math.Round(ToolRun.Parse(row[0]), 9)));
        if (!Directory.Exists(InFormat(name)))
        {
            Assert.Throws<InputException>(() => Of(File.ReadAllBytes(InFormat(name))[..^13]));
        }
    });

    [Theory]
    [InlineData("csv-two-row-years.csv", "sales.2023", "one header")]
    [InlineData("xl-two-row-years.xlsx", "sales.2023", "one header")]
    [InlineData("csv-two-row.csv", "p.lo", "one header")]
    [InlineData("pq-index-named.parquet", "a", "row index")]
    [InlineData("xl-offset-index.xlsx", "a", "row index")]
    [InlineData("csv-address.csv", "a", "text or dates: 'ip'")]
    [InlineData("csv-address-all.csv", "a", "text or dates: 'ip'")]
    [InlineData("xl-vmerged.xlsx", "a", null)]
    [InlineData("xl-strict.xlsx", "a", null)]
    [InlineData("xl-foot.xlsx", "a", "note below")]
    [InlineData("xl-side.xlsx", "a", "note beside")]
    [InlineData("xl-notes.xlsx", "a", "'About'")]
    [InlineData("xl-formulas.xlsx", "a", "no saved value")]
    [InlineData("pq-dec38-30.parquet", "a", null)]
    [InlineData("pq-float16-one.parquet", "a", null)]
    [InlineData("pq-fixed16.parquet", "v[1]", null)]
    [InlineData("json-columns.json", "a", null)]
    [InlineData("json-split.json", "a", null)]
    [InlineData("json-wrapped.json", "a", null)]
    public void TheTableIsFoundInItsLayout(string name, string first, string? notice)
    {
        ReadResult result = OfFile(Laid(name));
        Assert.Equal((first, 4), (result.Names[0], result.Names.Length));
        Assert.Equal(
            Readings, result.Values, (left, right) => Math.Abs(left - right) <= (name.Contains("16") ? 0.008 : 0));
        Assert.True(
            notice is null || result.Notices.Any(text => text.Contains(notice)), string.Join(' ', result.Notices));
    }

    [Fact]
    public void WholeNumbersBesideAddressesAndUnsignedOnesAgree() =>
        Assert.Equal(OfFile(Laid("mm-uint.mtx")).Values, OfFile(Laid("csv-address-ints.csv")).Values);

    [Fact]
    public void CompressedRowsAreRead() =>
        Assert.Equal([20.377, 0, 0, 0, 18.393, 20.723], OfFile(Laid("sparse-csr.npz")).Values[..6]);

    [Fact]
    public void WhatCannotBeReadIsNamed()
    {
        AssertRefused(() => OfFile(Laid("xl-mergedvals.xlsx")), "merged cells A2:A4");
        AssertRefused(() => OfFile(Laid("xl-formulas.xlsx"), new() { Columns = ["a", "e"] }), "formula with no saved");
        AssertRefused(() => OfFile(InFormat("nested.parquet"), new() { Columns = ["deep"] }), "list of list of double");
        AssertRefused(() => Of("a,b\n1,2\n3,4\n\nSecond table\nc,d\n5,6\n"), "note at line 5");
        OfFile(InFormat("nested.parquet")).AssertNotice("'m', whose type, map,");
        Of("a,b\n1,2\n3,4\n\nSource: a survey\n").AssertNotice("note below");
    }

    [Fact]
    public void BooleansInNewPagesAreRead() => Assert.Equal(
        20, OfFile(Laid("pq-v2-booleans.parquet"), new() { Label = "fraud" }).Labels!.Count(label => label == "true"));

    [Fact]
    public void AColumnThatIsNotWantedIsNotUnpacked()
    {
        // The first column's first page starts after the file's four letters.
        byte[] file = File.ReadAllBytes(Laid("pq-index-named.parquet"));
        file.AsSpan(5, 20).Fill(0xFF);
        AssertRefused(() => Of(file), "damaged");
        Assert.Equal(Readings.Where((_, cell) => cell % 4 > 1), Of(file, new() { Columns = ["c", "d"] }).Values);
    }

    [Fact]
    public async Task KeptColumnsKeepTheirTypesAndValues()
    {
        const string Kept = "id,small,single,truth,day,moment,clock,text,price";
        ToolRun.Of($"fit pca {InFormat("clean.csv")} --label kind --output {folder.Model}").Succeeded();
        ToolRun.Of($"score {folder.Model} {InFormat("types.parquet")} --keep {Kept} --output {folder["out.parquet"]}")
            .Succeeded();
        using FileReader given = new(InFormat("types.parquet")), written = new(folder["out.parquet"]);
        using RecordBatch before = await given.GetRecordBatchReader().ReadNextRecordBatchAsync();
        using RecordBatch after = await written.GetRecordBatchReader().ReadNextRecordBatchAsync();
        Assert.All(Kept.Split(','), name => Assert.Equal(Describe(before.Column(name)), Describe(after.Column(name))));

        static string Describe(IArrowArray array) => $"{array.Data.DataType.Name} {array.IsNull(2)} " + array switch
        {
            StringArray texts => texts.GetString(0) + texts.GetString(1),
            BooleanArray truths => $"{truths.GetValue(0)} {truths.GetValue(1)}",
            _ => Convert.ToHexString(
                array.Data.Buffers[1].Span[..(((Apache.Arrow.Types.FixedWidthType)array.Data.DataType).BitWidth / 4)]),
        };
    }

    [Fact]
    public void LibsvmNeedsNoLabelAndArffMayHaveWeightsAndTheCategoryNA()
    {
        Assert.Equal([5, 0, 0, 6], Of("1:5\n2:6\n").Values);
        Assert.Equal([5, 0, 0, 6], Of("qid:1 1:5\nqid:1 2:6\n").Values);
        ReadResult weighted = Of(
            "@relation r\n@attribute x numeric\n@attribute zone {EU,NA}\n@data\n1,NA,{5}\n{0 2}, {0.5}\n",
            new() { Categorical = ["zone"] });
        Assert.Equal([1, 0, 1, 2, 1, 0], weighted.Values);
        weighted.AssertNotice("weights");
    }

    [Fact]
    public void AWorkbookMayCountFrom1904AndHaveAStyledCellFarAway()
    {
        byte[] book = Rewrite(
            Path.Combine(Repository.Root, "samples", "data", "pumps.xlsx"),
            text => text.Replace("<workbookPr/", "<workbookPr date1904=\"true\"/")
                .Replace("</sheetData>", "<row r=\"1048576\"><c r=\"XFD1048576\" s=\"1\"/></row></sheetData>"));
        ReadResult result = Of(book, new() { Label = "date", Missing = MissingPolicy.Keep });
        Assert.Equal(("2029-01-07", 200), (result.Labels![0], result.Labels.Length));
    }

    [Fact]
    public void SmallFilesThatStandForVastOnesAreRefusedByTheirLimit()
    {
        string keys = string.Join(',', Enumerable.Range(0, 2000).Select(key => $"\"k{key}\":1"));
        string nested = $"{{\"{new string('k', 1 << 20)}\":{{{keys}}}}}\n";
        AssertRefused(
            () => Of("%%MatrixMarket matrix coordinate real general\n2000000000 3 2\n1 1 1\n2 2 1\n"), "limit");
        AssertRefused(() => Of(nested + nested), "names", "limit");
        AssertRefused(
            () => Of($"{{{keys}}}\n" + string.Concat(Enumerable.Repeat("{\"k7\":1}\n", 3000))), "empty", "limit");
        AssertRefused(
            () => Of("x,id\n" + string.Concat(Enumerable.Range(0, 900).Select(row => $"1,r{row}\n")),
                new() { Categorical = ["id"], MaxBytes = 1 << 20 }),
            "'id') has too many categories");
    }

    [Fact]
    public void ALongTextInADictionaryTakesItsMemoryOnce()
    {
        const int Rows = 20_000;
        var type = new Apache.Arrow.Types.DictionaryType(
            Apache.Arrow.Types.Int32Type.Default, Apache.Arrow.Types.StringType.Default, false);
        var texts = new DictionaryArray(
            type, new Int32Array.Builder().AppendRange(new int[Rows]).Build(),
            new StringArray.Builder().Append(new string('x', 900_000)).Build());
        using RecordBatch batch = new RecordBatch.Builder()
            .Append("a", false, new DoubleArray.Builder().AppendRange(new double[Rows]).Build())
            .Append("t", false, texts).Build();
        using (var writer = new FileWriter(folder["long.parquet"], batch.Schema))
        {
            writer.WriteRecordBatch(batch);
            writer.Close();
        }

        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Equal(Rows, OfFile(folder["long.parquet"]).Values.Length);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 50_000_000);
    }

    private static string Laid(string name) => Path.Combine(Repository.Root, "tests", "reference", "layouts", name);

    private static byte[] Rewrite(string path, Func<string, string> change)
    {
        using var archive = System.IO.Compression.ZipFile.OpenRead(path);
        return FuzzedFiles.Zip(
            System.IO.Compression.CompressionLevel.Fastest,
            [.. archive.Entries.Select(entry =>
                (entry.FullName, Encoding.UTF8.GetBytes(change(new StreamReader(entry.Open()).ReadToEnd()))))]);
    }
}
