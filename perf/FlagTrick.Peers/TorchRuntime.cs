using System.Runtime.InteropServices;
using System.Text;

namespace FlagTrick.Comparison;

/// <summary>
/// TorchSharp's native part asks for the C++ library of GCC 13, for one empty marker function that it never calls.
/// Where the system's is older, as on Debian 12, this makes the build folder's copy ask for GCC 12's instead.
/// </summary>
internal static class TorchRuntime
{
    private const string Wanted = "GLIBCXX_3.4.32";
    private const string Present = "GLIBCXX_3.4.30";

    public static void Prepare()
    {
        if (NativeLibrary.TryGetExport(NativeLibrary.Load("libstdc++.so.6"), "_ZSt21ios_base_library_initv", out _))
        {
            return;
        }

        string path = Path.Combine(AppContext.BaseDirectory, "runtimes", "linux-x64", "native", "libLibTorchSharp.so");
        byte[] bytes = File.ReadAllBytes(path);
        int name = bytes.AsSpan().IndexOf(Encoding.ASCII.GetBytes(Wanted));
        if (name >= 0)
        {
            // The table of needed versions follows the names, and holds a hash of each.
            int hash = name + bytes.AsSpan(name).IndexOf(BitConverter.GetBytes(ElfHash(Wanted)));
            Encoding.ASCII.GetBytes(Present).CopyTo(bytes, name);
            BitConverter.GetBytes(ElfHash(Present)).CopyTo(bytes, hash);

            // The copy may be a link into the package cache, which must stay as it is.
            File.Delete(path);
            File.WriteAllBytes(path, bytes);
        }
    }

    private static uint ElfHash(string name) => name.Aggregate(0u, (hash, letter) =>
    {
        hash = (hash << 4) + letter;
        return (hash ^ ((hash & 0xF0000000) >> 24)) & 0x0FFFFFFF;
    });
}
