/* What the formats share in making and comparing frames. */
#include "base/vector.h"
#include "data/geometry.h"
#include "format.h"

#include <string.h>

/* Of a step: far above the rounding of headers in single precision, and far below what moves a result. */
static const double SAME_PLACE = 0.01;

double *sve_add_doubles(sve_context *context, sve_data *frame, const char *name, int components,
                        sve_role role)
{
  return sve_data_add_array(
      context, frame,
      (sve_array){.name = name, .location = SVE_AT_POINTS, .components = components, .role = role});
}

sve_outline sve_outline_of(const sve_geometry *geometry)
{
  sve_outline outline = {.kind = geometry->kind, .n_points = sve_geometry_count(geometry, SVE_AT_POINTS)};
  for (int a = 0; a < 3 && sve_geometry_is_grid(geometry); ++a)
    outline.counts[a] = geometry->counts[a];
  const int64_t *n = outline.counts, corners[4] = {0, outline.n_points - 1, n[0] - 1, n[0] * n[1] - 1};
  for (int k = 0; k < 4; ++k)
    sve_geometry_point(geometry, corners[k], outline.corners[k]);
  vec3 second = vec3_of(outline.corners[0]);
  sve_geometry_point(geometry, 1, second.at);
  outline.first_step = vec3_norm(vec3_sub(second, vec3_of(outline.corners[0])));
  return outline;
}

bool sve_same_outline(const sve_outline *a, const sve_outline *b)
{
  bool same = a->n_points == b->n_points && memcmp(a->counts, b->counts, sizeof a->counts) == 0;
  for (int k = 0; k < 4; ++k)
    same &= vec3_norm(vec3_sub(vec3_of(a->corners[k]), vec3_of(b->corners[k]))) <= SAME_PLACE * a->first_step;
  return same;
}

bool sve_same_grid(const sve_geometry *a, const sve_geometry *b)
{
  const sve_outline first = sve_outline_of(a), second = sve_outline_of(b);
  return sve_same_outline(&first, &second);
}
