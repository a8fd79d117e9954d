namespace FlagTrick.CApi;

/// <summary>An immutable object, and the C view of it that is made when it is first asked for.</summary>
internal abstract class Described<TInfo>
    where TInfo : unmanaged
{
    private readonly Pinned pinned = new();
    private TInfo? info;

    public TInfo Info
    {
        get
        {
            lock (pinned)
            {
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

    public static FlagModel Get(nint handle) => Handles.Get<ModelHandle>(handle, "model").Model;

    public static nint Add(FlagModel model) => Handles.Add(new ModelHandle(model));

    protected override NativeModelInfo Describe(Pinned pinned) => new(model, pinned);
}

internal sealed class RegressorHandle(FlagRegressor regressor) : Described<NativePredictorInfo>
{
    public FlagRegressor Regressor => regressor;

    public static RegressorHandle Get(nint handle) => Handles.Get<RegressorHandle>(handle, "regressor");

    protected override NativePredictorInfo Describe(Pinned pinned) => new(regressor.Weights, [], [], pinned);
}
