#include "elements/p1.h"

void sve_p1_gradients(const sve_mesh *mesh, int64_t cell, double gradients[24])
{
  const int d = mesh->dimension, n = mesh->points_per_cell;
  if (mesh->shape == SVE_SIMPLEX) {
    sve_mesh_cell_areas(mesh, cell, gradients);
    for (int k = 0; k < n * d; ++k)
      gradients[k] /= -d * mesh->volumes[cell];
    return;
  }
  double size[3];
  sve_grid_size(mesh, cell, size);
  for (int a = 0; a < n; ++a)
    for (int j = 0; j < d; ++j)
      gradients[a * d + j] = (a >> j & 1 ? 2 : -2) / (n * size[j]);
}

static void simplex_matrices(const sve_mesh *mesh, int64_t cell, double *stiffness, double *mass)
{
  const int d = mesh->dimension, n = d + 1;
  const double volume = mesh->volumes[cell];
  double gradients[24];
  sve_p1_gradients(mesh, cell, gradients);
  for (int a = 0; a < n; ++a)
    for (int b = 0; b < n; ++b) {
      mass[a * n + b] = volume * (a == b ? 2 : 1) / (n * (n + 1));
      stiffness[a * n + b] = 0;
      for (int j = 0; j < d; ++j)
        stiffness[a * n + b] += volume * gradients[a * d + j] * gradients[b * d + j];
    }
}

/* Products of the 1D matrices h / 6 [2 1; 1 2] and 1 / h [1 -1; -1 1]. */
static void box_matrices(const sve_mesh *mesh, int64_t cell, double *stiffness, double *mass)
{
  const int n = mesh->points_per_cell;
  double size[3];
  sve_grid_size(mesh, cell, size);
  for (int a = 0; a < n; ++a)
    for (int b = 0; b < n; ++b) {
      double product = 1, ratio = 0;
      for (int j = 0; j < mesh->dimension; ++j) {
        const bool apart = (a ^ b) >> j & 1;
        product *= size[j] / (apart ? 6 : 3);
        ratio += (apart ? -6 : 3) / (size[j] * size[j]);
      }
      mass[a * n + b] = product;
      stiffness[a * n + b] = product * ratio;
    }
}

void sve_p1_matrices(const sve_mesh *mesh, int64_t cell, double stiffness[64], double mass[64])
{
  if (mesh->shape == SVE_SIMPLEX)
    simplex_matrices(mesh, cell, stiffness, mass);
  else
    box_matrices(mesh, cell, stiffness, mass);
}
