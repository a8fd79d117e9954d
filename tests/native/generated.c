/* Checks generated headers against the library's results. Reference/GeneratedCases.cs writes what it includes and reads.
   It is both C and C++. See scripts/test-generated. */
#include "models.h"

#include <stdio.h>
#include <stdlib.h>

static FILE *numbers;
static long compared;
static double work[1 << 16];

static double next(void) {
    double value = 0;
    if (fread(&value, sizeof value, 1, numbers) != 1) {
        exit(2);
    }
    return value;
}

static void expect(const char *name, double found) {
    const double wanted = next();
    compared++;
    if (!(fabs(found - wanted) <= 1e-5 * (1 + fabs(wanted)))) {
        printf("FAILED: %s gives %g, not %g, at comparison %ld\n", name, found, wanted, compared);
        exit(1);
    }
}

#define ALONE(function, row, result) function(row, result)
#define LENT(function, row, result) function(row, result, work)
#define READ(row, real, features) { for (int j = 0; j < features; j++) row[j] = (real)next(); }

/* After the listed rows comes one with a NaN, which must never look ordinary. */
#define SERVE(function, real, features, rows, type, length, CALL) { \
    static real row[features]; \
    static type result[length]; \
    for (int i = 0; i <= rows; i++) { \
        if (i < rows) READ(row, real, features) else row[0] = NAN; \
        CALL(function, row, result); \
        for (int j = 0; j < length && i < rows; j++) expect(#function, result[j]); \
    } \
    if (result[0] != 1 && !isnan((double)result[0])) exit(3); \
}

#define LABEL(name, features, type, CALL) { \
    static float row[features]; \
    type label; \
    READ(row, float, features) \
    expect(#name "_prediction", CALL(name##_prediction, row, &label)); \
}

#define FOLLOW(name, real, features, rows) { \
    static name##_state state; \
    real row[features], score = 0; \
    double shares[features]; \
    name##_reset(&state); \
    for (int i = 0; i < rows; i++) { \
        READ(row, real, features) \
        const int alarm = name##_update(&state, row, &score); \
        expect(#name "_update", score); \
        expect(#name "'s alarm", alarm); \
        expect(#name "_explain", name##_explain(&state, shares)); \
        for (int j = 0; j < features; j++) expect(#name "'s share", shares[j]); \
        row[features - 1] = INFINITY; \
        if (name##_update(&state, row, &score) != -1) exit(4); \
        if (i == rows * 4 / 5) name##_accept(&state); \
    } \
}

int main(int count, char **arguments) {
    if (count != 2 || !(numbers = fopen(arguments[1], "rb"))) {
        return 2;
    }
#include "checks.h"
    printf("%ld results agree\n", compared);
    return fgetc(numbers) != EOF;
}
