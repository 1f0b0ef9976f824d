#include "derived/wall/layer.h"

#include "derived/samples.h"
#include "derived/wall/voxel.h"

/* Samples nearer to a wall that faces another way belong to that wall. */
static const double LEAST_FACING = 0.5;
static const double REACH_ALONG = 3.2, REACH_ACROSS = 4.6; /* Of a patch, in cells. */
static const double SMOOTH_COSINE =
    0.8; /* A point's normal further than this from a face's is not its own. */

/* The gradients of the weights of a face's corners. */
static void find_slopes(const sve_surface *surface, int64_t face, vec3 slopes[3])
{
  const int d = surface->dimension;
  const int64_t *corners = &surface->faces[face * d];
  const vec3 normal = sve_surface_face_normal(surface, face);
  const double square = fmax(vec3_dot(normal, normal), 1e-300);
  for (int a = 0; a < d; ++a) {
    const vec3 edge = vec3_sub(surface->points[corners[(a + 2) % d]], surface->points[corners[(a + 1) % d]]);
    slopes[a] = vec3_scale(1 / square, d == 3 ? vec3_cross(normal, edge) : edge);
  }
}

/* A smooth wall stands above the place x = sum w_a x_a of a facet by sum w_a n_a . (x_a - x) / 2. The cells
 * of a mesh know only its facets. */
static void locate(const sve_layer *layer, int64_t index, sve_layer_sample *sample)
{
  const sve_surface *surface = &layer->surface;
  const int d = surface->dimension;
  const vec3 x = vec3_load(d, layer->positions, index);
  const sve_nearest nearest = sve_box_tree_nearest(&layer->faces, x);
  const bool grid = sve_mesh_is_grid(layer->mesh) && !layer->options->surface;
  const bool curved = grid || layer->options->surface || layer->options->location == SVE_AT_POINTS;
  const vec3 flat = vec3_unit_or(sve_surface_face_normal(surface, nearest.item), surface->normals[0]);
  double bulge = 0;
  vec3 slopes[3];
  find_slopes(surface, nearest.item, slopes);
  *sample = (sve_layer_sample){.located = true, .face = nearest.item};
  for (int a = 0; a < d; ++a) {
    const int64_t p = surface->faces[nearest.item * d + a];
    const bool smooth = grid || vec3_dot(surface->normals[p], flat) > SMOOTH_COSINE;
    const vec3 normal = smooth ? surface->normals[p] : flat;
    sample->corner_weights[a] = nearest.weights[a];
    sample->normal = vec3_add(sample->normal, nearest.weights[a], normal);
    sample->curvature += vec3_dot(normal, slopes[a]);
    bulge += nearest.weights[a] * vec3_dot(normal, vec3_sub(surface->points[p], nearest.point)) / 2;
  }
  sample->normal = vec3_unit_or(sample->normal, flat);
  sample->depth = vec3_dot(vec3_sub(nearest.point, x), sample->normal) + (curved ? bulge : 0);
  sample->foot = vec3_add(x, sample->depth, sample->normal);
}

const sve_layer_sample *sve_layer_locate(const sve_layer *layer, int64_t sample)
{
  if (!layer->samples[sample].located)
    locate(layer, sample, &layer->samples[sample]);
  return &layer->samples[sample];
}

void sve_layer_update_moments(const sve_layer *layer)
{
  const int d = layer->surface.dimension;
  const int64_t n = sve_mesh_count(layer->mesh, layer->options->location);
  for (int64_t s = 0; s < n; ++s) {
    sve_layer_sample *sample = &layer->samples[s];
    if (!sample->located)
      continue;
    double depth = sample->depth;
    for (int a = 0; a < d; ++a)
      depth += sample->corner_weights[a] * layer->shifts[layer->surface.faces[sample->face * d + a]];
    vec3 widths = {{0}};
    if (layer->sampling == SVE_VOXEL_MEANS) {
      const vec3 size = sve_voxel_size(layer->mesh, s);
      widths = sve_voxel_widths(sample->normal, size);
      /* A curved wall is nearer to a voxel as a whole than to its centre. One from a mask allows for that. */
      const double side = sqrt((vec3_dot(size, size) - vec3_dot(widths, widths)) / (d - 1));
      if (layer->options->surface)
        depth -= fmax(-1, fmin(sample->curvature * side, 1)) * side / 24;
    }
    sve_voxel_moments(depth, widths, sample->moments);
  }
}

/* Adds the cell's second moments along three axes, scaled so that a cube of side h, or one of its simplices,
 * gives about h^2. */
static void add_extent(const sve_mesh *mesh, int64_t cell, const vec3 axes[3], double extent[3][3])
{
  const int d = mesh->dimension, n = mesh->points_per_cell;
  const double scale = mesh->cell_shape->spread;
  for (int a = 0; a < n; ++a) {
    const vec3 arm = vec3_sub(vec3_load(d, mesh->points, mesh->cell_points[cell * n + a]),
                              vec3_load(d, mesh->centers, cell));
    for (int i = 0; i < 3; ++i)
      for (int j = 0; j < 3; ++j)
        extent[i][j] += scale * vec3_dot(arm, axes[i]) * vec3_dot(arm, axes[j]);
  }
}

/* By depth and not along the normal, since a thin cell on a curved wall sags by more than its height. */
static double cell_height(const sve_layer *layer, int64_t cell)
{
  const sve_mesh *mesh = layer->mesh;
  if (layer->options->location == SVE_AT_CELLS)
    return 2 * sve_layer_locate(layer, cell)->depth;
  double height = 0;
  for (int a = 0; a < mesh->points_per_cell; ++a)
    height =
        fmax(height, sve_layer_locate(layer, mesh->cell_points[cell * mesh->points_per_cell + a])->depth);
  return height;
}

static sve_layer_point measure_point(const sve_layer *layer, int64_t p, const int64_t *seeds)
{
  const sve_mesh *mesh = layer->mesh;
  const bool at_cells = layer->options->location == SVE_AT_CELLS;
  int64_t corner = layer->surface.source[p];
  if (seeds)
    corner = at_cells ? mesh->cell_points[seeds[p] * mesh->points_per_cell] : seeds[p];
  const int64_t *cells = &mesh->point_cells[mesh->point_start[corner]];
  const int64_t n_cells = mesh->point_start[corner + 1] - mesh->point_start[corner];
  vec3 axes[3] = {[2] = layer->surface.normals[p]};
  vec3_tangents(axes[2], axes);
  sve_layer_point point = {.seed = seeds ? seeds[p] : at_cells ? cells[0] : corner};
  double extent[3][3] = {{0}};
  for (int64_t k = 0; k < n_cells; ++k) {
    add_extent(mesh, cells[k], axes, extent);
    if (!seeds && !sve_mesh_is_grid(mesh))
      point.height = fmax(point.height, cell_height(layer, cells[k]));
  }
  const double normal_extent = sqrt(extent[2][2] / (double)n_cells);
  if (!(point.height > 1e-6 * normal_extent))
    point.height = normal_extent;
  /* The inverse of the Cholesky factor of the extent along the wall. */
  const double first = sqrt(extent[0][0] / (double)n_cells), skew = extent[0][1] / extent[0][0];
  point.along[0] = vec3_scale(1 / first, axes[0]);
  if (mesh->dimension == 3)
    point.along[1] = vec3_scale(1 / sqrt((extent[1][1] - skew * extent[0][1]) / (double)n_cells),
                                vec3_add(axes[1], -skew, axes[0]));
  return point;
}

typedef struct {
  const sve_layer *layer;
  int64_t point;
} patch_center;

static bool belongs(void *data, int64_t index)
{
  const patch_center *center = data;
  const sve_layer *layer = center->layer;
  const sve_layer_point *point = &layer->points[center->point];
  const sve_layer_sample *sample = sve_layer_locate(layer, index);
  const vec3 gap = vec3_sub(sample->foot, layer->surface.points[center->point]);
  const double s = vec3_dot(gap, point->along[0]), t = vec3_dot(gap, point->along[1]);
  const double depth = sample->depth / point->height;
  return (s * s + t * t) / (REACH_ALONG * REACH_ALONG) + depth * depth / (REACH_ACROSS * REACH_ACROSS) < 1 &&
         vec3_dot(sample->normal, layer->surface.normals[center->point]) > LEAST_FACING &&
         depth > (layer->options->surface ? -0.01 : -1);
}

/* The search starts from a few samples, since the seed itself may belong to another wall or to the solid. */
static sve_status gather_patches(sve_context *context, sve_pool *pool, sve_layer *layer)
{
  const int64_t n = layer->surface.n_points;
  patch_center center = {layer, 0};
  const sve_patch_rule start = {layer->mesh, layer->options->location, 2, 32, layer->taken, NULL, NULL};
  const sve_patch_rule rule = {
      layer->mesh, start.location, SVE_LAYER_CAPACITY, SVE_LAYER_CAPACITY, layer->taken, belongs, &center};
  sve_triplets entries = {0};
  for (; center.point < n; ++center.point) {
    int64_t patch[SVE_LAYER_CAPACITY] = {layer->points[center.point].seed};
    const int first = sve_sample_patch(&start, 1, patch), count = sve_sample_patch(&rule, first, patch);
    for (int k = 0; k < count; ++k)
      if (k >= first || belongs(&center, patch[k]))
        sve_triplets_add(&entries, center.point, patch[k], 1);
  }
  return sve_triplets_compress(context, pool, &entries, n, sve_mesh_count(layer->mesh, start.location),
                               &layer->patches);
}

sve_status sve_layer_build(sve_context *context, sve_pool *pool, const int64_t *seeds, sve_layer *layer)
{
  const sve_surface *surface = &layer->surface;
  const int64_t n_samples = sve_mesh_count(layer->mesh, layer->options->location);
  layer->samples = SVE_TAKE(pool, n_samples, sve_layer_sample);
  layer->taken = SVE_TAKE(pool, n_samples, bool);
  layer->points = SVE_TAKE(pool, surface->n_points, sve_layer_point);
  layer->shifts = SVE_TAKE(pool, surface->n_points, double);
  layer->moving = SVE_TAKE(pool, surface->n_sheets, bool);
  double *heights = SVE_TAKE(pool, 4 * surface->n_points, double);
  SVE_TRY(sve_pool_check(context, pool));
  SVE_TRY(sve_box_tree_create(context, pool, surface->points, surface->dimension, surface->n_faces,
                              surface->faces, &layer->faces));
  for (int64_t p = 0; p < surface->n_points; ++p) {
    layer->points[p] = measure_point(layer, p, seeds);
    heights[2 * p] = layer->points[p].height;
    heights[2 * p + 1] = heights[2 * p] * heights[2 * p];
  }
  sve_surface_smooth(surface, 2, 1, heights, heights + 2 * surface->n_points);
  /* A sliver that lies in the wall has next to no height, and a fit of that depth would find no samples. So
   * no point falls far below its neighbours' mean, in which each counts by its height. */
  for (int64_t p = 0; p < surface->n_points; ++p)
    layer->points[p].height = fmax(layer->points[p].height, 0.9 * heights[2 * p + 1] / heights[2 * p]);
  return gather_patches(context, pool, layer);
}
