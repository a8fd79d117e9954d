namespace FlagTrick;

/// <summary>
/// The most rows that each phase of a fit takes. docs/models.md lists them, and a model records those that applied to
/// it in its <see cref="FlagModel.Choices"/>.
/// </summary>
internal static class SampleSizes
{
    /// <summary>A threshold scores no more rows than this, however cheap they are.</summary>
    public const int MostScored = 1 << 22;

    /// <summary>Sparse rows are cheap to score, but so is their solve, and a median needs no more.</summary>
    public const int SparseThreshold = 1 << 14;

    /// <summary>Each score of a cluster model is a search of all its rows.</summary>
    public const int ClusterThreshold = 400;

    /// <summary>The median of this many unweighted values is within about 0.05 deviations of the true one.</summary>
    public const int Median = 768;

    /// <summary>
    /// Completion estimates a covariance from this many rows, and weighs its fills on the second count.
    /// </summary>
    public const int Covariance = 4096, CovarianceTest = 1000;

    /// <summary>The search for a corrupted table's rank takes this many rows and columns.</summary>
    public const int RankRows = 500, RankColumns = 200;

    /// <summary>The rows that show how far a sound cell may lie from its fit.</summary>
    public const int Repair = 256;

    /// <summary>The detector is calibrated on at least this many held-out rows, if it has them.</summary>
    public const int DetectorHeldOut = 2000;

    /// <summary>The rows that place the detector's local centres, and those in which it looks for groups.</summary>
    public const int DetectorCenters = 1024, DetectorGroups = 256;

    /// <summary>The default voters learn from about this many rows, which bounds the time of a prediction.</summary>
    public const int Voters = 6144;

    /// <summary>
    /// A predictor's folds stop at this many held-out rows; with the costly kernel voter, at the second.
    /// </summary>
    public const int Blend = 5000, BlendWithKernel = 1000;

    /// <summary>The rows from which the kernel voter's metric and a regressor's flag are learned.</summary>
    public const int Metric = 1200;

    /// <summary>A regressor's flag first keeps this many, so that the metric's own sample is still random.</summary>
    public const int Gradients = 4096;

    /// <summary>
    /// The rows of a monitor's history that give each feature's range, and those that give its factors.
    /// </summary>
    public const int HistoryRanges = 256, HistoryFactors = 1000;

    /// <summary>The places at which the detector tests whether neighbouring rows are alike.</summary>
    public const int Order = 512;

    /// <summary>
    /// A monitor learns from the latest rows of a longer history: 2^23 cells, or at least 20,000 rows.
    /// </summary>
    public static int History(int features) => Math.Max(20_000, (1 << 23) / Math.Max(features, 8));

    /// <summary>A threshold spends about 2e9 operations on scoring rows.</summary>
    public static int Threshold(double flopsPerRow) => (int)Math.Clamp(2e9 / flopsPerRow, 1024, MostScored);

    /// <summary>The rows of a threshold with only this long: 2e9 operations a second, and always a few.</summary>
    public static int HurriedThreshold(double flopsPerRow, TimeSpan left) => (int)Math.Clamp(
        2e9 * left.TotalSeconds / flopsPerRow, Math.Clamp(1e7 / flopsPerRow, 24, 128), MostScored);

    /// <summary>
    /// The rows for a threshold alone, once the solve has found the variances: an eighth, within limits.
    /// </summary>
    public static int ThresholdAlone(int rows, int quota) =>
        Math.Min(quota, Math.Max(2048, Math.Min(rows / 8, quota / 2)));

    /// <summary>The rows that a flag's filler regresses on its coordinates. Very long rows are fewer.</summary>
    public static int Filler(int dimension, int features) =>
        Math.Clamp((1 << 22) / features, 40 + (8 * dimension), 240 + (8 * dimension));

    /// <summary>The rows that weigh the levels of PCA's filler: about 2,048 cells.</summary>
    public static int FillerTest(int features) => Math.Clamp(2048 / features, 32, 80);

    /// <summary>The rows that show a predictor's fences, skew and fills: about 2^21 cells.</summary>
    public static int Taming(int features) => Math.Clamp((1 << 21) / Math.Max(features, 1), 256, 4096);

    /// <summary>The rows on which two views try out their scaling, size and ridge: about 2^19 cells.</summary>
    public static int Views(int features) => Math.Clamp((1 << 19) / Math.Max(features, 1), 400, 5000);

    /// <summary>The rows from which completion learns its fills: fewer than usual if they are long.</summary>
    public static int Completion(int features) => Math.Clamp((1 << 20) / features, 512, Covariance);

    /// <summary>The corpus that a shortener learns from: 20,000 rows, or fewer if they are very long.</summary>
    public static int Corpus(int features) => Math.Clamp((1 << 24) / Math.Max(features, 1), 4096, 20_000);

    /// <summary>The rows that completion solves to see whether a table is of exactly low rank.</summary>
    public static int RankProbe(int features) => Math.Max(200, 4 * features);

    /// <summary>The rows with gaps whose spectrum chooses the levels: up to 2^24 cells.</summary>
    public static int Spectrum(int features) => Math.Max(1, (1 << 24) / features);

    /// <summary>The rows on which clustering compares its graphs.</summary>
    public static int Graphs(int clusters) => Math.Max(800, 60 * clusters);

    /// <summary>The rows that the detector's flag is fitted to. More would barely change it.</summary>
    public static int DetectorFlag(int features) => (int)Math.Clamp(32L * features, 2048, 4096);

    /// <summary>
    /// Those and the held-out rows. Long rows are cut to 2^21 cells, while enough are left to calibrate.
    /// </summary>
    public static int Detector(int features) =>
        Math.Clamp((1 << 21) / features, DetectorHeldOut, DetectorFlag(features) + 2560);

    /// <summary>The first sample under a deadline: two rows a feature, unless the rows are very long.</summary>
    public static int Hurried(int features) =>
        (int)Math.Min(Math.Clamp(2L * features, 256, 1024), Math.Max(64, (1 << 20) / Math.Max(features, 1)));
}
