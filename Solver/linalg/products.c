#include "linalg/products.h"

#include "base/kernel.h"

SVE_SPECIALISED void multiply_rows(const int width, const sve_sparse *matrix, sve_range rows,
                                   const double *restrict x, bool add, double *restrict y)
{
  for (int64_t row = rows.begin; row < rows.end; ++row) {
    double sum[SVE_MAX_WIDTH];
    sve_scale(width, false, 1, add ? y + row * width : sve_zeros, sum);
    for (int64_t k = matrix->start[row]; k < matrix->start[row + 1]; ++k)
      sve_scale(width, true, matrix->value[k], x + matrix->column[k] * width, sum);
    sve_scale(width, false, 1, sum, y + row * width);
  }
}

SVE_CLONED void multiply(int width, const sve_sparse *matrix, sve_range rows, const double *x, bool add,
                         double *y)
{
  SVE_WITH_WIDTH(width, multiply_rows, matrix, rows, x, add, y);
}

void sve_block_product(const sve_sparse *matrix, int width, const double *x, bool add, double *y)
{
  const int n_parts = 8 * omp_get_max_threads();
#pragma omp parallel for schedule(dynamic) if (matrix->start[matrix->n_rows] * width > SVE_PARALLEL_GRAIN)
  for (int part = 0; part < n_parts; ++part)
    multiply(width, matrix, sve_range_part(matrix->n_rows, part, n_parts), x, add, y);
}

sve_status sve_sparse_allocate(sve_context *context, sve_pool *pool, sve_sparse *matrix)
{
  for (int64_t row = 0; row < matrix->n_rows; ++row)
    matrix->start[row + 1] += matrix->start[row];
  const int64_t count = matrix->start[matrix->n_rows];
  matrix->column = SVE_TAKE(pool, count, int64_t);
  matrix->value = SVE_TAKE(pool, count, double);
  return sve_pool_check(context, pool);
}

sve_status sve_sparse_transpose(sve_context *context, sve_pool *pool, const sve_sparse *matrix,
                                sve_sparse *transpose)
{
  int64_t *start = SVE_TAKE(pool, matrix->n_columns + 1, int64_t);
  *transpose = (sve_sparse){.n_rows = matrix->n_columns, .n_columns = matrix->n_rows, .start = start};
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t k = 0; k < matrix->start[matrix->n_rows]; ++k)
    ++start[matrix->column[k] + 1];
  SVE_TRY(sve_sparse_allocate(context, pool, transpose));
  for (int64_t row = 0; row < matrix->n_rows; ++row)
    for (int64_t k = matrix->start[row]; k < matrix->start[row + 1]; ++k) {
      const int64_t place = start[matrix->column[k]]++;
      transpose->column[place] = row;
      transpose->value[place] = matrix->value[k];
    }
  for (int64_t row = transpose->n_rows; row >= 0; --row)
    start[row] = row > 0 ? start[row - 1] : 0;
  return SVE_OK;
}

/* Counts the rows' entries while `product` has no columns, and fills them once it has. `latest` starts at
 * zero, and is 1 + the place of each column's latest entry. */
static void multiply_sparse(const sve_sparse *a, const sve_sparse *b, const int64_t *merged, sve_range rows,
                            int64_t *latest, sve_sparse *product)
{
  int64_t next = product->column ? product->start[rows.begin] : 0;
  for (int64_t row = rows.begin; row < rows.end; ++row) {
    const int64_t first = next;
    for (int64_t j = a->start[row]; j < a->start[row + 1]; ++j)
      for (int64_t k = b->start[a->column[j]]; k < b->start[a->column[j] + 1]; ++k) {
        const int64_t column = merged ? merged[b->column[k]] : b->column[k];
        if (latest[column] <= first)
          latest[column] = ++next;
        if (product->column) {
          product->column[latest[column] - 1] = column;
          product->value[latest[column] - 1] += a->value[j] * b->value[k];
        }
      }
    if (!product->column)
      product->start[row + 1] = next - first;
  }
}

static sve_status multiply_in_parts(sve_context *context, const sve_sparse *a, const sve_sparse *b,
                                    const int64_t *merged, sve_sparse *product)
{
  const int n_parts = a->start[a->n_rows] > SVE_PARALLEL_GRAIN ? omp_get_max_threads() : 1;
  sve_pool scratch = {0};
  int64_t *latest = SVE_TAKE(&scratch, n_parts * product->n_columns, int64_t);
  const sve_status status = sve_pool_check(context, &scratch);
  if (status == SVE_OK) {
#pragma omp parallel for if (n_parts > 1)
    for (int part = 0; part < n_parts; ++part)
      multiply_sparse(a, b, merged, sve_range_part(a->n_rows, part, n_parts),
                      latest + part * product->n_columns, product);
  }
  sve_pool_release(&scratch);
  return status;
}

sve_status sve_sparse_merged_product(sve_context *context, sve_pool *pool, const sve_sparse *a,
                                     const sve_sparse *b, const int64_t *merged, int64_t n_columns,
                                     sve_sparse *product)
{
  *product = (sve_sparse){
      .n_rows = a->n_rows, .n_columns = n_columns, .start = SVE_TAKE(pool, a->n_rows + 1, int64_t)};
  SVE_TRY(sve_pool_check(context, pool));
  SVE_TRY(multiply_in_parts(context, a, b, merged, product));
  SVE_TRY(sve_sparse_allocate(context, pool, product));
  return multiply_in_parts(context, a, b, merged, product);
}

sve_status sve_sparse_product(sve_context *context, sve_pool *pool, const sve_sparse *a, const sve_sparse *b,
                              sve_sparse *product)
{
  return sve_sparse_merged_product(context, pool, a, b, NULL, b->n_columns, product);
}
