#include "conditioning/diffusion.h"

#include "mesh/halo/halo.h"

SVE_KERNEL void average(int d, int width, const sve_stencils *voxels, double sign, const double *from,
                        double *to, int64_t cell)
{
  double sum[3] = {0};
  for (int face = 0; face < 2 * d; ++face) {
    const int64_t other = voxels->across[2 * d * cell + face];
    for (int c = 0; c < width; ++c)
      sum[c] += (other == cell ? 1 : sign) * from[width * other + c];
  }
  for (int c = 0; c < width; ++c)
    to[width * cell + c] = (2 * from[width * cell + c] + sum[c]) * (1.0 / (2 * d + 2));
}

void sve_voxel_diffuse(const sve_stencils *voxels, int width, int steps, double sign, double *values,
                       double *spare)
{
  const int d = voxels->mesh->dimension;
  const int64_t n = voxels->mesh->n_cells;
  for (int step = 0; step < steps; ++step) {
    double *from = step % 2 ? spare : values, *to = step % 2 ? values : spare;
    sve_fill_halo(voxels->mesh, SVE_AT_CELLS, width, from);
#pragma omp parallel for if (n > 8192)
    for (int64_t cell = 0; cell < n; ++cell)
      if (width == 2)
        SVE_IN_DIMENSION(d, average, 2, voxels, sign, from, to, cell);
      else
        SVE_IN_DIMENSION(d, average, 3, voxels, sign, from, to, cell);
  }
}
