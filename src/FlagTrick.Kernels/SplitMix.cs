namespace FlagTrick.Kernels;

/// <summary>Steele, Lea and Flood's SplitMix64. Unlike <see cref="Random"/>, it needs no allocation.</summary>
internal struct SplitMix(long seed)
{
    private ulong state = (ulong)seed;

    public ulong NextBits()
    {
        ulong bits = state += 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    /// <summary>Uniform on [0, 1).</summary>
    public double NextDouble() => (long)(NextBits() >> 11) * (1.0 / (1L << 53));

    /// <summary>Uniform on [0, count).</summary>
    public int Next(int count) => (int)(NextDouble() * count);

    /// <summary>Uniform on [-1, 1).</summary>
    public void FillUniform(Span<double> values)
    {
        foreach (ref double value in values)
        {
            value = (2 * NextDouble()) - 1;
        }
    }

    public void FillGaussian(Span<double> values)
    {
        foreach (ref double value in values)
        {
            value = Math.Sqrt(-2 * Math.Log(1 - NextDouble())) * double.CosPi(2 * NextDouble());
        }
    }
}
