#include "base/sparse.h"

#include "base/kernel.h"

#include <stdlib.h>

struct sve_triplet {
  int64_t row, column;
  double value;
};

void sve_triplets_add(sve_triplets *triplets, int64_t row, int64_t column, double value)
{
  if (triplets->failed)
    return;
  if (triplets->count == triplets->capacity) {
    triplets->capacity = 2 * triplets->capacity + 4096;
    void *grown = realloc(triplets->entries, (size_t)triplets->capacity * sizeof *triplets->entries);
    triplets->failed = !grown;
    if (!grown)
      return;
    triplets->entries = grown;
  }
  triplets->entries[triplets->count++] = (struct sve_triplet){row, column, value};
}

void sve_triplets_release(sve_triplets *triplets)
{
  free(triplets->entries);
  *triplets = (sve_triplets){0};
}

typedef const struct sve_triplet *entry_pointer;

static int compare_columns(const void *first, const void *second)
{
  const entry_pointer a = *(const entry_pointer *)first, b = *(const entry_pointer *)second;
  return a->column != b->column ? (a->column > b->column) - (a->column < b->column) : (a > b) - (a < b);
}

/* Stable. By counting, unless the columns far outnumber the entries, as in a section's one row. */
static sve_status sort_by_column(sve_context *context, sve_pool *scratch, const sve_triplets *triplets,
                                 int64_t n_columns, entry_pointer *sorted)
{
  enum { COLUMNS_FOR_A_COMPARED_ENTRY = 32 };
  const struct sve_triplet *entries = triplets->entries;
  if (triplets->count * COLUMNS_FOR_A_COMPARED_ENTRY < n_columns) {
    for (int64_t k = 0; k < triplets->count; ++k)
      sorted[k] = &entries[k];
    qsort(sorted, (size_t)triplets->count, sizeof(entry_pointer), compare_columns);
    return SVE_OK;
  }
  int64_t *start = SVE_TAKE(scratch, n_columns + 1, int64_t);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t k = 0; k < triplets->count; ++k)
    ++start[entries[k].column + 1];
  for (int64_t j = 0; j < n_columns; ++j)
    start[j + 1] += start[j];
  for (int64_t k = 0; k < triplets->count; ++k)
    sorted[start[entries[k].column]++] = &entries[k];
  return SVE_OK;
}

/* Sorts by column and then, by counting, by row, which also sums the repeats. */
static sve_status compress(sve_context *context, sve_pool *pool, sve_pool *scratch,
                           const sve_triplets *triplets, sve_sparse *matrix)
{
  if (triplets->failed)
    return sve_out_of_memory(context, (double)triplets->capacity * sizeof *triplets->entries);
  entry_pointer *by_column = SVE_TAKE(scratch, triplets->count, entry_pointer);
  int64_t *cursor = SVE_TAKE(scratch, matrix->n_rows, int64_t);
  int64_t *start = matrix->start = SVE_TAKE(pool, matrix->n_rows + 1, int64_t);
  SVE_TRY(sve_pool_check(context, scratch));
  SVE_TRY(sve_pool_check(context, pool));
  SVE_TRY(sort_by_column(context, scratch, triplets, matrix->n_columns, by_column));

  for (int64_t k = 0; k < triplets->count; ++k) { /* Here cursor is 1 + the row's latest column. */
    const struct sve_triplet *entry = by_column[k];
    start[entry->row + 1] += cursor[entry->row] != entry->column + 1;
    cursor[entry->row] = entry->column + 1;
  }
  for (int64_t i = 0; i < matrix->n_rows; ++i) {
    start[i + 1] += start[i];
    cursor[i] = start[i];
  }
  matrix->column = SVE_TAKE(pool, start[matrix->n_rows], int64_t);
  matrix->value = SVE_TAKE(pool, start[matrix->n_rows], double);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t k = 0; k < triplets->count; ++k) {
    const struct sve_triplet *entry = by_column[k];
    int64_t *next = &cursor[entry->row];
    if (*next == start[entry->row] || matrix->column[*next - 1] != entry->column)
      matrix->column[(*next)++] = entry->column;
    matrix->value[*next - 1] += entry->value;
  }
  return SVE_OK;
}

sve_status sve_triplets_compress(sve_context *context, sve_pool *pool, sve_triplets *triplets, int64_t n_rows,
                                 int64_t n_columns, sve_sparse *matrix)
{
  sve_pool scratch = {0};
  *matrix = (sve_sparse){.n_rows = n_rows, .n_columns = n_columns};
  const sve_status status = compress(context, pool, &scratch, triplets, matrix);
  sve_pool_release(&scratch);
  sve_triplets_release(triplets);
  return status;
}

SVE_SPECIALISED void apply_narrow(const int width, const sve_sparse *matrix, sve_range rows, const double *x,
                                  double *y)
{
  for (int64_t row = rows.begin; row < rows.end; ++row) {
    double sum[9] = {0};
    for (int64_t k = matrix->start[row]; k < matrix->start[row + 1]; ++k)
      sve_scale(width, true, matrix->value[k], &x[matrix->column[k] * width], sum);
    sve_store(width, sum, &y[row * width]);
  }
}

SVE_CLONED void apply_rows(const sve_sparse *matrix, int width, sve_range rows, const double *restrict x,
                           double *restrict y)
{
  switch (width) { /* The widths of scalars, vectors and tensors are unrolled. */
  case 1:
    apply_narrow(1, matrix, rows, x, y);
    return;
  case 2:
    apply_narrow(2, matrix, rows, x, y);
    return;
  case 3:
    apply_narrow(3, matrix, rows, x, y);
    return;
  case 4:
    apply_narrow(4, matrix, rows, x, y);
    return;
  case 9:
    apply_narrow(9, matrix, rows, x, y);
    return;
  }
  for (int64_t row = rows.begin; row < rows.end; ++row)
    for (int c = 0; c < width; ++c) {
      double sum = 0;
      for (int64_t k = matrix->start[row]; k < matrix->start[row + 1]; ++k)
        sum += matrix->value[k] * x[matrix->column[k] * width + c];
      y[row * width + c] = sum;
    }
}

void sve_sparse_apply(const sve_sparse *matrix, int width, const double *x, double *y)
{
#pragma omp parallel if (matrix->n_rows > SVE_PARALLEL_CELLS)
  apply_rows(matrix, width, sve_thread_range(matrix->n_rows), x, y);
}
