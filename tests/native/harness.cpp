#include "harness.hpp"

#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <random>
#include <sstream>

namespace {

struct Test {
    std::string group;
    const char *name;
    void (*body)();
};

std::vector<Test> &tests() {
    static std::vector<Test> all;
    return all;
}

} // namespace

std::string context;

bool add_test(const char *group, const char *name, void (*body)()) {
    tests().push_back({group, name, body});
    return true;
}

void require(bool condition, const std::string &message, Where where) {
    if (!condition) {
        throw std::logic_error(std::string(where.file_name()) + ":" + std::to_string(where.line()) + ": " + message);
    }
}

void check_near(double actual, double expected, double tolerance, Where where) {
    check_near(Values{actual}, Values{expected}, tolerance, where);
}

void check_near(std::span<const double> actual, std::span<const double> expected, double tolerance, Where where) {
    require(actual.size() == expected.size() && !actual.empty(), "the lengths differ, or are 0", where);
    for (std::size_t index = 0; index < actual.size(); index++) {
        if (!(std::abs(actual[index] - expected[index]) <= tolerance * std::max(1.0, std::abs(expected[index])))) {
            std::ostringstream message;
            message.precision(17);
            message << "value " << index << " is " << actual[index] << ", not " << expected[index];
            require(false, message.str(), where);
        }
    }
}

void check_orthonormal(std::span<const double> basis, std::size_t length, Where where) {
    require(!basis.empty(), "the basis is empty", where);
    for (auto first = basis.begin(); first != basis.end(); first += length) {
        for (auto second = basis.begin(); second != basis.end(); second += length) {
            check_near(std::inner_product(first, first + length, second, 0.0), first == second, 1e-10, where);
        }
    }
}

void check_fails(flagtrick_status status, std::string_view words, const std::function<void()> &call, Where where) {
    try {
        call();
    } catch (const Error &error) {
        const std::string message = error.what();
        require(error.status() == status && message.find(words) != std::string::npos,
                "the failure was " + std::to_string(error.status()) + ": " + message, where);
        return;
    }
    require(false, "the call did not fail", where);
}

std::string setting(const char *name) {
    const char *value = std::getenv(name);
    require(value != nullptr, std::string(name) + " is not set");
    return value;
}

Table::Table(std::int64_t rows, std::int64_t columns, unsigned seed)
    : rows(rows), columns(columns), values(rows * columns), labels(rows) {
    std::mt19937 random(seed);
    std::normal_distribution<double> normal;
    for (std::int64_t row = 0; row < rows; row++) {
        labels[row] = row % 3;
        for (std::int64_t column = 0; column < columns; column++) {
            at(row, column) = normal(random) * (0.1 + 8 * std::pow(0.5, column)) + (column == labels[row] ? 2 : 0);
        }
    }
}

Block Table::block(std::int64_t first, std::int64_t count) const {
    return {.rows = Matrix(std::span(values).subspan(first * columns), count, columns),
            .labels = std::span(labels).subspan(first, count)};
}

int main(int count, char **arguments) {
    int failures = 0;
    for (const std::string &group : std::vector<std::string>(arguments + 1, arguments + count)) {
        int passed = 0;
        for (const Test &test : tests()) {
            if (test.group != group) {
                continue;
            }
            context.clear();
            try {
                test.body();
                passed++;
            } catch (const std::exception &error) {
                std::printf("FAILED %s %s: %s\n", test.name, context.c_str(), error.what());
                failures++;
            }
        }
        std::printf("%s: %d passed\n", group.c_str(), passed);
        std::fflush(stdout);
        failures += passed == 0;
    }
    return failures == 0 && count > 1 ? EXIT_SUCCESS : EXIT_FAILURE;
}
