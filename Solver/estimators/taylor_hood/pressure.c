/* The parts of the pressure's preconditioner. */
#include "estimators/taylor_hood/stokes.h"

#include <math.h>
#include <string.h>

void sve_stokes_add_unit_load(const sve_th_space *space, double *load)
{
  for (int64_t cell = 0; cell < space->mesh->n_cells; ++cell) {
    const int64_t *nodes = sve_th_cell_unknowns(&space->velocity, cell);
    for (int a = 0; a < sve_th_shape_count(space, cell); ++a)
      if (nodes[a] < space->n_free)
        load[nodes[a]] += space->mesh->volumes[cell] * space->basis.mean[a];
  }
}

sve_status sve_stokes_assemble_darcy(sve_context *context, sve_pool *scratch, const sve_th_space *space,
                                     const double *permeability, sve_sparse *darcy)
{
  const sve_mesh *mesh = space->mesh;
  double *means = SVE_TAKE(scratch, mesh->n_cells, double);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    const int64_t *nodes = sve_th_cell_unknowns(&space->velocity, cell);
    double mean = 0, stiffness;
    for (int a = 0; a < sve_th_shape_count(space, cell); ++a)
      mean += nodes[a] < space->n_free ? space->basis.mean[a] * permeability[nodes[a]] : 0;
    sve_th_cell_stiffness(space, cell, 1, space->basis.pressure_stiffness[0], &stiffness);
    means[cell] = fmax(mean, 1e-3 * mesh->volumes[cell] / stiffness); /* At least h^2 / 1000. */
  }
  SVE_TRY(sve_th_assemble(context, scratch, space, SVE_TH_DARCY, means, darcy));
  /* Doubling one diagonal entry in each region changes no solution whose load sums to zero there. */
  for (int64_t i = 0; i < darcy->n_rows; ++i)
    for (int64_t k = darcy->start[i]; sve_th_starts_region(space, i) && k < darcy->start[i + 1]; ++k)
      darcy->value[k] *= darcy->column[k] == i ? 2 : 1;
  return SVE_OK;
}

void sve_stokes_balance_regions(const sve_th_space *space, int width, double *sums, double *flow)
{
  memset(sums, 0, (size_t)(space->mesh->n_regions * (width + 1)) * sizeof *sums);
  for (int64_t i = 0; i < space->pressure.count; ++i)
    for (int field = 0; field <= width; ++field)
      sums[space->pressure_region[i] * (width + 1) + field] += field < width ? flow[i * width + field] : 1;
  for (int64_t i = 0; i < space->pressure.count; ++i) {
    const double *own = &sums[space->pressure_region[i] * (width + 1)];
    for (int field = 0; field < width; ++field)
      flow[i * width + field] -= own[field] / own[width];
  }
}
