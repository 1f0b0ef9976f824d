/* RT0 on pixels and voxels: mode j is (x - x_K)_j along axis j. */
#include "elements/rt0.h"

void sve_rt0_box(const sve_mesh *mesh, int64_t cell, sve_rt0 *element)
{
  const int d = mesh->dimension;
  double size[3];
  sve_grid_size(mesh, cell, size);
  *element = (sve_rt0){.dimension = d, .n_faces = 2 * d, .n_modes = d, .volume = mesh->volumes[cell]};
  for (int j = 0; j < d; ++j) {
    element->face_mode[2 * j] = element->face_mode[2 * j + 1] = j;
    element->arm[2 * j][j] = -size[j] / 2;
    element->arm[2 * j + 1][j] = size[j] / 2;
    element->mode[j][j] = 1;
    element->spread[j][j] = size[j] * size[j] / 12;
  }
}
