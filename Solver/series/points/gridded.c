/* Sets up the inner series of scattered points. */
#include "series/points/points.h"

#include "series/estimation.h"
#include "series/noise/noise.h"

#include <string.h>

enum { SURVEYED_FRAMES = 5 };

typedef struct {
  sve_shared shared;
  sve_series *outer, *inner;
  sve_geometry image;
  uint64_t image_key, revision;
} gridded;

static void finish(void *object)
{
  sve_series_destroy(((gridded *)object)->inner);
}

static sve_status find_arrays(sve_call *call, const sve_data *data, sve_settings *settings)
{
  if (sve_settings_number(settings, "FindAcceleration") == 0 ||
      sve_settings_is_set(settings, "Acceleration") || sve_settings_is_set(settings, "TrackID") ||
      sve_settings_is_set(settings, "ReynoldsStress"))
    return SVE_OK;
  const char *name = sve_find_acceleration(&call->pool, data);
  SVE_TRY(sve_call_check(call));
  if (name)
    return sve_settings_set_array(call->context, settings, "Acceleration", name, SVE_AT_POINTS);
  name = call->series->source.n_frames >= 3 ? sve_find_track_ids(data) : NULL;
  return name ? sve_settings_set_array(call->context, settings, "TrackID", name, SVE_AT_POINTS) : SVE_OK;
}

sve_status sve_resolve_points(sve_call *call, const sve_data *data, sve_settings *settings)
{
  sve_context *context = call->context;
  double scattered = sve_is_scattered(&data->geometry);
  SVE_TRY(sve_greatest(call, &scattered));
  call->series->scattered = scattered != 0;
  if (scattered && call->series->team)
    return sve_fail(context, SVE_ERR_UNSUPPORTED, "points without cells need all the data in one place");
  if (!sve_is_estimator(call->series))
    return SVE_OK;
  if (scattered)
    SVE_TRY(find_arrays(call, data, settings));
  else if (sve_settings_number(settings, "ResultsOn") == SVE_ON_GRID ||
           sve_settings_is_set(settings, "TrackID"))
    return sve_fail(context, SVE_ERR_INPUT,
                    "TrackID and the ResultsOn 'Grid' are for points without cells, but the input has cells. "
                    "Leave both at their defaults.");
  const bool accelerated =
      sve_settings_is_set(settings, "Acceleration") || sve_settings_is_set(settings, "TrackID");
  if (accelerated && sve_settings_is_set(settings, "ReynoldsStress"))
    return sve_fail(
        context, SVE_ERR_INPUT,
        "A mean Acceleration already holds the effect of the ReynoldsStress. Set only one of them.");
  if ((accelerated || scattered) && sve_wants_error_bars(settings))
    return sve_fail(
        context, SVE_ERR_UNSUPPORTED,
        "There are no error bars for points without cells, or with an Acceleration: they would leave "
        "out the greater part of the error. Turn off NoiseLevel and EstimateNoise.");
  return SVE_OK;
}

sve_status sve_get_points(sve_call *call, int64_t index, sve_series_frame **frame)
{
  SVE_TRY(sve_get_frame(call, index, frame));
  const sve_geometry *geometry = &(*frame)->data.geometry;
  if (geometry->kind != SVE_CELLS || (geometry->n_points > 0 && !sve_is_scattered(geometry)))
    return sve_fail(call->context, SVE_ERR_INPUT,
                    "Frame %lld has cells, where others have points alone. Give frames of one kind.",
                    (long long)index);
  if ((*frame)->velocity.location != SVE_AT_POINTS)
    return sve_fail(call->context, SVE_ERR_INPUT,
                    "The velocity is cell data on vertices or lines. Apply Cell Data to Point Data.");
  for (int64_t i = 0; i < geometry->n_points; ++i)
    if ((*frame)->fluid[SVE_AT_POINTS][i] && sve_first_not_finite(3, &geometry->points[3 * i]) >= 0)
      return sve_fail(call->context, SVE_ERR_INPUT,
                      "Point %lld of frame %lld has a velocity, but no finite position. Remove it.",
                      (long long)i, (long long)index);
  return SVE_OK;
}

/* Frames from the first to the last that have enough points. The first of them holds the most. */
static sve_status survey(sve_call *call, sve_point_set *sets, sve_geometry *image, box3 *box)
{
  const int64_t n_frames = call->series->source.n_frames;
  const int n = n_frames < SURVEYED_FRAMES ? (int)n_frames : SURVEYED_FRAMES;
  int64_t most = 0;
  for (int k = 0; k < n; ++k) {
    sve_series_frame *frame;
    SVE_TRY(sve_get_points(call, k > 0 ? k * (n_frames - 1) / (n - 1) : 0, &frame));
    int64_t count = 0;
    for (int64_t i = 0; i < frame->velocity.count; ++i)
      count += frame->fluid[SVE_AT_POINTS][i];
    sets[k] = sets[0];
    sets[count > most ? 0 : k] = (sve_point_set){&frame->data.geometry, frame->fluid[SVE_AT_POINTS]};
    most = count > most ? count : most;
  }
  return sve_frame_points(call->context, n, sets, image, box);
}

sve_status sve_survey_points(sve_call *call, sve_geometry *image, box3 *box)
{
  return survey(call, (sve_point_set[SURVEYED_FRAMES]){{0}}, image, box);
}

/* One for all frames, so that they can be differenced. */
static sve_status choose_image(sve_call *call, sve_geometry *image)
{
  sve_point_set sets[SURVEYED_FRAMES] = {{0}};
  box3 box;
  double size = sve_number(call, "GridSpacing");
  SVE_TRY(survey(call, sets, image, &box));
  if (size == 0)
    SVE_TRY(sve_choose_spacing(call->context, &call->pool, sets, image, box, &size));
  return sve_tile_box(call->context, box, size, "GridSpacing", image);
}

static sve_status read_fitted(sve_context *context, void *object, int64_t index, sve_data *frame)
{
  const gridded *g = object;
  sve_call call;
  SVE_TRY(sve_call_begin(context, g->outer, index, frame, &call));
  const sve_status status = sve_call_end(&call, sve_fit_frame(&call, index, &g->image, frame));
  if (status != SVE_OK)
    sve_data_release(frame);
  return g->outer->source.n_frames > 1 ? sve_explain(context, status, "At time %g: ", g->outer->times[index])
                                       : status;
}

static sve_status update_inner(sve_context *context, gridded *g, sve_settings *settings, int64_t frame)
{
  const sve_series *outer = g->outer;
  uint64_t stamp = sve_hash(g->image_key, outer->seconds, outer->source.n_frames * sizeof(double));
  stamp = SVE_HASH_SETTINGS(sve_hash_settings(stamp, settings, sve_fitted_settings), settings, "SmallestGap",
                            "TrackID", "TrackWindow", "FitNeighbours", "FitSmoothing", "FitCoupling",
                            "Pressure", "Stress");
  if (sve_settings_is_set(settings, "Acceleration") || sve_settings_is_set(settings, "TrackID"))
    stamp = SVE_HASH_SETTINGS(stamp, settings, "Density", "Viscosity", "ViscosityModel");
  for (const char *const *name = sve_fitted_settings; *name; ++name)
    if (sve_settings_is_set(settings, *name))
      SVE_TRY(sve_settings_set_array(context, settings, *name, *name, SVE_AT_POINTS));
  if (sve_settings_is_set(settings, "TrackID"))
    SVE_TRY(sve_settings_set_array(context, settings, "Acceleration", "Acceleration", SVE_AT_POINTS));
  for (const char *const *name = (const char *const[]){"Mask", "TrackID", "ResultsOn", NULL}; *name; ++name)
    sve_settings_unset(settings, *name);
  if (!g->inner)
    SVE_TRY(sve_series_create(context, NULL, settings, &g->inner));
  const sve_source source = {outer->source.n_frames, outer->times, g, read_fitted, stamp};
  return sve_series_update(context, g->inner, &source, settings, frame);
}

sve_status sve_go_to_grid(sve_call *call, int64_t frame)
{
  sve_series *series = call->series;
  if (!series->scattered)
    return SVE_OK;
  gridded *g = sve_series_kept(series, SVE_KEPT_GRIDDED, 0);
  if (!g && !(g = sve_call_create(call, sizeof *g, finish)))
    return SVE_ERR_MEMORY;
  sve_series_keep(series, SVE_KEPT_GRIDDED, 0, g);
  g->outer = series;
  const uint64_t key = SVE_HASH_SETTINGS(series->frames_revision, series->settings, "GridSpacing");
  if (g->image_key != key) {
    sve_call step = sve_call_within(call);
    g->image_key = 0;
    SVE_TRY(sve_call_end(&step, choose_image(&step, &g->image)));
    g->image_key = key;
  }
  if (!g->inner || !g->inner->ready || g->revision != series->revision) {
    sve_settings *settings = NULL;
    SVE_TRY(sve_settings_copy(call->context, series->settings, &settings));
    const sve_status status = update_inner(call->context, g, settings, frame);
    sve_settings_destroy(settings);
    SVE_TRY(status);
    g->revision = series->revision;
  }
  call->series = g->inner;
  return SVE_OK;
}
