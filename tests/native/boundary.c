/* The mistakes that only a C caller can make. Each gives a status and a message, and the process goes on. */
#include <stdio.h>
#include <string.h>

#include <flagtrick.h>

#define CHECK(condition) check(condition, #condition, __LINE__)
#define OK(call) CHECK((call) == FLAGTRICK_OK)
#define FAILS(status, words, call) CHECK((call) == (status) && strstr(flagtrick_last_error(), words))
#define REFUSED(words, call) FAILS(FLAGTRICK_INVALID_ARGUMENT, words, call)

static const double values[] = {4, 0, 1, -3, 1, 0, 2, -1, 1, -5, 0, -1, 1, 2, 0};
static const flagtrick_matrix rows = {.data = values, .rows = 5, .columns = 3};
static const int32_t dimensions[] = {1, 2};
static flagtrick_workspace *workspace;
static flagtrick_signature *signature;
static flagtrick_model *model;
static flagtrick_samples samples;
static flagtrick_problem problem;
static double basis[6];
static int checks;
static int failures;

static void check(int condition, const char *text, int line) {
    checks++;
    if (!condition) {
        printf("FAILED boundary.c:%d: %s\n  last error: %s\n", line, text, flagtrick_last_error());
        failures++;
    }
}

static void reset(void) {
    samples = (flagtrick_samples){.size = sizeof samples, .rows = rows};
    problem = (flagtrick_problem){.size = sizeof problem, .kind = FLAGTRICK_PROBLEM_ROBUST, .samples = &samples};
}

static flagtrick_status solve(const flagtrick_solve_options *options, flagtrick_solve_result *result) {
    const flagtrick_status status = flagtrick_problem_solve(&problem, signature, basis, 6, workspace, options, result);
    reset();
    return status;
}

static flagtrick_status solve_rows(flagtrick_matrix matrix) {
    samples.rows = matrix;
    return solve(NULL, NULL);
}

static void null_pointers(void) {
    flagtrick_model *none;
    double scores[5];
    REFUSED("problem", flagtrick_problem_solve(NULL, signature, basis, 6, workspace, NULL, NULL));
    REFUSED("basis", flagtrick_problem_solve(&problem, signature, NULL, 6, workspace, NULL, NULL));
    REFUSED("objective", flagtrick_problem_evaluate(&problem, signature, basis, 6, NULL, 0, workspace, NULL));
    REFUSED("samples", flagtrick_model_fit(FLAGTRICK_METHOD_PCA, NULL, NULL, 0, NULL, &none));
    REFUSED("dimensions", flagtrick_model_fit(FLAGTRICK_METHOD_PCA, &samples, NULL, 2, NULL, &none));
    REFUSED("model", flagtrick_model_fit(FLAGTRICK_METHOD_PCA, &samples, NULL, 0, NULL, NULL));
    REFUSED("target", flagtrick_model_fit(FLAGTRICK_METHOD_ADAPT, &samples, NULL, 0, NULL, &none));
    REFUSED("scatters", flagtrick_model_fit(FLAGTRICK_METHOD_GRAPH, &samples, NULL, 0, NULL, &none));
    REFUSED("path", flagtrick_model_load(NULL, &none));
    REFUSED("rows", flagtrick_model_score(model, NULL, scores, 5));
    REFUSED("NULL", flagtrick_model_score(model, &rows, NULL, 5));
    REFUSED("info", flagtrick_model_describe(model, NULL));
    REFUSED("info", flagtrick_library_describe(NULL));
    REFUSED("workspace", flagtrick_workspace_create(NULL, NULL));
    REFUSED("data is NULL", solve_rows((flagtrick_matrix){.rows = 5, .columns = 3}));
    samples.weights_length = 5;
    REFUSED("weights", solve(NULL, NULL));
    problem.kind = FLAGTRICK_PROBLEM_CUSTOM;
    REFUSED("evaluate", solve(NULL, NULL));
}

static void bad_numbers(void) {
    flagtrick_model *none;
    double scores[20];
    REFUSED("-5", solve_rows((flagtrick_matrix){.data = values, .rows = -5, .columns = 3}));
    REFUSED("-3", solve_rows((flagtrick_matrix){.data = values, .rows = 5, .columns = -3}));
    REFUSED("4294967301", solve_rows((flagtrick_matrix){.data = values, .rows = 4294967301, .columns = 3}));
    REFUSED("stride", solve_rows((flagtrick_matrix){.data = values, .rows = 5, .columns = 3, .stride = 2}));
    REFUSED("stride", solve_rows((flagtrick_matrix){.data = values, .rows = 5, .columns = 3, .stride = INT64_MAX}));
    REFUSED("elements", solve_rows((flagtrick_matrix){.data = values, .rows = INT32_MAX, .columns = INT32_MAX}));
    REFUSED("type", solve_rows((flagtrick_matrix){.data = values, .rows = 5, .columns = 3, .type = 2}));
    REFUSED("layout", solve_rows((flagtrick_matrix){.data = values, .rows = 5, .columns = 3, .layout = -1}));
    REFUSED("no rows", solve_rows((flagtrick_matrix){.columns = 3}));
    REFUSED("-6", flagtrick_problem_solve(&problem, signature, basis, -6, workspace, NULL, NULL));
    REFUSED("5 values", flagtrick_problem_solve(&problem, signature, basis, 5, workspace, NULL, NULL));
    REFUSED("-1", solve(&(flagtrick_solve_options){.size = sizeof(flagtrick_solve_options), .tolerance = -1}, NULL));
    REFUSED("99", solve(&(flagtrick_solve_options){.size = sizeof(flagtrick_solve_options), .solver = 99}, NULL));
    REFUSED("99", flagtrick_model_fit(99, &samples, NULL, 0, NULL, &none));
    REFUSED("4 values", flagtrick_model_score(model, &rows, scores, 4));
    REFUSED("15 values", flagtrick_model_transform(model, &rows, scores, 15));
    REFUSED("UTF-8", flagtrick_model_load("\xff", &none));
    problem.kind = 99;
    REFUSED("99", solve(NULL, NULL));
}

static void bad_handles(void) {
    flagtrick_workspace *freed;
    flagtrick_workspace *successor;
    double score;
    OK(flagtrick_workspace_create(NULL, &freed));
    OK(flagtrick_destroy(freed));
    OK(flagtrick_workspace_create(NULL, &successor));
    FAILS(FLAGTRICK_INVALID_HANDLE, "destroyed", flagtrick_workspace_reserve(freed, 1));
    FAILS(FLAGTRICK_INVALID_HANDLE, "destroyed", flagtrick_destroy(freed));
    FAILS(FLAGTRICK_INVALID_HANDLE, "NULL", flagtrick_workspace_reserve(NULL, 1));
    FAILS(FLAGTRICK_INVALID_HANDLE, "another kind", flagtrick_model_score((void *)signature, &rows, &score, 1));
    FAILS(FLAGTRICK_INVALID_HANDLE, "not a handle", flagtrick_model_score((void *)&score, &rows, &score, 1));
    OK(flagtrick_destroy(NULL));

    int64_t bytes = 0;
    OK(flagtrick_workspace_reserve(successor, 100000));
    OK(flagtrick_workspace_capacity(successor, &bytes));
    CHECK(bytes >= 100000);
    OK(flagtrick_destroy(successor));
}

static int refuse_third(void *user, const flagtrick_solve_progress *progress) {
    ++*(int *)user;
    return progress->iteration == 3 ? 42 : 0;
}

static int refuse(void *user) { return user == NULL; }

static void failing_callbacks(void) {
    int calls = 0;
    flagtrick_solve_options options = {.size = sizeof options, .observer = refuse_third, .observer_user = &calls};
    basis[0] = 7;
    FAILS(FLAGTRICK_CALLBACK_FAILED, "observer returned 42", solve(&options, NULL));
    CHECK(calls == 3 && basis[0] == 7);
    samples.rewind = refuse;
    REFUSED("needs both", solve(NULL, NULL));
    OK(solve(NULL, NULL));
}

static void other_versions_of_structs(void) {
    /* What lies beyond an older struct must be neither read nor written. */
    flagtrick_solve_options older = {.max_iterations = 2, .tolerance = -1};
    flagtrick_solve_result result = {.size = offsetof(flagtrick_solve_result, evaluations), .evaluations = -7};
    older.size = offsetof(flagtrick_solve_options, tolerance);
    samples.size = offsetof(flagtrick_samples, weights);
    samples.weights_length = -1;
    OK(solve(&older, &result));
    CHECK(result.iterations == 2 && result.evaluations == -7);
    CHECK(result.size == offsetof(flagtrick_solve_result, evaluations));

    struct {
        flagtrick_solve_options known;
        int64_t added;
    } newer = {.known.size = sizeof newer};
    struct {
        flagtrick_solve_result known;
        int64_t added;
    } newer_result = {.known.size = sizeof newer_result, .added = -7};
    OK(solve(&newer.known, &newer_result.known));
    CHECK(newer_result.known.converged && newer_result.added == 0);
    newer.added = 1;
    REFUSED("beyond", solve(&newer.known, NULL));

    older.size = 0;
    REFUSED("options.size is 0", solve(&older, NULL));
    result.size = (size_t)-8;
    basis[0] = 7;
    REFUSED("result.size", solve(NULL, &result));
    CHECK(basis[0] == 7);
}

int main(void) {
    reset();
    OK(flagtrick_workspace_create(NULL, &workspace));
    OK(flagtrick_signature_create(3, dimensions, 2, NULL, 0, &signature));
    OK(flagtrick_model_fit(FLAGTRICK_METHOD_PCA, &samples, dimensions, 2, NULL, &model));
    null_pointers();
    bad_numbers();
    bad_handles();
    failing_callbacks();
    other_versions_of_structs();
    printf("boundary: %d of %d passed\n", checks - failures, checks);
    return failures != 0;
}
