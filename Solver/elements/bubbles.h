/* What a quadratic adds to the linear field with the same values at the points of a simplex: a bubble on each
 * edge ab, with the height (G_a - G_b) . (x_b - x_a) / 8 for the gradients G at the points. */
#ifndef SVE_ELEMENTS_BUBBLES_H
#define SVE_ELEMENTS_BUBBLES_H

#include "base/dense.h"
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

typedef struct {
  double mean, gradient[3]; /* Cell means. */
} sve_bubbles;

/* With y_a the points about the centroid and H_a the gradients of their hats, summing over the edges gives
 *
 *   mean = -sum G_a . y_a / (2 d + 2),    gradient = sum (G_a / (d + 1) - (G_a . y_a) H_a) / 2.
 *
 * `hats` has H_1 to H_d, and `gradients` the G of point p at p * stride. */
SVE_KERNEL sve_bubbles sve_simplex_bubbles(int d, const sve_mesh *mesh, int64_t cell, const double *hats,
                                           const double *gradients, int stride)
{
  sve_bubbles bubbles = {0};
  double first_rise = 0;
  for (int a = 0; a <= d; ++a) {
    const int64_t point = mesh->cell_points[cell * (d + 1) + a];
    const double *gradient = &gradients[point * stride];
    double rise = 0;
    for (int j = 0; j < d; ++j)
      rise += gradient[j] * (mesh->points[point * d + j] - mesh->centers[cell * d + j]);
    first_rise = a == 0 ? rise : first_rise;
    bubbles.mean -= rise * (0.5 / (d + 1));
    for (int j = 0; j < d; ++j)
      bubbles.gradient[j] +=
          gradient[j] * (0.5 / (d + 1)) - (a == 0 ? 0 : (rise - first_rise) / 2 * hats[(a - 1) * d + j]);
  }
  return bubbles;
}

#endif
