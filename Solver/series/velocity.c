/* Brings any frame's velocity to any frame's samples. */
#include "derived/interpolation.h"
#include "mesh/import/tree.h"
#include "series/scan/voxel_space.h"
#include "series/window.h"

#include <string.h>

sve_relation sve_relate(const sve_series_frame *a, const sve_series_frame *b)
{
  if (a->velocity.location != b->velocity.location || a->cells != b->cells)
    return SVE_UNRELATED;
  const sve_geometry *from = &a->data.geometry, *to = &b->data.geometry;
  for (int64_t p = 0; a->points != b->points && p < sve_geometry_count(from, SVE_AT_POINTS); ++p) {
    vec3 x, y;
    sve_geometry_point(from, p, x.at);
    sve_geometry_point(to, p, y.at);
    /* An image at another place is another field of view, not a mesh in motion. */
    if (vec3_norm(vec3_sub(x, y)) != 0)
      return from->kind >= SVE_CURVED && !from->voxel_centers ? SVE_MOVED : SVE_UNRELATED;
  }
  return SVE_SAME_PLACES;
}

uint64_t sve_projection_key(const sve_series *series)
{
  /* VoxelMeasurement's own VoxelSize is that of its output. */
  const sve_settings *settings = series->settings;
  if (vec3_norm(sve_settings_vector(settings, "VoxelSize")) == 0 ||
      sve_settings_describe(settings, "VoxelCounts"))
    return 0;
  return SVE_HASH_SETTINGS(0, settings, "VoxelSize", "LengthScale") | 1;
}

/* Replaces samples by the field of least norm with their voxel means. NaN counts as at rest, and stays. */
static sve_status project(sve_call *call, const sve_series_frame *frame, sve_domain *domain, double *samples)
{
  sve_series *series = call->series;
  if (!sve_projection_key(series))
    return SVE_OK;
  const uint64_t key = sve_projection_key(series) ^ frame->fingerprint;
  sve_voxel_space *space = sve_series_kept(series, SVE_KEPT_PROJECTION, key);
  if (!space) {
    sve_world_grid grid = {.size = sve_settings_vector(series->settings, "VoxelSize")};
    SVE_TRY(sve_fit_world_grid(call, &frame->data.geometry, domain, NULL, &grid));
    SVE_TRY(sve_voxel_space_create(call, domain, domain->location, &grid, &space));
    const sve_projection_options options = {.length_scale =
                                                sve_number(call, "LengthScale") * series->unit.length};
    SVE_TRY(sve_voxel_space_factor(call->context, space, &options));
    sve_series_keep(series, SVE_KEPT_PROJECTION, key, space);
  }
  const int d = domain->dimension;
  double *known = SVE_COPY(&call->pool, samples, d * domain->n_samples, double), misfit;
  double *means = SVE_TAKE(&call->pool, d * sve_voxels_count(space->voxels), double);
  SVE_TRY(sve_call_check(call));
  for (int64_t k = 0; k < d * domain->n_samples; ++k)
    known[k] = isnan(known[k]) ? 0 : known[k];
  sve_voxels_average(space->voxels, SVE_MEAN_OF_FLUID, d, known, means);
  SVE_TRY(sve_projection_solve(call->context, space->projection, d, means, known, &misfit));
  for (int64_t k = 0; k < d * domain->n_samples; ++k)
    samples[k] = isnan(samples[k]) ? samples[k] : known[k];
  return SVE_OK;
}

sve_status sve_gather_held(sve_call *call, sve_pool *pool, const sve_domain *domain, sve_selection read,
                           const sve_series_frame *frame, int components, const double *packed,
                           double **samples)
{
  sve_field field = {frame->velocity.location, components, frame->velocity.count, (double *)packed};
  sve_call step = sve_call_within(call);
  if (frame->held.entries &&
      !(field.values = sve_call_reserve(&step, field.count * components, sizeof(double))))
    return sve_call_end(&step, SVE_ERR_MEMORY);
  for (int64_t r = 0, k = 0; frame->held.entries && r < read.count; ++r) {
    const int64_t entry = sve_selected(read, r);
    while (k < frame->held.count && frame->held.entries[k] < entry)
      ++k;
    for (int c = 0; c < components; ++c)
      field.values[entry * components + c] =
          k < frame->held.count && frame->held.entries[k] == entry ? packed[k * components + c] : NAN;
  }
  return sve_call_end(&step, sve_domain_gather(call->context, pool, domain, &field,
                                               components == 1 ? SVE_SCALARS : SVE_VECTOR, domain->location,
                                               call->series->unit.speed, samples));
}

/* The velocity of `frame` on the domain of `target`. */
static sve_status gather(sve_call *call, sve_pool *pool, const sve_domain *domain,
                         const sve_series_frame *target, const sve_series_frame *frame, double **samples)
{
  return sve_gather_held(call, pool, domain, target->held, frame, frame->velocity.components, frame->packed,
                         samples);
}

sve_status sve_to_samples(sve_call *call, const sve_series_window *window, const double *packed,
                          double **samples)
{
  const sve_series_frame *frame = window->frame;
  SVE_TRY(sve_gather_held(call, &call->pool, window->layout->domain, frame->held, frame,
                          frame->velocity.components, packed, samples));
  return project(call, frame, window->layout->domain, *samples);
}

/* How far outside a cell a point may lie, as a part of the cell: the rounding of single precision. */
static const double ON_CELL_WITHIN = 1e-4;

typedef struct {
  const sve_domain *from, *to;
  const double *values;
  int64_t cell;
  bool *taken;
  double *result;
} probe;

static void probe_point(void *data, const sve_tree_point *point)
{
  const probe *p = data;
  sve_interpolation weights;
  sve_interpolate(p->from->mesh, SVE_AT_POINTS, p->cell, point->x.at, NULL, &weights);
  for (int s = 0; s < weights.count; ++s)
    if (weights.weight[s] < -ON_CELL_WITHIN)
      return;
  sve_interpolate(p->from->mesh, p->from->location, p->cell, point->x.at, p->taken, &weights);
  vec3 u = {{0}};
  for (int s = 0; s < weights.count; ++s)
    u = vec3_add(u, weights.weight[s], vec3_load(p->from->dimension, p->values, weights.sample[s]));
  vec3_store(p->to->dimension, sve_vector_to_mesh(p->to, sve_vector_to_world(p->from, u)), p->result,
             point->id);
}

/* A mesh may be made anew for each frame, but an instrument's grid stays as it is, and so does the fluid's
 * size. */
static sve_status warn_of_other_grid(sve_call *call, int64_t index, const sve_series_frame *frame,
                                     const sve_domain *from, int64_t on, const sve_domain *to)
{
  const double most_volume_ratio = 1.5;
  const double ratio = sve_domain_volume(from) / sve_domain_volume(to);
  if (!sve_geometry_is_grid(&frame->data.geometry) && from->dimension == to->dimension &&
      fmax(ratio, 1 / ratio) < most_volume_ratio)
    return SVE_OK;
  return sve_warn(
      call->context, "changing grid", on,
      "Frame %lld lies on a grid of another size or place than frame %lld (%lld points against %lld), so "
      "du/dt "
      "comes from interpolated values. Check that both belong to one recording, and have one unit.",
      (long long)index, (long long)on, (long long)from->counts[SVE_AT_POINTS],
      (long long)to->counts[SVE_AT_POINTS]);
}

/* Each cell of the other frame serves the samples that lie in it. */
static sve_status interpolate(sve_call *call, int64_t index, int64_t on, const sve_domain *to,
                              double **samples)
{
  if (call->series->team)
    return sve_fail(call->context, SVE_ERR_UNSUPPORTED, "its frames lie on different grids");
  sve_series_frame *frame;
  sve_layout *layout;
  double *values;
  SVE_TRY(sve_get_layout(call, index, &frame, &layout));
  SVE_TRY(gather(call, &call->pool, layout->domain, frame, frame, &values));
  const sve_domain *from = layout->domain;
  SVE_TRY(warn_of_other_grid(call, index, frame, from, on, to));
  const int64_t n = to->n_samples, n_cells = sve_mesh_count(from->mesh, SVE_AT_CELLS);
  sve_tree_point *points = SVE_TAKE(&call->pool, n, sve_tree_point);
  *samples = SVE_TAKE(&call->pool, n * to->dimension, double);
  probe p = {from, to, values, 0, SVE_TAKE(&call->pool, n_cells, bool), *samples};
  SVE_TRY(sve_call_check(call));
  for (int64_t i = 0; i < n; ++i) {
    const vec3 x = vec3_load(to->dimension, sve_mesh_positions(to->mesh, to->location), i);
    points[i] = (sve_tree_point){.x = sve_position_to_mesh(from, sve_position_to_world(to, x)), .id = i};
    vec3_store(to->dimension, (vec3){{NAN, NAN, NAN}}, *samples, i);
  }
  sve_tree_build(n, points);
  for (; p.cell < n_cells; ++p.cell) {
    int64_t corners[8];
    box3 box = box3_empty();
    for (int a = sve_mesh_cell_points(from->mesh, p.cell, corners); a-- > 0;)
      box3_include(&box,
                   vec3_load(from->dimension, sve_mesh_positions(from->mesh, SVE_AT_POINTS), corners[a]));
    const vec3 size = vec3_sub(box.high, box.low);
    box = (box3){vec3_add(box.low, -ON_CELL_WITHIN, size), vec3_add(box.high, ON_CELL_WITHIN, size)};
    sve_tree_visit(n, points, &box, probe_point, &p);
  }
  return SVE_OK;
}

sve_status sve_get_velocity(sve_call *call, int64_t index, int64_t on, const double **result)
{
  sve_series_frame *target, *frame;
  sve_layout *layout;
  SVE_TRY(sve_get_layout(call, on, &target, &layout));
  SVE_TRY(sve_get_digest(call, index, &frame));
  sve_domain *domain = layout->domain;
  double *samples = NULL, *filled = NULL;
  if (frame->fingerprint == target->fingerprint) {
    const sve_import_format format = {SVE_VECTOR, frame->velocity.components, call->series->unit.speed};
    if (!frame->samples && !frame->held.entries && !sve_projection_key(call->series) &&
        sve_import_only_copies(domain->import, &format, frame->velocity.location, domain->location))
      frame->samples = frame->packed;
    if (!frame->samples) {
      frame->shared.pool.refused_bytes = 0; /* An earlier try may have failed. */
      SVE_TRY(gather(call, &frame->shared.pool, domain, frame, frame, &samples));
      SVE_TRY(project(call, target, domain, samples));
      frame->samples = samples;
    }
    *result = frame->samples;
    return SVE_OK;
  }
  SVE_TRY(sve_relate(frame, target) == SVE_UNRELATED
              ? interpolate(call, index, on, domain, &samples)
              : gather(call, &call->pool, domain, target, frame, &samples));
  *result = samples;
  if (!sve_projection_key(call->series))
    return SVE_OK;
  /* For the voxel means, the target's own velocity stands in where this frame has none. */
  SVE_TRY(gather(call, &call->pool, domain, target, target, &filled));
  for (int64_t k = 0; k < domain->dimension * domain->n_samples; ++k)
    filled[k] = isnan(samples[k]) ? filled[k] : samples[k];
  SVE_TRY(project(call, target, domain, filled));
  for (int64_t k = 0; k < domain->dimension * domain->n_samples; ++k)
    samples[k] = isnan(samples[k]) ? samples[k] : filled[k];
  return SVE_OK;
}
