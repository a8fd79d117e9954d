namespace FlagTrick.Cli.Reading;

/// <summary>The numbers of a table, dense or sparse.</summary>
internal interface ITableRows : IDisposable
{
    int Rows { get; }

    double this[int row, int column] { get; }

    /// <summary>A row with all its cells, in place or in the room.</summary>
    ReadOnlySpan<double> Get(int row, Span<double> room);
}
