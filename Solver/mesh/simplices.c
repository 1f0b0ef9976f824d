/* Meshes of triangles and tetrahedra. */
#include "base/dense.h"
#include "mesh/build.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* A cell is flat if its height is under this part of its longest edge. */
static const double least_height = 1e-10;

static int64_t name(const int64_t *names, int64_t cell)
{
  return names ? names[cell] : cell;
}

static sve_status measure_cell(sve_context *context, sve_mesh *mesh, const int64_t *names, int64_t cell)
{
  const int d = mesh->dimension;
  const double *x[4] = {0};
  double longest = 0, widest = 0, areas[18], edge[3];
  for (int a = 0; a <= d; ++a) {
    const int64_t point = mesh->cell_points[cell * (d + 1) + a];
    if (point < 0 || point >= mesh->n_points)
      return sve_fail(context, SVE_ERR_INPUT,
                      "Cell %" PRId64 " names point %" PRId64 " of %" PRId64 ". Indices start at 0.", cell,
                      point, mesh->n_points);
    x[a] = &mesh->points[point * d];
    if (sve_first_not_finite(d, x[a]) >= 0)
      return sve_fail(context, SVE_ERR_INPUT, "Point %" PRId64 " is not finite. Repair the mesh.", point);
    for (int i = 0; i < d; ++i)
      mesh->centers[cell * d + i] += x[a][i] / (d + 1);
    for (int b = 0; b < a; ++b)
      longest = fmax(longest, sve_distance(d, x[a], x[b]));
  }
  mesh->cell_shape->areas(mesh, cell, areas);
  for (int a = 0; a <= d; ++a)
    widest = fmax(widest, sve_dot(d, &areas[a * d], &areas[a * d]));
  for (int i = 0; i < d; ++i)
    edge[i] = x[0][i] - x[1][i];
  mesh->volumes[cell] = sve_dot(d, edge, &areas[d]) / d;
  if (!(d * mesh->volumes[cell] > least_height * longest * sqrt(widest)))
    return sve_fail(context, SVE_ERR_INPUT, "Cell %" PRId64 " is degenerate: it has no %s. Remove it.",
                    name(names, cell), d == 2 ? "area" : "volume");
  return SVE_OK;
}

/* A face as seen from one cell, filed under its least point. */
typedef struct {
  int64_t others[2]; /* Its other points, rising; 0 first on an edge. */
  int64_t side;      /* Its index in cell_faces. */
} face_key;

static int compare_keys(const void *left, const void *right)
{
  const face_key *a = left, *b = right;
  for (int k = 0; k < 2; ++k)
    if (a->others[k] != b->others[k])
      return a->others[k] < b->others[k] ? -1 : 1;
  return 0;
}

static int64_t list_faces_under(const sve_mesh *mesh, int64_t point, face_key *keys)
{
  const int n = mesh->points_per_cell;
  int64_t count = 0;
  for (int64_t k = mesh->point_start[point]; k < mesh->point_start[point + 1]; ++k) {
    const int64_t cell = mesh->point_cells[k], *points = &mesh->cell_points[cell * n];
    for (int opposite = 0; opposite < n; ++opposite) {
      int64_t others[3] = {0};
      int found = 0;
      for (int a = 0; a < n; ++a)
        if (a != opposite && points[a] > point)
          others[found++] = points[a];
      if (points[opposite] == point || found != n - 2)
        continue;
      const int low = others[0] > others[1];
      keys[count++] = (face_key){{others[low], others[!low]}, cell * n + opposite};
    }
  }
  return count;
}

static sve_status join_sides(sve_context *context, sve_mesh *mesh, const int64_t *names, int64_t side,
                             int64_t twin)
{
  const int d = mesh->dimension;
  const int64_t cell = side / (d + 1), other = twin / (d + 1);
  if (mesh->cell_points[side] == mesh->cell_points[twin])
    return sve_fail(context, SVE_ERR_INPUT, "Cells %" PRId64 " and %" PRId64 " are duplicates. Remove one.",
                    name(names, cell), name(names, other));
  double areas[18], reach[3];
  mesh->cell_shape->areas(mesh, cell, areas);
  const int64_t on_face = mesh->cell_points[cell * (d + 1) + (side + 1) % (d + 1)];
  for (int i = 0; i < d; ++i)
    reach[i] = mesh->points[d * mesh->cell_points[twin] + i] - mesh->points[d * on_face + i];
  const bool folded = sve_dot(d, reach, &areas[side % (d + 1) * d]) < 0;
  if (folded && name(names, cell) == name(names, other))
    return sve_fail(context, SVE_ERR_INPUT,
                    "Cell %" PRId64 " is twisted, or too far from convex to be split. Untangle the mesh, or "
                    "split the cell into tetrahedra.",
                    name(names, cell));
  if (folded)
    return sve_fail(context, SVE_ERR_INPUT,
                    "Cells %" PRId64 " and %" PRId64 " overlap: they lie on the same side of the face that "
                    "they share. Untangle the mesh.",
                    name(names, cell), name(names, other));
  mesh->cell_faces[side] = twin;
  mesh->cell_faces[twin] = side;
  return SVE_OK;
}

static sve_status match_faces(sve_context *context, sve_mesh *mesh, const int64_t *names, sve_pool *scratch)
{
  int64_t most_cells = 0;
  for (int64_t p = 0; p < mesh->n_points; ++p)
    if (mesh->point_start[p + 1] - mesh->point_start[p] > most_cells)
      most_cells = mesh->point_start[p + 1] - mesh->point_start[p];
  face_key *keys = SVE_TAKE(scratch, most_cells * mesh->dimension, face_key);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t p = 0; p < mesh->n_points; ++p) {
    const int64_t count = list_faces_under(mesh, p, keys);
    qsort(keys, (size_t)count, sizeof *keys, compare_keys);
    for (int64_t k = 0; k < count; ++k) {
      mesh->cell_faces[keys[k].side] = -1;
      if (k >= 2 && compare_keys(&keys[k - 2], &keys[k]) == 0)
        return sve_fail(context, SVE_ERR_INPUT,
                        "The mesh is non-manifold: cells %" PRId64 ", %" PRId64 " and %" PRId64
                        " share one face. Remove "
                        "the extra cell.",
                        name(names, keys[k - 2].side / mesh->faces_per_cell),
                        name(names, keys[k - 1].side / mesh->faces_per_cell),
                        name(names, keys[k].side / mesh->faces_per_cell));
      const bool more = k + 1 < count && compare_keys(&keys[k], &keys[k + 1]) == 0;
      if (k >= 1 && !more && compare_keys(&keys[k - 1], &keys[k]) == 0)
        SVE_TRY(join_sides(context, mesh, names, keys[k - 1].side, keys[k].side));
    }
  }
  return SVE_OK;
}

static sve_status build(sve_context *context, sve_mesh *mesh, const double *points, const int64_t *cells,
                        const int64_t *names)
{
  SVE_TRY(sve_mesh_allocate(context, mesh));
  memcpy(mesh->points, points, (size_t)mesh->n_points * mesh->dimension * sizeof *points);
  memcpy(mesh->cell_points, cells, (size_t)mesh->n_cells * mesh->points_per_cell * sizeof *cells);
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    SVE_TRY(measure_cell(context, mesh, names, cell));
  SVE_TRY(sve_mesh_link_points(context, mesh));
  sve_pool scratch = {0};
  const sve_status status = match_faces(context, mesh, names, &scratch);
  sve_pool_release(&scratch);
  return status == SVE_OK ? sve_mesh_connect(context, mesh) : status;
}

sve_status sve_mesh_create_simplices(sve_context *context, int dimension, int64_t n_points,
                                     const double *points, int64_t n_cells, const int64_t *cells,
                                     sve_mesh **mesh)
{
  SVE_REQUIRE(mesh);
  return sve_mesh_create_named_simplices(context, dimension, n_points, points, n_cells, cells, NULL, mesh);
}

sve_status sve_mesh_create_named_simplices(sve_context *context, int dimension, int64_t n_points,
                                           const double *points, int64_t n_cells, const int64_t *cells,
                                           const int64_t *names, sve_mesh **mesh)
{
  *mesh = NULL;
  if (dimension != 2 && dimension != 3)
    return sve_fail(context, SVE_ERR_INPUT, "The dimension is %d. It must be 2 or 3.", dimension);
  if (n_points < 1 || n_cells < 1 || !points || !cells)
    return sve_fail(context, SVE_ERR_INPUT, "The mesh is empty. Give it points and at least one cell.");
  sve_mesh *built = sve_mesh_begin(context, dimension, SVE_SIMPLEX);
  if (!built)
    return SVE_ERR_MEMORY;
  built->n_points = n_points;
  built->n_cells = n_cells;
  return sve_mesh_deliver(build(context, built, points, cells, names), built, mesh);
}
