/* The counts and places of a geometry. */
#include "data/geometry.h"

#include <string.h>

int64_t sve_geometry_count(const sve_geometry *geometry, sve_location location)
{
  if (!geometry)
    return 0;
  if (!sve_geometry_is_grid(geometry))
    return location == SVE_AT_POINTS ? geometry->n_points : geometry->n_cells;
  int64_t count = 1;
  for (int a = 0; a < 3; ++a)
    count *= geometry->counts[a] - (location == SVE_AT_CELLS && geometry->counts[a] > 1);
  return count;
}

void sve_image_axes(const sve_geometry *image, double axes[3][3])
{
  bool given = false;
  for (int k = 0; k < 9; ++k)
    given |= image->axes[k / 3][k % 3] != 0;
  for (int k = 0; k < 9; ++k)
    axes[k / 3][k % 3] = given ? image->axes[k / 3][k % 3] : k / 3 == k % 3;
}

void sve_geometry_point(const sve_geometry *geometry, int64_t point, double position[3])
{
  if (!geometry || !position || geometry->kind == SVE_TABLE || point < 0 ||
      point >= sve_geometry_count(geometry, SVE_AT_POINTS))
    return;
  if (geometry->kind >= SVE_CURVED) {
    memcpy(position, &geometry->points[3 * point], 3 * sizeof *position);
    return;
  }
  const int64_t *n = geometry->counts, index[3] = {point % n[0], point / n[0] % n[1], point / (n[0] * n[1])};
  double axes[3][3];
  sve_image_axes(geometry, axes);
  for (int i = 0; i < 3; ++i) {
    position[i] = geometry->kind == SVE_IMAGE ? geometry->origin[i] : geometry->coordinates[i][index[i]];
    for (int a = 0; a < 3 && geometry->kind == SVE_IMAGE; ++a)
      position[i] += (double)index[a] * geometry->spacing[a] * axes[a][i];
  }
}
