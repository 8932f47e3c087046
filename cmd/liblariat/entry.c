//go:build cgo

/* The public functions. They are in C because a forked child has none of the Go runtime's
 * threads, and would hang on entering it. */

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "_cgo_export.h"

static pid_t loader;

__attribute__((constructor)) static void note_loader(void) { loader = getpid(); }

static int forked(lariat_error *error) {
    if (loader == 0 || getpid() == loader) {
        return 0;
    }
    if (error != NULL) {
        snprintf(error->message, sizeof error->message,
                 "this process was forked after Lariat was loaded, and Go's runtime does not "
                 "survive a fork");
    }
    return 1;
}

int lariat_abi_version(void) { return LARIAT_ABI_VERSION; }

int lariat_matrix_wrap(int64_t rows, int64_t cols, int64_t nonzeros, const int64_t *offsets,
                       const int32_t *indices, const double *values, lariat_matrix *matrix,
                       lariat_error *error) {
    return lariat_matrix_wrap_layout(0, rows, cols, nonzeros, offsets, indices, values, matrix,
                                     error);
}

int lariat_matrix_wrap_layout(int layout, int64_t rows, int64_t cols, int64_t nonzeros,
                              const int64_t *offsets, const int32_t *indices, const void *values,
                              lariat_matrix *matrix, lariat_error *error) {
    if (matrix != NULL) {
        *matrix = 0;
    }
    if (forked(error)) {
        return LARIAT_FORKED;
    }
    return goLariatWrap(layout, rows, cols, nonzeros, (int64_t *)offsets, (int32_t *)indices,
                        (void *)values, matrix, error);
}

void lariat_matrix_free(lariat_matrix matrix) {
    if (!forked(NULL)) {
        goLariatFree(matrix);
    }
}

int lariat_scan(lariat_matrix matrix, const double *vector, double *products, lariat_error *error) {
    if (forked(error)) {
        return LARIAT_FORKED;
    }
    return goLariatScan(matrix, (double *)vector, products, error);
}

int lariat_lambda_max(lariat_matrix matrix, const double *y, const lariat_options *options,
                      double *lambda_max, lariat_error *error) {
    if (forked(error)) {
        return LARIAT_FORKED;
    }
    return goLariatLambdaMax(matrix, (double *)y, (lariat_options *)options, lambda_max, error);
}

int lariat_grid(lariat_matrix matrix, const double *y, const lariat_options *options,
                int64_t count, double min_ratio, double *lambdas, lariat_error *error) {
    if (forked(error)) {
        return LARIAT_FORKED;
    }
    return goLariatGrid(matrix, (double *)y, (lariat_options *)options, count, min_ratio, lambdas,
                        error);
}

int lariat_fit(lariat_matrix matrix, const double *y, const lariat_options *options,
               int64_t count, const double *lambdas, lariat_model **models, lariat_error *error) {
    for (int64_t k = 0; models != NULL && k < count; k++) {
        models[k] = NULL;
    }
    if (forked(error)) {
        return LARIAT_FORKED;
    }
    return goLariatFit(matrix, (double *)y, (lariat_options *)options, count, (double *)lambdas,
                       models, error);
}

int lariat_score(int64_t rows, const double *y, const lariat_options *options, const char *metric,
                 int64_t count, const double *predictions, double *scores, lariat_error *error) {
    if (forked(error)) {
        return LARIAT_FORKED;
    }
    return goLariatScore(rows, (double *)y, (lariat_options *)options, (char *)metric, count,
                         (double *)predictions, scores, error);
}

void lariat_model_free(lariat_model *model) { free(model); }
