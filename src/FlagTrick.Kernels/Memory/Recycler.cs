using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// Makes the larger arrays of fits and models. While this thread has a <see cref="Loan"/> open they are borrowed, and
/// otherwise they are plain new arrays.
/// </summary>
internal static class Recycler
{
    /// <summary>A smaller array leaves less garbage than keeping track of it does.</summary>
    private const int LeastBytes = 192;

    [ThreadStatic]
    private static Loan? forModel, forFit;

    // An empty loan, so that opening a fit allocates nothing.
    [ThreadStatic]
    private static Loan? spare;

    /// <summary>The loan of the model that this thread is building, if it has one.</summary>
    public static Loan? ModelLoan => forModel;

    /// <summary>A zeroed array that a model may keep.</summary>
    public static T[] New<T>(int length)
        where T : unmanaged => Take<T>(forModel, length);

    /// <summary>A zeroed array that a model may keep, and that never moves.</summary>
    public static T[] NewPinned<T>(int length)
        where T : unmanaged => forModel?.Take<T>(length, isPinned: true) ?? GC.AllocateArray<T>(length, pinned: true);

    /// <summary>A copy that a model may keep.</summary>
    public static T[] Copy<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        T[] copy = New<T>(values.Length);
        values.CopyTo(copy);
        return copy;
    }

    /// <summary>A zeroed array that must not outlive the fit.</summary>
    public static T[] Scratch<T>(int length)
        where T : unmanaged => Take<T>(forFit, length);

    /// <summary>Builds a model on this loan, or on none. Whoever owns the model returns the loan.</summary>
    public static Scope BuildOn(Loan? loan) => new(loan, forFit, returned: null);

    /// <summary>Opens a fit, whose scratch is returned when the scope is disposed.</summary>
    public static Scope OpenFit()
    {
        Loan loan = TakeSpare();
        return new(forModel, loan, loan);
    }

    /// <summary>Opens a fold. Its models, too, are returned when the scope is disposed.</summary>
    public static Scope OpenFold()
    {
        Loan loan = TakeSpare();
        return new(loan, loan, loan);
    }

    private static Loan TakeSpare()
    {
        (Loan loan, spare) = (spare ?? new(), null);
        return loan;
    }

    private static T[] Take<T>(Loan? loan, int length)
        where T : unmanaged => loan is null || (long)length * Unsafe.SizeOf<T>() < LeastBytes
        ? new T[length]
        : loan.Take<T>(length, isPinned: false);

    internal readonly struct Scope : IDisposable
    {
        private readonly Loan? outerModel, outerFit, returned;

        public Scope(Loan? model, Loan? fit, Loan? returned)
        {
            (outerModel, outerFit, this.returned) = (forModel, forFit, returned);
            (forModel, forFit) = (model, fit);
        }

        public void Dispose()
        {
            (forModel, forFit) = (outerModel, outerFit);
            returned?.Return();
            spare = returned ?? spare;
        }
    }
}
