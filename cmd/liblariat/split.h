/* The types of the functions that serve Python's Dask estimators. None of this is part of the ABI. */

#ifndef LARIAT_SPLIT_H
#define LARIAT_SPLIT_H

#include "lariat.h"

typedef struct {
    char *data;
    int64_t size;
} split_bytes;

/* Package split describes the fields. */
typedef struct {
    lariat_matrix matrix;
    double *y, *weights;
    int64_t first;
} split_part;

#endif
