namespace FlagTrick;

/// <summary>A symmetric p x p matrix that is known by its products, such as a sparse or low-rank one.</summary>
public interface ISymmetricOperator
{
    /// <summary>Multiplies any number of consecutive vectors of length p. It is called on the solving thread.</summary>
    /// <param name="vectors">The vectors.</param>
    /// <param name="images">Arrives as zeros, and receives the product with each vector.</param>
    void Apply(ReadOnlySpan<double> vectors, Span<double> images);
}
