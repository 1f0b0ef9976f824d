/* Conjugate gradients on the pressure with a factor of K, or MINRES on all unknowns with a multigrid. */
#include "estimators/taylor_hood/stokes.h"

#include "base/kernel.h"
#include "linalg/krylov.h"
#include "linalg/products.h"

#include <math.h>
#include <string.h>

/* MINRES measures the whole load, and not only its part that the pressure bears. */
static const double schur_tolerance = 1e-7, minres_tolerance = 1e-8, permeability_tolerance = 1e-2;

static sve_status set_up_laplacian(sve_context *context, sve_pool *scratch, const int64_t *faces,
                                   bool multigrid, sve_stokes *stokes)
{
  sve_th_space *space = &stokes->space;
  if (multigrid) {
    SVE_TRY(sve_th_assemble(context, &stokes->pool, space, SVE_TH_LAPLACIAN, NULL, &stokes->laplacian));
    return sve_multigrid_create(context, &stokes->laplacian, &stokes->multigrid);
  }
  sve_sparse matrix;
  int64_t *order, *nodes = space->velocity.of_cell;
  SVE_TRY(sve_th_assemble(context, scratch, space, SVE_TH_LAPLACIAN, NULL, &matrix));
  SVE_TRY(sve_th_order(context, scratch, space, faces, 1, false, &order));
  SVE_TRY(sve_progress(context, "Factoring", 0));
  SVE_TRY(sve_cholesky_create(context, &matrix, order, &stokes->factor));
  for (int64_t k = 0; k < space->mesh->n_cells * space->velocity.per_cell; ++k)
    if (nodes[k] >= 0 && nodes[k] < space->n_free)
      nodes[k] = stokes->factor->slot[nodes[k]];
  return SVE_OK;
}

/* The cell means of k, with -laplace k = 1 and k = 0 on the boundary. */
static sve_status find_permeability(sve_context *context, sve_pool *scratch, sve_stokes *stokes,
                                    double **means)
{
  const sve_th_space *space = &stokes->space;
  const sve_mesh *mesh = space->mesh;
  double *nodal = SVE_TAKE(scratch, stokes->factor ? stokes->factor->factor.n_slots : space->n_free, double);
  *means = SVE_TAKE(scratch, mesh->n_cells, double);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    for (int a = 0; a < sve_th_shape_count(space, cell); ++a)
      if (sve_th_cell_unknowns(&space->velocity, cell)[a] < space->n_free)
        nodal[sve_th_cell_unknowns(&space->velocity, cell)[a]] += mesh->volumes[cell] * space->basis.mean[a];
  if (stokes->factor)
    sve_substitute(&stokes->factor->factor, 1, nodal);
  else
    SVE_TRY(sve_multigrid_solve(context, stokes->multigrid, &stokes->laplacian, permeability_tolerance,
                                &stokes->workspace, 1, 1, nodal));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    double mean = 0, stiffness;
    for (int a = 0; a < sve_th_shape_count(space, cell); ++a)
      if (sve_th_cell_unknowns(&space->velocity, cell)[a] < space->n_free)
        mean += space->basis.mean[a] * nodal[sve_th_cell_unknowns(&space->velocity, cell)[a]];
    sve_th_cell_stiffness(space, cell, 1, space->basis.pressure_stiffness[0], &stiffness);
    (*means)[cell] = fmax(mean, 1e-3 * mesh->volumes[cell] / stiffness); /* At least h^2 / 1000. */
  }
  return SVE_OK;
}

/* Doubles one diagonal entry in each region, which changes no solution whose load sums to zero there.
 * Unknowns and regions are both numbered by their first cell. */
static void pin_regions(const sve_th_space *space, sve_sparse *matrix)
{
  for (int64_t i = 0, region = 0; i < matrix->n_rows; ++i)
    if (space->pressure_region[i] == region) {
      ++region;
      for (int64_t k = matrix->start[i]; k < matrix->start[i + 1]; ++k)
        matrix->value[k] *= matrix->column[k] == i ? 2 : 1;
    }
}

sve_status sve_stokes_prepare_iteration(sve_context *context, sve_pool *scratch, const int64_t *faces,
                                        bool multigrid, sve_stokes *stokes)
{
  const sve_th_space *space = &stokes->space;
  sve_pool brief = {0};
  const sve_status status = set_up_laplacian(context, &brief, faces, multigrid, stokes);
  sve_pool_release(&brief);
  SVE_TRY(status);
  double *permeability = NULL;
  int64_t *order;
  sve_sparse mass, darcy;
  stokes->region_sums = SVE_TAKE(&stokes->pool, space->mesh->n_regions * (SVE_TH_MAX_WIDTH + 1), double);
  SVE_TRY(sve_th_assemble(context, &stokes->pool, space, SVE_TH_GRADIENT, NULL, &stokes->gradient));
  SVE_TRY(sve_sparse_transpose(context, &stokes->pool, &stokes->gradient, &stokes->divergence));
  SVE_TRY(find_permeability(context, scratch, stokes, &permeability));
  SVE_TRY(sve_th_assemble(context, scratch, space, SVE_TH_MASS, NULL, &mass));
  SVE_TRY(sve_th_assemble(context, scratch, space, SVE_TH_DARCY, permeability, &darcy));
  pin_regions(space, &darcy);
  SVE_TRY(sve_th_order(context, scratch, space, faces, 0, true, &order));
  SVE_TRY(sve_cholesky_create(context, &mass, order, &stokes->mass));
  return sve_cholesky_create(context, &darcy, order, &stokes->darcy);
}

/* The rows of the block and of the iteration's other vectors. */
static int64_t vector_rows(const sve_stokes *stokes)
{
  const int64_t n = sve_stokes_unknowns(&stokes->space);
  return stokes->factor ? n + (SVE_CG_VECTORS - 1) * stokes->space.pressure.count : SVE_MINRES_VECTORS * n;
}

int64_t sve_stokes_iteration_rows(const sve_stokes *stokes)
{
  const int64_t for_laplacian =
      stokes->factor ? stokes->factor->factor.n_slots : sve_multigrid_work_rows(stokes->multigrid);
  return vector_rows(stokes) + stokes->space.mesh->dimension * for_laplacian + stokes->space.pressure.count +
         stokes->mass->factor.n_slots + stokes->darcy->factor.n_slots;
}

static double *work_of(const sve_stokes *stokes, int width)
{
  return stokes->workspace.data + vector_rows(stokes) * width;
}

static void precondition_pressure(void *data, int width, const double *residual, double *z)
{
  const sve_stokes *stokes = data;
  const int64_t size = stokes->space.pressure.count * width;
  double *long_waves = work_of(stokes, width);
  sve_cholesky_solve(stokes->mass, width, width, residual, z, long_waves + size);
  sve_cholesky_solve(stokes->darcy, width, width, residual, long_waves, long_waves + size);
  for (int64_t k = 0; k < size; ++k)
    z[k] += long_waves[k];
}

static void apply_schur(void *data, int width, const double *pressure, double *flow)
{
  const sve_stokes *stokes = data;
  double *velocity = work_of(stokes, width);
  sve_block_product(&stokes->gradient, width, pressure, false, velocity);
  sve_substitute(&stokes->factor->factor, stokes->space.mesh->dimension * width, velocity);
  sve_block_product(&stokes->divergence, width, velocity, false, flow);
}

static void precondition_whole(void *data, int width, const double *residual, double *z)
{
  const sve_stokes *stokes = data;
  const int64_t split = stokes->gradient.n_rows * width;
  sve_multigrid_cycle(stokes->multigrid, stokes->space.mesh->dimension * width, residual, z,
                      work_of(stokes, width));
  precondition_pressure(data, width, residual + split, z + split);
}

static void apply_whole(void *data, int width, const double *x, double *y)
{
  const sve_stokes *stokes = data;
  const int64_t split = stokes->gradient.n_rows * width;
  sve_block_product(&stokes->laplacian, stokes->space.mesh->dimension * width, x, false, y);
  sve_block_product(&stokes->gradient, width, x + split, true, y);
  sve_block_product(&stokes->divergence, width, x, false, y + split);
}

/* Round-off leaves a net flow in each region, which no pressure could remove. */
static void balance_regions(const sve_stokes *stokes, int width, double *flow)
{
  const sve_th_space *space = &stokes->space;
  memset(stokes->region_sums, 0, (size_t)(space->mesh->n_regions * (width + 1)) * sizeof(double));
  for (int64_t i = 0; i < space->pressure.count; ++i)
    for (int field = 0; field <= width; ++field)
      stokes->region_sums[space->pressure_region[i] * (width + 1) + field] +=
          field < width ? flow[i * width + field] : 1;
  for (int64_t i = 0; i < space->pressure.count; ++i) {
    const double *sums = &stokes->region_sums[space->pressure_region[i] * (width + 1)];
    for (int field = 0; field < width; ++field)
      flow[i * width + field] -= sums[field] / sums[width];
  }
}

sve_status sve_stokes_iterate(sve_context *context, sve_stokes *stokes, int width, bool with_velocity)
{
  const int64_t n_pressures = stokes->space.pressure.count, split = stokes->gradient.n_rows * width;
  double *load = stokes->workspace.data, *pressure = load + split, *work = work_of(stokes, width);
  if (stokes->multigrid) {
    balance_regions(stokes, width, pressure);
    return sve_minres(context,
                      &(sve_krylov){sve_stokes_unknowns(&stokes->space), width, stokes, apply_whole,
                                    precondition_whole, .tolerance = minres_tolerance},
                      load);
  }
  /* B K^-1 B^T p = B K^-1 load - source, and then y = K^-1 (load - B^T p). */
  const int sides = stokes->space.mesh->dimension * width;
  memcpy(work, load, (size_t)split * sizeof *work);
  sve_substitute(&stokes->factor->factor, sides, work);
  for (int64_t k = 0; k < n_pressures * width; ++k)
    pressure[k] = -pressure[k];
  sve_block_product(&stokes->divergence, width, work, true, pressure);
  balance_regions(stokes, width, pressure);
  SVE_TRY(sve_conjugate_gradients(context,
                                  &(sve_krylov){n_pressures, width, stokes, apply_schur,
                                                precondition_pressure, .tolerance = schur_tolerance},
                                  pressure));
  if (!with_velocity)
    return SVE_OK;
  sve_block_product(&stokes->gradient, width, pressure, false, work);
  for (int64_t k = 0; k < split; ++k)
    work[k] = load[k] - work[k];
  sve_substitute(&stokes->factor->factor, sides, work);
  memcpy(load, work, (size_t)split * sizeof *work);
  return SVE_OK;
}
