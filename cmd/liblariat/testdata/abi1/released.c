/* A program built on the first release's header, which lies beside it and must never change. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lariat.h"

int main(void) {
    /* The options end at a page that cannot be read, so the library may not look past their size. */
    const long page = sysconf(_SC_PAGESIZE);
    char *pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED || mprotect(pages + page, page, PROT_NONE) != 0) {
        perror("released.c");
        return 1;
    }
    lariat_options *options = (lariat_options *)(pages + page) - 1;
    *options = (lariat_options)LARIAT_OPTIONS_INIT;
    options->penalty_factors = (double[]){1, 0.5};

    /* The columns are orthogonal, so each coefficient is (product - 4 lambda factor) / 2. */
    const double values[] = {1, -1, 0, 0, 0, 0, 1, -1}, y[] = {5, -3, 3, -1}, lambda = 0.5;
    lariat_error error = {""};
    lariat_matrix x;
    lariat_model *m = NULL;
    int ok = lariat_abi_version() == LARIAT_ABI_VERSION &&
             lariat_matrix_wrap(4, 2, 8, NULL, NULL, values, &x, &error) == LARIAT_OK &&
             lariat_fit(x, y, options, 1, &lambda, &m, &error) == LARIAT_OK &&
             m->lambda == lambda && fabs(m->intercept - 1) < 1e-9 && m->nonzeros == 2 && m->index[1] == 1 &&
             fabs(m->value[0] - 3) < 1e-9 && fabs(m->value[1] - 1.5) < 1e-9 && strcmp(m->status, "converged") == 0;
    printf("the released header %s%s\n", ok ? "works" : "fails: ", error.message);
    lariat_model_free(m);
    return !ok;
}
