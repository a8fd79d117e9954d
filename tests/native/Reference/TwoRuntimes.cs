using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace FlagTrick.NativeReference;

/// <summary>A .NET host that also loads the C library, so that two runtimes share its threads and signals.</summary>
internal static unsafe class TwoRuntimes
{
    /// <summary>Whether both score alike with the model that the C++ tests saved, between collections.</summary>
    public static bool Agree(string library, string folder)
    {
        nint handle = NativeLibrary.Load(library);
        string path = Path.Combine(folder, "native.model");
        bool[] agreed = new bool[4];
        Parallel.For(0, agreed.Length, thread => agreed[thread] = Enumerable.Range(0, 200).All(round =>
        {
            if (round % 20 == 0)
            {
                GC.Collect();
            }

            FlagModel model = FlagModel.Load(path);
            double[] row = [.. Enumerable.Range(round, model.Features).Select(value => Math.Sin(value))];
            return Math.Abs(NativeScore(handle, path, row) - model.Score(row)) < 1e-12;
        }));
        long* info = stackalloc long[] { 6 * sizeof(long), 0, 0, 0, 0, 0 };
        ((delegate* unmanaged<long*, int>)NativeLibrary.GetExport(handle, "flagtrick_library_describe"))(info);
        bool caught = CatchesNullReference(null);
        Console.WriteLine($".NET host: scores agree {agreed.All(ok => ok)}, {info[5]} collections in the C library");
        return agreed.All(ok => ok) && caught;
    }

    private static double NativeScore(nint library, string path, double[] row)
    {
        var load = (delegate* unmanaged<byte*, nint*, int>)NativeLibrary.GetExport(library, "flagtrick_model_load");
        var destroy = (delegate* unmanaged<nint, int>)NativeLibrary.GetExport(library, "flagtrick_destroy");
        var score = (delegate* unmanaged<nint, long*, double*, long, int>)NativeLibrary.GetExport(
            library, "flagtrick_model_score");
        fixed (byte* name = Encoding.UTF8.GetBytes(path + '\0'))
        fixed (double* values = row)
        {
            long* matrix = stackalloc long[] { (long)values, 1, row.Length, 0, 0 };
            nint model = 0;
            double result = 0;
            bool failed = load(name, &model) != 0 || score(model, matrix, &result, 1) != 0 || destroy(model) != 0;
            return failed ? double.NaN : result;
        }
    }

    // The fault arrives as SIGSEGV, which the C library's handler must pass on to the host's.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool CatchesNullReference(string? text)
    {
        try
        {
            return text!.Length < 0;
        }
        catch (NullReferenceException)
        {
            return true;
        }
    }
}
