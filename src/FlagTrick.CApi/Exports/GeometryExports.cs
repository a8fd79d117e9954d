namespace FlagTrick.CApi;

/// <summary>Signatures, flags and centres.</summary>
internal static unsafe class GeometryExports
{
    [UnmanagedCallersOnly(EntryPoint = "flagtrick_signature_create")]
    public static Status CreateSignature(
        long features, int* dimensions, long levels, double* levelWeights, long weightsLength, nint* signature)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(signature, "signature");
            created = Handles.Add(new SignatureHandle(new Signature(
                Arguments.Count(features, "features"),
                Arguments.Span(dimensions, levels, "dimensions"),
                Arguments.Span(levelWeights, weightsLength, "level_weights"))));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_signature_describe")]
    public static Status DescribeSignature(nint signature, NativeSignatureInfo* info)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Sized.Write(info, Handles.Get<SignatureHandle>(signature, "signature").Info, "info");
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_geometry_orthonormalize")]
    public static Status Orthonormalize(nint signature, double* basis, long length, nint workspace)
    {
        using var scope = ExportScope.Begin();
        try
        {
            using var inputs = new Inputs(workspace);
            Span<double> vectors = Arguments.Span(basis, length, "basis");
            FlagGeometry.Orthonormalize(SignatureHandle.Get(signature), vectors, inputs.Workspace);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_geometry_distance")]
    public static Status Distance(
        nint signature,
        double* first,
        long firstLength,
        double* second,
        long secondLength,
        nint workspace,
        double* distance)
    {
        using var scope = ExportScope.Begin();
        try
        {
            using var inputs = new Inputs(workspace);
            Arguments.Target(distance, "distance") = FlagGeometry.Distance(
                SignatureHandle.Get(signature),
                Arguments.Span(first, firstLength, "first"),
                Arguments.Span(second, secondLength, "second"),
                inputs.Workspace);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_geometry_principal_angles")]
    public static Status PrincipalAngles(long features, double* first, long firstLength, double* second,
        long secondLength, double* angles, long length, nint workspace)
    {
        using var scope = ExportScope.Begin();
        try
        {
            using var inputs = new Inputs(workspace);
            FlagGeometry.PrincipalAngles(
                Arguments.Count(features, "features"), Arguments.Span(first, firstLength, "first"), Arguments.Span(
                    second, secondLength, "second"), Arguments.Span(angles, length, "angles"), inputs.Workspace);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_geometry_random")]
    public static Status Random(nint signature, double* basis, long length, nint workspace, int seed)
    {
        using var scope = ExportScope.Begin();
        try
        {
            using var inputs = new Inputs(workspace);
            FlagGeometry.Random(
                SignatureHandle.Get(signature), Arguments.Span(basis, length, "basis"), inputs.Workspace, seed);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_centers_mean")]
    public static Status Mean(NativeSamples* samples, double* center, long length, nint workspace)
    {
        using var scope = ExportScope.Begin();
        Ranks ranks = default;
        try
        {
            ranks = Ranks.Begin(samples);
            using var inputs = new Inputs(workspace);
            Span<double> output = Arguments.Span(center, length, "center");
            Centers.Mean(inputs.Samples(samples), output, inputs.Workspace);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return ranks.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_centers_geometric_median")]
    public static Status GeometricMedian(NativeSamples* samples, double* center, long length, nint workspace)
    {
        using var scope = ExportScope.Begin();
        Ranks ranks = default;
        try
        {
            ranks = Ranks.Begin(samples);
            using var inputs = new Inputs(workspace);
            Span<double> output = Arguments.Span(center, length, "center");
            Centers.GeometricMedian(inputs.Samples(samples), output, inputs.Workspace);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return ranks.Report(error);
        }
    }
}
