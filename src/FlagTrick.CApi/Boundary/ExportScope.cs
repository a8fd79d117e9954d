using System.Runtime.CompilerServices;

namespace FlagTrick.CApi;

/// <summary>What every export does on its way in and out.</summary>
internal readonly struct ExportScope(QuietMath quiet, RunningCalls.Caller? caller) : IDisposable
{
    // A callback's own calls must not borrow on the loan of the fit that called it.
    private readonly Recycler.Scope outer = caller is null ? Recycler.BuildOn(null) : default;

    [MethodImpl(Hot.Inline)]
    public static ExportScope Begin() => new(QuietMath.Begin(), RunningCalls.Enter());

    [MethodImpl(Hot.Inline)]
    public void Dispose()
    {
        if (caller is null)
        {
            outer.Dispose();
        }

        caller?.Leave();
        quiet.Dispose();
    }
}
