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
  const sve_voxel_run *end = voxels->runs + voxels->n_runs;
  for (const sve_voxel_run *run = voxels->runs; run < end; ++run)
    if (run->inner && run->owned) {
      const double *dilation = terms->dilation;
      double sum = 0;
#pragma omp simd reduction(+ : sum)
      for (int64_t cell = run->first; cell < run->end; ++cell)
        sum += dilation[cell];
      sums[2 * mesh->cell_region[run->first]] += mesh->volumes[run->first] * sum;
      sums[2 * mesh->cell_region[run->first] + 1] +=
          mesh->volumes[run->first] * (double)(run->end - run->first);
    }
  sve_sum_ranks(mesh, 2 * mesh->n_regions, sums);
  for (const sve_voxel_run *run = voxels->runs; run < end; ++run)
    for (int64_t cell = run->first; cell < run->end && !run->inner; ++cell) {
      const double *sum = &sums[2 * mesh->cell_region[cell]];
      terms->dilation[cell] = sum[1] > 0 ? sum[0] / sum[1] : 0;
    }
  sve_fill_halo(mesh, SVE_AT_CELLS, 1, terms->dilation);
  return SVE_OK;
}

/* RT0 gives component ij a slope along x_j alone, so the deviator keeps 1 - 1/d of those on the diagonal. */
SVE_KERNEL void differentiate_run(int d, sve_voxel_run run, const sve_terms *terms, bool plain)
{
  double scales[9];
  SVE_EACH (k, d * d)
    scales[k] = plain ? 0 : run.size[k % d] * run.size[k % d] * ((k % (d + 1) == 0 ? 1 - 1.0 / d : 1) / 12);
  for (int64_t cell = run.first; cell < run.end; ++cell) {
    double slopes[9];
    sve_tensor_slopes(d, &run, SVE_OF_TENSOR_LESS_TRACE, terms->viscous_stress, cell, slopes);
    SVE_EACH (i, d)
      terms->viscous_force[cell * d + i] =
          slopes[i * d] + slopes[i * d + 1] + (d == 3 ? slopes[i * d + 2] : 0);
    SVE_EACH (k, d * d / 4)
      ((sve_four *)&terms->viscous_moment[cell * d * d])[k] =
          ((sve_four *)scales)[k] * ((sve_four *)slopes)[k];
    if (d == 3)
      terms->viscous_moment[cell * d * d + 8] = scales[8] * slopes[8];
  }
}

SVE_CLONED void differentiate(const sve_terms *terms, bool plain)
{
  const sve_stencils *voxels = terms->flow->voxels;
#pragma omp parallel for if (voxels->parallel)
  for (int64_t r = 0; r < voxels->n_runs; ++r)
    SVE_IN_DIMENSION(voxels->mesh->dimension, differentiate_run, voxels->runs[r], terms, plain);
}

/* tau_v - tr(tau_v) I is tau_v where div u = 0, and its divergence, -mu curl curl u, is blind to div u. */
sve_status sve_voxel_viscous_terms(sve_context *context, sve_pool *scratch, sve_terms *terms, bool plain)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const int d = mesh->dimension;
  differentiate(terms, plain);
  sve_fill_halo(mesh, SVE_AT_CELLS, d, terms->viscous_force);
  sve_fill_halo(mesh, SVE_AT_CELLS, d * d, terms->viscous_moment);
  return level_edge_dilation(context, scratch, terms);
}
