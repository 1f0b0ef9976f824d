#include "prepare/surface.h"

#include "base/vector.h"
#include "data/geometry.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  uint64_t key; /* The same for all loops of the same points. */
  int64_t loop;
  bool of_solid;
} face;

static int by_key(const void *a, const void *b)
{
  const uint64_t x = ((const face *)a)->key, y = ((const face *)b)->key;
  return (x > y) - (x < y);
}

/* Lists the polygons, and the faces that only one solid has. A polygon on a solid's face only labels it. */
static int64_t list_outer_faces(const sve_import_cells *cells, const uint8_t *visible, face *faces)
{
  int64_t n = 0, kept = 0;
  for (int64_t part = 0; part < cells->n_parts; ++part) {
    if (cells->part_kind[part] > SVE_PART_POLYGON || (visible && !visible[cells->part_cell[part]]))
      continue;
    for (int64_t loop = cells->part_start[part]; loop < cells->part_start[part + 1]; ++loop, ++n) {
      faces[n] = (face){0, loop, cells->part_kind[part] == SVE_PART_SOLID};
      for (int64_t k = cells->loop_start[loop]; k < cells->loop_start[loop + 1]; ++k)
        faces[n].key += sve_hash(0, &cells->loop_points[k], sizeof(int64_t));
    }
  }
  qsort(faces, (size_t)n, sizeof *faces, by_key);
  for (int64_t first = 0, end = 0; first < n; first = end) {
    int64_t solids = 0;
    for (; end < n && faces[end].key == faces[first].key; ++end)
      solids += faces[end].of_solid;
    for (int64_t k = 0; k < (solids > 0 ? solids % 2 : end - first); ++k)
      faces[kept++] = faces[first + k];
  }
  return kept;
}

/* NaN for a point that does not exist. */
static vec3 position(const sve_import_cells *cells, int64_t point)
{
  const int64_t blend = point - cells->n_points;
  if (point < 0 || blend >= cells->n_blends)
    return (vec3){{NAN, NAN, NAN}};
  if (blend < 0)
    return vec3_load(3, cells->points, point);
  vec3 x = {{0}};
  for (int64_t k = cells->blend_start[blend]; k < cells->blend_start[blend + 1]; ++k)
    x = vec3_add(x, cells->blend_weights[k], vec3_load(3, cells->points, cells->blend_points[k]));
  return x;
}

static int by_position(const void *a, const void *b)
{
  return memcmp(a, b, sizeof(vec3));
}

static int by_ends(const void *a, const void *b)
{
  return memcmp(a, b, sizeof(vec3[2]));
}

/* Every edge of a closed surface has an even number of triangles. Points are compared by position, since STL
 * files and appended pieces do not share them. */
static int64_t count_open_edges(int64_t n_corners, const double *corners, vec3 (*edges)[2])
{
  int64_t n = 0, open = 0;
  for (int64_t c = 0; c < n_corners; ++c) {
    /* Scaling adds 0, which turns -0 into +0 for the comparison of bytes. */
    const vec3 ends[2] = {vec3_scale(1, vec3_load(3, corners, c)),
                          vec3_scale(1, vec3_load(3, corners, c - c % 3 + (c + 1) % 3))};
    const int order = by_position(&ends[0], &ends[1]);
    edges[n][0] = ends[order > 0];
    edges[n][1] = ends[order < 0];
    n += order != 0;
  }
  qsort(edges, (size_t)n, sizeof *edges, by_ends);
  for (int64_t e = 0; e < n; ++e)
    if (e + 1 < n && by_ends(edges[e], edges[e + 1]) == 0)
      ++e;
    else
      ++open;
  return open;
}

sve_status sve_closed_surface(sve_context *context, sve_pool *pool, const sve_data *data,
                              int64_t *n_triangles, double **corners)
{
  sve_import_cells cells;
  SVE_TRY(sve_list_parts(context, pool, &data->geometry, &cells));
  face *faces = SVE_TAKE(pool, cells.n_parts > 0 ? cells.part_start[cells.n_parts] : 0, face);
  SVE_TRY(sve_pool_check(context, pool));
  const int64_t n_faces = list_outer_faces(&cells, data->visible[SVE_AT_CELLS], faces);
  int64_t room = 0, n = 0;
  for (int64_t f = 0; f < n_faces; ++f)
    room += 3 * (cells.loop_start[faces[f].loop + 1] - cells.loop_start[faces[f].loop]);
  *corners = SVE_TAKE(pool, 3 * room, double);
  SVE_TRY(sve_pool_check(context, pool));
  /* A fan serves for a concave polygon too: what it covers twice counts as not covered. */
  for (int64_t f = 0; f < n_faces; ++f) {
    const int64_t *start = &cells.loop_start[faces[f].loop];
    for (int64_t k = start[0] + 1; k + 1 < start[1]; ++k)
      for (int c = 0; c < 3; ++c)
        vec3_store(3, position(&cells, cells.loop_points[c == 0 ? start[0] : k + c - 1]), *corners, n++);
  }
  vec3(*edges)[2] = sve_pool_take(pool, n, sizeof *edges);
  SVE_TRY(sve_pool_check(context, pool));
  const int64_t open = count_open_edges(n, *corners, edges);
  *n_triangles = n / 3;
  if (n == 0 || open > 0)
    return sve_fail(
        context, SVE_ERR_INPUT,
        "Source is not a closed surface: it has %lld triangles and %lld open edges. Cap its inlets and "
        "outlets, or give a mask image.",
        (long long)*n_triangles, (long long)open);
  return SVE_OK;
}
