namespace FlagTrick;

/// <summary>How a model's flag was found.</summary>
public enum Method
{
    /// <summary><see cref="NestedPca"/>.</summary>
    Pca = 0,

    /// <summary><see cref="RobustPca"/> or <see cref="RobustTracker"/>.</summary>
    Robust = 1,

    /// <summary><see cref="FlagTrick.Lda"/>.</summary>
    Lda = 2,

    /// <summary><see cref="SpectralClustering"/>.</summary>
    Cluster = 3,

    /// <summary><see cref="KernelEmbedding"/>.</summary>
    Kernel = 4,

    /// <summary><see cref="DomainAdaptation"/>.</summary>
    Adapt = 5,

    /// <summary><see cref="AngularPca"/>.</summary>
    Angular = 6,

    /// <summary><see cref="MatrixCompletion"/>.</summary>
    Complete = 7,

    /// <summary><see cref="GraphEmbedding"/>.</summary>
    Graph = 8,

    /// <summary><see cref="OutlierDetector"/>.</summary>
    Outliers = 9,

    /// <summary><see cref="FlagRegressor"/>'s own flag: nested PCA of the gradients of a kernel fit.</summary>
    Regressor = 10,

    /// <summary><see cref="LowRankPlusSparse"/>.</summary>
    LowRank = 11,

    /// <summary><see cref="PartialLeastSquares"/>.</summary>
    Pls = 12,

    /// <summary><see cref="CanonicalCorrelation"/>.</summary>
    Cca = 13,

    /// <summary><see cref="StreamMonitor"/>.</summary>
    Monitor = 14,

    /// <summary><see cref="EmbeddingShortener"/>.</summary>
    Shorten = 15,
}
