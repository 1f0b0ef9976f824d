/* RT0 on triangles and tetrahedra: the one mode is (x - x_K) / d. */
#include "elements/rt0.h"

/* With y_a the points about the centroid, arm[a] = -y_a / d and spread = sum y_a y_a^T / ((d + 1) (d + 2)).
 */
static inline void describe(const sve_mesh *mesh, int64_t cell, const int d, sve_rt0 *element)
{
  const int64_t *points = &mesh->cell_points[cell * (d + 1)];
  double y[4][3], centroid[3] = {0}; /* From the first point, so that a far origin costs no digits. */
  for (int a = 0; a <= d; ++a)
    for (int j = 0; j < d; ++j) {
      y[a][j] = mesh->points[points[a] * d + j] - mesh->points[points[0] * d + j];
      centroid[j] += y[a][j] * (1.0 / (d + 1));
    }
  for (int a = 0; a <= d; ++a) {
    element->face_mode[a] = 0;
    for (int j = 0; j < d; ++j) {
      y[a][j] -= centroid[j];
      element->arm[a][j] = y[a][j] * (-1.0 / d);
    }
  }
  for (int i = 0; i < d; ++i) {
    element->mode[0][i] = 1.0 / d;
    for (int j = 0; j < d; ++j) {
      double sum = 0;
      for (int a = 0; a <= d; ++a)
        sum += y[a][i] * y[a][j];
      element->spread[i][j] = sum * (1.0 / ((d + 1) * (d + 2)));
    }
  }
  element->dimension = d;
  element->n_faces = d + 1;
  element->n_modes = 1;
  element->volume = mesh->volumes[cell];
}

void sve_rt0_simplex(const sve_mesh *mesh, int64_t cell, sve_rt0 *element)
{
  if (mesh->dimension == 2)
    describe(mesh, cell, 2, element);
  else
    describe(mesh, cell, 3, element);
}
