using System.Diagnostics;
using BenchmarkDotNet.Attributes;
using FlagTrick.Kernels;
using FlagTrick.Onnx;
using Microsoft.ML.OnnxRuntime;

namespace FlagTrick.Benchmarks.Micro;

/// <summary>Each call's own latency, alone and while another thread refits, beside ONNX Runtime.</summary>
[Config(typeof(LatencyColumn.Config))]
public class LatencyBenchmarks
{
    private const int Burst = 2000;

    private readonly DataSet digits = DataSet.Load("digits");
    private readonly float[] row = new float[64];
    private readonly List<IDisposable> owned = [];
    private readonly long[] ticks = new long[1 << 20];
    private Action score = null!;
    private Thread? refitter;
    private volatile bool isDone;
    private long calls, sleeps, refits;

    // A monitor has no ONNX form.
    [Params("pca", "pca-onnx", "detector", "detector-onnx", "monitor", "classifier", "classifier-onnx")]
    public string Scorer { get; set; } = "";

    [Params(false, true)]
    public bool BesideRefits { get; set; }

    [GlobalSetup]
    public void Start()
    {
        object fitted = Fit();
        MonitorState? stream = Scorer == "monitor" ? new((FlagModel)fitted) : null;
        score = Scorer.EndsWith("-onnx", StringComparison.Ordinal) ? Export(fitted)
            : stream is not null ? () => stream.Update(row)
            : fitted is FlagModel model ? () => model.Score(row)
            : () => ((FlagClassifier<int>)fitted).Predict(row);
        refitter = new(() =>
        {
            for (; BesideRefits && !isDone; refits++)
            {
                Fit();
            }
        });
        refitter.Start();
    }

    [Benchmark(OperationsPerInvoke = Burst)]
    public void Score()
    {
        long before = TimesPutToSleep();
        for (int call = 0; call < Burst; call++, calls++)
        {
            Vectors.Convert<double, float>(digits.Values.AsSpan((int)(calls % digits.Count) * row.Length, 64), row);
            long started = Stopwatch.GetTimestamp();
            score();
            ticks[calls % ticks.Length] = Stopwatch.GetTimestamp() - started;
        }

        sleeps += TimesPutToSleep() - before;
    }

    [GlobalCleanup]
    public void Finish()
    {
        isDone = true;
        refitter?.Join();
        owned.ForEach(each => each.Dispose());
        long[] sorted = [.. ticks.Take((int)Math.Min(calls, ticks.Length)).Order()];
        string At(double share) => Timing.Format((double)sorted[(int)(share * sorted.Length)] / Stopwatch.Frequency);
        File.WriteAllLines(LatencyColumn.FileOf(Scorer, BesideRefits), [At(0.5), At(0.999), $"{sleeps}", $"{refits}"]);
    }

    // The thread's voluntary context switches, where the system counts them.
    private static unsafe long TimesPutToSleep()
    {
        const int OfThisThread = 1, Fields = 18, VoluntarySwitches = 16;
        long* usage = stackalloc long[Fields];
        return OperatingSystem.IsLinux() && Usage(OfThisThread, usage) == 0 ? usage[VoluntarySwitches] : 0;

        [System.Runtime.InteropServices.DllImport("libc", EntryPoint = "getrusage")]
        static extern int Usage(int who, long* usage);
    }

    private object Fit() => Scorer.Split('-')[0] switch
    {
        "pca" => NestedPca.Fit(digits.Rows),
        "detector" => OutlierDetector.Fit(digits.Rows),
        "monitor" => StreamMonitor.Fit(digits.Rows),
        _ => FlagClassifier.Fit<int>(digits.Rows, digits.Labels),
    };

    private Action Export(object fitted)
    {
        using var file = new MemoryStream();
        (fitted as FlagModel)?.ExportOnnx(file);
        (fitted as FlagClassifier<int>)?.ExportOnnx(file);
        using var options = new SessionOptions { IntraOpNumThreads = 1 };
        (var session, var plain) = (new InferenceSession(file.ToArray(), options), new RunOptions());
        OrtValue[] input = [OrtValue.CreateTensorValueFromMemory(row, [1, row.Length])];
        OrtValue[] output = fitted is FlagModel
            ? [OrtValue.CreateTensorValueFromMemory(new float[1], [1])]
            : [OrtValue.CreateTensorValueFromMemory(new long[1], [1])];
        (string[] inputs, string[] outputs) = (["rows"], [fitted is FlagModel ? "score" : "prediction"]);
        owned.AddRange([session, plain, .. input, .. output]);
        return () => session.Run(plain, inputs, input, outputs, output);
    }
}
