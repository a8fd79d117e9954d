namespace FlagTrick.Kernels;

/// <summary>Facts about double precision.</summary>
internal static class Rounding
{
    /// <summary>The gap between 1 and the next double.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    /// <summary>A power of two that brings a magnitude near 1. Multiplying by it loses no bits.</summary>
    public static double UnitScale(double magnitude) =>
        magnitude > 0 ? Math.ScaleB(1, Math.Clamp(-Math.ILogB(magnitude), -1020, 1020)) : 1;
}
