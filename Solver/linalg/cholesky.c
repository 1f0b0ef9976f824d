#include "linalg/cholesky.h"

#include "base/kernel.h"
#include "linalg/memory.h"
#include "linalg/supernodes.h"

#include <cholmod.h>

_Static_assert(sizeof(SuiteSparse_long) == sizeof(int64_t), "CHOLMOD's long indices must have 64 bits");

/* Measured on two cores. The shares by unknown are for the small supernodes, their zeros and their indices.
 */
static const double flops_per_second = 4e10;
static const sve_cost per_entry = {1.3e-8, 9.5}, per_unknown = {6e-7, 150};
static const double seconds_per_entry_and_side = 5e-11;

sve_cost sve_cholesky_cost(const sve_dissection *dissection, int block, double n_sides)
{
  const double n = dissection->n_unknowns * block, entries = dissection->entries * block * block;
  const double arithmetic = dissection->flops * block * block * block / flops_per_second +
                            entries * n_sides * seconds_per_entry_and_side;
  return (sve_cost){arithmetic + entries * per_entry.seconds + n * per_unknown.seconds,
                    entries * per_entry.bytes + n * per_unknown.bytes};
}

double sve_cholesky_budget(double seconds)
{
  return seconds * flops_per_second;
}

/* The upper triangle of the blocks' pattern. */
static cholmod_sparse pattern_of(sve_pool *pool, const sve_sparse *matrix, int block)
{
  const int64_t n = matrix->n_rows / block;
  int64_t *start = matrix->start, *rows = matrix->column;
  if (block > 1) {
    start = SVE_TAKE(pool, n + 1, int64_t);
    rows = SVE_TAKE(pool, (matrix->start[matrix->n_rows] / (block * block) + n) / 2, int64_t);
    for (int64_t i = 0, count = 0; start && rows && i < n; start[++i] = count)
      for (int64_t k = matrix->start[i * block]; k < matrix->start[i * block + 1]; k += block)
        if (matrix->column[k] <= i * block)
          rows[count++] = matrix->column[k] / block;
  }
  return (cholmod_sparse){.nrow = (size_t)n,
                          .ncol = (size_t)n,
                          .nzmax = start ? (size_t)start[n] : 0,
                          .p = start,
                          .i = rows,
                          .stype = 1,
                          .itype = CHOLMOD_LONG,
                          .xtype = CHOLMOD_PATTERN,
                          .dtype = CHOLMOD_DOUBLE,
                          .packed = true};
}

/* Puts a block in the place of each of the pattern's entries. `order` gets the unknown of each column. */
static sve_status lay_out(sve_context *context, sve_cholesky *self, const cholmod_factor *pattern, int block,
                          int64_t *order)
{
  const int64_t n_nodes = (int64_t)pattern->nsuper, *super = pattern->super, *pi = pattern->pi,
                *px = pattern->px;
  const int64_t *pattern_rows = pattern->s, *permutation = pattern->Perm, n = (int64_t)pattern->n * block;
  int64_t *first_column = SVE_TAKE(&self->pool, n_nodes + 1, int64_t),
          *row_start = SVE_TAKE(&self->pool, n_nodes + 1, int64_t);
  int64_t *value_start = SVE_TAKE(&self->pool, n_nodes + 1, int64_t),
          *rows = SVE_TAKE(&self->pool, pi[n_nodes] * block, int64_t);
  self->slot = SVE_TAKE(&self->pool, n, int64_t);
  SVE_TRY(sve_pool_check(context, &self->pool));
  for (int64_t s = 0; s <= n_nodes; ++s) {
    first_column[s] = super[s] * block;
    row_start[s] = pi[s] * block;
    value_start[s] = px[s] * block * block;
  }
  for (int64_t k = 0; k < pi[n_nodes]; ++k)
    for (int i = 0; i < block; ++i)
      rows[k * block + i] = pattern_rows[k] * block + i;
  for (int64_t k = 0; k < n; ++k)
    self->slot[order[k] = permutation[k / block] * block + k % block] = k;
  self->factor = (sve_substitution){n, n_nodes, first_column, row_start, value_start, .rows = rows};
  return SVE_OK;
}

static sve_status analyze(sve_context *context, sve_cholesky *self, cholmod_sparse matrix, int block,
                          const int64_t *wanted, int64_t *order)
{
  cholmod_common common;
  cholmod_l_start(&common);
  common.print = 0;
  common.supernodal = CHOLMOD_SUPERNODAL;
  /* Every solve reads the zeros of merged supernodes, so they merge freely only until they fill a panel. */
  common.nrelax[0] = 4 / block;
  common.nrelax[1] = 8 / block;
  common.nrelax[2] = 16 / block;
  common.zrelax[0] = 0.3;
  common.zrelax[1] = 0.05;
  common.zrelax[2] = 0.01;
  if (wanted) {
    common.nmethods = 1;
    common.method[0].ordering = CHOLMOD_GIVEN;
  }
  cholmod_factor *pattern = cholmod_l_analyze_p(&matrix, (SuiteSparse_long *)wanted, NULL, 0, &common);
  const sve_status status =
      pattern && pattern->is_super && common.status >= CHOLMOD_OK
          ? lay_out(context, self, pattern, block, order)
          : sve_fail(
                context, SVE_ERR_MEMORY,
                "Out of memory while factoring (CHOLMOD's status is %d). Choose the iterative solver, or "
                "crop, mask or coarsen the data.",
                common.status);
  cholmod_l_free_factor(&pattern, &common);
  cholmod_l_finish(&common);
  return status;
}

static sve_status set_up(sve_context *context, sve_cholesky *self, sve_pool *scratch,
                         const sve_sparse *matrix, int block, const int64_t *wanted, int64_t n_negative)
{
  const int64_t n = matrix->n_rows;
  if (n == 0)
    return SVE_OK;
  int64_t *order = SVE_TAKE(scratch, n, int64_t);
  const cholmod_sparse pattern = pattern_of(scratch, matrix, block);
  SVE_TRY(sve_pool_check(context, scratch));
  SVE_TRY(analyze(context, self, pattern, block, wanted, order));
  sve_substitution *factor = &self->factor;
  const int64_t n_values = factor->value_start[factor->n_supernodes] + SVE_SUPERNODE_PADDING;
  SVE_TRY(sve_require_memory(context, (double)n_values * sizeof(double), "The direct solver",
                             "Choose the iterative solver, or crop, mask or coarsen the data."));
  factor->values = SVE_TAKE(&self->pool, n_values, double);
  bool *negative = n_negative > 0 ? SVE_TAKE(&self->pool, n, bool) : NULL;
  SVE_TRY(sve_pool_check(context, &self->pool));
  for (int64_t i = n - n_negative; negative && i < n; ++i)
    negative[self->slot[i]] = true;
  factor->negative = negative;
  SVE_TRY(sve_substitution_split(context, &self->pool, scratch, factor));
  SVE_TRY(sve_factor_supernodes(context, matrix, order, self->slot, factor));
  return sve_substitution_plan(context, scratch, factor);
}

static sve_status create(sve_context *context, const sve_sparse *matrix, int block, const int64_t *order,
                         int64_t n_negative, sve_cholesky **cholesky)
{
  sve_pool scratch = {0};
  *cholesky = sve_object_create(context, sizeof **cholesky);
  const sve_status status =
      *cholesky ? set_up(context, *cholesky, &scratch, matrix, block, order, n_negative) : SVE_ERR_MEMORY;
  sve_pool_release(&scratch);
  return SVE_DELIVER(status, *cholesky, cholesky, sve_cholesky_destroy);
}

sve_status sve_cholesky_create(sve_context *context, const sve_sparse *matrix, const int64_t *order,
                               sve_cholesky **cholesky)
{
  return create(context, matrix, 1, order, 0, cholesky);
}

sve_status sve_cholesky_create_blocked(sve_context *context, const sve_sparse *matrix, int block,
                                       const int64_t *order, sve_cholesky **cholesky)
{
  return create(context, matrix, block, order, 0, cholesky);
}

sve_status sve_cholesky_create_signed(sve_context *context, const sve_sparse *matrix, const int64_t *order,
                                      int64_t n_negative, sve_cholesky **cholesky)
{
  return create(context, matrix, 1, order, n_negative, cholesky);
}

void sve_cholesky_destroy(sve_cholesky *cholesky)
{
  if (cholesky)
    sve_pool_release(&cholesky->pool);
}

void sve_cholesky_solve(const sve_cholesky *cholesky, int count, int stride, const double *b, double *x,
                        double *work)
{
  const int width = sve_block_width(count);
  const int64_t n = cholesky->factor.n;
#pragma omp parallel for if (n * width > SVE_PARALLEL_GRAIN)
  for (int64_t i = 0; i < n; ++i)
    for (int w = 0; w < width; ++w)
      work[cholesky->slot[i] * width + w] = w < count ? b[i * stride + w] : 0;
  sve_substitute(&cholesky->factor, width, work);
#pragma omp parallel for if (n * width > SVE_PARALLEL_GRAIN)
  for (int64_t i = 0; i < n; ++i)
    for (int w = 0; w < count; ++w)
      x[i * stride + w] = work[cholesky->slot[i] * width + w];
}
