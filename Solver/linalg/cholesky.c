#include "linalg/cholesky.h"

#include "base/kernel.h"
#include "linalg/memory.h"
#include "linalg/signed_factor.h"

#include <cholmod.h>
#include <sve/solver.h>

struct sve_cholmod {
  cholmod_common common;
  cholmod_factor *factor;
};

_Static_assert(sizeof(SuiteSparse_long) == sizeof(int64_t), "CHOLMOD's long indices must have 64 bits");

/* Measured on two cores. The shares by unknown are for the small supernodes, their zeros and their indices.
 */
static const double flops_per_second = 4e10;
static const sve_cost per_entry = {2e-8, 10.5}, per_unknown = {2e-6, 360};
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

static sve_status check(sve_context *context, const cholmod_common *common, bool succeeded)
{
  if (common->status == CHOLMOD_NOT_POSDEF)
    return sve_fail(
        context, SVE_ERR_SINGULAR,
        "The linear system is singular to working precision. Check the mesh for cells that are nearly flat.");
  if (succeeded && common->status >= CHOLMOD_OK)
    return SVE_OK;
  return sve_fail(context, SVE_ERR_MEMORY,
                  "Out of memory while factoring (CHOLMOD's status is %d). Choose the iterative solver, or "
                  "crop, mask or coarsen the data.",
                  common->status);
}

/* CHOLMOD 3 asks OpenMP for four threads in every supernode, whatever the user allows, and they fight those
 * of the BLAS. So it runs in a team that uses up its limit of threads. A BLAS built on OpenMP sees the team,
 * and stays on one thread; after omp_set_max_active_levels(0) it would wait for ever for threads that it
 * counted on. */
static bool factor_in_full_team(cholmod_sparse *matrix, struct sve_cholmod *cholmod)
{
  if (omp_get_level() > 0) /* The caller's team serves, and OpenMP allows no limit within it. */
    return cholmod_l_factorize(matrix, cholmod->factor, &cholmod->common);
  bool succeeded = false;
#pragma omp teams num_teams(1) thread_limit(omp_get_max_threads())
#pragma omp parallel
#pragma omp master
  succeeded = cholmod_l_factorize(matrix, cholmod->factor, &cholmod->common);
  return succeeded;
}

static sve_status make_room(sve_context *context, cholmod_sparse *matrix, struct sve_cholmod *cholmod)
{
  cholmod_factor *factor = cholmod->factor;
  const double numbers = (double)factor->xsize + (double)factor->maxcsize + 2 * (double)matrix->nzmax;
  SVE_TRY(sve_require_memory(context, numbers * sizeof(double), "The direct solver",
                             "Choose the iterative solver, or crop, mask or coarsen the data."));
  SVE_TRY(check(context, &cholmod->common,
                cholmod_l_change_factor(CHOLMOD_REAL, true, true, true, true, factor, &cholmod->common)));
  sve_prepare_array(factor->x, factor->xsize * sizeof(double));
  return SVE_OK;
}

static sve_status factor_with_signs(sve_context *context, sve_cholesky *self, const sve_sparse *matrix,
                                    int64_t n_negative)
{
  bool *negative = SVE_TAKE(&self->pool, matrix->n_rows, bool);
  SVE_TRY(sve_pool_check(context, &self->pool));
  for (int64_t i = matrix->n_rows - n_negative; i < matrix->n_rows; ++i)
    negative[self->slot[i]] = true;
  self->factor.negative = negative;
  return sve_factor_with_signs(context, matrix, self->cholmod->factor->Perm, self->slot, &self->factor);
}

static sve_status set_up(sve_context *context, sve_cholesky *self, const sve_sparse *matrix,
                         const int64_t *order, int64_t n_negative)
{
  const int64_t n = matrix->n_rows;
  self->slot = SVE_TAKE(&self->pool, n, int64_t);
  self->cholmod = SVE_TAKE(&self->pool, 1, struct sve_cholmod);
  if (!self->cholmod)
    return sve_pool_check(context, &self->pool);
  cholmod_common *common = &self->cholmod->common;
  cholmod_l_start(common);
  SVE_TRY(sve_pool_check(context, &self->pool));
  if (n == 0)
    return SVE_OK;
  common->print = 0;
  common->supernodal = CHOLMOD_SUPERNODAL;
  common->quick_return_if_not_posdef = true;
  common->nrelax[0] = 16; /* Each supernode costs CHOLMOD several calls to the system, so small ones merge. */
  common->nrelax[1] = 32;
  common->zrelax[0] = 0.5;
  if (order) {
    common->nmethods = 1;
    common->method[0].ordering = CHOLMOD_GIVEN;
  }
  cholmod_sparse view = {.nrow = (size_t)n,
                         .ncol = (size_t)n,
                         .nzmax = (size_t)matrix->start[n],
                         .p = matrix->start,
                         .i = matrix->column,
                         .x = matrix->value,
                         .stype = 1,
                         .itype = CHOLMOD_LONG,
                         .xtype = CHOLMOD_REAL,
                         .dtype = CHOLMOD_DOUBLE,
                         .packed = true};
  const cholmod_factor *factor = self->cholmod->factor =
      cholmod_l_analyze_p(&view, (SuiteSparse_long *)order, NULL, 0, common);
  if (!factor || !factor->is_super)
    return check(context, common, false);
  SVE_TRY(make_room(context, &view, self->cholmod));
  if (n_negative == 0)
    SVE_TRY(check(context, common, factor_in_full_team(&view, self->cholmod)));
  cholmod_l_free_work(common);
  for (int64_t k = 0; k < n; ++k)
    self->slot[((const int64_t *)factor->Perm)[k]] = k;
  self->factor = (sve_substitution){.n = n,
                                    .n_supernodes = (int64_t)factor->nsuper,
                                    .first_column = factor->super,
                                    .row_start = factor->pi,
                                    .value_start = factor->px,
                                    .rows = factor->s,
                                    .values = factor->x};
  if (n_negative > 0)
    SVE_TRY(factor_with_signs(context, self, matrix, n_negative));
  return sve_substitution_plan(context, &self->pool, &self->factor);
}

sve_status sve_cholesky_create(sve_context *context, const sve_sparse *matrix, const int64_t *order,
                               sve_cholesky **cholesky)
{
  return sve_cholesky_create_signed(context, matrix, order, 0, cholesky);
}

sve_status sve_cholesky_create_signed(sve_context *context, const sve_sparse *matrix, const int64_t *order,
                                      int64_t n_negative, sve_cholesky **cholesky)
{
  *cholesky = sve_object_create(context, sizeof **cholesky);
  const sve_status status =
      *cholesky ? set_up(context, *cholesky, matrix, order, n_negative) : SVE_ERR_MEMORY;
  return SVE_DELIVER(status, *cholesky, cholesky, sve_cholesky_destroy);
}

void sve_cholesky_destroy(sve_cholesky *cholesky)
{
  if (!cholesky)
    return;
  if (cholesky->cholmod) {
    cholmod_l_free_factor(&cholesky->cholmod->factor, &cholesky->cholmod->common);
    cholmod_l_finish(&cholesky->cholmod->common);
  }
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
