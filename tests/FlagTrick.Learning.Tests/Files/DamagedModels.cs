using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;

namespace FlagTrick.Learning.Tests.Files;

// Shared with the long fuzzer, so it uses no test framework.
internal static class DamagedModels
{
    private static readonly string[] Values =
    [
        "null",
        "-1",
        "0",
        "1.5",
        "1e308",
        "2147483647",
        "\"NaN\"",
        "\"cluster\"",
        "\"kernel\"",
        "[]",
        "[null]",
        "{}",
        "true",
    ];
    private static readonly double[] Numbers = [double.NaN, double.PositiveInfinity, 0, -1, 1e308, 1e-320];

    // Half the damage keeps the CRCs right, so that it reaches the checks behind them.
    public static byte[] Mutate(byte[] file, Random random)
    {
        if (random.Next(2) == 0)
        {
            return Scramble(file, random);
        }

        return Rewrite(file, entries =>
        {
            string name = random.Next(3) == 0 ? "manifest.json" : entries.Keys.ElementAt(random.Next(entries.Count));
            byte[] bytes = entries[name];
            switch (random.Next(6))
            {
                case 0:
                    entries.Remove(name);
                    break;
                case 1:
                    entries[name] = entries.Values.ElementAt(random.Next(entries.Count));
                    break;
                case 2:
                    entries[name] = Scramble(bytes, random);
                    break;
                case > 2 when name == "manifest.json":
                    JsonObject manifest = JsonNode.Parse(bytes)!.AsObject();
                    manifest[manifest.ElementAt(random.Next(manifest.Count)).Key] = JsonNode.Parse(
                        Values[random.Next(Values.Length)]);
                    entries[name] = Encoding.UTF8.GetBytes(manifest.ToJsonString());
                    break;
                case > 2 when bytes.Length >= 136:
                    BitConverter.TryWriteBytes(
                        bytes.AsSpan(128 + (8 * random.Next((bytes.Length - 128) / 8))),
                        Numbers[random.Next(Numbers.Length)]);
                    break;
            }
        });
    }

    public static byte[] Rewrite(byte[] file, Action<Dictionary<string, byte[]>> edit)
    {
        using var source = new ZipArchive(new MemoryStream(file));
        Dictionary<string, byte[]> entries = source.Entries.ToDictionary(
            entry => entry.FullName,
            entry =>
            {
                using Stream stream = entry.Open();
                byte[] bytes = new byte[entry.Length];
                stream.ReadExactly(bytes);
                return bytes;
            });
        edit(entries);
        using var result = new MemoryStream();
        using (var archive = new ZipArchive(result, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] bytes) in entries)
            {
                using Stream stream = archive.CreateEntry(name, CompressionLevel.NoCompression).Open();
                stream.Write(bytes);
            }
        }

        return result.ToArray();
    }

    // Throws unless the file is refused clearly, or loads as a model that serves a row or refuses it clearly.
    public static bool Loads(byte[] file)
    {
        try
        {
            FlagModel model = FlagModel.Load(new MemoryStream(file));
            double[] row = new double[model.Features];
            double result = ModelReader.Open(new MemoryStream(file), reader => reader.Kind) switch
            {
                "classifier" => FlagClassifier.Load<string>(new MemoryStream(file)).Predict(row).Length,
                "regressor" => FlagRegressor.Load(new MemoryStream(file)).Predict(row),
                _ => model.Score(row),
            };
            return double.IsNaN(result) ? throw new InvalidOperationException("A loaded model gave NaN.") : true;
        }
        catch (InvalidDataException error) when (error.Message.StartsWith("The model", StringComparison.Ordinal))
        {
            return false;
        }
        catch (ArgumentException error) when (error.Message.Contains("overflows", StringComparison.Ordinal))
        {
            return true;
        }
    }

    private static byte[] Scramble(byte[] original, Random random)
    {
        byte[] bytes = random.Next(4) == 0 ? original[..random.Next(original.Length)] : [.. original];
        for (int count = random.Next(1, 4); count > 0 && bytes.Length > 0; count--)
        {
            // Headers sit at the start of an entry, and the zip's directory at the end of the file.
            int position = random.Next(3) switch
            {
                0 => random.Next(Math.Min(128, bytes.Length)),
                1 => bytes.Length - 1 - random.Next(Math.Min(600, bytes.Length)),
                _ => random.Next(bytes.Length),
            };
            bytes[position] = (byte)(
                random.Next(3) == 0 ? 255
                : random.Next(2) == 0 ? random.Next('0', '9' + 1)
                : random.Next(256));
        }

        return bytes;
    }
}
