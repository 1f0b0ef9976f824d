/* The cut of a plane as a section. */
#include "derived/sections/section.h"

#include "derived/boundary.h"

#include <string.h>

static const double ON_PLANE = 1e-6; /* Of the region's diameter: covers single-precision coordinates. */

typedef struct {
  const sve_mesh *mesh;
  double origin[3], normal[3];
} plane;

typedef struct {
  double area, center[3];
} piece;

static double height(const plane *cutter, int64_t cell, const double *x)
{
  const sve_mesh *mesh = cutter->mesh;
  const double above =
      sve_dot(mesh->dimension, x, cutter->normal) - sve_dot(3, cutter->origin, cutter->normal);
  return fabs(above) < ON_PLANE * mesh->region_diameter[mesh->cell_region[cell]] ? 0 : above;
}

/* A face in the plane counts to the cell below it, unless there is none. */
static bool owns_face_in_plane(const plane *cutter, int64_t cell)
{
  const sve_mesh *mesh = cutter->mesh;
  for (int a = 0; a < mesh->faces_per_cell; ++a) {
    const int64_t next = sve_mesh_neighbour(mesh, cell, a);
    const sve_face face = sve_mesh_face(mesh, mesh->cell_faces[cell * mesh->faces_per_cell + a]);
    bool in_plane = true;
    for (int i = 0; i < face.n_points; ++i)
      in_plane &= height(cutter, cell, &mesh->points[face.points[i] * mesh->dimension]) == 0;
    if (in_plane)
      return next < 0;
  }
  return false;
}

/* The corners of the cut through one cell, in no order. */
static int cut_corners(const plane *cutter, int64_t cell, double corners[20][3])
{
  const sve_mesh *mesh = cutter->mesh;
  const int d = mesh->dimension;
  const double *x[8];
  double h[8], lowest = INFINITY;
  for (int a = 0; a < mesh->points_per_cell; ++a) {
    x[a] = &mesh->points[mesh->cell_points[cell * mesh->points_per_cell + a] * d];
    h[a] = height(cutter, cell, x[a]);
    lowest = fmin(lowest, h[a]);
  }
  if (lowest > 0 || (lowest == 0 && !owns_face_in_plane(cutter, cell)))
    return 0;
  int n = 0;
  for (int a = 0; a < mesh->points_per_cell; ++a)
    for (int b = 0; b <= a; ++b) {
      if (a == b ? h[a] != 0 : h[a] * h[b] >= 0 || !sve_shape_has_edge(mesh->cell_shape, d, a, b))
        continue;
      const double t = a == b ? 0 : h[a] / (h[a] - h[b]);
      for (int i = 0; i < 3; ++i)
        corners[n][i] = i < d ? x[a][i] + t * (x[b][i] - x[a][i]) : 0;
      ++n;
    }
  return n;
}

/* Twice the area of the triangle, positive if it turns about the normal. */
static double turn(const double *normal, const double *a, const double *b, const double *c)
{
  const double ab[3] = {b[0] - a[0], b[1] - a[1], b[2] - a[2]},
               ac[3] = {c[0] - a[0], c[1] - a[1], c[2] - a[2]};
  double product[3];
  sve_cross(ab, ac, product);
  return sve_dot(3, product, normal);
}

static piece cut_polygon(const plane *cutter, int64_t cell, sve_polygon *polygon)
{
  double(*x)[3] = polygon->corners;
  const int n = polygon->count = cut_corners(cutter, cell, x);
  piece cut = {0};
  if (cutter->mesh->dimension == 2 && n == 2)
    return (piece){sve_distance(2, x[0], x[1]), {(x[0][0] + x[1][0]) / 2, (x[0][1] + x[1][1]) / 2, 0}};
  /* The polygon is convex: sort its corners as seen from the first, and sum the fan. */
  for (int a = 1; a < n; ++a)
    for (int b = a + 1; b < n; ++b)
      if (turn(cutter->normal, x[0], x[a], x[b]) < 0) {
        double held[3];
        memcpy(held, x[a], sizeof held);
        memcpy(x[a], x[b], sizeof held);
        memcpy(x[b], held, sizeof held);
      }
  for (int a = 1; a + 1 < n; ++a) {
    const double area = turn(cutter->normal, x[0], x[a], x[a + 1]) / 2;
    if (area <= 0)
      continue;
    cut.area += area;
    for (int i = 0; i < 3; ++i)
      cut.center[i] += area / cut.area * ((x[0][i] + x[a][i] + x[a + 1][i]) / 3 - cut.center[i]);
  }
  return cut;
}

static piece cut_cell(const plane *cutter, int64_t cell)
{
  sve_polygon polygon;
  return cut_polygon(cutter, cell, &polygon);
}

double sve_cut_cell(const sve_mesh *mesh, const double *origin, const double *normal, int64_t cell,
                    sve_polygon *polygon, double center[3])
{
  const plane cutter = {mesh, {origin[0], origin[1], origin[2]}, {normal[0], normal[1], normal[2]}};
  const piece cut = cut_polygon(&cutter, cell, polygon);
  memcpy(center, cut.center, sizeof cut.center);
  return cut.area;
}

static void join_touching(const sve_mesh *mesh, const bool *is_cut, int64_t cell, int64_t *parent)
{
  for (int a = 0; a < mesh->points_per_cell; ++a) {
    const int64_t point = mesh->cell_points[cell * mesh->points_per_cell + a];
    for (int64_t k = mesh->point_start[point]; k < mesh->point_start[point + 1]; ++k) {
      const int64_t other = mesh->point_cells[k];
      if (is_cut[other] && mesh->cell_region[other] == mesh->cell_region[cell])
        sve_sets_join(parent, cell, other);
    }
  }
}

static sve_status build(sve_context *context, const plane *cutter, sve_section_builder *builder)
{
  const sve_mesh *mesh = builder->mesh;
  bool *is_cut = SVE_TAKE(&builder->scratch, mesh->n_cells, bool);
  int64_t *parent = SVE_TAKE(&builder->scratch, mesh->n_cells, int64_t);
  SVE_TRY(sve_pool_check(context, &builder->scratch));
  sve_sets_start(mesh->n_cells, parent);
  const double speck_volume = sve_speck_volume(mesh);
  int64_t nearest = -1;
  double least = INFINITY;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    const piece cut = cut_cell(cutter, cell);
    if (cut.area == 0 || mesh->region_volume[mesh->cell_region[cell]] < speck_volume)
      continue;
    is_cut[cell] = true;
    join_touching(mesh, is_cut, cell, parent);
    if (sve_distance(3, cut.center, cutter->origin) < least) {
      least = sve_distance(3, cut.center, cutter->origin);
      nearest = cell;
    }
  }
  if (nearest < 0)
    return sve_fail(context, SVE_ERR_INPUT, "The plane does not cut the fluid. Move it into the flow.");
  builder->region = mesh->cell_region[nearest];
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    if (sve_sets_find(parent, cell) != sve_sets_find(parent, nearest))
      continue;
    const piece cut = cut_cell(cutter, cell);
    sve_section_add_mean(builder, cell, cut.center, cut.area);
    sve_section_add_flow(builder, SVE_AT_POINTS, cell, cut.center, cut.area, cutter->normal);
    sve_section_add_flow(builder, SVE_AT_CELLS, cell, cut.center, cut.area, cutter->normal);
  }
  return SVE_OK;
}

sve_status sve_section_create_plane(sve_context *context, const sve_mesh *mesh, const double *origin,
                                    const double *normal, sve_section **section)
{
  SVE_BEGIN(section);
  SVE_REQUIRE(mesh && origin && normal);
  const int d = mesh->dimension;
  const double length = sqrt(sve_dot(d, normal, normal));
  if (!(length > 0) || !isfinite(length) || sve_first_not_finite(d, origin) >= 0)
    return sve_fail(context, SVE_ERR_INPUT,
                    "The plane needs a finite origin and a normal that is not zero; with 2D data, a normal "
                    "that lies in the data's plane.");
  plane cutter = {.mesh = mesh};
  for (int i = 0; i < d; ++i) {
    cutter.origin[i] = origin[i];
    cutter.normal[i] = normal[i] / length;
  }
  sve_section_builder builder;
  sve_status status = sve_section_begin(context, mesh, &builder);
  if (status == SVE_OK)
    status = build(context, &cutter, &builder);
  return sve_section_finish(context, status, &builder, section);
}
