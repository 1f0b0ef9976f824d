#include "conditioning/diffusion.h"

#include "mesh/halo/halo.h"

SVE_KERNEL void average(int d, int width, const sve_voxel_run *run, double sign, const double *from,
                        double *to)
{
  const double share = 1.0 / (2 * d + 2);
  const double *beside[6];
  double weights[6];
  SVE_EACH (face, 2 * d) {
    beside[face] = &from[(run->first + run->step[face][0]) * width];
    weights[face] = run->step[face][0] == 0 ? share : sign * share;
  }
  const int64_t first = run->first * width, count = run->end * width - first;
#pragma omp simd
  for (int64_t k = 0; k < count; ++k) {
    double sum = 2 * share * from[first + k];
    SVE_EACH (face, 2 * d)
      sum += weights[face] * beside[face][k];
    to[first + k] = sum;
  }
}

SVE_CLONED void take_step(const sve_stencils *voxels, int width, double sign, const double *from, double *to)
{
#pragma omp parallel for if (voxels->parallel)
  for (int64_t r = 0; r < voxels->n_runs; ++r)
    SVE_IN_DIMENSION(voxels->mesh->dimension, average, width, &voxels->runs[r], sign, from, to);
}

void sve_voxel_diffuse(const sve_stencils *voxels, int width, int steps, double sign, double *values,
                       double *spare)
{
  for (int step = 0; step < steps; ++step) {
    double *from = step % 2 ? spare : values, *to = step % 2 ? values : spare;
    sve_fill_halo(voxels->mesh, SVE_AT_CELLS, width, from);
    take_step(voxels, width, sign, from, to);
  }
}
