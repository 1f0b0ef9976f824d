/* Zones whose points make a grid by their order alone. */
#include "base/vector.h"
#include "text/grid.h"

double sve_extent_along(const sve_table *table, const sve_part *part, int axis)
{
  double least = INFINITY, most = -INFINITY;
  for (int row = part->first; row < part->first + part->count; ++row) {
    const double x = table_position(table, axis, row);
    least = x < least ? x : least;
    most = x > most ? x : most;
  }
  return (most - least) * fabs(table->scales[axis]);
}

static vec3 between(const sve_table *table, int64_t from, int64_t to)
{
  vec3 step;
  for (int a = 0; a < 3; ++a)
    step.at[a] = table_position(table, a, to) - table_position(table, a, from);
  return step;
}

/* Twice the area vector of the quadrilateral that starts at a row, from its diagonals. */
static vec3 area_at(const sve_table *table, int64_t row, int64_t up)
{
  return vec3_cross(between(table, row, row + up + 1), between(table, row + 1, row + up));
}

bool sve_is_sound_zone(const sve_table *table, const sve_part *part)
{
  int64_t size[3] = {1, 1, 1};
  int dimension = 0;
  for (int a = 0; a < 3; ++a)
    if (part->size[a] > 1)
      size[dimension++] = part->size[a];
  if (dimension < 2 || part->joins_zones ||
      (double)size[0] * (double)size[1] * (double)size[2] != part->count)
    return false;
  /* With I and J swapped, or rows in another order, neighbouring cells face opposite ways. */
  for (int64_t k = 0; k < part->count; ++k) {
    const int64_t i = k % size[0], j = k / size[0] % size[1], row = part->first + k;
    if (i + 1 == size[0] || j + 1 == size[1])
      continue;
    const vec3 area = area_at(table, row, size[0]);
    if (!(vec3_dot(area, area_at(table, row - (i > 0), size[0])) > 0 &&
          vec3_dot(area, area_at(table, row - (j > 0) * size[0], size[0])) > 0))
      return false;
  }
  return true;
}
