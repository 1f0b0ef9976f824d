/* The kernel of triangles and tetrahedra that other stages inline. */
#ifndef SVE_MESH_SHAPES_SIMPLEX_H
#define SVE_MESH_SHAPES_SIMPLEX_H

#include "base/dense.h"
#include "mesh/mesh.h"

SVE_KERNEL void sve_simplex_gradient(int d, const sve_mesh *mesh, const double *hat_gradients,
                                     const double *vectors, int64_t cell, double *restrict gradient)
{
  const int64_t *points = &mesh->cell_points[cell * (d + 1)];
  const double *hats = &hat_gradients[cell * d * d];
  for (int i = 0; i < d; ++i)
    for (int j = 0; j < d; ++j) {
      double sum = 0;
      for (int a = 1; a <= d; ++a)
        sum += (vectors[points[a] * d + i] - vectors[points[0] * d + i]) * hats[(a - 1) * d + j];
      gradient[i * d + j] = sum;
    }
}

/* The sum of the squared gradients of a simplex's hat functions, from those of its points 1 to d. */
SVE_KERNEL double sve_hat_squares(int d, const double *hats)
{
  double first[3] = {0};
  for (int k = 0; k < d * d; ++k)
    first[k % d] += hats[k];
  return sve_dot(d * d, hats, hats) + sve_dot(d, first, first);
}

#endif
