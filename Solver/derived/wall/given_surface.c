/* A wall surface from the user. The velocity around each of its sheets tells which side is the fluid, and
 * whether the sheet is a wall or a cap. */
#include "derived/samples.h"
#include "derived/wall/nearest.h"
#include "derived/wall/surface.h"

enum { NEAR_SAMPLES = 96 };
static const double FARTHEST = 1.5; /* From a sample, in the diameters of its cell. */

typedef struct {
  sve_patch_rule rule;
  int n_frames;
  const double *const *frames;
  sve_box_tree tree; /* Of the samples in use. */
  int64_t *samples;  /* From the tree's items to the samples. */
} flow_near;

/* Sums of u(x) . u(x') over neighbouring samples, in which noise cancels and flow does not. */
typedef struct {
  double behind, ahead; /* Of the sheet, by its normal. */
  double crossing;      /* The normal components' part. */
} sheet_flow;

static sve_status index_samples(sve_context *context, sve_pool *pool, flow_near *flow)
{
  const sve_mesh *mesh = flow->rule.mesh;
  const sve_location location = flow->rule.location;
  const int64_t n = sve_mesh_count(mesh, location);
  vec3 *positions = SVE_TAKE(pool, n, vec3);
  flow->samples = SVE_TAKE(pool, n, int64_t);
  flow->rule.taken = SVE_TAKE(pool, n, bool);
  SVE_TRY(sve_pool_check(context, pool));
  int64_t used = 0;
  for (int64_t s = 0; s < n; ++s)
    if (sve_mesh_regions(mesh, location)[s] >= 0) {
      flow->samples[used] = s;
      positions[used++] = vec3_load(mesh->dimension, sve_mesh_positions(mesh, location), s);
    }
  return sve_box_tree_create(context, pool, positions, 1, used, NULL, &flow->tree);
}

/* The sample nearest to x, or -1 if that is far away. */
static int64_t find_seed(const flow_near *flow, vec3 x)
{
  const sve_mesh *mesh = flow->rule.mesh;
  const int d = mesh->dimension;
  const sve_nearest nearest = sve_box_tree_nearest(&flow->tree, x);
  if (nearest.item < 0)
    return -1;
  const int64_t seed = flow->samples[nearest.item];
  const int64_t cell =
      flow->rule.location == SVE_AT_CELLS ? seed : mesh->point_cells[mesh->point_start[seed]];
  double radius = 0;
  for (int a = 0; a < mesh->points_per_cell; ++a)
    radius =
        fmax(radius, sve_distance(d, &mesh->centers[cell * d],
                                  &mesh->points[mesh->cell_points[cell * mesh->points_per_cell + a] * d]));
  return nearest.distance <= 2 * FARTHEST * radius ? seed : -1;
}

static void add_flow(const flow_near *flow, vec3 x, vec3 normal, int64_t seed, sheet_flow *sums)
{
  const sve_mesh *mesh = flow->rule.mesh;
  const int d = mesh->dimension;
  int64_t patch[NEAR_SAMPLES] = {seed}, neighbours[SVE_MAX_NEIGHBOURS];
  const int count = sve_sample_patch(&flow->rule, 1, patch);
  for (int k = 0; k < count; ++k) {
    if (sve_sample_neighbours(mesh, flow->rule.location, patch[k], neighbours) == 0)
      continue;
    const vec3 place = vec3_load(d, sve_mesh_positions(mesh, flow->rule.location), patch[k]);
    double *side = vec3_dot(vec3_sub(place, x), normal) > 0 ? &sums->ahead : &sums->behind;
    *side += 1e-200; /* In fluid at rest, the side with the samples wins. */
    for (int frame = 0; frame < flow->n_frames; ++frame) {
      const vec3 u = vec3_load(d, flow->frames[frame], patch[k]);
      const vec3 v = vec3_load(d, flow->frames[frame], neighbours[0]);
      *side += vec3_dot(u, v);
      sums->crossing += vec3_dot(u, normal) * vec3_dot(v, normal);
    }
  }
}

/* Copies the faces that have an area. */
static sve_status read_faces(sve_context *context, sve_pool *pool, int d, const sve_wall_surface *given,
                             sve_faces *faces)
{
  if (given->n_points < 0 || given->n_faces < 0 ||
      sve_first_not_finite(d * given->n_points, given->points) >= 0)
    return sve_fail(context, SVE_ERR_INPUT, "The wall surface has a point that is not finite. Remove it.");
  *faces = (sve_faces){
      d, given->n_points, 0, given->points, SVE_TAKE(pool, d * given->n_faces, int64_t), NULL, false};
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t f = 0; f < given->n_faces; ++f) {
    for (int a = 0; a < d; ++a) {
      const int64_t point = faces->faces[faces->n_faces * d + a] = given->faces[f * d + a];
      if (point < 0 || point >= given->n_points)
        return sve_fail(context, SVE_ERR_INPUT, "Face %lld of the wall surface names a point that it lacks.",
                        (long long)f);
    }
    faces->n_faces += vec3_norm(sve_faces_normal(faces, faces->n_faces)) > 0;
  }
  return SVE_OK;
}

/* Replaces `faces` by those of the surface made from them that are wall, turned away from the flow. */
static sve_status choose_faces(sve_context *context, sve_pool *pool, const flow_near *flow, sve_faces *faces)
{
  const int d = faces->dimension;
  sve_surface all;
  SVE_TRY(sve_surface_create(context, pool, faces, &all));
  sheet_flow *sums = SVE_TAKE(pool, all.n_sheets, sheet_flow);
  int64_t *seeds = SVE_TAKE(pool, all.n_points, int64_t);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t p = 0; p < all.n_points; ++p) {
    seeds[p] = find_seed(flow, all.points[p]);
    if (seeds[p] >= 0)
      add_flow(flow, all.points[p], all.normals[p], seeds[p], &sums[all.sheet[p]]);
  }
  faces->n_faces = 0;
  faces->oriented = true;
  for (int64_t f = 0; f < all.n_faces; ++f) {
    const int64_t *corners = &all.faces[f * d];
    const sheet_flow *sheet = &sums[all.sheet[corners[0]]];
    /* A sheet that most of the flow crosses is the cap of an opening, where no slip would invent shear. */
    bool kept = sheet->crossing <= 0.6 * fabs(sheet->behind + sheet->ahead);
    for (int a = 0; a < d; ++a) {
      kept = kept && seeds[corners[a]] >= 0;
      faces->faces[faces->n_faces * d + a] =
          all.source[corners[sheet->ahead > sheet->behind ? d - 1 - a : a]];
    }
    faces->n_faces += kept;
  }
  return SVE_OK;
}

sve_status sve_surface_from_user(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                                 const sve_wall_options *options, int n_frames, const double *const *velocity,
                                 sve_surface *surface, int64_t **seeds)
{
  flow_near flow = {.rule = {mesh, options->location, 7 * mesh->dimension, NEAR_SAMPLES, NULL, NULL, NULL},
                    .n_frames = n_frames,
                    .frames = velocity};
  sve_faces faces = {0};
  SVE_TRY(read_faces(context, pool, mesh->dimension, options->surface, &faces));
  SVE_TRY(index_samples(context, pool, &flow));
  SVE_TRY(choose_faces(context, pool, &flow, &faces));
  SVE_TRY(sve_surface_create(context, pool, &faces, surface));
  *seeds = SVE_TAKE(pool, surface->n_points, int64_t);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t p = 0; p < surface->n_points; ++p)
    (*seeds)[p] = find_seed(&flow, surface->points[p]);
  return SVE_OK;
}
