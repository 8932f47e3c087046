/* Checks the codes and messages that lariat.h promises. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lariat.h"

static lariat_error error;
static int passed, failed;

static void check(int line, int ok) {
    if (!ok) {
        printf("contract.c:%d failed; the last message was \"%s\"\n", line, error.message);
    }
    ok ? passed++ : failed++;
}

#define CHECK(condition) check(__LINE__, condition)
#define EXPECT(call, code, text) CHECK((call) == (code) && strstr(error.message, text) != NULL)

static const int64_t offsets[] = {0, 2, 4};
static const int32_t indices[] = {0, 1, 2, 3};
static const double values[] = {1, -1, 1, -1}, y[] = {5, -3, 3, -1}, lambdas[] = {1.5, 0.5};

static void wrapping(void) {
    lariat_matrix x = 7;
    EXPECT(lariat_matrix_wrap(4, 2, 4, offsets, (int32_t[]){1, 0, 2, 3}, values, &x, &error),
           LARIAT_UNSORTED, "column 0");
    CHECK(x == 0);
    EXPECT(lariat_matrix_wrap(3, 2, 4, offsets, indices, values, &x, &error), LARIAT_BAD_DATA, "range");
    EXPECT(lariat_matrix_wrap(4, 2, 3, offsets, indices, values, &x, &error), LARIAT_BAD_DATA, "offsets");
    EXPECT(lariat_matrix_wrap(1, 1, 1, NULL, NULL, (double[]){NAN}, &x, &error), LARIAT_BAD_DATA, "NaN");
    EXPECT(lariat_matrix_wrap(4, -2, 4, offsets, indices, values, &x, &error), LARIAT_BAD_ARGUMENT, "shape");
    EXPECT(lariat_matrix_wrap(4, 2, 4, offsets, indices, NULL, &x, &error), LARIAT_BAD_ARGUMENT, "values");
    CHECK(lariat_matrix_wrap(4, 2, 4, offsets, indices, values, NULL, NULL) == LARIAT_BAD_ARGUMENT);
}

static void fitting(lariat_matrix x) {
    double products[2];
    CHECK(lariat_scan(x, y, products, &error) == LARIAT_OK && products[0] == 8 && products[1] == 4);

    /* The columns are orthogonal, so each coefficient is (product - 4 lambda) / 2 or zero. */
    lariat_model *path[2];
    CHECK(lariat_fit(x, y, NULL, 2, lambdas, path, &error) == LARIAT_OK && error.message[0] == 0);
    CHECK(path[0]->nonzeros == 1 && fabs(path[0]->value[0] - 1) < 1e-9);
    CHECK(path[1]->nonzeros == 2 && path[1]->index[1] == 1 && fabs(path[1]->value[1] - 1) < 1e-9);
    lariat_model_free(path[0]);
    lariat_model_free(path[1]);

    lariat_options options = LARIAT_OPTIONS_INIT;
    options.cancel = &(int){1};
    EXPECT(lariat_fit(x, y, &options, 2, lambdas, path, &error), LARIAT_INTERRUPTED, "interrupted");
    CHECK(strcmp(path[0]->status, "interrupted") == 0 && path[0]->gap > 0 && path[1] == NULL);
    lariat_model_free(path[0]);

    options = (lariat_options)LARIAT_OPTIONS_INIT;
    options.loss = "logistic";
    /* An error partway leaves the models before it. */
    EXPECT(lariat_fit(x, (double[]){1, 0, 1, 0}, &options, 2, (double[]){0.1, 0}, path, &error),
           LARIAT_SEPARABLE, "separa");
    CHECK(path[0] != NULL && strcmp(path[0]->status, "converged") == 0 && path[1] == NULL);
    lariat_model_free(path[0]);
    options.penalty_factors = (double[]){0, 0};
    EXPECT(lariat_fit(x, (double[]){1, 0, 1, 0}, &options, 1, lambdas, path, &error), LARIAT_SEPARABLE, "separate");
    options.loss = "hinge";
    EXPECT(lariat_fit(x, y, &options, 1, lambdas, path, &error), LARIAT_BAD_ARGUMENT, "hinge");
    options.size = 0;
    EXPECT(lariat_fit(x, y, &options, 1, lambdas, path, &error), LARIAT_BAD_ARGUMENT, "size");
    EXPECT(lariat_fit(x, y, NULL, 2, (double[]){1, 2}, path, &error), LARIAT_BAD_ARGUMENT, "increase");
    EXPECT(lariat_fit(x, y, NULL, 0, lambdas, path, &error), LARIAT_BAD_ARGUMENT, "count");
    EXPECT(lariat_fit(x, NULL, NULL, 1, lambdas, path, &error), LARIAT_BAD_ARGUMENT, "y is NULL");
    CHECK(path[0] == NULL);
}

static void fit_layout(int layout, int64_t nonzeros, const int64_t *starts, const int32_t *places,
                       const void *entries) {
    lariat_matrix x;
    CHECK(lariat_matrix_wrap_layout(layout, 4, 2, nonzeros, starts, places, entries, &x, &error) == LARIAT_OK);
    fitting(x);
    lariat_matrix_free(x);
}

static void layouts(void) {
    const int64_t rows[] = {0, 1, 2, 3, 4};
    const int32_t columns[] = {0, 0, 1, 1};
    const float floats[] = {1, -1, 1, -1};
    fit_layout(LARIAT_BY_ROWS, 4, rows, columns, values);
    fit_layout(LARIAT_BY_ROWS, 8, NULL, NULL, (double[]){1, 0, -1, 0, 0, 1, 0, -1});
    fit_layout(LARIAT_FLOAT32, 4, offsets, indices, floats);
    fit_layout(LARIAT_FLOAT32, 8, NULL, NULL, (float[]){1, -1, 0, 0, 0, 0, 1, -1});
    fit_layout(LARIAT_BY_ROWS | LARIAT_FLOAT32, 4, rows, columns, floats);

    lariat_matrix x = 7;
    EXPECT(lariat_matrix_wrap_layout(4, 4, 2, 4, offsets, indices, values, &x, &error), LARIAT_BAD_ARGUMENT, "layout");
    CHECK(x == 0);
    EXPECT(lariat_matrix_wrap_layout(LARIAT_BY_ROWS, 2, 2, 4, offsets, columns, values, &x, &error),
           LARIAT_UNSORTED, "row 0, column 0: index is repeated");
    EXPECT(lariat_matrix_wrap_layout(LARIAT_BY_ROWS | LARIAT_FLOAT32, 1, 2, 2, NULL, NULL, (float[]){1, NAN}, &x, &error),
           LARIAT_BAD_DATA, "column 1, row 0");
}

static void grids(lariat_matrix x) {
    double grid[2];
    CHECK(lariat_grid(x, y, NULL, 2, 0.25, grid, &error) == LARIAT_OK && grid[0] == 2 && grid[1] == 0.5);

    /* Each column has a variance of a half. */
    lariat_options options = LARIAT_OPTIONS_INIT;
    options.l1_ratio = 0;
    CHECK(lariat_grid(x, y, &options, 2, 0, grid, &error) == LARIAT_OK);
    CHECK(fabs(grid[0] - 100) < 1e-12 && fabs(grid[1] - 0.5e-4) < 1e-16);
    EXPECT(lariat_grid(x, y, NULL, 0, 0, grid, &error), LARIAT_BAD_ARGUMENT, "count");
    EXPECT(lariat_grid(x, y, NULL, 2, 1, grid, &error), LARIAT_BAD_ARGUMENT, "min ratio");
    EXPECT(lariat_grid(x, y, NULL, 2, 0, NULL, &error), LARIAT_BAD_ARGUMENT, "lambdas is NULL");
}

static int near(double got, double want) { return fabs(got - want) < 1e-5; }

static lariat_options tight(const char *loss) {
    lariat_options options = LARIAT_OPTIONS_INIT;
    options.loss = loss;
    options.tol = 1e-12;
    return options;
}

static void outputs(lariat_matrix x) {
    /* The first column's products are 8 and 6, so its norm of 5 shrinks by 2 lambda. */
    const double both[] = {5, -3, 3, -1, 3, -3, 0, 0};
    lariat_options options = tight(NULL);
    options.outputs = 2;
    options.joint = 1;
    options.start = (double[]){1, 0, 1, 0};
    lariat_model *m;
    double lambda;
    CHECK(lariat_lambda_max(x, both, &options, &lambda, &error) == LARIAT_OK && near(lambda, 2.5));
    CHECK(lariat_fit(x, both, &options, 1, lambdas, &m, &error) == LARIAT_OK && m->outputs == 2 && m->nonzeros == 0);
    CHECK(m->output[0].nonzeros == 1 && near(m->output[0].value[0], 1.6) && near(m->output[0].intercept, 1));
    CHECK(m->output[1].index[0] == 0 && near(m->output[1].value[0], 1.2) && m->classes == NULL);
    lariat_model_free(m);

    const double labels[] = {7, 2, 7, 4};
    options = tight("multinomial");
    CHECK(lariat_fit(x, labels, &options, 1, lambdas, &m, &error) == LARIAT_OK && m->outputs == 3);
    CHECK(m->classes[0] == 2 && m->classes[2] == 7 && near(m->output[2].intercept - m->output[0].intercept, log(2)));
    lariat_model_free(m);
    options.offsets = y;
    EXPECT(lariat_fit(x, labels, &options, 1, lambdas, &m, &error), LARIAT_BAD_DATA, "cancel");
    options.offsets = NULL;
    options.outputs = 2;
    EXPECT(lariat_fit(x, labels, &options, 1, lambdas, &m, &error), LARIAT_BAD_ARGUMENT, "3 classes");
}

static void families(lariat_matrix x) {
    lariat_model *m;
    lariat_options options = tight("poisson");
    options.offsets = (double[]){1, 1, 1, 1};
    CHECK(lariat_fit(x, (double[]){1, 2, 3, 2}, &options, 1, lambdas, &m, &error) == LARIAT_OK);
    CHECK(near(m->intercept, log(2) - 1) && m->outputs == 1 && m->output[0].intercept == m->intercept);
    lariat_model_free(m);
    EXPECT(lariat_fit(x, y, &options, 1, lambdas, &m, &error), LARIAT_BAD_DATA, "row 1");

    options = tight("huber"); /* the median deviation is 3 */
    CHECK(lariat_fit(x, y, &options, 1, lambdas, &m, &error) == LARIAT_OK && near(m->huber_delta, 1.345 * 1.482602 * 3));
    lariat_model_free(m);

    options = tight("cox"); /* Efron's risk sets hold 4, 3, 2 and 1 rows */
    options.events = (double[]){1, 1, 1, 1};
    options.ties = "efron";
    CHECK(lariat_fit(x, options.events, &options, 1, lambdas, &m, &error) == LARIAT_OK && near(m->objective, log(24) / 4));
    lariat_model_free(m);

    double lambda;
    options = tight(NULL);
    options.groups = (int32_t[]){9, 9};
    CHECK(lariat_lambda_max(x, y, &options, &lambda, &error) == LARIAT_OK && near(lambda, sqrt(2.5)));
    options.within = 1;
    options.standardize = 1;
    CHECK(lariat_lambda_max(x, y, &options, &lambda, &error) == LARIAT_OK && near(lambda, 2 * sqrt(2)));
}

static void choosing(lariat_matrix x) {
    lariat_model *path[2];
    lariat_options options = tight(NULL);
    options.max_features = 1;
    options.relax = 1;
    options.criterion = "aic";
    options.noise_variance = 2;
    CHECK(lariat_fit(x, y, &options, 2, lambdas, path, &error) == LARIAT_OK && path[1] == NULL);
    /* The residuals are 0, 0, 2 and -2. */
    CHECK(path[0]->relaxed && near(path[0]->value[0], 4) && path[0]->degrees_of_freedom == 1);
    CHECK(near(path[0]->criterion, 4 * log(4 * acos(-1)) + 8.0 / 2 + 2) && path[0]->noise_variance == 2);
    lariat_model_free(path[0]);
    options.criterion = "best";
    EXPECT(lariat_fit(x, y, &options, 2, lambdas, path, &error), LARIAT_BAD_ARGUMENT, "best");
}

static void forking(lariat_matrix x) {
    if (fork() == 0) {
        alarm(10);
        lariat_model *model;
        int code = lariat_fit(x, y, NULL, 1, lambdas, &model, &error);
        lariat_matrix_free(x);
        _exit(code);
    }
    int status;
    CHECK(wait(&status) > 0 && WIFEXITED(status) && WEXITSTATUS(status) == LARIAT_FORKED);
}

static void note(const lariat_progress *state, void *last) { *(lariat_progress *)last = *state; }

static void progress(lariat_matrix x) {
    lariat_progress last = {0};
    lariat_options options = LARIAT_OPTIONS_INIT;
    options.progress = note;
    options.progress_data = &last;
    lariat_model *model;
    CHECK(lariat_fit(x, y, &options, 1, lambdas + 1, &model, &error) == LARIAT_OK);
    CHECK(last.lambda == 0.5 && last.nonzeros == 2 && last.objective == model->objective);
    lariat_model_free(model);
}

static void scoring(void) {
    const double times[] = {1, 2, 3}, risks[] = {0, 0, 0, 2, 0, 1};
    double scores[2];
    lariat_options options = LARIAT_OPTIONS_INIT;
    EXPECT(lariat_score(3, times, &options, NULL, 2, risks, scores, &error), LARIAT_BAD_ARGUMENT, "squared");
    options.loss = "huber";
    EXPECT(lariat_score(3, times, &options, NULL, 2, risks, scores, &error), LARIAT_BAD_ARGUMENT, "huber_delta");
    options.huber_delta = 1;
    CHECK(lariat_score(3, times, &options, NULL, 1, risks, scores, &error) == LARIAT_OK);
    CHECK(fabs(scores[0] - (0.5 + 1.5 + 2.5) / 3) < 1e-12);
    options.loss = "cox";
    EXPECT(lariat_score(3, times, &options, NULL, 2, risks, scores, &error), LARIAT_BAD_ARGUMENT, "events");
    options.events = (double[]){1, 1, 0};
    CHECK(lariat_score(3, times, &options, "loss", 2, risks, scores, &error) == LARIAT_OK);
    CHECK(fabs(scores[0] - log(6) / 3) < 1e-12);
    CHECK(lariat_score(3, times, &options, "c-index", 2, risks, scores, &error) == LARIAT_OK);
    CHECK(scores[0] == 0.5 && fabs(scores[1] - 2.0 / 3) < 1e-12);
    EXPECT(lariat_score(3, times, &options, NULL, 1, (double[]){0, NAN, 0}, scores, &error), LARIAT_BAD_DATA, "NaN");
    EXPECT(lariat_score(3, times, &options, NULL, 1, NULL, scores, &error), LARIAT_BAD_ARGUMENT, "NULL");
    options.events = (double[]){0, 2, 0};
    EXPECT(lariat_score(3, times, &options, NULL, 1, risks, scores, &error), LARIAT_BAD_DATA, "events");
    options.events = (double[]){0, 0, 0};
    EXPECT(lariat_score(3, times, &options, "c-index", 1, risks, scores, &error), LARIAT_BAD_DATA, "pair");
}

int main(void) {
    wrapping();
    layouts();
    lariat_matrix x;
    CHECK(lariat_matrix_wrap(4, 2, 4, offsets, indices, values, &x, &error) == LARIAT_OK);
    fitting(x);
    grids(x);
    outputs(x);
    families(x);
    choosing(x);
    progress(x);
    scoring();
    forking(x);
    lariat_matrix_free(x);
    lariat_matrix_free(x);
    EXPECT(lariat_lambda_max(x, y, NULL, &(double){0}, &error), LARIAT_BAD_ARGUMENT, "freed");
    printf("%d passed, %d failed\n", passed, failed);
    return failed != 0;
}
