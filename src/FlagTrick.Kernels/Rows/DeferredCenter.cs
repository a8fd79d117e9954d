using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// A centre that is taken out of a pass's products instead of its rows, which saves copying every block. It loses
/// digits as the centre outgrows the rows' spread, so it is only for a centre of like size.
/// </summary>
/// <param name="Center">One row, or empty when the rows are already centred.</param>
/// <param name="Products">One row: the centre's product with each vector.</param>
internal readonly unsafe record struct DeferredCenter(Matrix Center, Matrix Products)
{
    /// <summary>Takes the products from the caller's arena scope.</summary>
    public static DeferredCenter Of(Matrix center, Matrix vectors, Arena arena)
    {
        if (center.IsEmpty)
        {
            return default;
        }

        Matrix products = arena.Take(1, vectors.Rows);
        Product.Dots(center, vectors, products);
        return new(center, products);
    }

    /// <summary>Corrects the products of uncentred rows, held in a padded row for each vector.</summary>
    [MethodImpl(Hot.Inline)]
    public void Correct<TLanes>(Matrix coordinates)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        for (int vector = 0; vector < Products.Columns; vector++)
        {
            double* values = coordinates.Pointer(vector);
            for (int first = 0; first < coordinates.Columns; first += TLanes.Count)
            {
                (TLanes.Load(values + first) - TLanes.Create(Products[0, vector])).Store(values + first);
            }
        }
    }
}
