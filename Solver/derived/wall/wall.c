#include "derived/wall/layer.h"
#include "derived/wall/stencils.h"

struct sve_wall {
  sve_pool pool;
  int dimension;
  sve_wall_layout layout;
  int64_t *seeds;          /* The sample at each point. */
  sve_sparse gradient;     /* Row d p + j: the derivative at point p along its normal, then its tangents. */
  sve_sparse value;        /* From the samples to the points. */
  sve_sparse curved_value; /* The same for smooth fields: in 2D, where that is cheap, by a quadratic. */
};

static void add_row(sve_triplets *entries, int64_t row, const sve_layer_fit *fit, int term, double factor)
{
  double weights[SVE_LAYER_CAPACITY];
  sve_fit_row(fit, term, weights);
  for (int k = 0; k < fit->n; ++k)
    if (factor * weights[k] != 0)
      sve_triplets_add(entries, row, fit->samples[k], factor * weights[k]);
}

/* With no slip only the normal derivative is left. A point with too few samples of its own takes the free
 * fit, if the wall's velocity is among the samples or there is nothing else. */
static void add_gradient(const sve_layer *layer, int64_t p, sve_triplets *entries)
{
  const int d = layer->surface.dimension;
  sve_layer_fit fit;
  if (!layer->moving[layer->surface.sheet[p]]) {
    double left = 1; /* The share that the finer fits have not taken. */
    for (sve_fit_kind kind = SVE_FINEST_FIT; kind > SVE_COARSE_FIT; --kind) {
      const double share = layer->detail[0] * (kind == SVE_FINEST_FIT ? layer->detail[1] : 1) - (1 - left);
      sve_fit_no_slip(layer, p, kind, &fit);
      if (fit.exact == 2) {
        add_row(entries, p * d, &fit, 0, -share / layer->points[p].height);
        left -= share;
      }
    }
    sve_fit_no_slip(layer, p, SVE_COARSE_FIT, &fit);
    if (fit.exact >= (layer->options->location == SVE_AT_POINTS && !layer->options->surface)) {
      add_row(entries, p * d, &fit, 0, -left / layer->points[p].height);
      return;
    }
  }
  sve_fit_free(layer, p, 2, layer->voxels, &fit);
  for (int j = 0; j < d; ++j)
    add_row(entries, p * d + j, &fit, 1 + j, 1);
}

static sve_status make_value(sve_context *context, const sve_layer *layer, int degree, sve_wall *wall,
                             sve_sparse *value)
{
  const int64_t n = layer->surface.n_points, n_samples = layer->patches.n_columns;
  sve_triplets entries = {0};
  for (int64_t p = 0; p < n; ++p) {
    if (layer->options->location == SVE_AT_POINTS && !layer->options->surface) {
      sve_triplets_add(&entries, p, layer->points[p].seed, 1);
      continue;
    }
    sve_layer_fit fit;
    sve_fit_free(layer, p, degree, false, &fit);
    add_row(&entries, p, &fit, 0, 1);
  }
  return sve_triplets_compress(context, &wall->pool, &entries, n, n_samples, value);
}

static sve_status make_stencils(sve_context *context, const sve_layer *layer, sve_wall *wall)
{
  const int64_t n = layer->surface.n_points, n_samples = layer->patches.n_columns;
  sve_triplets entries = {0};
  for (int64_t p = 0; p < n; ++p)
    add_gradient(layer, p, &entries);
  SVE_TRY(
      sve_triplets_compress(context, &wall->pool, &entries, wall->dimension * n, n_samples, &wall->gradient));
  SVE_TRY(make_value(context, layer, 1, wall, &wall->value));
  wall->curved_value = wall->value;
  return wall->dimension == 2 ? make_value(context, layer, 2, wall, &wall->curved_value) : SVE_OK;
}

static sve_status keep_layout(sve_context *context, const sve_layer *layer, sve_wall *wall)
{
  const sve_surface *surface = &layer->surface;
  const int d = surface->dimension;
  const int64_t n = surface->n_points;
  double *points = SVE_TAKE(&wall->pool, d * n, double), *normals = SVE_TAKE(&wall->pool, d * n, double);
  uint8_t *moving = SVE_TAKE(&wall->pool, n, uint8_t);
  const int64_t *faces = SVE_COPY(&wall->pool, surface->faces, d * surface->n_faces, int64_t);
  wall->seeds = SVE_TAKE(&wall->pool, n, int64_t);
  SVE_TRY(sve_pool_check(context, &wall->pool));
  double shift = 0;
  for (int64_t p = 0; p < n; ++p) {
    shift += layer->shifts[p] / layer->points[p].height / (double)n;
    vec3_store(d, vec3_add(surface->points[p], layer->shifts[p], surface->normals[p]), points, p);
    vec3_store(d, surface->normals[p], normals, p);
    moving[p] = layer->moving[surface->sheet[p]];
    wall->seeds[p] = layer->points[p].seed;
  }
  wall->layout = (sve_wall_layout){
      {n, surface->n_faces, points, faces}, normals, moving, layer->sampling, layer->unresolved, shift};
  return SVE_OK;
}

static sve_status check_input(sve_context *context, const sve_layer *layer)
{
  const sve_wall_options *options = layer->options;
  const int d = layer->mesh->dimension;
  if ((unsigned)options->location > SVE_AT_CELLS || (unsigned)options->sampling > SVE_VOXEL_MEANS ||
      (unsigned)options->motion > SVE_WALL_MOVING)
    return sve_fail(context, SVE_ERR_INPUT,
                    "The wall's location, sampling or motion is none of those listed.");
  if (options->fluid_fraction && !layer->voxels)
    return sve_fail(context, SVE_ERR_INPUT,
                    "Fluid fractions need samples at the cells of a grid. Give none.");
  if (layer->n_frames < 1)
    return sve_fail(context, SVE_ERR_INPUT, "Setting up a wall needs at least one frame of velocity.");
  const int64_t *region = sve_mesh_regions(layer->mesh, options->location);
  for (int frame = 0; frame < layer->n_frames; ++frame)
    for (int64_t s = 0; s < sve_mesh_count(layer->mesh, options->location); ++s)
      if (region[s] >= 0 && sve_first_not_finite(d, &layer->frames[frame][s * d]) >= 0)
        return sve_fail(context, SVE_ERR_INPUT,
                        "The velocity at sample %lld is not finite. Leave it out of the fluid.",
                        (long long)s);
  return SVE_OK;
}

static sve_status set_up(sve_context *context, sve_pool *scratch, sve_layer *layer, sve_wall *wall)
{
  int64_t *seeds = NULL;
  SVE_TRY(check_input(context, layer));
  if (layer->options->surface)
    SVE_TRY(sve_surface_from_user(context, scratch, layer->mesh, layer->options, layer->n_frames,
                                  layer->frames, &layer->surface, &seeds));
  else
    SVE_TRY(sve_surface_from_mesh(context, scratch, layer->mesh, layer->options, &layer->surface));
  SVE_TRY(sve_layer_build(context, scratch, seeds, layer));
  SVE_TRY(sve_layer_calibrate(context, scratch, layer));
  SVE_TRY(make_stencils(context, layer, wall));
  return keep_layout(context, layer, wall);
}

sve_status sve_wall_create(sve_context *context, const sve_mesh *mesh, const sve_wall_options *options,
                           int n_frames, const double *const *velocity, sve_wall **wall)
{
  SVE_BEGIN(wall);
  SVE_REQUIRE(mesh && (n_frames < 1 || sve_all_given(n_frames, velocity)));
  SVE_REQUIRE(!options || !options->surface || options->surface->n_points == 0 || options->surface->points);
  SVE_REQUIRE(!options || !options->surface || options->surface->n_faces == 0 || options->surface->faces);
  const sve_wall_options given = options ? *options : (sve_wall_options){0};
  sve_layer layer = {.mesh = mesh,
                     .options = &given,
                     .positions = sve_mesh_positions(mesh, given.location),
                     .voxels = sve_mesh_is_grid(mesh) && given.location == SVE_AT_CELLS,
                     .n_frames = n_frames,
                     .frames = velocity};
  *wall = sve_object_create(context, sizeof **wall);
  if (!*wall)
    return SVE_ERR_MEMORY;
  (*wall)->dimension = mesh->dimension;
  sve_pool scratch = {0};
  const sve_status status = set_up(context, &scratch, &layer, *wall);
  sve_pool_release(&scratch);
  return SVE_DELIVER(status, *wall, wall, sve_wall_destroy);
}

void sve_wall_destroy(sve_wall *wall)
{
  if (wall)
    sve_pool_release(&wall->pool);
}

sve_wall_layout sve_wall_get_layout(const sve_wall *wall)
{
  return wall ? wall->layout : (sve_wall_layout){0};
}

static void apply_row(const sve_sparse *matrix, int64_t row, int width, const double *samples, double *result)
{
  const sve_sparse one_row = {1, matrix->n_columns, &matrix->start[row], matrix->column, matrix->value};
  sve_sparse_apply(&one_row, width, samples, result);
}

/* The tangential part of -factor * stress n. */
static void store_pull(const sve_wall *wall, int64_t p, double factor, const double *stress, double *shear)
{
  const int d = wall->dimension;
  const vec3 normal = vec3_load(d, wall->layout.normals, p);
  vec3 pull = {{0}};
  for (int i = 0; i < d; ++i)
    pull.at[i] = -factor * sve_dot(d, &stress[i * d], normal.at);
  vec3_store(d, vec3_add(pull, -vec3_dot(pull, normal), normal), shear, p);
}

/* grad u + grad u^T. */
static void find_strain(const sve_wall *wall, int64_t p, const double *velocity, double strain[9])
{
  const int d = wall->dimension;
  double value[3], gradient[9];
  sve_wall_field(wall, p, d, velocity, value, gradient);
  for (int k = 0; k < d * d; ++k)
    strain[k] = gradient[k] + gradient[k % d * d + k / d];
}

double sve_wall_smooth_value(const sve_wall *wall, int64_t p, const double *samples)
{
  double value;
  apply_row(&wall->curved_value, p, 1, samples, &value);
  return value;
}

void sve_wall_field(const sve_wall *wall, int64_t p, int width, const double *samples, double *value,
                    double *gradient)
{
  const int d = wall->dimension;
  vec3 axes[3] = {vec3_load(d, wall->layout.normals, p)};
  vec3_tangents(axes[0], &axes[1]);
  apply_row(&wall->value, p, width, samples, value);
  for (int a = 0; gradient && a < d; ++a) {
    double derivative[3];
    apply_row(&wall->gradient, p * d + a, width, samples, derivative);
    for (int k = 0; k < width * d; ++k)
      gradient[k] = (a ? gradient[k] : 0) + derivative[k / d] * axes[a].at[k % d];
  }
}

/* Extrapolated to the wall. A steep or noisy field could come out negative, so it stays within a factor of 2
 * of the nearest sample. */
double sve_wall_viscosity(const sve_wall *wall, int64_t p, const double *viscosity)
{
  double extrapolated;
  apply_row(&wall->value, p, 1, viscosity, &extrapolated);
  const double nearest = viscosity[wall->seeds[p]];
  return fmax(nearest / 2, fmin(extrapolated, 2 * nearest));
}

sve_status sve_wall_shear(sve_context *context, const sve_wall *wall, const sve_fluid *fluid,
                          const double *velocity, const double *viscosity, double *shear)
{
  SVE_REQUIRE(wall && fluid && velocity && shear);
  const int d = wall->dimension;
  const bool field = fluid->model == SVE_VISCOSITY_FIELD;
  SVE_TRY(sve_fluid_check(context, fluid));
  if (field && !viscosity)
    return sve_fail(context, SVE_ERR_INPUT, "The fluid's viscosity is a field, but none was given.");
  for (int64_t p = 0; p < wall->layout.surface.n_points; ++p) {
    double strain[9] = {0};
    find_strain(wall, p, velocity, strain);
    const double rate = sqrt(sve_dot(d * d, strain, strain) / 2);
    const double mu = field ? sve_wall_viscosity(wall, p, viscosity) : sve_fluid_viscosity(fluid, rate);
    if (!(isfinite(rate) && isfinite(mu) && mu > 0))
      return sve_fail(context, SVE_ERR_INPUT,
                      "Near sample %lld the velocity is not finite, or the viscosity is not "
                      "positive. Correct it, or leave it out of the fluid.",
                      (long long)wall->seeds[p]);
    store_pull(wall, p, mu, strain, shear);
  }
  return SVE_OK;
}

void sve_wall_traction(const sve_wall *wall, const double *stress, double *shear)
{
  if (!wall || !stress || !shear)
    return;
  for (int64_t p = 0; p < wall->layout.surface.n_points; ++p) {
    double at_wall[9];
    apply_row(&wall->value, p, wall->dimension * wall->dimension, stress, at_wall);
    store_pull(wall, p, 1, at_wall, shear);
  }
}
