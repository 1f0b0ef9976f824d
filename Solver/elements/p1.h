/* Continuous elements with a value at each point: linear on simplices, multilinear on boxes. */
#ifndef SVE_ELEMENTS_P1_H
#define SVE_ELEMENTS_P1_H

#include "base/dense.h"
#include "mesh/mesh.h"

/* The cell mean of the gradient of each point's hat function, d numbers a point. */
void sve_p1_gradients(const sve_mesh *mesh, int64_t cell, double gradients[24]);
/* The exact (grad N_a, grad N_b) and (N_a, N_b) of a cell, at [a * points_per_cell + b]. */
void sve_p1_matrices(const sve_mesh *mesh, int64_t cell, double stiffness[64], double mass[64]);

/* The sum of the squared gradients of a simplex's hat functions, from those of its points 1 to d. */
SVE_KERNEL double sve_hat_squares(int d, const double *hats)
{
  double first[3] = {0};
  for (int k = 0; k < d * d; ++k)
    first[k % d] += hats[k];
  return sve_dot(d * d, hats, hats) + sve_dot(d, first, first);
}

#endif
