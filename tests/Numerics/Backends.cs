using System.Collections.Concurrent;

namespace FlagTrick.Testing;

internal static class Backends
{
    public static readonly BackendKind[] Kinds = [BackendKind.Managed, BackendKind.OpenBlas, BackendKind.Mkl];

    private static readonly ConcurrentDictionary<BackendKind, Lazy<Backend>> Loaded = new();

    public static TheoryData<BackendKind> All => [.. Kinds];

    public static TheoryData<T, BackendKind> Cross<T>(IEnumerable<T> values)
    {
        var data = new TheoryData<T, BackendKind>();
        foreach (T value in values)
        {
            Array.ForEach(Kinds, kind => data.Add(value, kind));
        }

        return data;
    }

    // A missing library skips the test, except in CI, where it fails it.
    public static Backend Get(BackendKind kind)
    {
        try
        {
            return Loaded.GetOrAdd(kind, _ => new Lazy<Backend>(() => LoadFresh(kind))).Value;
        }
        catch (DllNotFoundException error) when (string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CI")))
        {
            throw new SkipException(error.Message);
        }
    }

    public static Backend LoadFresh(BackendKind kind)
    {
        string? mkl =
            Environment.GetEnvironmentVariable("TEST_MKL_PATH") ?? AppContext.GetData("TestMklPath") as string;
        Backend backend = Backend.Load(kind, kind == BackendKind.Mkl ? mkl : null);
        backend.ClaimProcessThreads(1);
        return backend;
    }

    // All scratch is handed out full of NaN, so a stale read spoils the result.
    public static Workspace Open(BackendKind kind = BackendKind.Managed, int threads = 1)
    {
        var workspace = new Workspace(new WorkspaceOptions { Backend = Get(kind), Threads = threads });
        workspace.Arena.Poison = true;
        return workspace;
    }
}
