/* Splits polygons and solids into simplices about added face and cell centres, so that no diagonal is
 * chosen, and the result does not depend on numbering. */
#include "base/fit.h"
#include "mesh/build.h"
#include "mesh/import/keys.h"
#include "mesh/import/soup.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
  sve_soup *soup;
  sve_keys faces;   /* The centre of each face that has one, and 0 for each triangle among a solid's faces. */
  sve_sparse added; /* Point soup->n_points + i as a sum of nodes. */
  int64_t n_simplices, *simplices, *names;
  int64_t *first, *count;
  int64_t n_triangles, *triangles, *ring; /* Of the part at hand. */
  sve_finding flat;
} splitter;

static int64_t add_point(splitter *s, vec3 x, int64_t n, const int64_t *nodes, const double *weights)
{
  for (int64_t i = 0; i < n; ++i)
    sve_map_push(&s->added, nodes[i], weights ? weights[i] : 1);
  const int64_t point = s->soup->n_points + s->added.n_rows;
  s->soup->x[point] = x;
  sve_map_end_mean(&s->added);
  return point;
}

static void add_triangle(splitter *s, int64_t a, int64_t b, int64_t c)
{
  memcpy(&s->triangles[3 * s->n_triangles++], (int64_t[]){a, b, c}, 3 * sizeof a);
}

/* A quadrilateral that meets two triangles takes their diagonal. */
static bool follow_neighbours(splitter *s, const int64_t *q)
{
  for (int i = 0; i < 2; ++i) {
    const int64_t one[3] = {q[i], q[i + 1], q[i + 2]}, other[3] = {q[i + 2], q[(i + 3) % 4], q[i]};
    if (sve_keys_find(&s->faces, 3, one, -1) >= 0 && sve_keys_find(&s->faces, 3, other, -1) >= 0) {
      add_triangle(s, one[0], one[1], one[2]);
      add_triangle(s, other[0], other[1], other[2]);
      return true;
    }
  }
  return false;
}

/* False if the loop crosses itself. */
static bool split_loop(splitter *s, int64_t loop)
{
  const sve_soup *soup = s->soup;
  int64_t n;
  const int64_t *nodes = sve_soup_loop(soup, loop, &n);
  if (n == 3) {
    add_triangle(s, nodes[0], nodes[1], nodes[2]);
    return true;
  }
  if (n == 4 && soup->dimension == 3 && follow_neighbours(s, nodes))
    return true;
  int64_t center = sve_keys_find(&s->faces, n, nodes, -1);
  if (center < 0 && !sve_polygon_is_star(soup, n, nodes)) {
    memcpy(s->ring, nodes, (size_t)n * sizeof *nodes);
    s->n_triangles += n - 2;
    return sve_polygon_cut(soup, n, s->ring, &s->triangles[3 * (s->n_triangles - n + 2)]);
  }
  if (center < 0)
    center = sve_keys_find(&s->faces, n, nodes, add_point(s, sve_soup_mean(soup, n, nodes), n, nodes, NULL));
  for (int64_t i = 0, before = n - 1; i < n; before = i++)
    add_triangle(s, nodes[before], nodes[i], center);
  return true;
}

static int64_t add_solid_center(splitter *s, int64_t n, const int64_t *nodes)
{
  vec3 center = sve_soup_mean(s->soup, n, nodes);
  if (n > SVE_FIT_MAX_SAMPLES || !sve_solid_find_center(s->soup->x, s->n_triangles, s->triangles, &center))
    return add_point(s, center, n, nodes, NULL);
  double offsets[3 * SVE_FIT_MAX_SAMPLES], weights[SVE_FIT_MAX_SAMPLES], stencil[4 * SVE_FIT_MAX_SAMPLES];
  for (int64_t i = 0; i < n; ++i) {
    memcpy(&offsets[3 * i], vec3_sub(s->soup->x[nodes[i]], center).at, sizeof center.at);
    weights[i] = 1;
  }
  sve_fit_stencil(3, 1, (int)n, offsets, weights, stencil);
  return add_point(s, center, n, nodes, stencil);
}

/* Whether the nodes lie on a line (2D) or in a plane (3D), as far as double precision can tell. */
static bool is_flat(const sve_soup *soup, int64_t n, const int64_t *nodes)
{
  vec3 spanned[3];
  double size = 0;
  for (int j = 0; j < soup->dimension; ++j) {
    vec3 farthest = {{0}};
    for (int64_t i = 1; i < n; ++i) {
      vec3 offset = vec3_sub(soup->x[nodes[i]], soup->x[nodes[0]]);
      if (soup->dimension == 2)
        offset = vec3_add(offset, -vec3_dot(offset, soup->normal), soup->normal);
      for (int k = 0; k < j; ++k)
        offset = vec3_add(offset, -vec3_dot(offset, spanned[k]), spanned[k]);
      farthest = vec3_dot(offset, offset) > vec3_dot(farthest, farthest) ? offset : farthest;
    }
    size = fmax(size, vec3_norm(farthest));
    if (vec3_norm(farthest) <= 1e-9 * size + soup->noise)
      return true;
    spanned[j] = vec3_unit(farthest);
  }
  return false;
}

static void add_simplex(splitter *s, int64_t owner, const int64_t *triangle, int64_t apex)
{
  int64_t *simplex = &s->simplices[(s->soup->dimension + 1) * s->n_simplices];
  memcpy(simplex, triangle, 3 * sizeof *triangle);
  if (s->soup->dimension == 3)
    simplex[3] = apex;
  s->names[s->n_simplices++] = owner;
}

static sve_status split_part(splitter *s, int64_t part)
{
  sve_soup *soup = s->soup;
  const int64_t n = sve_soup_corners(soup, part), owner = soup->owner[part];
  if (is_flat(soup, n, soup->corners)) {
    sve_finding_add(&s->flat, owner);
    sve_finding_add(&soup->import->info.degenerate, owner);
    soup->passive[owner] = 1;
    return SVE_OK;
  }
  if (n == soup->dimension + 1) {
    add_simplex(s, owner, soup->corners, soup->corners[n - 1]);
    return SVE_OK;
  }
  s->n_triangles = 0;
  for (int64_t loop = soup->part_start[part]; loop < soup->part_start[part + 1]; ++loop)
    if (!split_loop(s, loop))
      return sve_fail(soup->context, SVE_ERR_INPUT,
                      "Cell %" PRId64
                      " is degenerate: its edges cross, or a face has no area. Check the order "
                      "of its points, or remove it.",
                      owner);
  const int64_t apex = soup->dimension == 3 ? add_solid_center(s, n, soup->corners) : -1;
  for (int64_t t = 0; t < s->n_triangles; ++t)
    add_simplex(s, owner, &s->triangles[3 * t], apex);
  return SVE_OK;
}

/* Bounds on what the split makes. Parts that are simplices already need no room but their own. */
typedef struct {
  int64_t n_whole, n_entries, most_entries, n_centers;
} bounds;

static bounds find_bounds(sve_soup *soup)
{
  bounds b = {0};
  for (int64_t part = 0; part < soup->n_parts; ++part) {
    if (sve_soup_corners(soup, part) == soup->dimension + 1) {
      ++b.n_whole;
      continue;
    }
    const int64_t *loop = &soup->part_start[part], n = soup->loop_start[loop[1]] - soup->loop_start[loop[0]];
    b.n_entries += n;
    b.most_entries = n > b.most_entries ? n : b.most_entries;
    b.n_centers += loop[1] - loop[0] + 1;
  }
  return b;
}

static sve_status prepare(splitter *s)
{
  sve_soup *soup = s->soup;
  const int64_t n_loops = soup->part_start[soup->n_parts];
  const bool all_triangles = soup->loop_start[n_loops] == 3 * n_loops;
  const bounds b = find_bounds(soup);
  vec3 *x = SVE_TAKE(soup->pool, soup->n_points + b.n_centers, vec3);
  s->simplices = SVE_TAKE(soup->pool, (soup->dimension + 1) * (b.n_whole + b.n_entries), int64_t);
  s->names = SVE_TAKE(soup->pool, b.n_whole + b.n_entries, int64_t);
  s->triangles = SVE_TAKE(soup->pool, 3 * b.most_entries, int64_t);
  s->ring = SVE_TAKE(soup->pool, b.most_entries, int64_t);
  s->first = SVE_TAKE(soup->pool, soup->n_parts, int64_t);
  s->count = SVE_TAKE(soup->pool, soup->n_parts, int64_t);
  SVE_TRY(sve_map_open(soup->context, soup->pool, b.n_centers, soup->n_points, 2 * b.n_entries, &s->added));
  SVE_TRY(sve_keys_create(soup->context, soup->pool, all_triangles ? 0 : n_loops, &s->faces));
  soup->x = memcpy(x, soup->x, (size_t)soup->n_points * sizeof *x);
  for (int64_t loop = 0; soup->dimension == 3 && !all_triangles && loop < n_loops; ++loop) {
    int64_t n;
    const int64_t *nodes = sve_soup_loop(soup, loop, &n);
    if (n == 3)
      sve_keys_find(&s->faces, 3, nodes, 0);
  }
  return SVE_OK;
}

/* In 2D, the axes are as near to two of the world's as the plane allows. */
static void set_frame(const sve_soup *soup)
{
  sve_import *import = soup->import;
  vec3 axes[3] = {{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}};
  if (soup->dimension == 2) {
    axes[0] = vec3_normal_to(axes[vec3_main_axis(soup->normal) == 0], soup->normal);
    axes[1] = vec3_snap(vec3_cross(soup->normal, axes[0]));
    axes[2] = soup->normal;
  }
  sve_import_frame_set(&import->info.frame, soup->dimension, axes, soup->height);
  for (int64_t cell = 0; import->sample_centers && cell < soup->cells->n_cells; ++cell)
    import->sample_centers[cell] =
        sve_import_frame_to_mesh(&import->info.frame, import->sample_centers[cell]);
}

/* Numbers the points that the simplices use, in their order, and makes the mesh. */
static sve_status create_mesh(splitter *s, int64_t *point_at)
{
  const sve_soup *soup = s->soup;
  const int d = soup->dimension;
  const int64_t n_all = soup->n_points + s->added.n_rows, n_entries = (d + 1) * s->n_simplices;
  double *points = SVE_TAKE(soup->pool, d * n_all, double);
  SVE_TRY(sve_pool_check(soup->context, soup->pool));
  for (int64_t k = 0; k < n_entries; ++k)
    point_at[s->simplices[k]] = 1;
  int64_t n = 0;
  for (int64_t p = 0; p < n_all; ++p) {
    point_at[p] = point_at[p] ? n++ : -1;
    if (point_at[p] >= 0)
      memcpy(&points[d * point_at[p]], sve_import_frame_to_mesh(&soup->import->info.frame, soup->x[p]).at,
             (size_t)d * sizeof *points);
  }
  for (int64_t k = 0; k < n_entries; ++k)
    s->simplices[k] = point_at[s->simplices[k]];
  for (int64_t k = 0; k < s->added.start[s->added.n_rows]; ++k)
    s->added.column[k] = point_at[s->added.column[k]];
  for (int64_t p = 0; p < soup->n_points; ++p)
    point_at[p] = soup->node[p] < 0 ? -1 : point_at[soup->node[p]];
  return sve_mesh_create_named_simplices(soup->context, d, n, points, s->n_simplices, s->simplices, s->names,
                                         &soup->import->mesh);
}

static sve_status inspect(const splitter *s)
{
  const sve_soup *soup = s->soup;
  const sve_mesh *mesh = soup->import->mesh;
  sve_import_info *info = &soup->import->info;
  uint8_t *outer = SVE_TAKE(soup->pool, mesh->n_points, uint8_t);
  SVE_TRY(sve_pool_check(soup->context, soup->pool));
  for (int64_t f = 0; f < mesh->n_boundary_faces; ++f) {
    const sve_face face = sve_mesh_face(mesh, f);
    for (int a = 0; a < face.n_points; ++a)
      outer[face.points[a]] = 1;
  }
  info->thin = mesh->dimension == 3 && !memchr(outer, 0, (size_t)(mesh->n_points - s->added.n_rows));
  SVE_TRY(sve_find_unjoined(soup->context, soup->pool, mesh, s->names, &info->unjoined));
  if (info->unjoined.count && s->flat.count)
    return sve_fail(soup->context, SVE_ERR_INPUT,
                    "Cell %" PRId64 " is degenerate: it is flat (%" PRId64
                    " cells are), and without it the cells "
                    "around do not join. Mesh the domain again, or resample the data to an image.",
                    s->flat.first_cell, s->flat.count);
  return SVE_OK;
}

sve_status sve_soup_split(sve_soup *soup, sve_links links, sve_location location)
{
  splitter s = {.soup = soup};
  SVE_TRY(prepare(&s));
  for (int64_t part = 0; part < soup->n_parts; ++part) {
    const int64_t twin = soup->twin[part], first = s.n_simplices;
    if (twin == part)
      SVE_TRY(split_part(&s, part));
    s.first[part] = twin == part ? first : s.first[twin];
    s.count[part] = twin == part ? s.n_simplices - first : s.count[twin];
  }
  if (s.n_simplices == 0)
    return sve_soup_all_degenerate(soup);
  int64_t *point_at = SVE_TAKE(soup->pool, soup->n_points + s.added.n_rows, int64_t);
  SVE_TRY(sve_pool_check(soup->context, soup->pool));
  set_frame(soup);
  SVE_TRY(create_mesh(&s, point_at));
  soup->import->mesh->n_added_points = location == SVE_AT_POINTS ? s.added.n_rows : 0;
  SVE_TRY(inspect(&s));
  links.point_at = point_at;
  links.added = &s.added;
  links.first = s.first;
  links.count = s.count;
  return sve_import_link(soup->context, soup->pool, &links, location, soup->import);
}
