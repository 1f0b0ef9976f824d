#include "estimators/taylor_hood/stokes.h"

#include "linalg/memory.h"

#include <math.h>
#include <stdio.h>

static double velocity_stiffness(const sve_th_space *space, int64_t cell, int a, int b)
{
  return sve_th_cell_stiffness(space, cell, space->basis.stiffness[a][b]);
}

static double pressure_stiffness(const sve_th_space *space, int64_t cell, int q, int r)
{
  return sve_th_cell_stiffness(space, cell, space->basis.pressure_stiffness[q][r]);
}

static double pressure_mass(const sve_th_space *space, int64_t cell, int q, int r)
{
  return space->mesh->volumes[cell] * space->basis.pressure_mass[q][r];
}

static sve_status factor_laplacian(sve_context *context, sve_pool *scratch, const sve_solver_options *options,
                                   sve_stokes *stokes)
{
  enum { USUAL_ITERATIONS = 25 };
  const sve_th_space *space = &stokes->space;
  const int d = space->mesh->dimension;
  sve_solver_options inner = options ? *options : (sve_solver_options){0};
  inner.expected_frames = (inner.expected_frames > 0 ? inner.expected_frames : 1) * d * USUAL_ITERATIONS;
  sve_sparse matrix;
  SVE_TRY(sve_th_assemble(context, scratch, space, &space->velocity, space->n_free, velocity_stiffness, NULL,
                          &matrix));
  return sve_spd_solver_create(context, &matrix, d, space->velocity.positions, &inner, &stokes->laplacian);
}

/* The cell means of k, with -laplace k = 1 and k = 0 on the boundary. */
static sve_status find_permeability(sve_context *context, sve_pool *scratch, sve_stokes *stokes,
                                    double **means)
{
  const sve_th_space *space = &stokes->space;
  const sve_mesh *mesh = space->mesh;
  double *nodal = SVE_TAKE(scratch, space->velocity.count, double);
  *means = SVE_TAKE(scratch, mesh->n_cells, double);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    for (int a = 0; a < sve_th_shape_count(space, cell); ++a) {
      const int64_t node = sve_th_cell_unknowns(&space->velocity, cell)[a];
      nodal[node] += node < space->n_free ? mesh->volumes[cell] * space->basis.mean[a] : 0;
    }
  SVE_TRY(sve_spd_solver_solve(context, stokes->laplacian, 1, nodal));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    double mean = 0;
    for (int a = 0; a < sve_th_shape_count(space, cell); ++a)
      mean += space->basis.mean[a] * nodal[sve_th_cell_unknowns(&space->velocity, cell)[a]];
    const double least = 1e-3 * mesh->volumes[cell] / pressure_stiffness(space, cell, 0, 0); /* h^2 / 1000 */
    (*means)[cell] = fmax(mean, least);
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

static sve_status factor_preconditioner(sve_context *context, sve_pool *scratch, sve_stokes *stokes)
{
  const sve_th_space *space = &stokes->space;
  const sve_th_unknowns *pressure = &space->pressure;
  const int d = space->mesh->dimension;
  const sve_solver_options direct = {.kind = SVE_SOLVER_DIRECT};
  double *permeability = NULL;
  sve_sparse mass, darcy;
  SVE_TRY(find_permeability(context, scratch, stokes, &permeability));
  SVE_TRY(sve_th_assemble(context, scratch, space, pressure, pressure->count, pressure_mass, NULL, &mass));
  SVE_TRY(sve_th_assemble(context, scratch, space, pressure, pressure->count, pressure_stiffness,
                          permeability, &darcy));
  pin_regions(space, &darcy);
  SVE_TRY(sve_spd_solver_create(context, &mass, d, pressure->positions, &direct, &stokes->mass));
  return sve_spd_solver_create(context, &darcy, d, pressure->positions, &direct, &stokes->darcy);
}

/* The least that the job takes: K, and the multigrid that stands in for a factor that does not fit. */
static sve_status check_size(sve_context *context, const sve_mesh *mesh)
{
  static const double bytes_per_entry = 100;
  const double entries = (double)mesh->n_cells * mesh->cell_shape->stokes_entries;
  char job[80];
  snprintf(job, sizeof job, "The Stokes problem on %lld cells", (long long)mesh->n_cells);
  return sve_require_memory(context, entries * bytes_per_entry, job,
                            "Crop, mask or coarsen the data, or use the stress or Poisson estimator.");
}

sve_status sve_stokes_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                             const sve_solver_options *options, sve_stokes *stokes)
{
  SVE_TRY(check_size(context, mesh));
  SVE_TRY(sve_th_space_create(context, pool, mesh, &stokes->space));
  sve_pool scratch = {0};
  sve_status status = factor_laplacian(context, &scratch, options, stokes);
  sve_pool_release(&scratch);
  if (status == SVE_OK)
    status = factor_preconditioner(context, &scratch, stokes);
  sve_pool_release(&scratch);
  return status;
}

void sve_stokes_release(sve_stokes *stokes)
{
  sve_spd_solver_destroy(stokes->laplacian);
  sve_spd_solver_destroy(stokes->mass);
  sve_spd_solver_destroy(stokes->darcy);
  stokes->laplacian = stokes->mass = stokes->darcy = NULL;
}
