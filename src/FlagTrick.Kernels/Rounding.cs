namespace FlagTrick.Kernels;

/// <summary>Facts about floating point.</summary>
internal static class Rounding
{
    /// <summary>The gap between 1 and the next double.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    /// <summary>The gap between 1 and the next float.</summary>
    public const double SingleEpsilon = 1.1920928955078125e-7;

    /// <summary>A square below this is treated as zero, since a product of it could underflow.</summary>
    public const double TinySquare = 1e-290;

    /// <summary>A length below this is treated as zero beside lengths of order 1, since its square is tiny.</summary>
    public const double TinyLength = 1e-140;

    /// <summary>A difference below this share of its terms has lost three digits to cancellation.</summary>
    public const double Cancellation = 1e-3;

    /// <summary>A power of two that brings a magnitude near 1. Multiplying by it loses no bits.</summary>
    public static double UnitScale(double magnitude) =>
        magnitude > 0 ? Math.ScaleB(1, Math.Clamp(-Math.ILogB(magnitude), -1020, 1020)) : 1;
}
