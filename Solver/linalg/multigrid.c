/* A cycle with a forward Gauss-Seidel sweep before the coarse correction and a backward one after it. Each
 * thread sweeps its own part of the rows. Memory traffic sets the time, so the matrices are kept in single
 * precision, which a preconditioner can afford; the cycle stays symmetric. */
#include "linalg/multigrid.h"

#include "base/kernel.h"
#include "linalg/aggregation.h"
#include "linalg/cholesky.h"
#include "linalg/products.h"

#include <math.h>

enum { MAX_LEVELS = 32, COARSEST_SIZE = 1500 };

typedef struct {
  int64_t *start;
  struct entry {
    uint32_t column;
    float value;
  } * entries;
} compact;

/* With the diagonal D, the matrix is scale (D + swept + rest): `swept` is what a forward sweep has updated.
 */
typedef struct {
  int64_t n, n_coarse;
  int n_parts;
  double scale;
  double *inverse_pivot; /* Of D, raised in rows that lean on other parts. */
  compact swept, rest;   /* `rest` takes that rise back. */
  compact prolongation, restriction;
} level;

struct sve_multigrid {
  sve_pool pool;
  int n_levels;
  level levels[MAX_LEVELS];
  sve_cholesky *coarsest;
};

/* sum += factor (row of the matrix) x */
SVE_SPECIALISED void add_row(const int width, const compact *matrix, int64_t row, double factor,
                             const double *x, double *sum)
{
  for (int64_t k = matrix->start[row]; k < matrix->start[row + 1]; ++k)
    sve_scale(width, true, factor * matrix->entries[k].value, x + (int64_t)matrix->entries[k].column * width,
              sum);
}

typedef enum { SWEEP_FORWARD, FIND_RESIDUAL, RESTRICT, PROLONG, SWEEP_BACKWARD } step;

typedef struct {
  const double *b;
  double *x, *spare, *coarse_b, *coarse_x;
} vectors;

/* From the corrected x in `spare`. The lower entries within the part are `swept`, the upper ones in `rest`.
 */
SVE_SPECIALISED void sweep_backward(const int width, const level *grid, sve_range rows, vectors v)
{
  const double *const sources[2] = {v.spare, v.x};
  for (int64_t row = rows.end - 1; row >= rows.begin; --row) {
    double sum[SVE_MAX_WIDTH];
    sve_scale(width, false, 1 / grid->scale, v.b + row * width, sum);
    add_row(width, &grid->swept, row, -1, v.spare, sum);
    for (int64_t k = grid->rest.start[row + 1] - 1; k >= grid->rest.start[row]; --k) {
      const int64_t column = grid->rest.entries[k].column;
      const double *other = sources[(column > row) & (column < rows.end)] + column * width;
      sve_scale(width, true, -grid->rest.entries[k].value, other, sum);
    }
    sve_scale(width, false, grid->inverse_pivot[row], sum, v.x + row * width);
  }
}

SVE_SPECIALISED void take_step(const int width, const level *grid, step kind, sve_range rows, vectors v)
{
  const double per_scale = 1 / grid->scale;
  if (kind == SWEEP_FORWARD)
    for (int64_t row = rows.begin; row < rows.end; ++row) {
      double sum[SVE_MAX_WIDTH];
      sve_scale(width, false, per_scale, v.b + row * width, sum);
      add_row(width, &grid->swept, row, -1, v.x, sum);
      sve_scale(width, false, grid->inverse_pivot[row], sum, v.x + row * width);
    }
  else if (kind == PROLONG)
    for (int64_t row = rows.begin; row < rows.end; ++row) {
      double sum[SVE_MAX_WIDTH];
      sve_scale(width, false, 1, v.x + row * width, sum);
      add_row(width, &grid->prolongation, row, 1, v.coarse_x, sum);
      sve_scale(width, false, 1, sum, v.spare + row * width);
    }
  else if (kind == SWEEP_BACKWARD)
    sweep_backward(width, grid, rows, v);
  else {
    const compact *matrix = kind == RESTRICT ? &grid->restriction : &grid->rest;
    const double *from = kind == RESTRICT ? v.spare : v.x, factor = kind == RESTRICT ? 1 : -grid->scale;
    double *to = kind == RESTRICT ? v.coarse_b : v.spare;
    for (int64_t row = rows.begin; row < rows.end; ++row) {
      double sum[SVE_MAX_WIDTH];
      sve_scale(width, false, 1, sve_zeros, sum);
      add_row(width, matrix, row, 1, from, sum);
      sve_scale(width, false, factor, sum, to + row * width);
    }
  }
}

SVE_CLONED void step_part(int width, const level *grid, step kind, sve_range rows, const vectors *v)
{
  SVE_WITH_WIDTH(width, take_step, grid, kind, rows, *v);
}

static void take_steps(int width, const level *grid, step first, step last, const vectors *v)
{
#pragma omp parallel if (grid->n_parts > 1)
  for (step kind = first; kind <= last; ++kind) {
#pragma omp for
    for (int part = 0; part < grid->n_parts; ++part)
      step_part(width, grid, kind,
                sve_range_part(kind == RESTRICT ? grid->n_coarse : grid->n, part, grid->n_parts), v);
  }
}

static void cycle(const sve_multigrid *self, int depth, int width, const double *b, double *x, double *work)
{
  if (depth == self->n_levels) {
    sve_cholesky_solve(self->coarsest, width, width, b, x, work);
    return;
  }
  const level *grid = &self->levels[depth];
  const vectors v = {b, x, work, work + grid->n * width, work + (grid->n + grid->n_coarse) * width};
  take_steps(width, grid, SWEEP_FORWARD, RESTRICT, &v);
  cycle(self, depth + 1, width, v.coarse_b, v.coarse_x, v.coarse_x + grid->n_coarse * width);
  take_steps(width, grid, PROLONG, SWEEP_BACKWARD, &v);
}

void sve_multigrid_cycle(const sve_multigrid *multigrid, int width, const double *b, double *x, double *work)
{
  cycle(multigrid, 0, width, b, x, work);
}

int64_t sve_multigrid_work_rows(const sve_multigrid *multigrid)
{
  int64_t rows = multigrid->coarsest->factor.n_slots;
  for (int depth = 0; depth < multigrid->n_levels; ++depth)
    rows += multigrid->levels[depth].n + 2 * multigrid->levels[depth].n_coarse;
  return rows;
}

/* Takes the entries, once start[i + 1] holds the length of row i. */
static sve_status allocate(sve_context *context, sve_pool *pool, int64_t n_rows, compact *matrix)
{
  for (int64_t row = 0; row < n_rows; ++row)
    matrix->start[row + 1] += matrix->start[row];
  matrix->entries = SVE_TAKE(pool, matrix->start[n_rows], struct entry);
  return sve_pool_check(context, pool);
}

static sve_status compress(sve_context *context, sve_pool *pool, const sve_sparse *matrix, compact *copy)
{
  copy->start = SVE_TAKE(pool, matrix->n_rows + 1, int64_t);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t row = 0; row < matrix->n_rows; ++row)
    copy->start[row + 1] = matrix->start[row + 1] - matrix->start[row];
  SVE_TRY(allocate(context, pool, matrix->n_rows, copy));
  for (int64_t k = 0; k < matrix->start[matrix->n_rows]; ++k)
    copy->entries[k] = (struct entry){(uint32_t)matrix->column[k], (float)matrix->value[k]};
  return SVE_OK;
}

/* Counts a row's entries while the level has none, and fills them once it has. Half of the coupling to other
 * parts goes on the pivot, which makes the sweeps converge for any positive definite matrix. */
static void split_row(const sve_sparse *matrix, int64_t row, sve_range part, level *grid)
{
  compact *halves[2] = {&grid->swept, &grid->rest};
  const bool counting = !grid->rest.entries;
  int64_t count[2] = {0};
  double diagonal = 0, rise = 0;
  for (int64_t k = matrix->start[row]; k <= matrix->start[row + 1]; ++k) {
    const bool last = k == matrix->start[row + 1];
    const int64_t column = last ? row : matrix->column[k];
    const double value = last ? -rise : matrix->value[k] / grid->scale;
    const int half = column < part.begin || column >= row;
    if (column < part.begin || column >= part.end)
      rise += fabs(value) / 2;
    if (column == row && !last)
      diagonal = value;
    else if (value != 0 && counting)
      ++halves[half]->start[row + 1];
    else if (value != 0)
      halves[half]->entries[halves[half]->start[row] + count[half]++] =
          (struct entry){(uint32_t)column, (float)value};
  }
  grid->inverse_pivot[row] = 1 / (diagonal + rise);
}

static void split_rows(const sve_sparse *matrix, level *grid)
{
#pragma omp parallel for if (grid->n_parts > 1)
  for (int part = 0; part < grid->n_parts; ++part) {
    const sve_range rows = sve_range_part(grid->n, part, grid->n_parts);
    for (int64_t row = rows.begin; row < rows.end; ++row)
      split_row(matrix, row, rows, grid);
  }
}

static sve_status make_smoother(sve_context *context, sve_pool *pool, const sve_sparse *matrix, level *grid)
{
  const int64_t n = grid->n = matrix->n_rows, useful_parts = 1 + matrix->start[n] / SVE_PARALLEL_GRAIN;
  grid->n_parts = useful_parts < omp_get_max_threads() ? (int)useful_parts : omp_get_max_threads();
  for (int64_t k = 0; k < matrix->start[n]; ++k)
    grid->scale = matrix->value[k] > grid->scale ? matrix->value[k] : grid->scale;
  grid->inverse_pivot = SVE_TAKE(pool, n, double);
  grid->swept.start = SVE_TAKE(pool, n + 1, int64_t);
  grid->rest.start = SVE_TAKE(pool, n + 1, int64_t);
  SVE_TRY(sve_pool_check(context, pool));
  split_rows(matrix, grid);
  SVE_TRY(allocate(context, pool, n, &grid->swept));
  SVE_TRY(allocate(context, pool, n, &grid->rest));
  split_rows(matrix, grid);
  return SVE_OK;
}

/* The coarse matrix, P^T A P, lies in `coarse_pool`. */
static sve_status add_level(sve_context *context, sve_multigrid *self, sve_pool *scratch,
                            const sve_sparse *matrix, sve_pool *coarse_pool, sve_sparse *coarse)
{
  level *grid = &self->levels[self->n_levels++];
  sve_sparse prolongation, restriction, half;
  SVE_TRY(make_smoother(context, &self->pool, matrix, grid));
  SVE_TRY(sve_aggregate(context, scratch, matrix, &prolongation));
  SVE_TRY(sve_sparse_transpose(context, scratch, &prolongation, &restriction));
  SVE_TRY(compress(context, &self->pool, &prolongation, &grid->prolongation));
  SVE_TRY(compress(context, &self->pool, &restriction, &grid->restriction));
  SVE_TRY(sve_sparse_product(context, scratch, &restriction, matrix, &half));
  grid->n_coarse = restriction.n_rows;
  return sve_sparse_product(context, coarse_pool, &half, &prolongation, coarse);
}

static sve_status set_up(sve_context *context, sve_multigrid *self, sve_pool *coarse_pool, sve_sparse matrix)
{
  if (matrix.n_rows > UINT32_MAX)
    return sve_fail(context, SVE_ERR_INPUT,
                    "Multigrid on one process takes at most 2^32 unknowns. Distribute the data, or crop it.");
  while (matrix.n_rows > COARSEST_SIZE && self->n_levels < MAX_LEVELS) {
    SVE_TRY(sve_progress(context, "Coarsening", 1 - 1 / (1.0 + self->n_levels)));
    const sve_sparse fine = matrix;
    sve_pool scratch = {0};
    const sve_status status = add_level(context, self, &scratch, &fine, coarse_pool, &matrix);
    sve_pool_release(&scratch);
    SVE_TRY(status);
  }
  return sve_cholesky_create(context, &matrix, NULL, &self->coarsest);
}

sve_status sve_multigrid_create(sve_context *context, const sve_sparse *matrix, sve_multigrid **multigrid)
{
  sve_pool coarse_pool = {0};
  *multigrid = sve_object_create(context, sizeof **multigrid);
  const sve_status status = *multigrid ? set_up(context, *multigrid, &coarse_pool, *matrix) : SVE_ERR_MEMORY;
  sve_pool_release(&coarse_pool);
  return SVE_DELIVER(status, *multigrid, multigrid, sve_multigrid_destroy);
}

void sve_multigrid_destroy(sve_multigrid *multigrid)
{
  if (!multigrid)
    return;
  sve_cholesky_destroy(multigrid->coarsest);
  sve_pool_release(&multigrid->pool);
}
