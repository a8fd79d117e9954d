// The inputs and results that the managed program in Reference/ wrote.
#pragma once

#include <fstream>
#include <map>
#include <sstream>

#include "harness.hpp"

inline std::filesystem::path scratch_file(const char *name) { return std::filesystem::path(setting("SCRATCH")) / name; }

inline const Values &expected(const std::string &name) {
    static const auto all = [] {
        std::map<std::string, Values> lines;
        std::ifstream file(scratch_file("expected.txt"));
        for (std::string line, key, word; std::getline(file, line);) {
            std::istringstream words(line);
            words >> key;
            while (words >> word) {
                lines[key].push_back(std::strtod(word.c_str(), nullptr));
            }
        }
        return lines;
    }();
    context = name;
    require(all.contains(name), "the managed program wrote no such line");
    return all.at(name);
}

template <class... Ranges> Values joined(const Ranges &...ranges) {
    Values all;
    (all.insert(all.end(), ranges.begin(), ranges.end()), ...);
    return all;
}

// Both sides run the same kernels at the same width, so they should differ by next to nothing.
template <class... Ranges> void expect(const std::string &name, const Ranges &...ranges) {
    check_near(joined(ranges...), expected(name), 1e-12);
}

struct Wine {
    static constexpr int features = 13;

    Wine() {
        for (int row = 0; row < count; row++) {
            weights.push_back(1 + row % 3);
        }
        for (std::size_t cell = 0; cell < holes.size(); cell += 11) {
            holes[cell] = NAN;
        }
    }

    const Values values = expected("input.rows");
    const Labels labels{expected("input.labels").begin(), expected("input.labels").end()};
    const std::vector<float> single_values{values.begin(), values.end()};
    const int count = static_cast<int>(labels.size());
    Values holes = values;
    Values weights;
    const Matrix rows{values, count, features};
    const Matrix singles{single_values, count, features};
    const Matrix incomplete{holes, count, features};
    const Matrix first_row{values, 1, features};
    const Samples labelled{.rows = rows, .labels = labels};
    const Samples source{.rows = Matrix(values, 100, features), .labels = std::span(labels).first(100)};
    const Samples target{Matrix(std::span(values).subspan(100 * features), count - 100, features)};
};
