/* Reads frames and builds their domains, and keeps the recent ones of both. */
#include "series/series.h"

#include <string.h>

enum {
  KEPT_LAYOUTS = 3,                             /* The frame at work, the first frame, and one more. */
  KEPT_OF_LONG_SERIES = SVE_WINDOW_CAPACITY + 4 /* A window, and a few steps back. */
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

static void finish_frame(void *frame)
{
  sve_data_release(&((sve_series_frame *)frame)->data);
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
  double numbers = (double)frame->velocity.count * (2 * frame->velocity.components + 1);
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

/* What two frames that are both held have at one address is the same, and is not read again. */
static void hash_geometry(const sve_series_frame *held, sve_series_frame *frame)
{
  const sve_geometry *a = &frame->data.geometry, *b = held ? &held->data.geometry : a;
  const bool alike = held && a->kind == SVE_CELLS && b->kind == SVE_CELLS && a->n_points == b->n_points;
  const bool cells = alike && !a->parts && !b->parts && a->n_cells == b->n_cells &&
                     a->cell_types == b->cell_types && a->cell_start == b->cell_start &&
                     a->cell_points == b->cell_points;
  const bool points = alike && a->points == b->points && a->voxel_centers == b->voxel_centers;
  frame->cells = cells ? held->cells : sve_hash_cells(a);
  frame->points = points ? held->points : sve_hash_points(a);
}

sve_status sve_admit_frame(sve_call *call, int64_t index, sve_series_frame *frame)
{
  sve_series *series = call->series;
  sve_call picking = sve_call_within(call);
  const sve_status status =
      sve_call_end(&picking, sve_pick_fluid(&picking, series->settings, series->team, frame));
  SVE_TRY(series->source.n_frames > 1
              ? sve_explain(call->context, status, "At time %g: ", series->times[index])
              : status);
  const sve_geometry *geometry = &frame->data.geometry;
  hash_geometry(sve_cache_newest(&series->frames), frame);
  uint64_t hash =
      sve_hash(frame->cells + frame->velocity.location, &series->unit.length, sizeof(double)) ^ frame->points;
  for (sve_location at = SVE_AT_POINTS; at <= SVE_AT_CELLS; ++at) {
    const int64_t count = sve_geometry_count(geometry, at);
    hash = sve_hash(sve_hash(hash, frame->fluid[at], count), frame->data.visible[at], count);
  }
  if (series->team)
    SVE_TRY(series->team->combine(call->context, series->team, &hash));
  frame->fingerprint = hash;

  double bytes = frame_bytes(frame);
  SVE_TRY(sve_greatest(call, &bytes));
  SVE_TRY(sve_cache_add(call->context, &series->frames, index, frame, bytes));
  /* If the series does not fit, a loop would never meet the older frames again. */
  const double budget = FRAMES_PART_OF_CACHE * cache_bytes(series);
  const bool fits = bytes * (double)series->source.n_frames <= budget;
  sve_cache_trim(&series->frames, fits ? budget : fmin(budget, KEPT_OF_LONG_SERIES * bytes),
                 series->frames_in_use > SVE_WINDOW_CAPACITY ? series->frames_in_use : SVE_WINDOW_CAPACITY);
  return SVE_OK;
}

sve_status sve_get_frame(sve_call *call, int64_t index, sve_series_frame **frame)
{
  if ((*frame = sve_cache_find(&call->series->frames, index)))
    return sve_call_hold(call, *frame);
  SVE_TRY(sve_read_frame(call, index, frame));
  return sve_admit_frame(call, index, *frame);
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
  SVE_TRY(sve_get_frame(call, index, frame));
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
