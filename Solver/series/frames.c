/* Reads frames and builds their domains, and keeps the recent ones of both. */
#include "series/estimation.h"

#include <string.h>

enum {
  LONGEST_KEPT_AT_ONCE = 256, /* Frames. A longer recording is mostly gone through once. */
  KEPT_LAYOUTS = 3,           /* The frame at work, the first frame, and one more. */
  KEPT_BESIDE_DIGESTS = 3     /* Whole frames: those by which a mask is judged. */
};
static const double FRAMES_PART_OF_CACHE = 0.25; /* A frame's results are about three times its size. */

static double cache_bytes(const sve_series *series)
{
  return fmax(sve_settings_number(series->settings, "CacheSize"), 0) * (1 << 20);
}

double sve_result_budget(const sve_series *series)
{
  return (1 - FRAMES_PART_OF_CACHE) * cache_bytes(series);
}

bool sve_keeps_all(const sve_series *series, double bytes, double budget)
{
  const int64_t n = series->source.n_frames;
  return bytes * (double)n <= budget && (n <= LONGEST_KEPT_AT_ONCE || series->comes_back);
}

static void finish_frame(void *frame)
{
  sve_data_release(&((sve_series_frame *)frame)->data);
  sve_drop(((sve_series_frame *)frame)->set);
}

sve_status sve_read_frame(sve_call *call, int64_t index, sve_series_frame **frame)
{
  if (!(*frame = sve_call_create(call, sizeof **frame, finish_frame)))
    return SVE_ERR_MEMORY;
  (*frame)->shared.pool.spare = &call->series->spare;
  const sve_source *source = &call->series->source;
  SVE_TRY(source->read(call->context, source->user_data, index, &(*frame)->data));
  return sve_data_check(call->context, &(*frame)->data);
}

/* The velocity counts twice: its samples are kept beside it. */
static double frame_bytes(const sve_series_frame *frame)
{
  const sve_geometry *g = &frame->data.geometry;
  double numbers = (double)frame->held.count * 2 * frame->velocity.components +
                   (double)frame->velocity.count / sizeof(double);
  if (g->kind >= SVE_CURVED)
    numbers += 3 * (double)sve_geometry_count(g, SVE_AT_POINTS);
  if (g->kind == SVE_CELLS && g->n_cells > 0)
    numbers += (double)(g->parts ? g->parts->loop_start[g->parts->part_start[g->parts->n_parts]]
                                 : g->n_cells + g->cell_start[g->n_cells]);
  double bytes = numbers * sizeof(double);
  for (int k = 0; k < frame->data.n_arrays; ++k) {
    const sve_array *array = &frame->data.arrays[k];
    bytes +=
        (double)(sve_geometry_count(g, array->location) * array->components * sve_number_size(array->type));
  }
  return bytes;
}

/* Cells that two held frames have at one address are not read again. Points are, since a source may move
 * them in place. */
static void hash_geometry(const sve_series_frame *held, sve_series_frame *frame)
{
  const sve_geometry *a = &frame->data.geometry, *b = held ? &held->data.geometry : a;
  const bool alike = held && a->kind == SVE_CELLS && b->kind == SVE_CELLS && a->n_points == b->n_points;
  const bool cells = alike && !a->parts && !b->parts && a->n_cells == b->n_cells &&
                     a->cell_types == b->cell_types && a->cell_start == b->cell_start &&
                     a->cell_points == b->cell_points;
  frame->cells = cells ? held->cells : sve_hash_cells(a);
  frame->points = sve_hash_points(a);
}

/* An estimator reads nothing else of a frame, once it has the velocity in the fluid. */
static bool reads_arrays(const sve_series *series)
{
  static const char *const others[] = {"ViscosityArray", "BodyForce", "ReynoldsStress", "Acceleration"};
  bool reads = !sve_is_estimator(series) || series->team ||
               sve_settings_number(series->settings, "EstimateNoise") != 0;
  for (size_t k = 0; k < sizeof others / sizeof *others; ++k)
    reads |= sve_settings_is_set(series->settings, others[k]);
  return reads;
}

static bool has_digest(const sve_series *series, const sve_series_frame *frame)
{
  const sve_data *data = &frame->data;
  if (!frame->held.entries || data->geometry.kind != SVE_IMAGE || data->visible[0] || data->visible[1])
    return false;
  for (int k = 0; k < data->n_arrays && !sve_settings_is_set(series->settings, "Mask"); ++k)
    if (sve_is_named_as_mask(&data->arrays[k])) /* The checks may offer it. */
      return false;
  return !reads_arrays(series);
}

static sve_status keep_frame(sve_call *call, sve_cache *cache, int64_t index, sve_series_frame *frame,
                             int least)
{
  const sve_series *series = call->series;
  double bytes = frame_bytes(frame);
  SVE_TRY(sve_greatest(call, &bytes));
  SVE_TRY(sve_cache_add(call->context, cache, index, frame, bytes));
  const double budget = FRAMES_PART_OF_CACHE * cache_bytes(series);
  sve_cache_trim(cache, sve_keeps_all(series, bytes, budget) ? budget : 0, least);
  return SVE_OK;
}

static int frames_at_work(const sve_series *series)
{
  return series->frames_ahead +
         (series->frames_in_use > SVE_WINDOW_CAPACITY ? series->frames_in_use : SVE_WINDOW_CAPACITY);
}

sve_status sve_admit_frame(sve_call *call, int64_t index, sve_series_frame *frame)
{
  sve_series *series = call->series;
  const sve_geometry *geometry = &frame->data.geometry;
  hash_geometry(sve_cache_newest(&series->frames), frame);
  sve_call picking = sve_call_within(call);
  const sve_status status =
      sve_call_end(&picking, sve_pick_fluid(&picking, series->settings, series->team, frame));
  SVE_TRY(series->source.n_frames > 1
              ? sve_explain(call->context, status, "At time %g: ", series->times[index])
              : status);
  uint64_t hash =
      sve_hash(frame->cells + frame->velocity.location, &series->unit.length, sizeof(double)) ^ frame->points;
  for (sve_location at = SVE_AT_POINTS; at <= SVE_AT_CELLS; ++at) {
    const int64_t count = sve_geometry_count(geometry, at);
    hash = sve_hash(sve_hash(hash, frame->fluid[at], count), frame->data.visible[at], count);
  }
  if (series->team)
    SVE_TRY(series->team->combine(call->context, series->team, &hash));
  frame->fingerprint = hash;
  return keep_frame(call, &series->frames, index, frame,
                    has_digest(series, frame) ? KEPT_BESIDE_DIGESTS : frames_at_work(series));
}

sve_status sve_get_frame(sve_call *call, int64_t index, sve_series_frame **frame)
{
  if ((*frame = sve_cache_find(&call->series->frames, index)))
    return sve_call_hold(call, *frame);
  SVE_TRY(sve_read_frame(call, index, frame));
  return sve_admit_frame(call, index, *frame);
}

static sve_status digest(sve_call *call, int64_t index, const sve_series_frame *whole,
                         sve_series_frame **result)
{
  sve_series_frame *frame = *result = sve_call_create(call, sizeof *frame, finish_frame);
  if (!frame)
    return SVE_ERR_MEMORY;
  const sve_shared own = frame->shared;
  const sve_location at = whole->velocity.location;
  *frame = *whole;
  frame->shared = own;
  frame->data = (sve_data){.geometry = whole->data.geometry};
  frame->samples = NULL;
  sve_share(frame->set);
  frame->packed =
      SVE_COPY(&frame->shared.pool, whole->packed, whole->held.count * whole->velocity.components, double);
  if (whole->fluid[at] != whole->set->flags[at])
    frame->fluid[at] = SVE_COPY(&frame->shared.pool, whole->fluid[at], whole->velocity.count, uint8_t);
  SVE_TRY(sve_pool_check(call->context, &frame->shared.pool));
  for (int k = 0; k < whole->data.n_notes; ++k)
    SVE_TRY(sve_data_add_note(call->context, &frame->data, whole->data.notes[k]));
  return keep_frame(call, &call->series->digests, index, frame, frames_at_work(call->series));
}

sve_status sve_get_digest(sve_call *call, int64_t index, sve_series_frame **result)
{
  sve_series *series = call->series;
  if (series->digests.count > 0 && !reads_arrays(series) &&
      (*result = sve_cache_find(&series->digests, index)))
    return sve_call_hold(call, *result);
  sve_call reading = sve_call_within(call);
  sve_status status = sve_get_frame(&reading, index, result);
  if (status == SVE_OK)
    status =
        has_digest(series, *result) ? digest(call, index, *result, result) : sve_call_hold(call, *result);
  return sve_call_end(&reading, status);
}

static sve_status check_has_fluid(sve_call *call, const sve_series_frame *frame)
{
  const sve_settings *settings = call->series->settings;
  if (memchr(frame->fluid[frame->velocity.location], 1, frame->velocity.count))
    return SVE_OK;
  if (*sve_settings_text(settings, "Mask"))
    return sve_fail(
        call->context, SVE_ERR_INPUT,
        "The mask is empty: no valid velocity lies where '%s' is %s %g. Change Mask, MaskThreshold or "
        "InvertMask.",
        sve_settings_text(settings, "Mask"), sve_number(call, "InvertMask") ? "below" : "at least",
        sve_number(call, "MaskThreshold"));
  return sve_fail(
      call->context, SVE_ERR_INPUT,
      "There is no fluid: every value of the velocity '%s' is NaN, infinite or blanked. Choose another "
      "Velocity.",
      sve_settings_text(settings, "Velocity"));
}

static void finish_layout(void *object)
{
  sve_layout *layout = object;
  sve_flow_destroy(layout->flows[0]);
  sve_flow_destroy(layout->flows[1]);
  sve_drop(layout->domain);
}

static sve_status build_layout(sve_call *call, const sve_series_frame *frame, sve_layout **layout)
{
  sve_series *series = call->series;
  if (series->estimator && (*layout = sve_cache_find(&series->estimator->layouts, frame->fingerprint)))
    return SVE_OK;
  if (!(*layout = sve_call_create(call, sizeof **layout, finish_layout)))
    return SVE_ERR_MEMORY;
  const sve_import_options options = {.location = frame->velocity.location,
                                      .fluid = {frame->fluid[0], frame->fluid[1]},
                                      .scale = series->unit.length};
  if (series->team)
    return series->team->import(call, series->team, &frame->data, options, &(*layout)->domain);
  SVE_TRY(check_has_fluid(call, frame));
  return sve_domain_create(call->context, &frame->data, options, &(*layout)->domain);
}

sve_status sve_get_layout(sve_call *call, int64_t index, sve_series_frame **frame, sve_layout **layout)
{
  sve_series *series = call->series;
  SVE_TRY(sve_get_digest(call, index, frame));
  if (!(*layout = sve_cache_find(&series->layouts, (*frame)->fingerprint))) {
    sve_cache_trim(&series->layouts, KEPT_LAYOUTS - 1, 0);
    SVE_TRY(build_layout(call, *frame, layout));
    SVE_TRY(sve_cache_add(call->context, &series->layouts, (*frame)->fingerprint, *layout, 1));
  }
  SVE_TRY(sve_call_hold(call, *layout));
  return sve_domain_warn(call->context, (*layout)->domain, index,
                         series->team ? "In one rank's part, with cell numbers of its own: " : "");
}

bool sve_has_voxel_means(const sve_series_frame *frame, const sve_domain *domain)
{
  return frame->fraction.values && sve_mesh_is_grid(domain->mesh) && domain->location == SVE_AT_CELLS;
}
