namespace FlagTrick;

/// <summary>
/// Turns the clustering of a sample into one of all the rows. Each cluster is summed up by a few prototypes, and a row
/// outside the sample takes the label and the coordinates of the nearest.
/// </summary>
internal static class ClusterExtension
{
    /// <summary>The products spent on the search: a few milliseconds.</summary>
    private const double Budget = 1e8;

    private const int Steps = 3;

    public static ModelContents Run(ModelContents contents, in FitRequest request, ReadOnlySpan<int> chosen)
    {
        using Workspace workspace = WorkspacePool.Shared.Rent(request.Options.Workspace);
        using Call call = Call.Begin(workspace);
        Arena arena = call.Arena;
        (Clustering sample, ClusterMap map) = (Clustering.Of(contents), ClusterMap.Of(contents));
        (int rows, int dimension) = (request.Samples.Count, map.Signature.Dimension);
        double[] stored = map.Place(request.Samples.ToDense(arena).Rows);
        var points = new MatrixView(stored, rows, request.Samples.Features);

        // A sampled row's coordinates follow its point, so the mean of a group of rows holds both.
        Matrix known = arena.Take(chosen.Length, points.Columns + dimension);
        for (int row = 0; row < known.Rows; row++)
        {
            points.Data.CopyRow(chosen[row], known[row]);
            for (int axis = 0; axis < dimension; axis++)
            {
                known[row, points.Columns + axis] = map.Basis[(axis * known.Rows) + row];
            }
        }

        double share = Math.Min(1, Budget / stored.Length / known.Rows);
        Matrix prototypes = Summarize(known, points.Columns, sample.Labels, share, arena, out int[] owners);
        int[] labels = new int[rows];
        Lloyd.Nearest(points.Data, prototypes.Slice(0, prototypes.Rows, 0, points.Columns), labels, arena);
        Matrix basis = arena.Take(dimension, rows);
        for (int row = 0, next = 0; row < rows; row++)
        {
            bool isKnown = next < chosen.Length && chosen[next] == row;
            Span<double> source = isKnown ? known[next] : prototypes[labels[row]];
            labels[row] = isKnown ? sample.Labels[next++] : owners[labels[row]];
            for (int axis = 0; axis < dimension; axis++)
            {
                basis[axis, row] = source[points.Columns + axis];
            }
        }

        GramSchmidt.Run(basis, 0, arena);
        ClusterMap whole = map.Over(stored, basis.Span.ToArray());
        return contents.WithEmbedding(whole)
            .With(new Clustering(labels, sample.Components, sample.Neighbors, whole.Nearest));
    }

    // Runs k-means inside each cluster, and returns the means and the cluster of each.
    private static Matrix Summarize(
        Matrix known, int features, int[] labels, double share, Arena arena, out int[] owners)
    {
        Matrix means = arena.TakeZeroed(known.Rows, known.Columns);
        List<int> found = [];
        foreach (IGrouping<int, int> cluster in Enumerable.Range(0, labels.Length).GroupBy(row => labels[row]))
        {
            using Arena.Scope scope = arena.Open();
            int[] members = [.. cluster];
            Matrix own = arena.Take(members.Length, features);
            for (int member = 0; member < members.Length; member++)
            {
                known[members[member]][..features].CopyTo(own[member]);
            }

            Matrix start = arena.Copy(Sampler.Spread(own, Math.Max(1, (int)(share * members.Length)), 0, arena));
            var lloyd = new Lloyd(own, start, arena);
            lloyd.Run(Steps);
            for (int group = 0; group < start.Rows; group++)
            {
                int size = lloyd.Labels.Count(group);
                for (int member = 0; member < members.Length; member++)
                {
                    if (lloyd.Labels[member] == group)
                    {
                        Vectors.AddScaled(means[found.Count], 1.0 / size, known[members[member]]);
                    }
                }

                found.AddRange(size > 0 ? [cluster.Key] : []);
            }
        }

        owners = [.. found];
        return means.Slice(0, owners.Length);
    }
}
