namespace FlagTrick.CApi;

/// <summary>Graphs, affinities, and what is built from them.</summary>
internal static unsafe class GraphExports
{
    [UnmanagedCallersOnly(EntryPoint = "flagtrick_graph_create")]
    public static Status Create(
        long nodes,
        int* from,
        long fromLength,
        int* to,
        long toLength,
        double* weights,
        long weightsLength,
        nint* graph)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(graph, "graph");
            created = Handles.Add(new Graph(
                Arguments.Count(nodes, "nodes"),
                Arguments.Span(from, fromLength, "from"),
                Arguments.Span(to, toLength, "to"),
                Arguments.Span(weights, weightsLength, "weights")));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_graph_from_affinity")]
    public static Status FromAffinity(NativeMatrix* affinity, nint workspace, nint* graph)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(graph, "graph");
            using var inputs = new Inputs(workspace);
            MatrixView matrix = inputs.Matrix(Arguments.Target(affinity, "affinity"), "affinity");
            created = Handles.Add(Graph.FromAffinity(matrix));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_graph_nearest_neighbors")]
    public static Status NearestNeighbors(NativeSamples* samples, int neighbors, nint workspace, nint* graph)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(graph, "graph");
            using var inputs = new Inputs(workspace);
            created = Handles.Add(Graph.NearestNeighbors(inputs.Samples(samples), neighbors, inputs.Workspace));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_graph_count_components")]
    public static Status CountComponents(nint graph, long* components)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Arguments.Target(components, "components") = Handles.Get<Graph>(graph, "graph").CountComponents();
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_affinity_gaussian")]
    public static Status Gaussian(NativeSamples* samples, double* affinity, long length, nint workspace, double* width)
    {
        using var scope = ExportScope.Begin();
        try
        {
            using var inputs = new Inputs(workspace);
            double? wanted = Arguments.Optional(Arguments.Target(width, "width"));
            Span<double> output = Arguments.Span(affinity, length, "affinity");
            *width = Affinity.Gaussian(inputs.Samples(samples), output, inputs.Workspace, wanted);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_scatters_build")]
    public static Status BuildScatters(
        NativeScatters* scatters,
        NativeSamples* samples,
        double* numerator,
        long numeratorLength,
        double* denominator,
        long denominatorLength,
        nint workspace)
    {
        using var scope = ExportScope.Begin();
        Ranks ranks = default;
        try
        {
            ranks = Ranks.Begin(samples);
            using var inputs = new Inputs(workspace);
            Sized.Read(scatters, "scatters").Build(
                inputs.Samples(samples),
                Arguments.Span(numerator, numeratorLength, "numerator"),
                Arguments.Span(denominator, denominatorLength, "denominator"),
                inputs.Workspace);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return ranks.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_spectral_cluster")]
    public static Status Cluster(
        double* basis, long length, int clusters, int* labels, long labelsLength, nint workspace, int seed)
    {
        using var scope = ExportScope.Begin();
        try
        {
            using var inputs = new Inputs(workspace);
            Span<int> output = Arguments.Span(labels, labelsLength, "labels");
            SpectralProblem.Cluster(Arguments.Span(basis, length, "basis"), clusters, output, inputs.Workspace, seed);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_classical_scaling_solve")]
    public static Status Scale(
        NativeMatrix* distances, nint signature, double* coordinates, long length, nint workspace, int* supported)
    {
        using var scope = ExportScope.Begin();
        try
        {
            using var inputs = new Inputs(workspace);
            Arguments.Target(supported, "supported_dimensions") = ClassicalScaling.Solve(
                inputs.Matrix(Arguments.Target(distances, "distances"), "distances"),
                SignatureHandle.Get(signature),
                Arguments.Span(coordinates, length, "coordinates"),
                inputs.Workspace);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }
}
