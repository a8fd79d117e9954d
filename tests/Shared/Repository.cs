namespace FlagTrick.Testing;

internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string Sample(string name) => Path.Combine(Root, "samples", "data", name + ".csv");

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "FlagTrick.slnx")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("Run from inside the repository.");
        }

        return folder.FullName;
    }
}
