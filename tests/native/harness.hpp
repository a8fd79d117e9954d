// A test runner and the assertions that the C++ tests share. A program's arguments choose its groups.
#pragma once

#include <algorithm>
#include <cmath>
#include <source_location>
#include <string>
#include <string_view>

#include <flagtrick.hpp>

using namespace flagtrick;
using Values = std::vector<double>;
using Labels = std::vector<std::int32_t>;
using Where = std::source_location;

bool add_test(const char *group, const char *name, void (*body)());

#define TEST(group, name)                                                                                              \
    static void name();                                                                                                \
    static const bool name##_added = add_test(#group, #name, name);                                                    \
    static void name()

#define CHECK(...) require(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__)

// Names the case at hand in a failure's report.
extern std::string context;

void require(bool condition, const std::string &message, Where where = Where::current());

// The tolerance is absolute below 1 and relative above. Two NaNs are not near.
void check_near(double actual, double expected, double tolerance, Where where = Where::current());
void check_near(std::span<const double> actual, std::span<const double> expected, double tolerance,
                Where where = Where::current());
void check_orthonormal(std::span<const double> basis, std::size_t length, Where where = Where::current());
void check_fails(flagtrick_status status, std::string_view words, const std::function<void()> &call,
                 Where where = Where::current());

// A variable that scripts/test-native sets.
std::string setting(const char *name);

// Seeded rows whose spread falls from feature to feature, in three classes with different means.
struct Table {
    Table(std::int64_t rows, std::int64_t columns, unsigned seed = 1);

    double &at(std::int64_t row, std::int64_t column) { return values[row * columns + column]; }
    Matrix matrix() const { return Matrix(values, rows, columns); }
    Samples samples() const { return {.rows = matrix(), .labels = labels}; }
    Block block(std::int64_t first, std::int64_t count) const;

    std::int64_t rows;
    std::int64_t columns;
    Values values;
    Labels labels;
};
