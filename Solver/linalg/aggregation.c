#include "linalg/aggregation.h"

#include "base/kernel.h"
#include "base/sets.h"
#include "linalg/products.h"

#include <math.h>

enum { FREE = -1 };

/* An entry is strong if it is negative, and at least this part of the most negative in its row. */
static const double strength = 0.3;
/* Jacobi's weight 4 / (3 rho) for the spectral radius 2 of a Laplacian with unit diagonal. */
static const double damping = 2.0 / 3;

/* Entries under the limit are strong. A row that its diagonal rules has none: smoothing solves it. */
static double strong_limit(const sve_sparse *matrix, int64_t row)
{
  double least = 0, negative = 0, diagonal = 0;
  for (int64_t k = matrix->start[row]; k < matrix->start[row + 1]; ++k) {
    const double value = matrix->value[k];
    least = value < least ? value : least;
    negative += value < 0 ? value : 0;
    diagonal += matrix->column[k] == row ? value : 0;
  }
  return -negative < 0.1 * diagonal ? -INFINITY : strength * least;
}

/* Each unknown whose strong neighbours are all free forms an aggregate with them. */
static int64_t form_aggregates(const sve_sparse *matrix, const double *limit, int64_t *aggregate)
{
  int64_t count = 0;
  for (int64_t row = 0; row < matrix->n_rows; ++row) {
    bool all_free = aggregate[row] == FREE && isfinite(limit[row]);
    for (int64_t k = matrix->start[row]; all_free && k < matrix->start[row + 1]; ++k)
      all_free = matrix->value[k] >= limit[row] || aggregate[matrix->column[k]] == FREE;
    if (!all_free)
      continue;
    for (int64_t k = matrix->start[row]; k < matrix->start[row + 1]; ++k)
      if (matrix->value[k] < limit[row])
        aggregate[matrix->column[k]] = count;
    aggregate[row] = count++;
  }
  return count;
}

/* The others join the aggregate that they are most strongly tied to. */
static int64_t nearest_aggregate(const sve_sparse *matrix, const double *limit, const int64_t *core,
                                 int64_t row)
{
  int64_t nearest = core[row];
  double least = limit[row];
  for (int64_t k = matrix->start[row]; core[row] == FREE && k < matrix->start[row + 1]; ++k)
    if (matrix->value[k] < least && core[matrix->column[k]] != FREE) {
      least = matrix->value[k];
      nearest = core[matrix->column[k]];
    }
  return nearest;
}

/* A row of I - damping D^-1 A, where A keeps its strong entries and its row sums. Returns its length. */
static int64_t smoothing_row(const sve_sparse *matrix, int64_t row, double limit, int64_t *column,
                             double *value)
{
  int64_t count = 1;
  double strong = 0, sum = 0;
  for (int64_t k = matrix->start[row]; k < matrix->start[row + 1]; ++k) {
    sum += matrix->value[k];
    strong -= matrix->value[k] < limit ? matrix->value[k] : 0;
    count += matrix->value[k] < limit;
  }
  if (!column)
    return count;
  *column++ = row;
  *value++ = 1 - damping;
  for (int64_t k = matrix->start[row]; k < matrix->start[row + 1]; ++k)
    if (matrix->value[k] < limit) {
      *column++ = matrix->column[k];
      *value++ = -damping * matrix->value[k] / (strong + fmax(sum, 0));
    }
  return count;
}

static sve_status build(sve_context *context, sve_pool *pool, sve_pool *scratch, const sve_sparse *matrix,
                        sve_sparse *prolongation)
{
  const int64_t n = matrix->n_rows;
  double *limit = SVE_TAKE(scratch, n, double);
  int64_t *core = SVE_TAKE(scratch, n, int64_t);
  sve_sparse smoother = {.n_rows = n, .n_columns = n, .start = SVE_TAKE(scratch, n + 1, int64_t)};
  sve_sparse members = {n, 0, SVE_TAKE(scratch, n + 1, int64_t), SVE_TAKE(scratch, n, int64_t),
                        SVE_TAKE(scratch, n, double)};
  SVE_TRY(sve_pool_check(context, scratch));
#pragma omp parallel for if (n > SVE_PARALLEL_GRAIN)
  for (int64_t row = 0; row < n; ++row) {
    core[row] = FREE;
    limit[row] = strong_limit(matrix, row);
    smoother.start[row + 1] = smoothing_row(matrix, row, limit[row], NULL, NULL);
  }
  members.n_columns = form_aggregates(matrix, limit, core);
  for (int64_t row = 0, count = 0; row < n; members.start[++row] = count) {
    members.column[count] = nearest_aggregate(matrix, limit, core, row);
    members.value[count] = 1;
    count += members.column[count] != FREE;
  }
  SVE_TRY(sve_sparse_allocate(context, scratch, &smoother));
#pragma omp parallel for if (n > SVE_PARALLEL_GRAIN)
  for (int64_t row = 0; row < n; ++row)
    smoothing_row(matrix, row, limit[row], &smoother.column[smoother.start[row]],
                  &smoother.value[smoother.start[row]]);
  return sve_sparse_product(context, pool, &smoother, &members, prolongation);
}

sve_status sve_aggregate(sve_context *context, sve_pool *pool, const sve_sparse *matrix,
                         sve_sparse *prolongation)
{
  sve_pool scratch = {0};
  const sve_status status = build(context, pool, &scratch, matrix, prolongation);
  sve_pool_release(&scratch);
  return status;
}

sve_status sve_aggregate_groups(sve_context *context, sve_pool *pool, const sve_sparse *matrix,
                                const int64_t *groups, sve_sparse *prolongation)
{
  const int64_t n = matrix->n_rows;
  *prolongation = (sve_sparse){n, 0, SVE_TAKE(pool, n + 1, int64_t), SVE_TAKE(pool, n, int64_t),
                               SVE_TAKE(pool, n, double)};
  SVE_TRY(sve_pool_check(context, pool));
  sve_sets_start(n, prolongation->column);
  for (int64_t row = 0; row < n; ++row) {
    const double limit = strong_limit(matrix, row);
    for (int64_t k = matrix->start[row]; k < matrix->start[row + 1]; ++k)
      if (matrix->column[k] < row && groups[matrix->column[k]] == groups[row] && matrix->value[k] < limit)
        sve_sets_join(prolongation->column, row, matrix->column[k]);
    prolongation->start[row + 1] = row + 1;
    prolongation->value[row] = 1;
  }
  prolongation->n_columns = sve_sets_number(n, prolongation->column);
  return SVE_OK;
}
