namespace FlagTrick;

/// <summary>A way to find and refit the corrupted cells of a centred and scaled row.</summary>
internal abstract class RowRepairer : CellFiller
{
    public sealed override bool ServesHoles => true;

    /// <summary>Replaces the corrupted cells by NaN, and writes the fit that the other cells give each NaN.</summary>
    public abstract void Judge(Span<double> point, Span<double> fit);
}
