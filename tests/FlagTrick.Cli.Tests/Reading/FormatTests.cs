using System.IO.Compression;
using System.Text;
using FlagTrick.Cli.Reading;
using static FlagTrick.Cli.Tests.Reading.ReadResult;
using static FlagTrick.Cli.Tests.TestTables;

namespace FlagTrick.Cli.Tests.Reading;

public sealed class FormatTests : IDisposable
{
    private static readonly ReadResult Clean = OfFile(InFormat("clean.csv"), new() { Label = "kind" });

    private readonly ScratchFolder folder = new();

    public static TheoryData<string, string?> Files => new()
    {
        { "records.json", "kind" }, { "records.jsonl", "kind" }, { "arrays.json", null }, { "lists.csv", null },
        { "numpy-cells.csv", null }, { "dense.arff", "kind" }, { "sparse.arff", "kind" },
        { "from-zero.libsvm", "label" }, { "from-one.libsvm", "label" }, { "array.mtx", null },
        { "coordinate.mtx", null }, { "xlsxwriter.xlsx", "kind" }, { "openpyxl.xlsx", "kind" }, { "one.npz", null },
        { "several.npz", "kind" }, { "table.zip", "kind" },
    };

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Files))]
    public void EachFormatGivesTheCleanTableHoweverItArrives(string name, string? label)
    {
        var options = new ReadOptions { Label = label };
        byte[] bytes = File.ReadAllBytes(InFormat(name));
        ReadResult[] results =
        [
            OfFile(InFormat(name), options), Of(new TricklingStream(bytes), options),
            Of(FuzzedFiles.Gzip(bytes), options),
        ];
        Assert.All(results, result =>
        {
            Assert.Equal(Clean.Values, result.Values);
            Assert.Equal(label is null ? null : Clean.Labels, result.Labels);
        });
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void EachFormatIsServedAsTheCleanTableIs(string name, string? label)
    {
        ToolRun.Of($"fit pca {InFormat("clean.csv")} --label kind --signature 1,2 --output {folder.Model}").Succeeded();
        string[] expected = ToolRun.Of($"score {folder.Model} {InFormat("clean.csv")}").Lines;
        string[] labelled = label is null ? [] : ["--label", label];

        ToolRun.Of($"fit pca {InFormat(name)} {labelled} --signature 1,2 --output {folder.Model}").Succeeded();

        Assert.Equal(expected, ToolRun.Of($"score {folder.Model} {InFormat(name)}").Lines);
    }

    [Theory]
    [InlineData("sparse.mtx", 6, 4)]
    [InlineData("arrays.jsonl", 6, 4)]
    [InlineData("embeddings.jsonl", 6, 4)]
    [InlineData("embedding-cell.csv", 6, 4)]
    [InlineData("nominal.arff", 5, 2)]
    [InlineData("sparse.libsvm", 4, 3)]
    [InlineData("header-inf.csv", 4, 3)]
    public void ShapesAreRight(string name, int rows, int features)
    {
        ReadResult result = OfFile(Untidy(name));
        Assert.Equal((rows, features), (result.Lines.Length, result.Names.Length));
    }

    [Theory]
    [InlineData("v,w\n\"[1.5, 2, 3.5]\",x\n\"[4.5, 5, 6.5]\",y")]
    [InlineData("v,w\n[1.5, 2, 3.5],x\n[4.5, 5, 6.5],y")]
    [InlineData("v\n\"{1.5,2,3.5}\"\n\"{4.5,5,6.5}\"")]
    [InlineData("w,v\nx,\"array([1.5, 2. , 3.5], dtype=float32)\"\ny,\"array([4.5, 5. , 6.5], dtype=float32)\"")]
    [InlineData("w,v\nx,\"[1.5 2.\n 3.5]\"\ny,\"[4.5 5.\n 6.5]\"")]
    [InlineData("w\tv\nx\t1.5,2.0,3.5\ny\t4.5,5.0,6.5")]
    [InlineData("{\"a\": {\"x\": 1.5, \"y\": \"2\"}, \"b\": 3.5}\r\n\r\n{\"b\": 6.5, \"a\": {\"y\": 5, \"x\": 4.5}}")]
    [InlineData("[[\"a\", \"b\", \"c\"], [1.5, 2, 3.5], [4.5, 5, 6.5],]")]
    [InlineData("```json\n// rows\n[1.5, 2, 3.5]\n# more\n[4.5, 5, 6.5]\n```")]
    [InlineData("[mm],[kg],[s]\n1.5,2,3.5\n4.5,5,6.5")]
    [InlineData(
        "% c\n@RELATION r\n@attribute 'a b' real[0,9]\n@attribute b integer\n@attribute c numeric\n@data\n1.5 2 3.5\n4.5,5,6.5 % c")]
    [InlineData("1 qid:7 3:3.5 1:1.5 2:2 # c\n\n2 qid:7 1:4.5 2:5 3:6.5")]
    public void EverySpellingGivesTheSameRows(string text) => Assert.Equal([1.5, 2, 3.5, 4.5, 5, 6.5], Of(text).Values);

    [Theory]
    [InlineData("coordinate real symmetric\n2 2 2\n1 1 1\n2 1 3", new double[] { 1, 3, 3, 0 })]
    [InlineData("coordinate pattern general\n2 2 1\n2 1", new double[] { 0, 0, 1, 0 })]
    [InlineData("coordinate integer general\n2 2 3\n2 2 1\n1 1 4\n2 2 5", new double[] { 4, 0, 0, 6 })]
    [InlineData("array real symmetric\n2 2\n1\n2\n3", new double[] { 1, 2, 2, 3 })]
    [InlineData("array real skew-symmetric\n3 3\n1\n2\n3", new double[] { 0, -1, -2, 1, 0, -3, 2, 3, 0 })]
    public void MatrixMarketIsReadInEachOfItsForms(string text, double[] values) =>
        Assert.Equal(values, Of("%%MatrixMarket matrix " + text).Values);

    [Fact]
    public void PythonsNaNAndAnAbsentKeyAreMissing()
    {
        const string Text = "{\"a\": NaN, \"s\": \"NaN \\\" ]\", \"v\": [1, null]}\n{\"v\": [2, 3]}\n{\"a\": 4}";
        Assert.Equal(
            [double.NaN, 1, double.NaN, double.NaN, 2, 3, 4, double.NaN, double.NaN],
            Of(Text, new() { Missing = MissingPolicy.Keep }).Values);
    }

    [Theory]
    [InlineData("%%MatrixMarket matrix coordinate complex general\n1 1 1\n1 1 1 1", "complex")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1", "cut short")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 3 1", "line 3: the column is '3'")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 1 1\n2 2 2", "more follows")]
    [InlineData("1 1:2\n1 2:x", "line 2: '2:x'")]
    [InlineData("@relation r\n@attribute a real\n@attribute b real\n@data\n1,2\n3", "line 6: the row has 1 value")]
    [InlineData("@relation r\n@attribute a relational\n@data\n1", "'relational'")]
    [InlineData("[1, 2]\n[3, 4, 5]", "line 2 has 3 values")]
    [InlineData("[{\"a\": 1}, {\"a\": 2}", "cut short")]
    [InlineData("{\"a\": 1}\n{\"a\": 2,, }", "line 2: this is not valid JSON")]
    [InlineData("{\"a\": 1}\n{\"a\": 2, \"a\": 3}", "twice")]
    [InlineData("{\"a\": 1}\n{\"a\": -Infinity}", "infinite")]
    [InlineData("{\"v\": [1, 2]}\n{\"v\": [1, 2]}\n{\"v\": [1, 2, 3]}", "line 3, column 1 ('v')")]
    [InlineData("{\"a\": 1, \"b\": {\"c\": 2}}", "one JSON object")]
    [InlineData("id,v\na,[0.1 0.2 ... 0.9]\nb,[0.3 0.1 ... 0.5]", "tolist()")]
    [InlineData("<?xml version=\"1.0\"?>\n<a>1,2</a>\n1,2\n3,4", "is XML")]
    [InlineData("ARROW1\0\0", "Feather")]
    [InlineData("SQLite format 3\0", "SQLite")]
    public void FaultsAreNamed(string text, string words) => AssertRefused(() => Of(text), words);

    [Theory]
    [InlineData("../models-v1/adapt.flag", "a FlagTrick model")]
    public void RelatedFormatsAreRefusedByName(string name, string words) =>
        AssertRefused(() => OfFile(InFormat(name)), words);

    [Fact]
    public void ASheetIsChosenByNameOrNumber()
    {
        string book = InFormat("openpyxl.xlsx");
        OfFile(book).AssertNotice("read the sheet 'Readings', and not 'Doubled'");
        Assert.Equal(4, OfFile(book).Lines[0]);
        Assert.All(["doubled", "3"], sheet =>
            Assert.Equal(Clean.Values.Select(value => 2 * value), OfFile(book, new() { Sheet = sheet }).Values));
        AssertRefused(() => OfFile(book, new() { Sheet = "Other" }), "'Notes', 'Readings', 'Doubled'");
    }

    [Fact]
    public void AModelRemembersThatLibsvmCountedFromZero()
    {
        ToolRun.Of($"fit pca {InFormat("from-zero.libsvm")} --signature 1 --output {folder.Model}").Succeeded();
        Assert.Equal(
            ToolRun.Of($"transform {folder.Model} -", "0,2.5,0,0").Lines,
            ToolRun.Of($"transform {folder.Model} -", "1 1:2.5").Lines);
        ToolRun.Of($"transform {folder.Model} -", "1 4:2.5").Failed("run from 0 to 3");
    }

    [Fact]
    public void AZipIsCheckedAndItsMembersAreOffered()
    {
        byte[] two = Zip(CompressionLevel.NoCompression, ("a.csv", "x,y\n1,2\n3,7"), ("b.csv", "x,y\n5,6\n7,9"));
        AssertRefused(() => Of(two), "'a.csv', 'b.csv'", "--sheet");
        Assert.Equal([5, 6, 7, 9], Of(two, new() { Sheet = "b.csv" }).Values);

        two[two.AsSpan().IndexOf("5,6"u8)] = (byte)'4';
        AssertRefused(() => Of(two, new() { Sheet = "b.csv" }), "damaged");
    }

    [Fact]
    public void TheMemoryLimitHoldsForEveryFormat()
    {
        string rows = string.Concat(Enumerable.Repeat("1.5,2.5\n", 200_000));
        byte[][] files =
        [
            Zip(CompressionLevel.Fastest, ("a.csv", rows)),
            Zip(CompressionLevel.Fastest, ("xl/workbook.xml", ""), ("xl/sharedStrings.xml", rows)),
            FuzzedFiles.Gzip(Zip(CompressionLevel.NoCompression, ("a.txt", rows))),
            .. new[]
            {
                rows.Replace("1.5,2.5", "[1.5,2.5]"), rows.Replace("1.5,2.5", "1 1:2.5"), "1 900000:1\n2 1:1",
                "@relation r\n@attribute a real\n@attribute b real\n@data\n" + rows,
                "%%MatrixMarket matrix coordinate real general\n2000000 1000000 1\n1 1 1",
                "%%MatrixMarket matrix coordinate real general\n9 9 900000000000\n1 1 1",
            }.Select(text => FuzzedFiles.Gzip(Encoding.UTF8.GetBytes(text))),
        ];
        Assert.All(files, file => AssertRefused(() => Of(file, new() { MaxBytes = 1_000_000 }), "--max-memory"));
    }

    [Fact]
    public void TheOtherLimitsHoldToo()
    {
        string longText = new('7', Limits.LineLength + 200_000);
        AssertRefused(() => Of("1 1000001:1"), "1,000,000");
        AssertRefused(() => Of("%%MatrixMarket matrix array real general\n3000000000 1\n1"), "2,000,000,000");
        AssertRefused(() => Of($"{{\"a\": 1}}\n{{\"a\": \"{longText}\"}}"), "8,000,000");
        AssertRefused(
            () => Of(Zip(CompressionLevel.Fastest, ("xl/workbook.xml", ""), ("xl/worksheets/sheet1.xml", longText))),
            "8,000,000");
    }

    private static byte[] Zip(CompressionLevel level, params (string Name, string Text)[] files) =>
        FuzzedFiles.Zip(level, [.. files.Select(file => (file.Name, Encoding.UTF8.GetBytes(file.Text)))]);
}
