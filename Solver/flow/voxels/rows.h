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

enum { SVE_ROW_TILE = 64 };

/* Along each axis, the slopes of a vector in cells that follow each other: laid out like the vector. */
typedef struct {
  double along[3][3 * SVE_ROW_TILE];
} sve_tile_slopes;

/* Of `count` cells of a run: as sve_voxel_slopes() has them, and raised. */
SVE_KERNEL void sve_raise_order(int d, const sve_voxel_run *run, sve_edge_fit fit, const sve_rows *rows,
                                const double *vector, int64_t first, int count, sve_tile_slopes *plain,
                                sve_tile_slopes *raised)
{
  const double *u = &vector[first * d];
  for (int t = 0; t < count && !run->inner; ++t) {
    double slopes[9];
    sve_voxel_slopes(d, run, fit, SVE_OF_VECTOR, u, t, slopes);
    SVE_EACH (k, d * d)
      plain->along[k % d][t * d + k / d] = slopes[k];
  }
  for (int j = 0; j < d; ++j) {
    const double *others[2 * SVE_VOXEL_REACH], low = run->central[2 * j], high = run->central[2 * j + 1],
                                               kept = rows->kept[j];
    double weights[2 * SVE_VOXEL_REACH];
    SVE_EACH (s, 2 * SVE_VOXEL_REACH) {
      others[s] = u + run->step[2 * j + s % 2][s / 2] * d;
      weights[s] = rows->weight[2 * j + s % 2][s / 2];
    }
    if (run->inner)
#pragma omp simd
      for (int k = 0; k < count * d; ++k)
        plain->along[j][k] = low * (others[0][k] - u[k]) + high * (others[1][k] - u[k]);
#pragma omp simd
    for (int k = 0; k < count * d; ++k) {
      double sum = kept * plain->along[j][k];
      SVE_EACH (s, 2 * SVE_VOXEL_REACH)
        sum += weights[s] * (others[s][k] - u[k]);
      raised->along[j][k] = sum;
    }
  }
}

#endif
