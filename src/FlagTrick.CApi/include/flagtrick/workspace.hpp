// The library, its back ends, workspaces and signatures.
#ifndef FLAGTRICK_WORKSPACE_HPP
#define FLAGTRICK_WORKSPACE_HPP

#include <vector>

#include "enums.hpp"
#include "errors.hpp"

namespace flagtrick {

inline flagtrick_library_info describe_library() {
    auto info = detail::sized<flagtrick_library_info>();
    detail::check(flagtrick_library_describe(&info));
    return info;
}

inline flagtrick_backend_info load_backend(BackendKind kind = BackendKind::automatic, const char *path = nullptr) {
    auto info = detail::sized<flagtrick_backend_info>();
    detail::check(flagtrick_backend_load(static_cast<flagtrick_backend_kind>(kind), path, &info));
    return info;
}

struct WorkspaceOptions {
    std::int32_t threads = 0;
    BackendKind backend = BackendKind::automatic;
    const char *backend_path = nullptr;
    std::int64_t max_bytes = 0;

    flagtrick_workspace_options to_c() const {
        auto options = detail::sized<flagtrick_workspace_options>();
        options.threads = threads;
        options.backend = static_cast<flagtrick_backend_kind>(backend);
        options.backend_path = backend_path;
        options.max_bytes = max_bytes;
        return options;
    }
};

// Scratch memory and threads, for one thread at a time. Once it is warm, a solve allocates nothing.
class Workspace : public detail::Handle<flagtrick_workspace> {
public:
    Workspace() : Workspace(WorkspaceOptions{}) {}

    explicit Workspace(const WorkspaceOptions &options) : Handle(open(options.to_c())) {}

    void reserve(std::int64_t bytes) { detail::check(flagtrick_workspace_reserve(get(), bytes)); }

    std::int64_t capacity() const {
        std::int64_t bytes = 0;
        detail::check(flagtrick_workspace_capacity(get(), &bytes));
        return bytes;
    }

private:
    static flagtrick_workspace *open(const flagtrick_workspace_options &options) {
        return create(flagtrick_workspace_create, &options);
    }
};

// The dimension of each level, such as {1, 2, 5}.
using Dimensions = std::vector<std::int32_t>;

class Signature : public detail::Handle<flagtrick_signature> {
public:
    Signature(std::int64_t features, const Dimensions &dimensions, const std::vector<double> &level_weights = {})
        : Handle(create(flagtrick_signature_create, features, dimensions.data(), std::ssize(dimensions),
                        level_weights.data(), std::ssize(level_weights))) {
        detail::check(flagtrick_signature_describe(get(), &info_));
    }

    std::int64_t features() const { return info_.features; }
    std::int64_t dimension() const { return info_.dimension; }
    std::size_t basis_length() const { return static_cast<std::size_t>(info_.dimension * info_.features); }
    std::span<const std::int32_t> dimensions() const { return detail::view(info_.dimensions, info_.levels); }
    std::span<const double> level_weights() const { return detail::view(info_.level_weights, info_.levels); }
    std::span<const double> vector_weights() const { return detail::view(info_.vector_weights, info_.dimension); }

private:
    flagtrick_signature_info info_ = detail::sized<flagtrick_signature_info>();
};

namespace geometry {

inline void orthonormalize(const Signature &signature, std::span<double> basis, Workspace &workspace) {
    detail::check(flagtrick_geometry_orthonormalize(signature.get(), basis.data(), std::ssize(basis), workspace.get()));
}

inline double distance(const Signature &signature, std::span<const double> first, std::span<const double> second,
                       Workspace &workspace) {
    double result = 0;
    detail::check(flagtrick_geometry_distance(signature.get(), first.data(), std::ssize(first), second.data(),
                                              std::ssize(second), workspace.get(), &result));
    return result;
}

inline void principal_angles(std::int64_t features, std::span<const double> first, std::span<const double> second,
                             std::span<double> angles, Workspace &workspace) {
    detail::check(flagtrick_geometry_principal_angles(features, first.data(), std::ssize(first), second.data(),
                                                      std::ssize(second), angles.data(), std::ssize(angles),
                                                      workspace.get()));
}

inline void random(const Signature &signature, std::span<double> basis, Workspace &workspace, std::int32_t seed = 0) {
    detail::check(flagtrick_geometry_random(signature.get(), basis.data(), std::ssize(basis), workspace.get(), seed));
}

} // namespace geometry
} // namespace flagtrick

#endif
