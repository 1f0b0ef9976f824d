#include "derived/wall/surface.h"

#include <string.h>

static const double CREASE_COSINE = 0.64; /* 50 degrees: an octagon is a circle, a hexagon is not. */

static vec3 normal_of(int d, const vec3 corners[3])
{
  const vec3 second = d == 3 ? vec3_sub(corners[2], corners[0]) : (vec3){{0, 0, 1}};
  return vec3_cross(vec3_sub(corners[1], corners[0]), second);
}

vec3 sve_surface_face_normal(const sve_surface *surface, int64_t face)
{
  vec3 corners[3] = {{{0}}};
  for (int a = 0; a < surface->dimension; ++a)
    corners[a] = surface->points[surface->faces[face * surface->dimension + a]];
  return normal_of(surface->dimension, corners);
}

vec3 sve_faces_normal(const sve_faces *faces, int64_t face)
{
  const int d = faces->dimension;
  vec3 corners[3] = {{{0}}};
  for (int a = 0; a < d; ++a)
    corners[a] = vec3_load(d, faces->points, faces->faces[face * d + a]);
  return vec3_unit_or(normal_of(d, corners), (vec3){{0}});
}

static sve_status list_faces(sve_context *context, sve_pool *pool, int d, int64_t n_points, int64_t n_faces,
                             const int64_t *faces, sve_sparse *point_faces)
{
  sve_triplets entries = {0};
  for (int64_t k = 0; k < d * n_faces; ++k)
    sve_triplets_add(&entries, faces[k], k / d, 1);
  return sve_triplets_compress(context, pool, &entries, n_points, n_faces, point_faces);
}

/* How `other` lies against the side of `face` that starts at corner a (in 2D, against that corner):
 * 1 if they are oriented alike, -1 if not, and 0 if it lacks that side. */
static int agreement(const sve_faces *faces, int64_t face, int a, int64_t other)
{
  const int d = faces->dimension;
  const int64_t *mine = &faces->faces[face * d], *theirs = &faces->faces[other * d];
  if (d == 2)
    return theirs[a] == mine[a] ? -1 : 1;
  for (int b = 0; b < 3; ++b)
    if (theirs[b] == mine[a])
      return (theirs[(b + 2) % 3] == mine[(a + 1) % 3]) - (theirs[(b + 1) % 3] == mine[(a + 1) % 3]);
  return 0;
}

static bool join(const sve_faces *faces, int64_t face, int a, int64_t other)
{
  const int alike = agreement(faces, face, a, other);
  if (alike == 0 || (alike < 0 && faces->oriented))
    return false;
  if (faces->kind)
    return faces->kind[face] == faces->kind[other];
  if (alike * vec3_dot(sve_faces_normal(faces, face), sve_faces_normal(faces, other)) < CREASE_COSINE)
    return false;
  if (alike < 0) {
    int64_t *corners = &faces->faces[other * faces->dimension];
    const int64_t first = corners[0];
    corners[0] = corners[1];
    corners[1] = first;
  }
  return true;
}

/* Floods sheet after sheet. A point is made anew for each sheet that meets it. */
static sve_status find_sheets(sve_context *context, sve_pool *scratch, const sve_faces *faces,
                              sve_surface *surface)
{
  const int d = faces->dimension;
  sve_sparse around;
  SVE_TRY(list_faces(context, scratch, d, faces->n_points, faces->n_faces, faces->faces, &around));
  int64_t *queue = SVE_TAKE(scratch, faces->n_faces, int64_t);
  int64_t *latest = SVE_TAKE(scratch, faces->n_points, int64_t); /* 1 + the point last made from each. */
  bool *reached = SVE_TAKE(scratch, faces->n_faces, bool);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t seed = 0; seed < faces->n_faces; ++seed) {
    if (reached[seed])
      continue;
    const int64_t first_point = surface->n_points;
    queue[0] = seed;
    reached[seed] = true;
    for (int64_t next = 0, count = 1; next < count; ++next)
      for (int a = 0; a < d; ++a) {
        const int64_t face = queue[next], point = faces->faces[face * d + a];
        if (latest[point] <= first_point) {
          surface->source[surface->n_points] = point;
          surface->sheet[surface->n_points] = surface->n_sheets;
          latest[point] = ++surface->n_points;
        }
        surface->faces[face * d + a] = latest[point] - 1;
        for (int64_t k = around.start[point]; k < around.start[point + 1]; ++k)
          if (!reached[around.column[k]] && join(faces, face, a, around.column[k])) {
            reached[around.column[k]] = true;
            queue[count++] = around.column[k];
          }
      }
    ++surface->n_sheets;
  }
  return SVE_OK;
}

/* Faces count by their angle at the point, and segments by 1 / length, which is exact on a circle. */
static void average_normals(sve_surface *surface)
{
  const int d = surface->dimension;
  for (int64_t face = 0; face < surface->n_faces; ++face) {
    const int64_t *corners = &surface->faces[face * d];
    const vec3 normal = sve_surface_face_normal(surface, face);
    const double size = vec3_norm(normal);
    for (int a = 0; a < d; ++a) {
      const vec3 e = vec3_sub(surface->points[corners[(a + 1) % d]], surface->points[corners[a]]);
      const vec3 f = vec3_sub(surface->points[corners[(a + 2) % d]], surface->points[corners[a]]);
      const double weight = d == 3 ? atan2(size, vec3_dot(e, f)) : 1 / size;
      surface->normals[corners[a]] = vec3_add(surface->normals[corners[a]], weight / size, normal);
    }
  }
  for (int64_t p = 0; p < surface->n_points; ++p) {
    const int64_t face = surface->point_faces.column[surface->point_faces.start[p]];
    const vec3 first = sve_surface_face_normal(surface, face);
    surface->normals[p] = vec3_unit_or(surface->normals[p], vec3_unit_or(first, first));
  }
}

sve_status sve_surface_create(sve_context *context, sve_pool *pool, const sve_faces *faces,
                              sve_surface *surface)
{
  const int d = faces->dimension;
  *surface = (sve_surface){.dimension = d,
                           .n_faces = faces->n_faces,
                           .faces = SVE_TAKE(pool, d * faces->n_faces, int64_t),
                           .sheet = SVE_TAKE(pool, d * faces->n_faces, int64_t),
                           .source = SVE_TAKE(pool, d * faces->n_faces, int64_t)};
  SVE_TRY(sve_pool_check(context, pool));
  SVE_TRY(find_sheets(context, pool, faces, surface));
  surface->points = SVE_TAKE(pool, surface->n_points, vec3);
  surface->normals = SVE_TAKE(pool, surface->n_points, vec3);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t p = 0; p < surface->n_points; ++p)
    surface->points[p] = vec3_load(d, faces->points, surface->source[p]);
  SVE_TRY(
      list_faces(context, pool, d, surface->n_points, faces->n_faces, surface->faces, &surface->point_faces));
  average_normals(surface);
  return SVE_OK;
}

void sve_surface_smooth(const sve_surface *surface, int width, int rounds, double *values, double *scratch)
{
  const int d = surface->dimension;
  const sve_sparse *around = &surface->point_faces;
  for (int round = 0; round < rounds; ++round) {
    memcpy(scratch, values, (size_t)(surface->n_points * width) * sizeof *values);
    for (int64_t p = 0; p < surface->n_points; ++p)
      for (int c = 0; c < width; ++c) {
        double sum = 0;
        for (int64_t k = around->start[p]; k < around->start[p + 1]; ++k)
          for (int a = 0; a < d; ++a)
            sum += scratch[surface->faces[around->column[k] * d + a] * width + c];
        values[p * width + c] = sum / (double)(d * (around->start[p + 1] - around->start[p]));
      }
  }
}

/* Each end of a grid is a kind of its own, and the mask is one more. Kinds never share a sheet, so that
 * smoothing does not round the edges between them. */
static int kind_of(const sve_mesh *mesh, const sve_face *face)
{
  int64_t place[3];
  sve_grid_place(mesh, face->cell, place);
  for (int j = 0; j < mesh->dimension; ++j) {
    if (face->normal[j] < -0.5 && place[j] == 0)
      return 2 * j + 1;
    if (face->normal[j] > 0.5 && place[j] == mesh->grid.counts[j] - 1)
      return 2 * j + 2;
  }
  return 0;
}

/* Where an opening is part of a mask, the slow faces at its rim pass for wall, and would bend the wall in.
 * This flags the opening's points, so that the faces that touch them can be left out. */
static void flag_ragged_rims(const sve_mesh *mesh, const int *patches, bool *ragged)
{
  for (int64_t f = 0; f < mesh->n_boundary_faces && patches && sve_mesh_is_grid(mesh); ++f) {
    const sve_face face = sve_mesh_face(mesh, f);
    for (int a = 0; a < face.n_points && patches[f] != 0 && kind_of(mesh, &face) == 0; ++a)
      ragged[face.points[a]] = true;
  }
}

sve_status sve_surface_from_mesh(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                                 const sve_wall_options *options, sve_surface *surface)
{
  const int d = mesh->dimension;
  const bool grid = sve_mesh_is_grid(mesh);
  const int64_t most = 2 * mesh->n_boundary_faces;
  int *kind = SVE_TAKE(pool, most, int);
  bool *ragged = SVE_TAKE(pool, mesh->n_points, bool);
  int64_t *origin = SVE_TAKE(pool, most, int64_t);
  sve_faces faces = {
      d, mesh->n_points, 0, mesh->points, SVE_TAKE(pool, d * most, int64_t), grid ? kind : NULL, true};
  SVE_TRY(sve_pool_check(context, pool));
  flag_ragged_rims(mesh, options->patches, ragged);
  for (int64_t f = 0; f < mesh->n_boundary_faces; ++f) {
    const sve_face face = sve_mesh_face(mesh, f);
    bool is_wall = !options->patches || options->patches[f] == 0;
    for (int a = 0; a < face.n_points; ++a)
      is_wall = is_wall && !ragged[face.points[a]];
    for (int part = 0; is_wall && part <= face.n_points - d; ++part) {
      const int64_t made = faces.n_faces++;
      for (int a = 0; a < d; ++a)
        faces.faces[made * d + a] = face.points[a ? a + part : 0];
      origin[made] = f;
      kind[made] = grid ? kind_of(mesh, &face) : 0;
    }
  }
  SVE_TRY(sve_surface_create(context, pool, &faces, surface));
  return grid ? sve_surface_round_off(context, pool, mesh, options->fluid_fraction, origin, surface) : SVE_OK;
}
