/* What a quadratic adds to the linear field with the same values at the points of a simplex: a bubble on each
 * edge ab, with the height (G_a - G_b) . (x_b - x_a) / 8 for the gradients G at the points. */
#ifndef SVE_ELEMENTS_BUBBLES_H
#define SVE_ELEMENTS_BUBBLES_H

#include "base/dense.h"
#include "base/fours.h"
#include "mesh/mesh.h"

/* Calls kernel(d, the points of a cell, ...) with both constant. */
#define SVE_WITH_POINTS(mesh, kernel, ...)                                                                   \
  ((mesh)->points_per_cell == 3   ? kernel(2, 3, __VA_ARGS__)                                                \
   : (mesh)->dimension == 2       ? kernel(2, 4, __VA_ARGS__)                                                \
   : (mesh)->points_per_cell == 4 ? kernel(3, 4, __VA_ARGS__)                                                \
                                  : kernel(3, 8, __VA_ARGS__))

/* A point where regions touch holds the values of one of them only. */
static inline bool sve_cell_keeps_to_itself(const sve_mesh *mesh, int64_t cell)
{
  for (int a = 0; a < mesh->points_per_cell && mesh->n_regions > 1; ++a)
    if (mesh->point_region[mesh->cell_points[cell * mesh->points_per_cell + a]] != mesh->cell_region[cell])
      return false;
  return true;
}

/* With y_a the points about the centroid and H_a the gradients of their hats, summing over the edges gives
 * the quadratic's cell means from t_a = v_a - G_a . y_a / 2:
 *
 *   mean = sum t_a / (d + 1),    gradient = sum (t_a H_a + G_a / (2 d + 2)).
 *
 * This holds them for up to 2 d components, in four cells. */
typedef struct {
  sve_four hats[9];      /* H_1 to H_d. */
  sve_four values[4][6]; /* v_a. */
  sve_four linear_mean[6], mean[6], gradient[3][6];
  sve_four slope_sums[3][6]; /* Of G_a. */
  sve_four covariance[3];    /* sum G_a (v_a - their mean), for the first d components. */
} sve_quadratics;

/* The slope along x_j of the linear field that has these values at the points. */
SVE_KERNEL void sve_linear_slope(int d, const sve_four *hats, sve_four values[4][6], int c, int j,
                                 sve_four *slope)
{
  *slope = hats[j] * (values[1][c] - values[0][c]);
  SVE_EACH (a, d - 1)
    *slope += hats[(a + 1) * d + j] * (values[a + 2][c] - values[0][c]);
}

/* `gradients` is laid out as by sve_point_gradients(). */
SVE_KERNEL void sve_find_quadratics(int d, int width, const sve_mesh *mesh, const double *hats,
                                    const double *values, const double *gradients, sve_entries cells,
                                    sve_quadratics *q)
{
  const double share = 1.0 / (d + 1);
  sve_four center[3], lowered[4][6];
  sve_gather(d, mesh->centers, cells, center);
  SVE_EACH (a, d + 1) {
    sve_gather(width, values, sve_look_up(mesh->cell_points, d + 1, a, cells), q->values[a]);
    SVE_EACH (c, width)
      q->linear_mean[c] = a == 0 ? share * q->values[a][c] : q->linear_mean[c] + share * q->values[a][c];
  }
  SVE_EACH (a, d + 1) {
    const sve_entries points = sve_look_up(mesh->cell_points, d + 1, a, cells);
    sve_four x[3], slopes[18];
    sve_gather(d, mesh->points, points, x);
    sve_gather(d * width, gradients, points, slopes);
    SVE_EACH (c, width)
      lowered[a][c] = q->values[a][c];
    SVE_EACH (j, d)
      SVE_EACH (c, width) {
        const sve_four slope = slopes[j * width + c];
        lowered[a][c] -= 0.5 * (x[j] - center[j]) * slope;
        q->slope_sums[j][c] = a == 0 ? slope : q->slope_sums[j][c] + slope;
        if (c < d && width >= d)
          q->covariance[c] = a + j == 0 ? (q->values[a][j] - q->linear_mean[j]) * slope
                                        : q->covariance[c] + (q->values[a][j] - q->linear_mean[j]) * slope;
      }
    SVE_EACH (c, width)
      q->mean[c] = a == 0 ? share * lowered[a][c] : q->mean[c] + share * lowered[a][c];
  }
  sve_gather(d * d, hats, cells, q->hats);
  SVE_EACH (j, d)
    SVE_EACH (c, width) {
      sve_linear_slope(d, q->hats, lowered, c, j, &q->gradient[j][c]);
      q->gradient[j][c] += share / 2 * q->slope_sums[j][c];
    }
}

/* The cell means of a scalar at the points and of its gradient. Cells where regions touch stay linear. */
SVE_KERNEL void sve_quadratic_scalar(int d, const sve_mesh *mesh, const double *hats, const double *values,
                                     const double *gradients, sve_entries cells, sve_four *mean,
                                     sve_four *gradient)
{
  sve_quadratics q;
  sve_find_quadratics(d, 1, mesh, hats, values, gradients, cells, &q);
  *mean = q.mean[0];
  SVE_EACH (j, d)
    gradient[j] = q.gradient[j][0];
  if (mesh->n_regions == 1)
    return;
  sve_four keeps, linear;
  SVE_EACH (lane, 4)
    keeps[lane] = sve_cell_keeps_to_itself(mesh, cells.at[lane]);
  *mean = SVE_WHERE(keeps > 0, *mean) + SVE_WHERE(keeps == 0, q.linear_mean[0]);
  SVE_EACH (j, d) {
    sve_linear_slope(d, q.hats, q.values, 0, j, &linear);
    gradient[j] = SVE_WHERE(keeps > 0, gradient[j]) + SVE_WHERE(keeps == 0, linear);
  }
}

#endif
