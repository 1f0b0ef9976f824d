/* What the formats share in making and comparing frames. */
#include "base/vector.h"
#include "data/geometry.h"
#include "format.h"

/* Of a step: far above the rounding of headers in single precision, and far below what moves a result. */
static const double SAME_PLACE = 0.01;

double *sve_add_doubles(sve_context *context, sve_data *frame, const char *name, int components,
                        sve_role role)
{
  return sve_data_add_array(
      context, frame,
      (sve_array){.name = name, .location = SVE_AT_POINTS, .components = components, .role = role});
}

static vec3 place_of(const sve_geometry *geometry, int64_t point)
{
  vec3 place = {{0}};
  sve_geometry_point(geometry, point, place.at);
  return place;
}

bool sve_same_grid(const sve_geometry *a, const sve_geometry *b)
{
  const int64_t count = sve_geometry_count(a, SVE_AT_POINTS), *n = a->counts;
  bool same =
      sve_geometry_is_grid(a) == sve_geometry_is_grid(b) && count == sve_geometry_count(b, SVE_AT_POINTS);
  for (int k = 0; k < 3 && sve_geometry_is_grid(a); ++k)
    same &= n[k] == b->counts[k];
  const double tolerance = SAME_PLACE * vec3_norm(vec3_sub(place_of(a, count > 1), place_of(a, 0)));
  const int64_t corners[] = {0, count - 1, n[0] - 1, n[0] * n[1] - 1};
  for (int k = 0; k < (sve_geometry_is_grid(a) ? 4 : 2); ++k)
    same &= vec3_norm(vec3_sub(place_of(a, corners[k]), place_of(b, corners[k]))) <= tolerance;
  return same;
}
