#include "linalg/saddle_solver.h"

#include <cholmod.h>
#include <math.h>
#include <umfpack.h>

struct sve_saddle_solver {
  sve_pool pool;
  int64_t size;
  void *factor;
  double control[UMFPACK_CONTROL];
  double *side, *solution, *work;
  int64_t *indices;
};

static sve_status check(sve_context *context, int64_t code, int64_t size)
{
  if (code == UMFPACK_OK)
    return SVE_OK;
  if (code == UMFPACK_ERROR_out_of_memory || code == UMFPACK_ERROR_ordering_failed)
    return sve_fail(context, SVE_ERR_MEMORY,
                    "Out of memory while factoring %lld unknowns. Crop, mask or coarsen the data.",
                    (long long)size);
  return sve_fail(context, SVE_ERR_SINGULAR,
                  "The system cannot be factored (UMFPACK status %lld). Look for degenerate cells.",
                  (long long)code);
}

/* CHOLMOD's choice of AMD or METIS. UMFPACK can make this call itself, but then leaks if memory runs out. */
static int order(int64_t n, int64_t n_columns, int64_t symmetric, int64_t *start, int64_t *row,
                 int64_t *permutation, void *unused, double estimates[3])
{
  (void)unused;
  if (!symmetric || n != n_columns)
    return false;
  cholmod_common common;
  cholmod_l_start(&common);
  common.print = 0;
  common.supernodal = CHOLMOD_SIMPLICIAL;
  cholmod_sparse pattern = {.nrow = n,
                            .ncol = n,
                            .nzmax = start[n],
                            .p = start,
                            .i = row,
                            .stype = 1,
                            .itype = CHOLMOD_LONG,
                            .xtype = CHOLMOD_PATTERN,
                            .packed = true};
  cholmod_factor *analysis = cholmod_l_analyze(&pattern, &common);
  const bool done = analysis != NULL;
  estimates[0] = 0;
  for (int64_t k = 0; done && k < n; ++k) {
    permutation[k] = ((const int64_t *)analysis->Perm)[k];
    estimates[0] = fmax(estimates[0], (double)((const int64_t *)analysis->ColCount)[k]);
  }
  estimates[1] = common.lnz;
  estimates[2] = common.fl;
  cholmod_l_free_factor(&analysis, &common);
  cholmod_l_finish(&common);
  return done;
}

static sve_status factor(sve_context *context, const sve_sparse *matrix, sve_saddle_solver *solver)
{
  const int64_t n = solver->size = matrix->n_rows;
  solver->side = SVE_TAKE(&solver->pool, n, double);
  solver->solution = SVE_TAKE(&solver->pool, n, double);
  solver->work = SVE_TAKE(&solver->pool, n, double);
  solver->indices = SVE_TAKE(&solver->pool, n, int64_t);
  SVE_TRY(sve_pool_check(context, &solver->pool));

  double *control = solver->control;
  umfpack_dl_defaults(control);
  control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
  control[UMFPACK_ORDERING] = UMFPACK_ORDERING_USER;
  control[UMFPACK_SYM_PIVOT_TOLERANCE] = 0;
  control[UMFPACK_SCALE] = UMFPACK_SCALE_NONE;
  control[UMFPACK_IRSTEP] = 0;
  void *analysis = NULL;
  int64_t code = umfpack_dl_fsymbolic(n, n, matrix->start, matrix->column, matrix->value, order, NULL,
                                      &analysis, control, NULL);
  if (code == UMFPACK_OK)
    code = umfpack_dl_numeric(matrix->start, matrix->column, matrix->value, analysis, &solver->factor,
                              control, NULL);
  umfpack_dl_free_symbolic(&analysis);
  return check(context, code, n);
}

sve_status sve_saddle_solver_create(sve_context *context, const sve_sparse *matrix,
                                    sve_saddle_solver **solver)
{
  *solver = sve_object_create(context, sizeof **solver);
  const sve_status status = *solver ? factor(context, matrix, *solver) : SVE_ERR_MEMORY;
  return SVE_DELIVER(status, *solver, solver, sve_saddle_solver_destroy);
}

void sve_saddle_solver_destroy(sve_saddle_solver *solver)
{
  if (!solver)
    return;
  umfpack_dl_free_numeric(&solver->factor);
  sve_pool_release(&solver->pool);
}

sve_status sve_saddle_solver_solve(sve_context *context, sve_saddle_solver *solver, int width, double *x)
{
  for (int side = 0; side < width; ++side) {
    for (int64_t i = 0; i < solver->size; ++i)
      solver->side[i] = x[i * width + side];
    SVE_TRY(check(context,
                  umfpack_dl_wsolve(UMFPACK_A, NULL, NULL, NULL, solver->solution, solver->side,
                                    solver->factor, solver->control, NULL, solver->indices, solver->work),
                  solver->size));
    for (int64_t i = 0; i < solver->size; ++i)
      x[i * width + side] = solver->solution[i];
  }
  return SVE_OK;
}
