// Follows a flag through a sliding window of rows. Each solve starts from the last, and allocates nothing.
//
//     cmake -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build && build/windows
#include <cmath>
#include <iostream>
#include <random>
#include <vector>

#include <flagtrick.hpp>

constexpr int rows = 2000;
constexpr int features = 8;
constexpr int window = 400;

// The rows' main direction turns by one radian from first to last.
std::vector<float> turning_rows() {
    std::mt19937 random(1);
    std::normal_distribution<float> normal;
    std::vector<float> values(rows * features);
    for (int row = 0; row < rows; row++) {
        const float angle = static_cast<float>(row) / rows;
        const float length = 10 * normal(random);
        for (int column = 0; column < features; column++) {
            values[row * features + column] = (column == 2 ? 3.0f : 0.1f) * normal(random);
        }
        values[row * features] += length * std::cos(angle);
        values[row * features + 1] += length * std::sin(angle);
    }
    return values;
}

int main() try {
    const std::vector<float> values = turning_rows();
    const flagtrick::Signature signature(features, {1, 2});
    flagtrick::Workspace workspace;
    std::vector<double> basis(signature.basis_length());

    for (int first = 0; first + window <= rows; first += window / 2) {
        const flagtrick::Matrix recent{std::span(values).subspan(first * features), window, features};
        const flagtrick::Problem problem{.kind = flagtrick::ProblemKind::robust, .samples = {recent}};
        const auto result = flagtrick::solve(problem, signature, basis, workspace, {.warm_start = first > 0});
        std::cout << "from row " << first << ": angle " << std::atan(basis[1] / basis[0]) << " after "
                  << result.iterations << " iterations\n";
    }
} catch (const flagtrick::Error &error) {
    std::cerr << "error: " << error.what() << '\n';
    return 1;
}
