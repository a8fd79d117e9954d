using System.Runtime.InteropServices;

namespace FlagTrick.Soak;

// MKL's threading is chosen once in a process, so each order of loading needs a process of its own.
internal static class MklLoads
{
    // A step is a back end, NAME=VALUE for C# to set, or a library for the host to load. Each back end fits, and is
    // printed, with "threaded" if the process then has an OpenMP thread more.
    public static int Run(string[] steps)
    {
        double[,] rows = new Random(1).Rows(400, 320);
        double truth = Fit(Backend.Load(BackendKind.Managed));
        foreach (string step in steps)
        {
            if (step.Split('=') is [string name, string value])
            {
                Environment.SetEnvironmentVariable(name, value);
            }
            else if (!Enum.TryParse(step, out BackendKind kind))
            {
                NativeLibrary.Load(step);
            }
            else
            {
                Console.Write(Try(kind) + ";");
            }
        }

        Console.WriteLine();
        return 0;

        string Try(BackendKind kind)
        {
            try
            {
                Backend backend = kind == BackendKind.Automatic ? Backend.Default : Backend.Load(kind);
                bool isRight = Math.Abs(Fit(backend) - truth) < 1e-8 * truth;
                bool isThreaded = backend.Kind == BackendKind.Mkl && OpenMPThreads() > 1;
                return $"{backend.Kind}{(isThreaded ? " threaded" : "")}{(isRight ? "" : " WRONG")}";
            }
            catch (DllNotFoundException error)
            {
                return error.Message.ReplaceLineEndings(" ");
            }
        }

        double Fit(Backend backend) =>
            NestedPca.Fit(rows, [160], new() { Workspace = new() { Backend = backend, Threads = 2 } }).Result.Objective;
    }

    // How many threads LLVM's or Intel's OpenMP has met. It is 0 if neither is loaded.
    private static int OpenMPThreads() =>
        System.Diagnostics.Process.GetCurrentProcess().Modules.Cast<System.Diagnostics.ProcessModule>()
            .Where(module => module.ModuleName is "libomp.so" or "libiomp5.so")
            .Select(module => NativeLibrary.GetExport(NativeLibrary.Load(module.FileName), "__kmpc_global_num_threads"))
            .Sum(count => Marshal.GetDelegateForFunctionPointer<CountThreads>(count)(0));

    private delegate int CountThreads(nint place);
}
