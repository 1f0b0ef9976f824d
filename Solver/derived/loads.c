#include "base/vector.h"
#include "derived/bodies.h"
#include "derived/boundary.h"
#include "derived/interpolation.h"

#include <sve/loads.h>

#include <stdlib.h>
#include <string.h>

typedef struct {
  double area, centroid[3];
  int64_t first_face;
  bool meets_gap;         /* It ends where flow enters a masked part of a grid. */
  double normal[3], flux; /* The integrals of n and of x . n. */
} wall;

struct sve_bodies {
  sve_pool pool;
  const sve_mesh *mesh;
  int64_t count;
  wall *walls;
  int64_t *body_of; /* For each boundary face; -1 for none. */
};

static int compare_walls(const void *left, const void *right)
{
  const wall *a = left, *b = right;
  if (a->area != b->area)
    return a->area < b->area ? -1 : 1;
  return (a->first_face > b->first_face) - (a->first_face < b->first_face);
}

static bool is_wall(const sve_boundary *boundary, const int *patches, int64_t face)
{
  return !boundary->stray[face] && (!patches || patches[face] == SVE_WALL);
}

static bool faces_mask(const sve_mesh *mesh, const sve_face *face)
{
  if (!sve_mesh_is_grid(mesh))
    return false;
  int64_t place[3];
  sve_grid_place(mesh, face->cell, place);
  const int axis = vec3_main_axis(vec3_of(face->normal));
  return place[axis] != (face->normal[axis] > 0 ? mesh->grid.counts[axis] - 1 : 0);
}

static sve_status find_bodies(sve_context *context, sve_pool *scratch, const int *patches, sve_bodies *self)
{
  const int64_t n = self->mesh->n_boundary_faces;
  int64_t *parent = SVE_TAKE(scratch, n, int64_t);
  wall *walls = SVE_TAKE(scratch, n, wall);
  sve_boundary boundary;
  SVE_TRY(sve_boundary_create(context, scratch, self->mesh, &boundary));
  sve_sets_start(n, parent);
  for (const sve_link *link = boundary.links; link < boundary.links + boundary.n_links; ++link)
    if (is_wall(&boundary, patches, link->a) && is_wall(&boundary, patches, link->b))
      sve_sets_join(parent, link->a, link->b);
  for (int64_t f = 0; f < n; ++f) {
    if (!is_wall(&boundary, patches, f))
      continue;
    wall *home = &walls[sve_sets_find(parent, f)];
    const sve_face *face = &boundary.faces[f];
    home->first_face = sve_sets_find(parent, f);
    home->area += face->area;
    home->flux += face->area * sve_dot(3, face->center, face->normal);
    for (int i = 0; i < 3; ++i) {
      home->centroid[i] += face->area / home->area * (face->center[i] - home->centroid[i]);
      home->normal[i] += face->area * face->normal[i];
    }
  }
  for (const sve_link *link = boundary.links; link < boundary.links + boundary.n_links; ++link) {
    const int64_t own = is_wall(&boundary, patches, link->a) ? link->a : link->b,
                  other = sve_link_other(link, own);
    if (is_wall(&boundary, patches, own) && !is_wall(&boundary, patches, other))
      walls[sve_sets_find(parent, own)].meets_gap |= faces_mask(self->mesh, &boundary.faces[other]);
  }
  for (int64_t f = 0; f < n; ++f)
    if (walls[f].area > 0)
      walls[self->count++] = walls[f];
  qsort(walls, (size_t)self->count, sizeof *walls, compare_walls);

  self->walls = SVE_COPY(&self->pool, walls, self->count, wall);
  self->body_of = SVE_TAKE(&self->pool, n, int64_t);
  SVE_TRY(sve_pool_check(context, &self->pool));
  for (int64_t body = 0; body < self->count; ++body)
    self->body_of[walls[body].first_face] = body;
  for (int64_t f = 0; f < n; ++f)
    self->body_of[f] = is_wall(&boundary, patches, f) ? self->body_of[sve_sets_find(parent, f)] : -1;
  return SVE_OK;
}

sve_status sve_bodies_create(sve_context *context, const sve_mesh *mesh, const int *patches,
                             sve_bodies **bodies)
{
  SVE_BEGIN(bodies);
  SVE_REQUIRE(mesh);
  *bodies = sve_object_create(context, sizeof **bodies);
  if (!*bodies)
    return SVE_ERR_MEMORY;
  (*bodies)->mesh = mesh;
  sve_pool scratch = {0};
  const sve_status status = find_bodies(context, &scratch, patches, *bodies);
  sve_pool_release(&scratch);
  return SVE_DELIVER(status, *bodies, bodies, sve_bodies_destroy);
}

void sve_bodies_destroy(sve_bodies *bodies)
{
  if (bodies)
    sve_pool_release(&bodies->pool);
}

int64_t sve_bodies_count(const sve_bodies *bodies)
{
  return bodies ? bodies->count : 0;
}

int64_t sve_body_of_face(const sve_bodies *bodies, int64_t face)
{
  return bodies->body_of[face];
}

double sve_bodies_area(const sve_bodies *bodies, int64_t body, double *centroid)
{
  if (!bodies || body < 0 || body >= bodies->count || !centroid)
    return NAN;
  memcpy(centroid, bodies->walls[body].centroid, (size_t)bodies->mesh->dimension * sizeof *centroid);
  return bodies->walls[body].area;
}

bool sve_bodies_is_cut_off(const sve_bodies *bodies, int64_t body)
{
  /* |integral of n| / area is 0 for a closed wall, 1 for a flat one, and 2 / pi for the lit half of a
   * cylinder. The integral of (x - centroid) . n is positive for a duct, whose wall wraps round the fluid
   * instead. */
  const double rounding = 1e-6, least_flat = 0.7;
  if (!bodies || body < 0 || body >= bodies->count)
    return false;
  const wall *w = &bodies->walls[body];
  const double openness = sqrt(sve_dot(3, w->normal, w->normal)) / w->area;
  const double bulge = sve_dot(3, w->centroid, w->normal) - w->flux;
  return openness > rounding && (openness < least_flat || w->meets_gap) &&
         bulge > rounding * pow(w->area, 1 + 1.0 / (bodies->mesh->dimension - 1));
}

static void add_force(const double arm[3], const double force[3], sve_load *load)
{
  double moment[3];
  sve_cross(arm, force, moment);
  for (int i = 0; i < 3; ++i) {
    load->force[i] += force[i];
    load->moment[i] += moment[i];
  }
}

typedef struct {
  const sve_mesh *mesh;
  sve_location location;
  const double *stress, *center;
  bool *taken;
} integrand;

/* A node on the way to each of the face's points makes a rule of degree 2, as the moment needs. */
static void add_face(const integrand *of, const sve_face *face, sve_load *pressure_part,
                     sve_load *viscous_part)
{
  const int d = of->mesh->dimension;
  const double reach = face->n_points == 3 ? 0.5 : 1 / sqrt(3), area = face->area / face->n_points;
  for (int a = 0; a < face->n_points; ++a) {
    double x[3], arm[3] = {0}, stress[9] = {0}, pushed[3] = {0}, dragged[3] = {0};
    for (int i = 0; i < d; ++i) {
      x[i] = face->center[i] + reach * (of->mesh->points[face->points[a] * d + i] - face->center[i]);
      arm[i] = x[i] - of->center[i];
    }
    sve_interpolation at;
    sve_interpolate(of->mesh, of->location, face->cell, x, of->taken, &at);
    for (int s = 0; s < at.count; ++s)
      for (int k = 0; k < d * d; ++k)
        stress[k] += at.weight[s] * of->stress[at.sample[s] * d * d + k];
    for (int i = 0; i < d; ++i) {
      pushed[i] = -area * sve_trace(d, stress) / d * face->normal[i];
      dragged[i] = -area * sve_dot(d, &stress[i * d], face->normal) - pushed[i];
    }
    add_force(arm, pushed, pressure_part);
    add_force(arm, dragged, viscous_part);
  }
}

sve_status sve_bodies_loads(sve_context *context, const sve_bodies *bodies, sve_location location,
                            const double *stress, const double *center, sve_load *pressure_part,
                            sve_load *viscous_part)
{
  SVE_REQUIRE(bodies && (unsigned)location <= SVE_AT_CELLS && stress && center && pressure_part &&
              viscous_part);
  const sve_mesh *mesh = bodies->mesh;
  if (sve_first_not_finite(mesh->dimension, center) >= 0)
    return sve_fail(context, SVE_ERR_INPUT, "The center of the moments is not finite. Give a point.");
  sve_pool scratch = {0};
  const integrand of = {mesh, location, stress, center, SVE_TAKE(&scratch, mesh->n_cells, bool)};
  SVE_TRY(sve_pool_check(context, &scratch));
  for (int64_t body = 0; body < bodies->count; ++body)
    pressure_part[body] = viscous_part[body] = (sve_load){0};
  for (int64_t f = 0; f < mesh->n_boundary_faces; ++f) {
    const int64_t body = bodies->body_of[f];
    const sve_face face = sve_mesh_face(mesh, f);
    if (body >= 0)
      add_face(&of, &face, &pressure_part[body], &viscous_part[body]);
  }
  sve_pool_release(&scratch);
  return SVE_OK;
}
