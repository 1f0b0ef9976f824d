/* Products with sparse matrices. */
#ifndef SVE_LINALG_PRODUCTS_H
#define SVE_LINALG_PRODUCTS_H

#include "base/sparse.h"

/* y = A x, or y += A x if `add`, for a block whose width sve_block_width() has given. */
void sve_block_product(const sve_sparse *matrix, int width, const double *x, bool add, double *y);

/* Takes `column` and `value` from `pool`, once start[i + 1] holds the length of row i. */
sve_status sve_sparse_allocate(sve_context *context, sve_pool *pool, sve_sparse *matrix);
sve_status sve_sparse_transpose(sve_context *context, sve_pool *pool, const sve_sparse *matrix,
                                sve_sparse *transpose);
/* A B, with rows in no order. */
sve_status sve_sparse_product(sve_context *context, sve_pool *pool, const sve_sparse *a, const sve_sparse *b,
                              sve_sparse *product);
/* The same, with column j of B added into column merged[j] of `n_columns`. */
sve_status sve_sparse_merged_product(sve_context *context, sve_pool *pool, const sve_sparse *a,
                                     const sve_sparse *b, const int64_t *merged, int64_t n_columns,
                                     sve_sparse *product);

#endif
