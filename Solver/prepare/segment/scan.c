/* Sums up a recording in one pass, so that its length costs no memory. */
#include "prepare/segment/scan.h"

#include <string.h>

/* With fewer, the second differences in time tell the noise to no better than a quarter. */
enum { FRAMES_FOR_NOISE = 10 };

sve_scan sve_scan_describe(const sve_geometry *image, sve_location location, int n_modes)
{
  sve_scan scan = {.count = 1, .steps = sve_grid_directions(image), .n_modes = n_modes};
  for (int a = 0; a < 3; ++a) {
    scan.count *= scan.size[a] = sve_grid_samples(image, location, a);
    if (image->spacing[a] != 0) /* Some files give a single slice no thickness. */
      scan.steps.columns[a] = vec3_scale(image->spacing[a], scan.steps.columns[a]);
  }
  return scan;
}

sve_status sve_scan_start(sve_context *context, sve_pool *pool, const sve_geometry *image,
                          sve_location location, int n_modes, sve_scan *scan)
{
  *scan = sve_scan_describe(image, location, n_modes);
  scan->modes = SVE_TAKE(pool, scan->count * n_modes * 3, float);
  scan->known = SVE_TAKE(pool, scan->count, uint8_t);
  SVE_TRY(sve_pool_check(context, pool));
  memset(scan->known, 1, (size_t)scan->count);
  return SVE_OK;
}

typedef struct {
  const sve_source *source;
  const sve_data *first;
  sve_array_choice velocity, magnitude;
  int64_t *valid_frames; /* For each voxel. */
  float *recent;         /* For each component of each voxel, the last two values. */
} reading;

/* A vector that is missing counts as 0, which changes a voxel's modes and its neighbours' alike if the whole
 * frame lacks it. */
static void add_velocity(const reading *r, int64_t index, const uint8_t *visible, double *u, sve_scan *scan)
{
  const double n = (double)r->source->n_frames;
  double cosines[SVE_MOST_MODES];
  for (int m = 0; m < scan->n_modes; ++m) /* Scaled so that the squares of all modes add up to the energy. */
    cosines[m] = (m ? sqrt(2) : 1) * cos(acos(-1) * m * ((double)index + 0.5) / n) / n;
  for (int64_t i = 0; i < scan->count; ++i) {
    const vec3 own = vec3_load(3, u, i);
    if (!isfinite((float)vec3_dot(own, own)) || (visible && !visible[i])) {
      vec3_store(3, (vec3){{0}}, u, i);
      continue;
    }
    ++r->valid_frames[i];
    scan->energy[i] += vec3_dot(own, own) / n;
    for (int k = 0; k < 3 * scan->n_modes; ++k)
      sve_scan_modes(scan, i)[k] += (float)(cosines[k / 3] * own.at[k % 3]);
  }
  for (int a = 0; a < 3; ++a) /* What this puts at the last voxel of a row is never read. */
    for (int64_t i = 0, next = sve_scan_stride(scan, a); next < scan->count; ++i, ++next)
      scan->products[3 * i + a] += vec3_dot(vec3_load(3, u, i), vec3_load(3, u, next)) / n;
}

/* For now, the sum of the squares of the second differences in time. */
static void add_noise(const reading *r, int64_t index, const double *u, const sve_scan *scan)
{
  for (int64_t k = 0; k < 3 * scan->count; ++k) {
    float *recent = &r->recent[2 * k];
    scan->quietness[k / 3] += index < 2 ? 0 : pow(u[k] - 2 * recent[1] + recent[0], 2);
    recent[0] = recent[1];
    recent[1] = (float)u[k];
  }
}

/* Data with voxels that never change was computed, or masked, and its noise tells nothing. */
static void finish_quietness(sve_scan *scan)
{
  for (int64_t i = 0; scan->quietness && i < scan->count; ++i)
    if (scan->quietness[i] > 0)
      scan->quietness[i] = 1 / sqrt(scan->quietness[i]);
    else if (scan->known[i])
      scan->quietness = NULL;
}

static sve_status add_frame(sve_context *context, sve_pool *pool, const reading *r, int64_t index,
                            const sve_data *frame, sve_scan *scan)
{
  SVE_TRY(sve_data_check(context, frame));
  sve_field velocity, magnitude;
  SVE_TRY(sve_read_velocity(context, pool, frame, r->velocity, &velocity));
  if (frame->geometry.kind != SVE_IMAGE || velocity.location != r->velocity.location ||
      sve_hash_cells(&frame->geometry) != sve_hash_cells(&r->first->geometry) ||
      sve_hash_points(&frame->geometry) != sve_hash_points(&r->first->geometry))
    return sve_fail(context, SVE_ERR_INPUT,
                    "Frame %lld lies on another grid than the first. Resample all frames to one image.",
                    (long long)index);
  double *u = sve_three_components(pool, &velocity);
  SVE_TRY(sve_pool_check(context, pool));
  add_velocity(r, index, frame->visible[velocity.location], u, scan);
  if (scan->quietness)
    add_noise(r, index, u, scan);
  if (!scan->magnitude)
    return SVE_OK;
  SVE_TRY(sve_read_field(context, pool, frame, r->magnitude, "Magnitude", SVE_ONE_COMPONENT, &magnitude));
  if (magnitude.location != velocity.location)
    return sve_fail(context, SVE_ERR_INPUT,
                    "Of the Magnitude and the Velocity, one is on points and one on cells. Put both on one.");
  for (int64_t i = 0; i < scan->count; ++i)
    if (magnitude.values[i] > 0 && isfinite((float)magnitude.values[i]))
      scan->magnitude[i] += magnitude.values[i] / (double)r->source->n_frames;
  return SVE_OK;
}

sve_status sve_scan_read(sve_context *context, sve_pool *pool, const sve_source *source,
                         const sve_data *first, sve_array_choice velocity, const sve_settings *settings,
                         sve_scan *scan)
{
  const int64_t n = source->n_frames;
  SVE_TRY(sve_scan_start(context, pool, &first->geometry, velocity.location,
                         n < SVE_MOST_MODES ? (int)n : SVE_MOST_MODES, scan));
  reading r = {source, first, velocity, {"", velocity.location}, SVE_TAKE(pool, scan->count, int64_t), NULL};
  if (sve_tool_switch(settings, "UseMagnitude"))
    r.magnitude = sve_find_magnitude(first, settings, velocity.location);
  if (!*r.magnitude.name && n >= FRAMES_FOR_NOISE) {
    scan->quietness = SVE_TAKE(pool, scan->count, double);
    r.recent = SVE_TAKE(pool, 6 * scan->count, float);
  }
  scan->energy = SVE_TAKE(pool, scan->count, double);
  scan->products = SVE_TAKE(pool, 3 * scan->count, double);
  scan->magnitude = *r.magnitude.name ? SVE_TAKE(pool, scan->count, double) : NULL;
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t index = 0; index < n; ++index) {
    SVE_TRY(sve_progress(context, "Making the angiogram", (double)index / (double)n));
    sve_data frame = {0};
    sve_pool scratch = sve_frame_scratch(context);
    sve_status status = index ? source->read(context, source->user_data, index, &frame) : SVE_OK;
    if (status == SVE_OK)
      status = add_frame(context, &scratch, &r, index, index ? &frame : first, scan);
    sve_pool_release(&scratch);
    sve_data_release(&frame);
    SVE_TRY(status);
  }
  for (int64_t i = 0; i < scan->count; ++i)
    scan->known[i] = 2 * r.valid_frames[i] > n;
  finish_quietness(scan);
  return SVE_OK;
}
