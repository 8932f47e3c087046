/* Lariat's C interface: the Lasso and its relatives, with a duality gap on every answer.
 *
 * Any function may be called from any thread, and fits may share a matrix. No function
 * changes its input arrays. Within one ABI version names are only added, and structs
 * only gain fields at the end.
 */
#ifndef LARIAT_H
#define LARIAT_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define LARIAT_ABI_VERSION 1

/* The LARIAT_ABI_VERSION that the loaded library was built with. */
int lariat_abi_version(void);

/* What a call returns. */
enum {
    LARIAT_OK = 0,
    LARIAT_STOPPED_SHORT = 1, /* a fit missed its tolerance; the models are still valid */
    LARIAT_INTERRUPTED = 2,   /* the models that were reached are still valid */
    LARIAT_BAD_ARGUMENT = 3,  /* a null pointer, a dead handle or an invalid option */
    LARIAT_BAD_DATA = 4,      /* a fault in the contents of an array */
    LARIAT_UNSORTED = 5,      /* a column's row indices are out of order or repeated */
    LARIAT_SEPARABLE = 6,     /* unpenalised columns separate the classes */
    LARIAT_FORKED = 7,        /* the library was loaded before this process was forked */
    LARIAT_INTERNAL = 8       /* a fault in Lariat, or no memory for the result */
};

/* Receives the reason for a code, as UTF-8. Pass NULL to do without. */
typedef struct {
    char message[512];
} lariat_error;

/* A handle to a checked matrix. Zero is never valid. */
typedef uintptr_t lariat_matrix;

/* Checks a matrix in compressed sparse column form, and borrows its arrays, which must
 * stay alive and unchanged until lariat_matrix_free. offsets has cols + 1 elements.
 * indices and values have nonzeros, and within a column the indices must increase.
 * For a dense column-major matrix, pass NULL for offsets and indices. */
int lariat_matrix_wrap(int64_t rows, int64_t cols, int64_t nonzeros, const int64_t *offsets,
                       const int32_t *indices, const double *values, lariat_matrix *matrix,
                       lariat_error *error);

/* Releases a handle. One that is zero or already released is ignored. */
void lariat_matrix_free(lariat_matrix matrix);

/* Sets products[j] to the dot product of column j with vector. */
int lariat_scan(lariat_matrix matrix, const double *vector, double *products, lariat_error *error);

/* Start from LARIAT_OPTIONS_INIT, which is a Lasso with an intercept. */
typedef struct {
    size_t size;                   /* sizeof(lariat_options) */
    double l1_ratio;               /* from 0 for ridge to 1 for the Lasso */
    const char *loss;              /* "squared" or "logistic"; NULL is "squared" */
    const char *solver;            /* such as "cd"; NULL is "auto" */
    const double *weights;         /* one a row, or NULL */
    const double *penalty_factors; /* one a column, or NULL; 0 is unpenalised, INFINITY excluded */
    const double *lower;           /* one bound a column, or NULL */
    const double *upper;           /* one bound a column, or NULL */
    const double *start;           /* one coefficient a column to start from, or NULL */
    const volatile int *cancel;    /* set *cancel to 1, even in a signal handler, to end the call */
    double tol;                    /* stop at gap <= tol * objective; 0 is 1e-6, or 1e-4 on a path */
    int64_t max_epochs;            /* for each model; 0 is 100,000 */
    uint64_t seed;
    int32_t threads;               /* 0 is every core; changes no result */
    int32_t no_intercept;
} lariat_options;

#define LARIAT_OPTIONS_INIT {sizeof(lariat_options), 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}

/* A fitted model. Only the library allocates one. */
typedef struct {
    double lambda;
    double intercept;
    double objective;
    double gap; /* bounds objective minus the optimum; NaN where no gap exists */
    double epochs;
    int64_t nonzeros;
    const int32_t *index; /* the columns of the non-zero coefficients, increasing */
    const double *value;
    char status[16]; /* "converged", "max_epochs", "interrupted" or "stalled" */
} lariat_model;

/* Sets *lambda_max to the smallest lambda at which every penalised coefficient is zero.
 * y has one element a row. NULL options are the defaults. */
int lariat_lambda_max(lariat_matrix matrix, const double *y, const lariat_options *options,
                      double *lambda_max, lariat_error *error);

/* Fits models[k] at lambdas[k] for each k below count, each starting from the one before.
 * The lambdas must not increase. A model that was not reached is NULL, whatever the code.
 * Logistic loss takes any two values in y, and the greater is the positive class. */
int lariat_fit(lariat_matrix matrix, const double *y, const lariat_options *options,
               int64_t count, const double *lambdas, lariat_model **models, lariat_error *error);

/* Releases a model and its arrays. NULL is ignored. */
void lariat_model_free(lariat_model *model);

#ifdef __cplusplus
}
#endif

#endif
