/* From a grid's staircase to the smooth wall that it stands for. Each face of the staircase gives a point of
 * the wall: its centre, or with fluid fractions the foot of a cut voxel beside it. Each corner then moves
 * onto a quadric fitted to the points around it: the widest that agrees with them. */
#include "base/fit.h"
#include "derived/wall/surface.h"
#include "derived/wall/voxel.h"

#include <string.h>

enum { CAPACITY = SVE_FIT_MAX_SAMPLES, N_WIDTHS = 3 };
static const double WIDTHS[N_WIDTHS] = {3, 1.8, 1.1}; /* Of the Gaussian weights, in voxels. */
static const double TOLERANCE = 0.05;                 /* Of a quadric's misfit, in voxels. */
static const double CUT = 0.01; /* A fraction this near to 0 or 1 tells nothing of the wall's place. */

typedef struct {
  vec3 point, normal;
  vec3 slack; /* The wall passes through point + t slack, for some |t| <= 1. */
  bool exists;
} crossing;

typedef struct {
  const sve_mesh *mesh;
  const double *fraction;
  const int64_t *origin;
  sve_surface *surface;
  crossing *crossings; /* For each face; the second triangle of a square has none. */
  int64_t *visitor;    /* For each point and then each face, 1 + the point whose search last met it. */
} staircase;

static double fraction_beside(const staircase *stairs, const sve_face *face, int axis, int step)
{
  const int64_t *counts = stairs->mesh->grid.counts;
  int64_t place[3];
  sve_grid_place(stairs->mesh, face->cell, place);
  place[axis] += step;
  if (place[axis] < 0 || place[axis] >= counts[axis])
    return 0;
  const double fraction = stairs->fraction[place[0] + counts[0] * (place[1] + counts[1] * place[2])];
  return isfinite(fraction) ? fraction : 0;
}

static crossing find_crossing(const staircase *stairs, int64_t f)
{
  const sve_surface *surface = stairs->surface;
  const int d = surface->dimension;
  const sve_face face = sve_mesh_face(stairs->mesh, stairs->origin[f]);
  const vec3 size = sve_voxel_size(stairs->mesh, face.cell), out = vec3_load(d, face.normal, 0);
  const int axis = out.at[0] != 0 ? 0 : out.at[1] != 0 ? 1 : 2;
  crossing found = {.point = vec3_load(d, face.center, 0), .slack = vec3_scale(size.at[axis] / 2, out)};
  for (int a = 0; a < d; ++a)
    found.normal = vec3_add(found.normal, 1, surface->normals[surface->faces[f * d + a]]);
  found.normal = vec3_unit_or(found.normal, out);
  found.exists = true;
  if (!stairs->fraction)
    return found;
  const double inside = fraction_beside(stairs, &face, axis, 0);
  const double outside = fraction_beside(stairs, &face, axis, out.at[axis] > 0 ? 1 : -1);
  const bool outer = fabs(outside - 0.5) < fabs(inside - 0.5);
  const double fraction = outer ? outside : inside;
  if (fraction > CUT && fraction < 1 - CUT) {
    const double depth = sve_voxel_depth(fraction, sve_voxel_widths(found.normal, size));
    found.point = vec3_add(vec3_add(found.point, outer ? 1 : -1, found.slack), depth, found.normal);
  }
  found.slack = (vec3){{0}};
  return found;
}

/* The crossings within `radius` of point p along the wall, on its side of the vessel. */
static int gather(const staircase *stairs, int64_t p, double radius, const crossing **near)
{
  const sve_surface *surface = stairs->surface;
  const sve_sparse *around = &surface->point_faces;
  int64_t queue[2 * CAPACITY] = {p};
  int n = 0;
  stairs->visitor[p] = p + 1;
  for (int next = 0, count = 1; next < count; ++next)
    for (int64_t k = around->start[queue[next]]; k < around->start[queue[next] + 1]; ++k) {
      const int64_t f = around->column[k];
      if (stairs->visitor[surface->n_points + f] == p + 1)
        continue;
      stairs->visitor[surface->n_points + f] = p + 1;
      if (stairs->crossings[f].exists && n < CAPACITY)
        near[n++] = &stairs->crossings[f];
      for (int a = 0; a < surface->dimension && count < 2 * CAPACITY; ++a) {
        const int64_t q = surface->faces[f * surface->dimension + a];
        /* The search stops where the wall turns away, or in a thin vessel it would take in the far side. */
        if (stairs->visitor[q] != p + 1 && vec3_dot(surface->normals[q], surface->normals[p]) > 0.1 &&
            sve_distance(3, surface->points[q].at, surface->points[p].at) < radius)
          queue[count++] = q;
        stairs->visitor[q] = p + 1;
      }
    }
  return n;
}

/* The surface z = q(s) + bend z^2 / 2 over the tangent plane of `normal` at `point`, with q quadratic. With
 * the right bend it holds cylinders and spheres exactly. */
typedef struct {
  vec3 point, normal;
  double bend;
  double misfit; /* Beyond the crossings' slack: its root mean square [length]. */
} quadric;

static double greatest_curvature(int d, const double q[6])
{
  if (d == 2)
    return 2 * q[2];
  const double mean = q[3] + q[5];
  return mean + copysign(hypot(q[3] - q[5], q[4]), mean);
}

/* At a rim the crossings lie to one side, and the curvature towards that side would swing the extrapolation
 * about: it is penalised, the more the further their centroid is. */
static void stiffen_rim(int d, double gram[SVE_FIT_MAX_TERMS][SVE_FIT_MAX_TERMS])
{
  const double centroid[2] = {gram[0][1] / gram[0][0], gram[0][d - 1] / gram[0][0]};
  const int m = sve_fit_term_count(d - 1, 2);
  double terms[6];
  sve_fit_terms(d - 1, 2, centroid, terms);
  for (int i = d; i < m; ++i)
    for (int j = d; j < m; ++j)
      gram[i][j] += 30 * gram[0][0] * terms[i] * terms[j];
}

/* Fits in the frame of `guess`, and returns the foot of its point on the result. */
static quadric fit_quadric(int d, quadric guess, int n, const crossing *const *near, const double *weights)
{
  const int m = sve_fit_term_count(d - 1, 2);
  double gram[SVE_FIT_MAX_TERMS][SVE_FIT_MAX_TERMS] = {{0}}, inverse[SVE_FIT_MAX_TERMS][SVE_FIT_MAX_TERMS];
  double terms[CAPACITY][6], heights[CAPACITY], right[6] = {0}, q[6] = {0};
  vec3 tangents[2];
  vec3_tangents(guess.normal, tangents);
  for (int k = 0; k < n; ++k) {
    const vec3 gap = vec3_sub(near[k]->point, guess.point);
    const double z = vec3_dot(gap, guess.normal);
    sve_fit_terms(d - 1, 2, (const double[2]){vec3_dot(gap, tangents[0]), vec3_dot(gap, tangents[1])},
                  terms[k]);
    heights[k] = z - guess.bend * z * z / 2;
    for (int i = 0; i < m; ++i) {
      right[i] += weights[k] * terms[k][i] * heights[k];
      for (int j = 0; j < m; ++j)
        gram[i][j] += weights[k] * terms[k][i] * terms[k][j];
    }
  }
  stiffen_rim(d, gram);
  sve_fit_invert(d - 1, 2, gram, inverse);
  for (int i = 0; i < m; ++i)
    q[i] = sve_dot(m, inverse[i], right);
  quadric fitted = {vec3_add(guess.point, q[0], guess.normal), guess.normal, greatest_curvature(d, q), 0};
  for (int j = 0; j < d - 1; ++j)
    fitted.normal = vec3_add(fitted.normal, -q[1 + j], tangents[j]);
  fitted.normal = vec3_unit_or(fitted.normal, guess.normal);
  for (int k = 0; k < n; ++k) {
    const double excess =
        fabs(heights[k] - sve_dot(m, q, terms[k])) - fabs(vec3_dot(near[k]->slack, near[k]->normal));
    fitted.misfit += excess > 0 ? weights[k] * excess * excess / gram[0][0] : 0;
  }
  fitted.misfit = sqrt(fitted.misfit);
  return fitted;
}

static quadric place_point(const staircase *stairs, int64_t p)
{
  const sve_surface *surface = stairs->surface;
  const int64_t face = surface->point_faces.column[surface->point_faces.start[p]];
  const int64_t cell = stairs->mesh->face_cells[2 * stairs->origin[face]];
  const vec3 size = sve_voxel_size(stairs->mesh, cell);
  const quadric start = {surface->points[p], surface->normals[p], 0, 0};
  const double side = pow(stairs->mesh->volumes[cell], 1.0 / surface->dimension);
  const double longest = fmax(size.at[0], fmax(size.at[1], size.at[2]));
  const crossing *near[CAPACITY];
  double weights[CAPACITY];
  int level = stairs->fraction ? 1 : 0;
  const int n = gather(stairs, p, fmax(2 * WIDTHS[level] * side, vec3_norm(size)), near);
  for (; level < N_WIDTHS && n > 0; ++level) {
    for (int k = 0; k < n; ++k) {
      const double distance = sve_distance(3, near[k]->point.at, start.point.at) / (WIDTHS[level] * side);
      const double facing = fmax(vec3_dot(near[k]->normal, start.normal), 0.01);
      weights[k] = facing * facing * exp(-fmin(distance * distance / 2, 30));
    }
    quadric fitted = start;
    for (int pass = 0; pass < 2; ++pass)
      fitted = fit_quadric(surface->dimension, fitted, n, near, weights);
    /* A fit that carries the corner out of its voxels, or turns it across the wall, has gone astray. */
    const bool close = sve_distance(3, fitted.point.at, start.point.at) < 0.8 * vec3_norm(size) &&
                       vec3_dot(fitted.normal, start.normal) > 0.2;
    if (close && (fitted.misfit < TOLERANCE * longest || level == N_WIDTHS - 1))
      return fitted;
  }
  return start;
}

/* By area, a staircase has the normal of its wall. */
static void guess_normals(sve_surface *surface, double *sums, double *scratch)
{
  const int d = surface->dimension;
  for (int64_t k = 0; k < d * surface->n_faces; ++k) {
    const int64_t p = surface->faces[k];
    vec3_store(3, vec3_add(vec3_load(3, sums, p), 1, sve_surface_face_normal(surface, k / d)), sums, p);
  }
  sve_surface_smooth(surface, 3, 3, sums, scratch);
  for (int64_t p = 0; p < surface->n_points; ++p)
    surface->normals[p] = vec3_unit_or(vec3_load(3, sums, p), surface->normals[p]);
}

static sve_status move_points(sve_context *context, const staircase *stairs, quadric *placed)
{
  sve_surface *surface = stairs->surface;
  const int64_t n = surface->n_points;
  memset(stairs->visitor, 0, (size_t)(n + surface->n_faces) * sizeof *stairs->visitor);
  for (int64_t f = 0; f < surface->n_faces; ++f)
    if (f == 0 || stairs->origin[f] != stairs->origin[f - 1])
      stairs->crossings[f] = find_crossing(stairs, f);
  for (int64_t p = 0; p < n; ++p) {
    if (p % 1024 == 0)
      SVE_TRY(sve_progress(context, "Smoothing the wall", (double)p / (double)n));
    placed[p] = place_point(stairs, p);
  }
  for (int64_t p = 0; p < n; ++p) {
    surface->points[p] = placed[p].point;
    surface->normals[p] = placed[p].normal;
  }
  return SVE_OK;
}

sve_status sve_surface_round_off(sve_context *context, sve_pool *scratch, const sve_mesh *mesh,
                                 const double *fluid_fraction, const int64_t *origin, sve_surface *surface)
{
  const int64_t n = surface->n_points;
  const staircase stairs = {mesh,
                            fluid_fraction,
                            origin,
                            surface,
                            SVE_TAKE(scratch, surface->n_faces, crossing),
                            SVE_TAKE(scratch, n + surface->n_faces, int64_t)};
  quadric *placed = SVE_TAKE(scratch, n, quadric);
  double *normals = SVE_TAKE(scratch, 6 * n, double);
  SVE_TRY(sve_pool_check(context, scratch));
  guess_normals(surface, normals, normals + 3 * n);
  SVE_TRY(move_points(context, &stairs, placed));
  return move_points(context, &stairs, placed); /* Again, since the crossings depend on the normals. */
}
