namespace FlagTrick.Native;

/// <summary>The native libraries that can be bound.</summary>
internal enum BlasVendor
{
    Mkl,
    OpenBlas,
}
