namespace FlagTrick;

/// <summary>
/// The other processes that hold rows of the same problem, reached through the caller's all-reduce. Every sum
/// follows a status exchange of fixed size, so a process that fails at any point can report it in one
/// message, and the others do not deadlock.
/// </summary>
internal readonly struct Peers(Action<Span<double>>? allReduce)
{
    // Set while a failure that the peers already know of unwinds, so that nested calls announce it only once.
    [ThreadStatic]
    private static bool failureIsKnown;

    /// <summary>
    /// Processes that round differently would take different branches, and end with different models.
    /// </summary>
    private static readonly double Build = Simd.Build;

    public bool Exist => allReduce is not null;

    public void Begin()
    {
        if (Exist)
        {
            failureIsKnown = false;
        }
    }

    /// <summary>Replaces the values with their sums over all processes.</summary>
    public void Sum(Span<double> values)
    {
        if (allReduce is not null)
        {
            Exchange(stop: null, values.Length);
            failureIsKnown = true;
            allReduce(values);
            failureIsKnown = false;
        }
    }

    /// <summary>Whether a condition holds in every process, for a choice that all must make alike.</summary>
    public bool All(bool condition)
    {
        double objections = condition ? 0 : 1;
        Sum(new Span<double>(ref objections));
        return objections == 0;
    }

    /// <summary>Every process stops if any one was cancelled or is out of time.</summary>
    public StopReason? Agree(StopReason? stop) => Exist ? Exchange(stop, 0) : stop;

    public void AnnounceFailure()
    {
        if (allReduce is not null && !failureIsKnown)
        {
            failureIsKnown = true;
            allReduce([1, 1, 0, 0, 0, 0, 0, 0]);
        }
    }

    private StopReason? Exchange(StopReason? stop, int length)
    {
        // Summing each tag and its square gives their variance, which is 0 only if all the processes' tags agree.
        double tag = length % 1_000_003;
        Span<double> status =
        [
            1,
            0,
            stop == StopReason.Cancelled ? 1 : 0,
            stop == StopReason.TimeLimit ? 1 : 0,
            tag,
            tag * tag,
            Build,
            Build * Build,
        ];
        failureIsKnown = true;
        allReduce!(status);
        if (status[1] > 0)
        {
            throw new InvalidOperationException(
                "Another process that shares these rows failed; its own error gives the cause.");
        }

        if (status[6] != status[0] * Build || status[7] != status[0] * Build * Build)
        {
            throw new InvalidOperationException(
                $"The processes that share these rows run different builds; this one has {Simd.Bits}-bit vectors. Pin one for all: install a single instruction set with scripts/build-native, or set GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX512F; in .NET, set DOTNET_EnableAVX512=0."
            );
        }

        if (status[4] != status[0] * tag || status[5] != status[0] * tag * tag)
        {
            throw new InvalidOperationException(
                "The processes that share these rows are out of step. They need the same features, signature and options."
            );
        }

        failureIsKnown = false;
        return status[2] > 0 ? StopReason.Cancelled
            : status[3] > 0 ? StopReason.TimeLimit
            : null;
    }
}
