// Graphs, affinities, and the scatters of trace ratios.
#ifndef FLAGTRICK_GRAPHS_HPP
#define FLAGTRICK_GRAPHS_HPP

#include "samples.hpp"

namespace flagtrick {

class Graph : public detail::Handle<flagtrick_graph> {
public:
    using Handle::Handle;

    Graph(std::int64_t nodes, std::span<const std::int32_t> from, std::span<const std::int32_t> to,
          std::span<const double> weights = {})
        : Handle(create(flagtrick_graph_create, nodes, from.data(), std::ssize(from), to.data(), std::ssize(to),
                        weights.data(), std::ssize(weights))) {}

    static Graph from_affinity(const Matrix &affinity, Workspace &workspace) {
        return Graph(create(flagtrick_graph_from_affinity, affinity.get(), workspace.get()));
    }

    static Graph nearest_neighbors(const Samples &samples, std::int32_t neighbors, Workspace &workspace) {
        const flagtrick_samples rows = samples.to_c();
        return Graph(create(flagtrick_graph_nearest_neighbors, &rows, neighbors, workspace.get()));
    }

    std::int64_t count_components() const {
        std::int64_t components = 0;
        detail::check(flagtrick_graph_count_components(get(), &components));
        return components;
    }
};

namespace affinity {

// Returns the width used, which by default is the median distance.
inline double gaussian(const Samples &samples, std::span<double> affinity, Workspace &workspace, double width = 0) {
    const flagtrick_samples rows = samples.to_c();
    detail::check(flagtrick_affinity_gaussian(&rows, affinity.data(), std::ssize(affinity), workspace.get(), &width));
    return width;
}

} // namespace affinity

struct Scatters {
    ScattersKind kind = ScattersKind::lda;
    std::int32_t classes = 0;
    std::int32_t neighbors = 0;
    std::int32_t same_class_neighbors = 0;
    std::int32_t other_class_neighbors = 0;
    const Graph *similarity = nullptr;
    const Graph *penalty = nullptr;

    void build(const Samples &samples, std::span<double> numerator, std::span<double> denominator,
               Workspace &workspace) const {
        const flagtrick_scatters scatters = to_c();
        const flagtrick_samples rows = samples.to_c();
        detail::check(flagtrick_scatters_build(&scatters, &rows, numerator.data(), std::ssize(numerator),
                                               denominator.data(), std::ssize(denominator), workspace.get()));
    }

    flagtrick_scatters to_c() const {
        auto scatters = detail::sized<flagtrick_scatters>();
        scatters.kind = static_cast<flagtrick_scatters_kind>(kind);
        scatters.classes = classes;
        scatters.neighbors = neighbors;
        scatters.same_class_neighbors = same_class_neighbors;
        scatters.other_class_neighbors = other_class_neighbors;
        scatters.similarity = detail::handle_of(similarity);
        scatters.penalty = detail::handle_of(penalty);
        return scatters;
    }
};

} // namespace flagtrick

#endif
