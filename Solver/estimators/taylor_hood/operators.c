#include "estimators/taylor_hood/operators.h"

#include "base/kernel.h"

#include <string.h>

/* Row i lists the places in unknowns->of_cell that hold unknown i. */
static sve_status find_uses(sve_context *context, sve_pool *scratch, const sve_th_unknowns *unknowns,
                            int64_t n_slots, sve_sparse *uses)
{
  int64_t *start = uses->start = SVE_TAKE(scratch, unknowns->count + 2, int64_t);
  uses->column = SVE_TAKE(scratch, n_slots, int64_t);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t slot = 0; slot < n_slots; ++slot)
    if (unknowns->of_cell[slot] >= 0)
      ++start[unknowns->of_cell[slot] + 2];
  for (int64_t i = 0; i < unknowns->count; ++i)
    start[i + 2] += start[i + 1];
  for (int64_t slot = 0; slot < n_slots; ++slot)
    if (unknowns->of_cell[slot] >= 0)
      uses->column[start[unknowns->of_cell[slot] + 1]++] = slot;
  return SVE_OK;
}

/* Visits each entry (i, j) once, by rising j: counts it in cursor[i] and stores it if there are columns. The
 * pattern is symmetric, so this leaves every row sorted. */
static void trace_pattern(const sve_th_unknowns *unknowns, const sve_sparse *uses, int64_t *latest,
                          int64_t *cursor, sve_sparse *matrix)
{
  memset(latest, 0, (size_t)matrix->n_rows * sizeof *latest);
  for (int64_t j = 0; j < matrix->n_rows; ++j)
    for (int64_t k = uses->start[j]; k < uses->start[j + 1]; ++k)
      for (int a = 0; a < unknowns->per_cell; ++a) {
        const int64_t i = sve_th_cell_unknowns(unknowns, uses->column[k] / unknowns->per_cell)[a];
        if (i < 0 || i >= matrix->n_rows || latest[i] == j + 1)
          continue;
        latest[i] = j + 1;
        if (matrix->column)
          matrix->column[cursor[i]] = j;
        ++cursor[i];
      }
}

static sve_status assemble(sve_context *context, sve_pool *pool, sve_pool *scratch, const sve_th_space *space,
                           const sve_th_unknowns *unknowns, sve_th_entry entry, const double *weights,
                           sve_sparse *matrix)
{
  const int64_t n = matrix->n_rows;
  sve_sparse uses = {0};
  int64_t *latest = SVE_TAKE(scratch, n, int64_t), *cursor = SVE_TAKE(scratch, n, int64_t);
  matrix->start = SVE_TAKE(pool, n + 1, int64_t);
  SVE_TRY(sve_pool_check(context, pool));
  SVE_TRY(find_uses(context, scratch, unknowns, space->mesh->n_cells * unknowns->per_cell, &uses));
  trace_pattern(unknowns, &uses, latest, cursor, matrix);
  for (int64_t i = 0; i < n; ++i) {
    matrix->start[i + 1] = matrix->start[i] + cursor[i];
    cursor[i] = matrix->start[i];
  }
  matrix->column = SVE_TAKE(pool, matrix->start[n], int64_t);
  matrix->value = SVE_TAKE(pool, matrix->start[n], double);
  SVE_TRY(sve_pool_check(context, pool));
  trace_pattern(unknowns, &uses, latest, cursor, matrix);

  for (int64_t i = 0; i < n; ++i) {
    for (int64_t k = matrix->start[i]; k < matrix->start[i + 1]; ++k)
      cursor[matrix->column[k]] = k;
    for (int64_t k = uses.start[i]; k < uses.start[i + 1]; ++k) {
      const int64_t cell = uses.column[k] / unknowns->per_cell;
      const int a = (int)(uses.column[k] % unknowns->per_cell);
      for (int b = 0; b < unknowns->per_cell; ++b) {
        const int64_t j = sve_th_cell_unknowns(unknowns, cell)[b];
        if (j >= 0 && j < n)
          matrix->value[cursor[j]] += (weights ? weights[cell] : 1) * entry(space, cell, a, b);
      }
    }
  }
  return SVE_OK;
}

sve_status sve_th_assemble(sve_context *context, sve_pool *pool, const sve_th_space *space,
                           const sve_th_unknowns *unknowns, int64_t n, sve_th_entry entry,
                           const double *weights, sve_sparse *matrix)
{
  sve_pool scratch = {0};
  *matrix = (sve_sparse){.n_rows = n, .n_columns = n};
  const sve_status status = assemble(context, pool, &scratch, space, unknowns, entry, weights, matrix);
  sve_pool_release(&scratch);
  return status;
}

/* Adds B x to y, or B^T x. Making B anew in each cell costs less than reading it from memory. */
SVE_SPECIALISED void multiply_fields(int width, const sve_th_space *space, bool transpose,
                                     const double *restrict x, double *restrict y)
{
  const int d = space->mesh->dimension;
  for (int64_t cell = 0; cell < space->mesh->n_cells; ++cell) {
    double local[SVE_TH_CORNERS][3 * SVE_TH_SHAPES];
    sve_th_cell_divergence(space, cell, local);
    const int64_t *nodes = sve_th_cell_unknowns(&space->velocity, cell);
    const int64_t *corners = sve_th_cell_unknowns(&space->pressure, cell);
    const int n_shapes = sve_th_shape_count(space, cell);
    for (int a = 0; a < n_shapes; ++a)
      for (int j = 0; j < d; ++j)
        for (int q = 0; q < space->basis.n_corners; ++q) {
          const int64_t row = corners[q] * width, column = (nodes[a] * d + j) * width;
          const double *from = &x[transpose ? row : column], entry = local[q][d * a + j];
          double *to = &y[transpose ? column : row];
#pragma omp simd
          for (int field = 0; field < width; ++field)
            to[field] += entry * from[field];
        }
  }
}

SVE_CLONED void multiply(const sve_th_space *space, bool transpose, int width, const double *x, double *y)
{
  if (width == 1)
    multiply_fields(1, space, transpose, x, y);
  else if (width == SVE_TH_MAX_WIDTH)
    multiply_fields(SVE_TH_MAX_WIDTH, space, transpose, x, y);
  else
    multiply_fields(width, space, transpose, x, y);
}

void sve_th_divergence(const sve_th_space *space, int width, const double *velocity, double *divergence)
{
  memset(divergence, 0, (size_t)(space->pressure.count * width) * sizeof *divergence);
  multiply(space, false, width, velocity, divergence);
}

void sve_th_gradient(const sve_th_space *space, int width, const double *pressure, double *load)
{
  const int64_t stride = (int64_t)space->mesh->dimension * width;
  memset(load, 0, (size_t)(space->n_free * stride) * sizeof *load);
  multiply(space, true, width, pressure, load);
  memset(&load[space->n_free * stride], 0,
         (size_t)((space->velocity.count - space->n_free) * stride) * sizeof *load);
}
