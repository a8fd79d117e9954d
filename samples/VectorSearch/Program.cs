// Searches short vectors in USearch, ranks the candidates again with the full ones, and compares with a full index.
// Usage: VectorSearch [FILE COLUMNS]. The file holds rows of float32. Without one, it takes pictures of digits.
using System.Diagnostics;
using System.Globalization;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Cloud.Unum.USearch;
using FlagTrick;

const int Wanted = 10, Candidates = 50;
CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
float[][] rows = args is [string path, string columns]
    ? [.. MemoryMarshal.Cast<byte, float>(File.ReadAllBytes(path)).ToArray().Chunk(Convert.ToInt32(columns, null))]
    : [.. File.ReadLines("samples/data/digits.csv").Skip(1)
        .Select(line => Array.ConvertAll(line.Split(',')[..^1], float.Parse))];
new Random(1).Shuffle(rows);
int held = Math.Min(300, rows.Length / 5);
(float[][] queries, float[][] corpus) = (rows[..held], rows[held..]);
int[][] truth = Array.ConvertAll(queries, query => Best(query, Enumerable.Range(0, corpus.Length)));

FlagModel model = EmbeddingShortener.Fit(corpus);
Console.WriteLine("dimensions  recall  index KB  µs a query");
Measure(model.Features, row => row, Wanted);
foreach (int size in model.Signature.Dimensions)
{
    Measure(size, row => Shorten(row, size), Candidates);
}

float[] Shorten(float[] row, int size)
{
    float[] coordinates = new float[size];
    model.TransformUnit(row, coordinates);
    return coordinates;
}

int[] Best(float[] query, IEnumerable<int> among) =>
    [.. among.OrderByDescending(row => TensorPrimitives.CosineSimilarity(query, corpus[row])).Take(Wanted)];

void Measure(int size, Func<float[], float[]> convert, int candidates)
{
    using var index = new USearchIndex(MetricKind.Cos, ScalarKind.Float32, (ulong)size);
    foreach ((int number, float[] row) in corpus.Index())
    {
        index.Add((ulong)number, convert(row));
    }

    double recall = queries.Zip(truth).Average(pair => Search(pair.First).Intersect(pair.Second).Count()) / Wanted;
    double time = Enumerable.Range(0, 20).Min(_ =>
    {
        long start = Stopwatch.GetTimestamp();
        Array.ForEach(queries, query => Search(query));
        return Stopwatch.GetElapsedTime(start).TotalMicroseconds / queries.Length;
    });

    // The saved index is as large as the one in memory.
    string file = Path.GetTempFileName();
    index.Save(file);
    Console.WriteLine($"{size,10}  {recall,6:F3}  {new FileInfo(file).Length / 1000,8}  {time,10:F1}");
    File.Delete(file);

    int[] Search(float[] query)
    {
        int found = index.Search(convert(query), candidates, out ulong[] keys, out _);
        IEnumerable<int> numbers = keys.Take(found).Select(key => (int)key);
        return candidates > Wanted ? Best(query, numbers) : [.. numbers];
    }
}
