using System.Globalization;
using CsCheck;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Tests.Reading;

public class PropertyTests
{
    private const int Cases = 5000;

    [Fact]
    public void DamagedTextEndsInATableOrAClearError() => AssertTableOrError(FuzzedFiles.Csv);

    [Fact]
    public void DamagedArraysEndInATableOrAClearError() => AssertTableOrError(FuzzedFiles.Npy);

    [Fact]
    public void DamagedFilesOfEveryFormatEndInATableOrAClearError()
    {
        bool[] areRead = [.. Enumerable.Range(0, 2000).Select(seed =>
        {
            var random = new Random(seed);
            return FuzzedReads.Run(
                FuzzedFiles.Mutate(FuzzedReads.Samples[seed % FuzzedReads.Samples.Length].Content, random), random);
        })];
        Assert.InRange(areRead.Count(isRead => isRead), 200, 1800);
    }

    [Theory]
    [InlineData("R", ".")]
    [InlineData("R", ",")]
    [InlineData("e18", ".")]
    [InlineData("F4", ".")]
    [InlineData("F13", ",")]
    [InlineData("N2", ".")]
    [InlineData("N5", ",")]
    public void NumbersAreRoundedCorrectly(string format, string mark)
    {
        string group = mark == "." ? "," : ".";
        var style = new NumberFormatInfo { NumberDecimalSeparator = mark, NumberGroupSeparator = group };
        string[] cells = Gen.OneOf(Gen.Double[-100, 100], Gen.Double[-1e12, 1e12], Gen.Double.Where(double.IsFinite))
            .Select(number => number.ToString(format, style))
            .Array[Cases]
            .Generate(new PCG(stream: 1, seed: 1), null, out _);

        var result = ReadResult.Of("x\n" + string.Join('\n', cells), new() { Delimiter = ';', Decimal = mark[0] });

        Assert.Equal(cells.Select(cell => double.Parse(cell, style)), result.Values);
    }

    private static void AssertTableOrError(Func<Random, byte[]> createFile)
    {
        int tables = 0;
        for (int seed = 0; seed < Cases; seed++)
        {
            var random = new Random(seed);
            byte[] file = createFile(random);
            ReadOptions options = RandomOptions(random);
            Exception? failure = Record.Exception(() => AssertSound(ReadResult.Of(file, options), options));
            Assert.True(failure is null or InputException, $"Seed {seed}: {failure}");
            Assert.True(failure is null || failure.Message.Length < 1000, $"Seed {seed}: {failure?.Message}");
            Assert.DoesNotContain(failure?.Message ?? "", char.IsControl);
            tables += failure is null ? 1 : 0;
        }

        Assert.InRange(tables, Cases / 10, Cases * 9 / 10);
    }

    private static ReadOptions RandomOptions(Random random) => new()
    {
        Missing = (MissingPolicy)random.Next(4),
        Label = random.Next(4) == 0 ? "2" : null,
        Ignore = random.Next(8) == 0 ? ["1"] : null,
        ModelColumns = random.Next(8) == 0 ? ["c", "a"] : null,
        Header = random.Next(8) == 0 ? random.Next(2) == 0 : null,
        SkipLines = random.Next(8) == 0 ? random.Next(3) : null,
    };

    private static void AssertSound(ReadResult result, ReadOptions options)
    {
        Assert.NotEmpty(result.Values);
        Assert.DoesNotContain(result.Values, double.IsInfinity);
        Assert.True(options.Missing == MissingPolicy.Keep || !result.Values.Any(double.IsNaN));
        Assert.Equal(options.Label is null ? null : result.Lines.Length, result.Labels?.Length);
        Assert.Equal(result.Lines.Distinct().Order(), result.Lines);
        Assert.Distinct(result.Names);
    }
}
