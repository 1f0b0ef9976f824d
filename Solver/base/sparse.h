/* Sparse matrices by rows, as stencils and as linear systems. */
#ifndef SVE_BASE_SPARSE_H
#define SVE_BASE_SPARSE_H

#include "base/pool.h"

typedef struct {
  int64_t n_rows, n_columns;
  int64_t *start; /* Row i is start[i] .. start[i + 1] - 1. */
  int64_t *column;
  double *value;
} sve_sparse;

/* A list of entries that grows. Start from {0}; a failed allocation shows when it is compressed. */
typedef struct {
  int64_t count, capacity;
  struct sve_triplet *entries;
  bool failed;
} sve_triplets;

void sve_triplets_add(sve_triplets *triplets, int64_t row, int64_t column, double value);
void sve_triplets_release(sve_triplets *triplets);
/* Sums repeated entries and sorts each row, into arrays of `pool`. Always releases the triplets. */
sve_status sve_triplets_compress(sve_context *context, sve_pool *pool, sve_triplets *triplets, int64_t n_rows,
                                 int64_t n_columns, sve_sparse *matrix);
/* y = A x, where each entry of x and y has `width` components. */
void sve_sparse_apply(const sve_sparse *matrix, int width, const double *x, double *y);

#endif
