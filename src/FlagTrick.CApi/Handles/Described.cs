namespace FlagTrick.CApi;

/// <summary>An immutable object, and the C view of it that is made when it is first asked for.</summary>
internal abstract class Described<TInfo> : IHoldsMemory
    where TInfo : unmanaged
{
    private readonly Pinned pinned = new();
    private TInfo? info;

    public ModelMemory? Memory { get; init; }

    protected bool IsDerived { get; init; }

    public TInfo Info
    {
        get
        {
            lock (pinned)
            {
                // A model that is derived from another may come and go often, so it must not add to that one's loan.
                using Recycler.Scope building = Recycler.BuildOn(IsDerived ? null : Memory?.Loan);
                return info ??= Describe(pinned);
            }
        }
    }

    protected abstract TInfo Describe(Pinned pinned);
}

internal sealed class SignatureHandle(Signature signature) : Described<NativeSignatureInfo>
{
    public Signature Signature => signature;

    public static Signature Get(nint handle) => Handles.Get<SignatureHandle>(handle, "signature").Signature;

    protected override NativeSignatureInfo Describe(Pinned pinned) => new(signature, pinned);
}

internal sealed class ModelHandle(FlagModel model) : Described<NativeModelInfo>
{
    public FlagModel Model => model;

    public static ModelHandle Find(nint handle) => Handles.Get<ModelHandle>(handle, "model");

    public static FlagModel Get(nint handle) => Find(handle).Model;

    public static nint Add(FlagModel model, ModelMemory? memory) =>
        Handles.Add(new ModelHandle(model) { Memory = memory, IsDerived = memory?.Loan != Recycler.ModelLoan });

    /// <summary>Adds a changed copy of a model, which shares its arrays.</summary>
    public static nint Derive(nint handle, Func<FlagModel, FlagModel> change)
    {
        ModelHandle owner = Find(handle);
        return Add(change(owner.Model), owner.Memory);
    }

    protected override NativeModelInfo Describe(Pinned pinned) => new(model, pinned);
}

internal sealed class RegressorHandle(FlagRegressor regressor) : Described<NativePredictorInfo>
{
    public FlagRegressor Regressor => regressor;

    public static RegressorHandle Get(nint handle) => Handles.Get<RegressorHandle>(handle, "regressor");

    protected override NativePredictorInfo Describe(Pinned pinned) => new(regressor.Weights, [], [], pinned);
}
