// Times a warm robust solve, or the scoring of one row, through the C++ wrapper. See scripts/bench-native.
#include <algorithm>
#include <cstdio>

#include "table.hpp"

namespace {

const flagtrick::Dimensions levels{1, 2, 5, 10};

// The sorted seconds of each round, after as many rounds to warm up.
template <class Body> std::vector<double> measure(int rounds, Body body) {
    std::vector<double> seconds(rounds);
    for (int round = 0; round < 2 * rounds; round++) {
        const auto start = std::chrono::steady_clock::now();
        body(round);
        seconds[round % rounds] = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    }
    std::ranges::sort(seconds);
    return seconds;
}

void time_solve(const Table &table) {
    const flagtrick::Signature signature(table.features(), levels);
    flagtrick::Workspace workspace;
    std::vector<double> basis(signature.basis_length());
    std::vector<double> center(table.features());
    flagtrick::centers::geometric_median({table.matrix()}, center, workspace);
    const flagtrick::Problem problem{flagtrick::ProblemKind::robust, {.rows = table.matrix(), .center = center}};
    double objective = 0;
    const auto seconds = measure(201, [&](int) { objective = solve(problem, signature, basis, workspace).objective; });
    std::printf("%.9g %.17g\n", seconds[seconds.size() / 2], objective);
}

template <class Body> void print_latency(const char *name, Body body) {
    const std::vector<double> seconds = measure(1000000, body);
    const auto at = [&](double share) { return 1e9 * seconds[static_cast<std::size_t>(share * seconds.size())]; };
    std::printf("%-22s p50 %5.0f ns   p99 %5.0f ns   p99.9 %5.0f ns\n", name, at(0.5), at(0.99), at(0.999));
}

template <class Real> void time_score(const char *name, const flagtrick::Model &model, const Table &table) {
    const std::vector<Real> values(table.values.begin(), table.values.end());
    const std::int64_t features = table.features();
    print_latency(name,
                  [&](int round) { model.score(std::span(values).subspan(round % table.rows * features, features)); });
}

} // namespace

int main(int count, char **arguments) {
    if (count != 3) {
        std::fputs("Usage: bench solve|score FILE.csv\n", stderr);
        return 2;
    }
    const Table table(arguments[2]);
    if (std::string(arguments[1]) == "solve") {
        time_solve(table);
        return 0;
    }
    const auto model = flagtrick::Model::fit(flagtrick::Method::robust, {table.matrix()}, levels);
    std::printf("Build %s, back end %s\n", flagtrick::describe_library().instruction_set,
                flagtrick::load_backend().version);
    time_score<double>("score one row, double", model, table);
    time_score<float>("score one row, float", model, table);
    print_latency("of which the clock", [](int) {});
}
