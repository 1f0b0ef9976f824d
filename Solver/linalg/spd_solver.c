#include "linalg/spd_solver.h"

#include <cholmod.h>
#include <omp.h>

struct sve_spd_solver {
  sve_pool pool;
  cholmod_common common;
  cholmod_factor *factor;
};

static sve_status check(sve_context *context, const cholmod_common *common)
{
  if (common->status == CHOLMOD_NOT_POSDEF)
    return sve_fail(context, SVE_ERR_SINGULAR, "The system is singular. Check the mesh for flat cells.");
  return common->status < 0 ? sve_out_of_memory(context, 8 * common->lnz) : SVE_OK;
}

sve_status sve_spd_solver_create(sve_context *context, const sve_sparse *matrix, int dimension,
                                 const double *positions, const sve_solver_options *options,
                                 sve_spd_solver **solver)
{
  (void)dimension, (void)positions, (void)options;
  sve_spd_solver *self = *solver = sve_object_create(context, sizeof *self);
  if (!self)
    return SVE_ERR_MEMORY;
  cholmod_l_start(&self->common);
  self->common.print = 0;
  self->common.final_ll = true;
  const size_t n = (size_t)matrix->n_rows;
  cholmod_sparse view = {.nrow = n,
                         .ncol = n,
                         .nzmax = (size_t)matrix->start[n],
                         .p = matrix->start,
                         .i = matrix->column,
                         .x = matrix->value,
                         .stype = 1,
                         .itype = CHOLMOD_LONG,
                         .xtype = CHOLMOD_REAL,
                         .packed = true};
  const int levels = omp_get_max_active_levels();
  omp_set_max_active_levels(0);
  self->factor = cholmod_l_analyze(&view, &self->common);
  if (self->factor)
    cholmod_l_factorize(&view, self->factor, &self->common);
  omp_set_max_active_levels(levels);
  const sve_status status =
      self->factor ? check(context, &self->common) : sve_out_of_memory(context, 8.0 * (double)n);
  if (status != SVE_OK) {
    sve_spd_solver_destroy(self);
    *solver = NULL;
  }
  return status;
}

void sve_spd_solver_destroy(sve_spd_solver *solver)
{
  if (!solver)
    return;
  cholmod_l_free_factor(&solver->factor, &solver->common);
  cholmod_l_finish(&solver->common);
  sve_pool_release(&solver->pool);
}

sve_status sve_spd_solver_solve(sve_context *context, sve_spd_solver *solver, int width, double *x)
{
  const size_t n = solver->factor->n, w = (size_t)width;
  cholmod_dense *load = cholmod_l_allocate_dense(n, w, n, CHOLMOD_REAL, &solver->common), *solution = NULL;
  if (load) {
    for (size_t i = 0; i < n * w; ++i)
      ((double *)load->x)[i % w * n + i / w] = x[i];
    solution = cholmod_l_solve(CHOLMOD_A, solver->factor, load, &solver->common);
  }
  for (size_t i = 0; solution && i < n * w; ++i)
    x[i] = ((double *)solution->x)[i % w * n + i / w];
  const sve_status status = solution ? SVE_OK : sve_out_of_memory(context, 8.0 * (double)(n * w));
  cholmod_l_free_dense(&load, &solver->common);
  cholmod_l_free_dense(&solution, &solver->common);
  return status;
}
