#include "flow/voxels/viscous.h"

#include "base/dense.h"
#include "elements/stencils.h"
#include "mesh/halo/halo.h"

/* At the edge, div u is the error of a one-sided fit rather than of the data, and would act as a flow through
 * the boundary. Those voxels get the mean of their region's inner ones, which moves no pressure. */
static sve_status level_edge_dilation(sve_context *context, sve_pool *scratch, sve_terms *terms)
{
  const sve_stencils *voxels = terms->flow->voxels;
  const sve_mesh *mesh = voxels->mesh;
  double *sums = SVE_TAKE(scratch, 2 * mesh->n_regions, double);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t cell = 0; cell < mesh->n_cells;) { /* In runs of one region, which sum in registers. */
    const int64_t region = mesh->cell_region[cell];
    double dilation = 0, volume = 0;
    for (; cell < mesh->n_cells && mesh->cell_region[cell] == region; ++cell)
      if (sve_voxel_is_inner(voxels, cell) && sve_owns(mesh, SVE_AT_CELLS, cell)) {
        dilation += mesh->volumes[cell] * terms->dilation[cell];
        volume += mesh->volumes[cell];
      }
    sums[2 * region] += dilation;
    sums[2 * region + 1] += volume;
  }
  sve_sum_ranks(mesh, 2 * mesh->n_regions, sums);
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    if (!sve_voxel_is_inner(voxels, cell)) {
      const double *sum = &sums[2 * mesh->cell_region[cell]];
      terms->dilation[cell] = sum[1] > 0 ? sum[0] / sum[1] : 0;
    }
  sve_fill_halo(mesh, SVE_AT_CELLS, 1, terms->dilation);
  return SVE_OK;
}

/* RT0 gives component ij a slope along x_j alone, so the deviator keeps 1 - 1/d of those on the diagonal. */
SVE_KERNEL void differentiate(int d, sve_terms *terms, const double *stress, bool plain, int64_t cell)
{
  double slopes[9], size[3];
  for (int i = 0; i < d; ++i)
    terms->viscous_force[cell * d + i] = 0;
  sve_voxel_add_divergence(d, terms->flow->voxels, stress, cell, slopes, terms->viscous_force);
  sve_grid_size(terms->flow->mesh, cell, size);
  for (int i = 0; i < d; ++i)
    for (int j = 0; j < d; ++j)
      terms->viscous_moment[(cell * d + i) * d + j] =
          plain ? 0 : slopes[i * d + j] * size[j] * size[j] * ((i == j ? 1 - 1.0 / d : 1) / 12);
}

/* tau_v - tr(tau_v) I is tau_v where div u = 0, and its divergence, -mu curl curl u, is blind to div u. */
sve_status sve_voxel_viscous_terms(sve_context *context, sve_pool *scratch, sve_terms *terms, bool plain)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const int d = mesh->dimension;
  double *stress = SVE_TAKE(scratch, mesh->n_cells * d * d, double);
  SVE_TRY(sve_pool_check(context, scratch));
#pragma omp parallel for if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    SVE_IN_DIMENSION(d, sve_remove_trace, &terms->viscous_stress[cell * d * d], &stress[cell * d * d]);
#pragma omp parallel for if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    SVE_IN_DIMENSION(d, differentiate, terms, stress, plain, cell);
  sve_fill_halo(mesh, SVE_AT_CELLS, d, terms->viscous_force);
  sve_fill_halo(mesh, SVE_AT_CELLS, d * d, terms->viscous_moment);
  return level_edge_dilation(context, scratch, terms);
}
