/* The Cholesky factor where it is cheap, and conjugate gradients with multigrid where it is not. */
#include "linalg/spd_solver.h"

#include "base/kernel.h"
#include "linalg/cholesky.h"
#include "linalg/krylov.h"
#include "linalg/memory.h"
#include "linalg/multigrid.h"
#include "linalg/single/scalar.h"

#include <math.h>

struct sve_spd_solver {
  sve_pool pool;
  sve_cholesky *cholesky;
  const sve_mesh *grid; /* If its cells are the unknowns, `hierarchy` takes the place of `multigrid`. */
  sve_multigrid *multigrid;
  sve_hierarchy hierarchy;
  sve_sparse matrix;
  bool transient;
  sve_workspace workspace;
};

/* Measured on two cores. */
static sve_cost multigrid_cost(const sve_spd_solver *self, const sve_sparse *matrix, double n_sides)
{
  const double entries = (double)matrix->start[matrix->n_rows];
  return self->grid ? (sve_cost){entries * (6e-8 + 2e-8 * n_sides), entries * 75}
                    : (sve_cost){entries * (2e-7 + 3.5e-8 * n_sides), entries * 80};
}

static sve_status coarsen(sve_context *context, sve_spd_solver *self, const sve_sparse *matrix)
{
  if (!self->grid)
    return sve_multigrid_create(context, matrix, &self->multigrid);
  sve_pool scratch = {0};
  sve_coarse_space boxes;
  sve_status status = sve_coarsen_grid(context, &scratch, self->grid, matrix, &boxes);
  if (status == SVE_OK)
    status = sve_hierarchy_create(context, &self->pool, matrix, &boxes, &self->hierarchy);
  sve_pool_release(&scratch);
  return status;
}

static sve_status set_up_multigrid(sve_context *context, sve_spd_solver *self, const sve_sparse *matrix,
                                   int64_t expected_frames)
{
  const int64_t n = matrix->n_rows;
  SVE_TRY(sve_require_memory(context, multigrid_cost(self, matrix, 1).bytes, "The iterative solver",
                             "Crop, mask or coarsen the data."));
  self->transient = sve_is_transient(multigrid_cost(self, matrix, 1).bytes, expected_frames);
  SVE_TRY(coarsen(context, self, matrix));
  self->matrix = (sve_sparse){n, n, SVE_COPY(&self->pool, matrix->start, n + 1, int64_t),
                              SVE_COPY(&self->pool, matrix->column, matrix->start[n], int64_t),
                              SVE_COPY(&self->pool, matrix->value, matrix->start[n], double)};
  return sve_pool_check(context, &self->pool);
}

static sve_status set_up(sve_context *context, sve_spd_solver *self, sve_pool *scratch,
                         const sve_sparse *matrix, int dimension, const double *positions,
                         sve_solver_options options)
{
  const bool direct = options.kind == SVE_SOLVER_DIRECT;
  const double n_sides = fmax(1, (double)options.expected_frames);
  const sve_cost rival = multigrid_cost(self, matrix, n_sides);
  const double rival_price = direct ? INFINITY : sve_price(rival.seconds, rival.bytes, true);
  sve_dissection dissection = {0};
  SVE_TRY(sve_progress(context, "Ordering", 0));
  const sve_cost ideal =
      sve_cholesky_cost(&(sve_dissection){.n_unknowns = (double)matrix->n_rows}, 1, n_sides);
  if (positions && sve_price(ideal.seconds, ideal.bytes, false) < rival_price)
    SVE_TRY(sve_dissect_matrix(context, scratch, matrix, dimension, positions,
                               sve_cholesky_budget(rival_price), &dissection));
  const sve_cost cost = sve_cholesky_cost(&dissection, 1, n_sides);
  if (!direct && !(dissection.order && sve_price(cost.seconds, cost.bytes, false) < rival_price &&
                   cost.bytes < sve_free_memory() / 4))
    return set_up_multigrid(context, self, matrix, options.expected_frames);
  SVE_TRY(sve_progress(context, "Factoring", 0));
  return sve_cholesky_create(context, matrix, dissection.order, &self->cholesky);
}

static sve_status create(sve_context *context, const sve_mesh *grid, const sve_sparse *matrix, int dimension,
                         const double *positions, const sve_solver_options *options, sve_spd_solver **solver)
{
  sve_pool scratch = {0};
  *solver = sve_object_create(context, sizeof **solver);
  if (*solver)
    (*solver)->grid = grid;
  const sve_status status = *solver ? set_up(context, *solver, &scratch, matrix, dimension, positions,
                                             options ? *options : (sve_solver_options){0})
                                    : SVE_ERR_MEMORY;
  sve_pool_release(&scratch);
  return SVE_DELIVER(status, *solver, solver, sve_spd_solver_destroy);
}

sve_status sve_spd_solver_create(sve_context *context, const sve_sparse *matrix, int dimension,
                                 const double *positions, const sve_solver_options *options,
                                 sve_spd_solver **solver)
{
  return create(context, NULL, matrix, dimension, positions, options, solver);
}

sve_status sve_spd_solver_create_on_grid(sve_context *context, const sve_sparse *matrix, const sve_mesh *grid,
                                         const sve_solver_options *options, sve_spd_solver **solver)
{
  return create(context, grid, matrix, grid->dimension, grid->centers, options, solver);
}

void sve_spd_solver_destroy(sve_spd_solver *solver)
{
  if (!solver)
    return;
  sve_cholesky_destroy(solver->cholesky);
  sve_multigrid_destroy(solver->multigrid);
  sve_pool_release(&solver->workspace.pool);
  sve_pool_release(&solver->pool);
}

bool sve_spd_solver_is_transient(const sve_spd_solver *solver)
{
  return solver->transient;
}

static sve_status iterate(sve_context *context, sve_spd_solver *self, int count, int stride, double *x)
{
  const double tolerance = 1e-8;
  if (self->grid)
    return sve_single_scalar_solve(context, &self->hierarchy, &self->matrix, tolerance, &self->workspace,
                                   count, stride, x);
  return sve_multigrid_solve(context, self->multigrid, &self->matrix, tolerance, &self->workspace, count,
                             stride, x);
}

static sve_status substitute(sve_context *context, sve_spd_solver *self, int count, int stride, double *x)
{
  SVE_TRY(sve_workspace_reserve(context, &self->workspace,
                                self->cholesky->factor.n_slots * sve_block_width(count)));
  sve_cholesky_solve(self->cholesky, count, stride, x, x, self->workspace.data);
  return SVE_OK;
}

sve_status sve_spd_solver_solve(sve_context *context, sve_spd_solver *solver, int width, double *x)
{
  const int most = solver->cholesky ? SVE_MAX_WIDTH : solver->grid ? SVE_SINGLE_LANES : SVE_KRYLOV_LANES;
  for (int done = 0; done < width; done += most)
    SVE_TRY((solver->cholesky ? substitute : iterate)(
        context, solver, width - done < most ? width - done : most, width, x + done));
  return SVE_OK;
}
