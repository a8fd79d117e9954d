namespace FlagTrick;

/// <summary>Rows that need not fit in memory. Every pass must give the same rows in the same order.</summary>
public interface IRowSource
{
    /// <summary>The length of a row. It is read once, when the <see cref="Samples"/> are made.</summary>
    int Features { get; }

    /// <summary>Starts a pass from the first block.</summary>
    void Rewind();

    /// <summary>Gives the next block, of any size. Its memory must stay valid until the next call.</summary>
    /// <param name="block">Rows in memory, with their weights and labels if there are any.</param>
    /// <returns>False at the end of the pass.</returns>
    bool TryRead(out Samples block);
}
