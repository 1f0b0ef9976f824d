/* Slopes of third to sixth order, along rows of equal voxels. */
#ifndef SVE_FLOW_VOXELS_ROWS_H
#define SVE_FLOW_VOXELS_ROWS_H

#include "elements/stencils.h"

/* Along each axis: the part of a slope that stays, and the weights of the differences to the run's steps. */
typedef struct {
  double kept[3], weight[6][SVE_VOXEL_REACH];
} sve_rows;

/* Moves slopes towards those of the polynomials through the rows: by `two_sided` where the row has a voxel on
 * both sides of the cell, and by `one_sided` where it starts there. Short rows change nothing. */
SVE_KERNEL sve_rows sve_higher_order(int d, const sve_voxel_run *run, double two_sided, double one_sided)
{
  /* By the voxels behind the cell: the weights on the longer side, and behind. */
  static const double polynomials[4][2][SVE_VOXEL_REACH] = {
      {{3, -1.5, 1.0 / 3}},
      {{1, -1.0 / 6}, {-1.0 / 3}},
      {{2.0 / 3, -1.0 / 12}, {-2.0 / 3, 1.0 / 12}},
      {{0.75, -0.15, 1.0 / 60}, {-0.75, 0.15, -1.0 / 60}}};
  sve_rows rows;
  SVE_EACH (j, d) {
    const int low = run->reach[2 * j], high = run->reach[2 * j + 1], side = high >= low;
    const int behind = side ? low : high;
    const double share = (side ? high : low) < (behind ? 2 : 3) ? 0 : behind ? two_sided : one_sided;
    const double scale = share > 0 ? share / (side ? run->gap[2 * j + 1] : -run->gap[2 * j]) : 0;
    rows.kept[j] = 1 - share;
    SVE_EACH (k, SVE_VOXEL_REACH) {
      rows.weight[2 * j][k] = scale * polynomials[behind][side][k];
      rows.weight[2 * j + 1][k] = scale * polynomials[behind][!side][k];
    }
  }
  return rows;
}

/* Of a vector. */
SVE_KERNEL void sve_raise_order(int d, const sve_voxel_run *run, const sve_rows *rows, const double *u,
                                int64_t cell, double slopes[9])
{
  SVE_EACH (j, d)
    SVE_EACH (i, d) {
      double sum = rows->kept[j] * slopes[i * d + j];
      SVE_EACH (k, 2 * SVE_VOXEL_REACH)
        sum += rows->weight[2 * j + k % 2][k / 2] *
               (u[(cell + run->step[2 * j + k % 2][k / 2]) * d + i] - u[cell * d + i]);
      slopes[i * d + j] = sum;
    }
}

#endif
