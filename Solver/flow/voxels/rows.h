/* Slopes of third to sixth order, along rows of equal voxels. */
#ifndef SVE_FLOW_VOXELS_ROWS_H
#define SVE_FLOW_VOXELS_ROWS_H

#include "elements/stencils.h"

/* Moves a vector's slopes towards those of the polynomials through the rows: by `two_sided` where the row has
 * a voxel on both sides of the cell, and by `one_sided` where it starts there. Short rows change nothing. */
SVE_KERNEL void sve_voxel_raise_order(int d, const sve_stencils *voxels, const double *u, int64_t cell,
                                      double two_sided, double one_sided, double slopes[9])
{
  const double *x = voxels->mesh->centers;
  for (int j = 0; j < d; ++j) {
    const uint8_t *reach = &voxels->reach[2 * (cell * d + j)];
    const int side = reach[1] >= reach[0], behind = reach[!side];
    if (reach[side] < (behind ? 2 : 3))
      continue;
    const int64_t *onward = &voxels->across[2 * j + side], *back = &voxels->across[2 * j + !side];
    const int64_t first = onward[2 * d * cell], second = onward[2 * d * first], last = back[2 * d * cell];
    const int64_t far = behind ? back[2 * d * last] : onward[2 * d * second];
    const double per_step = 1 / (x[first * d + j] - x[cell * d + j]);
    const int64_t third = onward[2 * d * second], farthest = back[2 * d * far];
    for (int i = 0; i < d; ++i) {
      const double own = u[cell * d + i], a = u[first * d + i] - own, b = u[second * d + i] - own;
      const double c = u[last * d + i] - own, e = u[far * d + i] - own;
      const double rise =
          behind > 2 ? (a - c) * 0.75 - (b - e) * 0.15 + (u[third * d + i] - u[farthest * d + i]) * (1.0 / 60)
          : behind > 1  ? (a - c) * (2.0 / 3) - (b - e) * (1.0 / 12)
          : behind == 1 ? a - b * (1.0 / 6) - c * (1.0 / 3)
                        : 3 * a - 1.5 * b + e * (1.0 / 3);
      slopes[i * d + j] += (behind ? two_sided : one_sided) * (rise * per_step - slopes[i * d + j]);
    }
  }
}

#endif
