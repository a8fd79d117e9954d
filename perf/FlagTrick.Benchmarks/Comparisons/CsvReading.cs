using System.Diagnostics;
using System.Globalization;
using FlagTrick.Cli.Reading;
using nietras.SeparatedValues;

namespace FlagTrick.Benchmarks.Comparisons;

/// <summary>Times the tool's CSV reader against Sep parsing the same numbers and keeping none of them.</summary>
internal static class CsvReading
{
    private const long FileBytes = 100_000_000;
    private const int Columns = 64;
    private const int Repeats = 5;

    public static void Run(TextWriter output)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("flagtrick-csv-");
        try
        {
            string path = Path.Combine(folder.FullName, "table.csv");
            output.WriteLine("| numbers | reader, MB/s | Sep, MB/s | time ratio | matrix, MB | peak memory, MB |");
            output.WriteLine("| --- | --- | --- | --- | --- | --- |");
            Compare("6 decimals", "F6", path, output);
            Compare("17 digits", "G17", path, output);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static void Compare(string description, string format, string path, TextWriter output)
    {
        int rows = WriteFile(path, format);
        double megabytes = new FileInfo(path).Length / 1e6;
        double matrixMegabytes = (double)rows * Columns * sizeof(double) / 1e6;
        double peakMegabytes = PeakWorkingSet(path) / 1e6;

        // Taking turns, and the best of each, keeps other load on the machine out of the ratio.
        double readerSeconds = double.PositiveInfinity;
        double sepSeconds = double.PositiveInfinity;
        for (int repeat = 0; repeat < Repeats; repeat++)
        {
            long start = Stopwatch.GetTimestamp();
            double fromReader = ReadTable(path, new ReadOptions());
            long middle = Stopwatch.GetTimestamp();
            double fromSep = ParseWithSep(path);
            sepSeconds = Math.Min(sepSeconds, Stopwatch.GetElapsedTime(middle).TotalSeconds);
            readerSeconds = Math.Min(readerSeconds, Stopwatch.GetElapsedTime(start, middle).TotalSeconds);
            if (fromReader != fromSep)
            {
                throw new InvalidOperationException("The reader and Sep disagree about the file's last number.");
            }
        }

        output.WriteLine(string.Create(
            CultureInfo.InvariantCulture,
            $"| {description} | {megabytes / readerSeconds:F0} | {megabytes / sepSeconds:F0} "
            + $"| {readerSeconds / sepSeconds:F2} | {matrixMegabytes:F0} | {peakMegabytes:F0} |"));
    }

    private static int WriteFile(string path, string format)
    {
        var random = new Random(1);
        using var writer = new StreamWriter(path);
        writer.WriteLine(string.Join(',', Enumerable.Range(1, Columns).Select(column => $"x{column}")));
        Span<char> cell = stackalloc char[32];
        int rows = 0;
        for (long written = 0; written < FileBytes; rows++)
        {
            for (int column = 0; column < Columns; column++)
            {
                double value = (random.NextDouble() - 0.5) * 200;
                value.TryFormat(cell, out int length, format, CultureInfo.InvariantCulture);
                cell[length++] = column < Columns - 1 ? ',' : '\n';
                writer.Write(cell[..length]);
                written += length;
            }
        }

        return rows;
    }

    /// <summary>The whole process's, sampled during one read: the system's own peak includes earlier work.</summary>
    private static long PeakWorkingSet(string path)
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        long peak = 0;
        ReadTable(path, new ReadOptions { Progress = _ => peak = Math.Max(peak, Environment.WorkingSet) });
        return peak;
    }

    private static double ReadTable(string path, ReadOptions options)
    {
        using Table table = TableReader.Read(path, options, Stream.Null);
        return table[table.RowCount - 1, Columns - 1];
    }

    private static double ParseWithSep(string path)
    {
        using SepReader reader = Sep.New(',').Reader().FromFile(path);
        double[] values = new double[Columns];
        foreach (SepReader.Row row in reader)
        {
            row[..].Parse<double>(values);
        }

        return values[^1];
    }
}
