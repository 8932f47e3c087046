/* Fits a Lasso to a small sparse matrix, at a tenth of lambda max. */
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>

#include "lariat.h"

static volatile sig_atomic_t cancel;

static void interrupt(int signal) { cancel = signal != 0; }

int main(void) {
    if (lariat_abi_version() != LARIAT_ABI_VERSION) {
        fprintf(stderr, "lariat.h does not match the library\n");
        return 1;
    }
    /* Go's threads need every handler to run on the alternate stack. */
    struct sigaction action = {.sa_handler = interrupt, .sa_flags = SA_ONSTACK};
    sigaction(SIGINT, &action, NULL);

    /* Six rows and three columns, stored by columns. */
    const int64_t offsets[] = {0, 2, 4, 6};
    const int32_t indices[] = {0, 1, 2, 3, 4, 5};
    const double values[] = {1, -1, 1, -1, 1, -1};
    const double y[] = {6, -4, -1, 3, 1.25, 0.75};

    lariat_options options = LARIAT_OPTIONS_INIT;
    options.tol = 1e-10;
    options.cancel = &cancel;

    lariat_error error;
    lariat_matrix x;
    lariat_model *model = NULL;
    double lambda;
    int code = lariat_matrix_wrap(6, 3, 6, offsets, indices, values, &x, &error);
    if (code == LARIAT_OK) {
        code = lariat_lambda_max(x, y, &options, &lambda, &error);
    }
    if (code == LARIAT_OK) {
        lambda /= 10;
        code = lariat_fit(x, y, &options, 1, &lambda, &model, &error);
    }
    if (code != LARIAT_OK) {
        fprintf(stderr, "lariat: %s\n", error.message);
    }
    if (model != NULL) {
        printf("%s at lambda %.4f\nintercept %.4f\n", model->status, model->lambda, model->intercept);
        for (int64_t k = 0; k < model->nonzeros; k++) {
            printf("column %" PRId32 ": %.4f\n", model->index[k], model->value[k]);
        }
    }
    lariat_model_free(model);
    lariat_matrix_free(x);
    return code != LARIAT_OK;
}
