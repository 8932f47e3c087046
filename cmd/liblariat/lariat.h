/* Lariat's C interface: the Lasso and its relatives, with duality gaps.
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
    LARIAT_UNSORTED = 5,      /* indices are repeated, or out of order within a column */
    LARIAT_SEPARABLE = 6,     /* unpenalised columns separate the classes, or the like: no minimiser */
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

/* The bits of a layout. With neither, a matrix is as lariat_matrix_wrap takes it. */
enum {
    LARIAT_BY_ROWS = 1, /* CSR or row-major: offsets has rows + 1 elements, and indices holds columns */
    LARIAT_FLOAT32 = 2  /* values points to float, and not to double */
};

/* lariat_matrix_wrap for a matrix in any layout, which a single fit reads where it lies. A
 * longer job, such as a path, makes a copy that lasts until lariat_matrix_free. Within a row
 * the indices may come in any order, but may not repeat. Floats are fitted as their exact
 * values, in double arithmetic. */
int lariat_matrix_wrap_layout(int layout, int64_t rows, int64_t cols, int64_t nonzeros,
                              const int64_t *offsets, const int32_t *indices, const void *values,
                              lariat_matrix *matrix, lariat_error *error);

/* Releases a handle. One that is zero or already released is ignored. */
void lariat_matrix_free(lariat_matrix matrix);

/* Sets products[j] to the dot product of column j with vector. */
int lariat_scan(lariat_matrix matrix, const double *vector, double *products, lariat_error *error);

/* The state of a fit at one of its certificates. */
typedef struct {
    double lambda;
    double epochs;
    double objective;
    double gap; /* NaN where no gap exists */
    int64_t nonzeros;
} lariat_progress;

/* Start from LARIAT_OPTIONS_INIT, which is a Lasso with an intercept. */
typedef struct {
    size_t size;                   /* sizeof(lariat_options) */
    double l1_ratio;               /* from 0 for ridge to 1 for the Lasso */
    const char *loss;              /* "squared" (or NULL), "logistic", "huber", "poisson", "multinomial" or "cox" */
    const char *solver;            /* such as "cd"; NULL is "auto" */
    const double *weights;         /* one a row, or NULL */
    const double *penalty_factors; /* one a column, or NULL; 0 is unpenalised, INFINITY excluded */
    const double *lower;           /* one bound a column, or NULL */
    const double *upper;           /* one bound a column, or NULL */
    const double *start;           /* one coefficient a column to start from, output after output, or NULL */
    const volatile int *cancel;    /* set *cancel to 1, even in a signal handler, to end the call */
    double tol;                    /* stop at gap <= tol * objective; 0 is 1e-6, or 1e-4 on a path */
    int64_t max_epochs;            /* for each model; 0 is 100,000 */
    uint64_t seed;
    int32_t threads;               /* 0 is every core; changes no result */
    int32_t no_intercept;

    /* Squared loss: the number of responses, which y holds one after another; 0 is 1.
     * Multinomial: the number of classes, which may be 0 unless there are offsets or a start. */
    int32_t outputs;
    int32_t joint;         /* a column, or a group, enters all the outputs or none */
    const double *offsets; /* added to the predictions: one a row, output after output, or NULL */
    double huber_delta;    /* 0 is 1.345 robust deviations of y less the offsets */
    const double *events;  /* for cox, where y is the time: one a row, 1 for a death and 0 if censored */
    const char *ties;      /* for cox: "breslow" (or NULL) or "efron" */
    const int32_t *groups; /* one label a column, or NULL; a group's columns enter together */
    double within;         /* the share of a group's penalty that falls on its columns one by one */
    int32_t standardize;   /* penalise columns as if they had unit deviation */
    int32_t relax;         /* refit each model's columns without the penalty */
    /* These three are for lariat_fit. With relax, max_features or a criterion, a path's tol of 0 is 5e-8. */
    int64_t max_features;  /* end before a model with more columns than this; 0 is no limit */
    const char *criterion; /* score each model by "aic", "bic" or "ebic"; or NULL */
    double noise_variance; /* for that, under squared or huber loss; 0 estimates it */
    /* lariat_fit calls this, if it is not NULL, at each certificate, on the caller's thread. */
    void (*progress)(const lariat_progress *state, void *data);
    void *progress_data;
} lariat_options;

#define LARIAT_OPTIONS_INIT \
    {sizeof(lariat_options), 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, \
     0, 0}

/* The part of a model that predicts one response or class. */
typedef struct {
    double intercept;
    int64_t nonzeros;
    const int32_t *index;
    const double *value;
} lariat_output;

/* A fitted model. Only the library allocates one. With several outputs, its own intercept
 * and nonzeros are 0. */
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

    int64_t outputs;             /* at least 1 */
    const lariat_output *output; /* one for each response, or for each multinomial class */
    const double *classes;       /* the increasing labels: 2 if logistic, outputs if multinomial; else NULL */
    double huber_delta;          /* the one in use, or 0 */
    double degrees_of_freedom;   /* NaN without options.criterion */
    double criterion;            /* the same; the best model is the first with the least */
    double noise_variance;       /* the one that the criteria share, or NaN */
    int32_t relaxed;             /* 0 despite options.relax if the columns have no minimiser */
} lariat_model;

/* Sets *lambda_max to the smallest lambda at which every penalised coefficient is zero.
 * y has one element a row, for each response. NULL options are the defaults. */
int lariat_lambda_max(lariat_matrix matrix, const double *y, const lariat_options *options,
                      double *lambda_max, lariat_error *error);

/* Fills lambdas[0..count) with the automatic grid, which falls in equal ratios from
 * lambda max. For ridge it falls from a nearly null model, whatever the units of y.
 * min_ratio is the last value over the first, below 1. Zero is 0.01 with fewer rows than
 * columns and otherwise 1e-4; for ridge it ends where the penalty is negligible. */
int lariat_grid(lariat_matrix matrix, const double *y, const lariat_options *options,
                int64_t count, double min_ratio, double *lambdas, lariat_error *error);

/* Fits models[k] at lambdas[k] for each k below count, each starting from the one before.
 * The lambdas must not increase. A model that was not reached is NULL, whatever the code.
 * The others are valid and must be freed, even if a later lambda failed.
 * Logistic loss takes any two values in y, and the greater is the positive class.
 * Multinomial loss takes any values. max_features or a criterion may end the path with LARIAT_OK. */
int lariat_fit(lariat_matrix matrix, const double *y, const lariat_options *options,
               int64_t count, const double *lambdas, lariat_model **models, lariat_error *error);

/* Sets scores[k] for each of count vectors of linear predictions, which lie one after another,
 * have one element a row, and include any offsets. It reads the options' loss, weights,
 * huber_delta, events and ties. metric is "loss" (or NULL), the weighted mean of the huber, poisson
 * or cox loss; or for cox "c-index", Harrell's concordance, which needs a pair of rows to compare. */
int lariat_score(int64_t rows, const double *y, const lariat_options *options, const char *metric,
                 int64_t count, const double *predictions, double *scores, lariat_error *error);

/* Releases a model and its arrays. NULL is ignored. */
void lariat_model_free(lariat_model *model);

#ifdef __cplusplus
}
#endif

#endif
