/* Sets a series up: its settings, its units and its times. */
#include "data/units.h"
#include "series/points/points.h"
#include "series/results.h"
#include "series/window.h"
#include "settings/settings.h"

#include <stdlib.h>
#include <string.h>
#include <sve/units.h>

static void finish(void *object)
{
  sve_series *series = object;
  sve_series_forget(series);
  sve_drop(series->team);
  sve_settings_destroy(series->settings);
  free(series->times);
  sve_pool_release(&series->spare);
}

void sve_series_destroy(sve_series *series)
{
  sve_drop(series);
}

/* Completes settings from a frame's record, and finds the velocity. */
static sve_status resolve(sve_call *call, const sve_data *data, sve_settings *settings)
{
  SVE_TRY(sve_settings_apply_preset(call->context, settings));
  if (sve_settings_number(settings, "UseRecordedSettings") != 0)
    SVE_TRY(sve_settings_inherit(call->context, settings, data));
  SVE_TRY(sve_settings_check(call->context, settings));
  const char *chosen = sve_settings_text(settings, "Velocity");
  if (sve_is_momentum(&(sve_array){.name = chosen}))
    return sve_warn(call->context, "momentum", SVE_NO_FRAME,
                    "The Velocity '%s' is named as momentum is, which is density times velocity. Unless the "
                    "density is 1, divide by it first.",
                    chosen);
  if (*chosen)
    return SVE_OK;
  sve_array_choice velocity;
  SVE_TRY(sve_find_velocity(call->context, &call->pool, data, &velocity));
  return sve_settings_set_array(call->context, settings, "Velocity", velocity.name, velocity.location);
}

/* Tables and exports name their arrays as in "Velocity [cm/s]", and slow flows are plausible in any unit. */
static sve_status check_named_unit(sve_context *context, const sve_settings *settings)
{
  if (sve_settings_is_set(settings, "VelocityUnit"))
    return SVE_OK;
  const char *name = sve_settings_text(settings, "Velocity");
  for (const char *bracket = name; (bracket = strpbrk(bracket, "[(")); ++bracket) {
    sve_unit unit;
    if (sve_parse_unit(bracket + 1, strcspn(bracket + 1, "])"), &unit) &&
        (unit.pixels || unit.metres != unit.seconds))
      return sve_warn(context, "named unit", SVE_NO_FRAME,
                      "The Velocity '%s' names another unit than m/s, but is taken as m/s. Set VelocityUnit, "
                      "or convert the values first.",
                      name);
  }
  return SVE_OK;
}

static sve_status check_second_conversion(sve_context *context, const sve_settings *settings,
                                          const sve_data *data)
{
  static const char *const names[] = {"LengthUnit", "VelocityUnit", "TimeUnit"};
  for (sve_dimension dimension = SVE_LENGTH; dimension <= SVE_TIME; ++dimension) {
    const char *unit = sve_settings_text(settings, names[dimension]);
    const bool overruled = dimension == SVE_TIME && sve_settings_number(settings, "TimeStep") > 0;
    if (sve_unit_size(dimension, unit) != 1 && !overruled &&
        sve_data_note(data, sve_converted_notes[dimension]))
      SVE_TRY(
          sve_warn_by_text(context, "converted twice", SVE_NO_FRAME,
                           "%s is '%s', but the reader has already converted that to SI, so it is converted "
                           "twice. Leave %s alone. To correct a file's unit, set the reader's own.",
                           names[dimension], unit, names[dimension]));
  }
  return SVE_OK;
}

/* A missing frame doubles a step, while times that were written with few digits stay well within this. */
static const double MOST_STEP_RATIO = 1.75;

static sve_status check_even_steps(sve_context *context, int64_t n, const double *times)
{
  int64_t longest = 1, shortest = 1;
  for (int64_t i = 2; i < n; ++i) {
    longest = times[i] - times[i - 1] > times[longest] - times[longest - 1] ? i : longest;
    shortest = times[i] - times[i - 1] < times[shortest] - times[shortest - 1] ? i : shortest;
  }
  const double least = n > 2 ? times[shortest] - times[shortest - 1] : 0;
  if (least == 0 || times[longest] - times[longest - 1] < MOST_STEP_RATIO * least)
    return SVE_OK;
  return sve_warn(
      context, "uneven times", longest,
      "TimeStep spaces the frames evenly, but their own times jump from %g to %g, where other steps are %g. "
      "If a frame is missing, du/dt is wrong beside it: restore it, or leave TimeStep at 0.",
      times[longest - 1], times[longest], least);
}

/* With a TimeStep the data's times only give the order, and may all be equal. */
static sve_status set_times(sve_call *call, const double *given, int64_t n_before, bool *changed)
{
  sve_series *series = call->series;
  const int64_t n = series->source.n_frames;
  const double step = sve_number(call, "TimeStep");
  for (int64_t i = 1; given && i < n; ++i)
    if (!(given[i] > given[i - 1] && isfinite(given[i] - given[i - 1])) &&
        !(step > 0 && given[i] == given[i - 1]))
      return sve_fail(call->context, SVE_ERR_INPUT,
                      "The times do not increase: frame %lld is at %g and frame %lld at %g. %s",
                      (long long)i - 1, given[i - 1], (long long)i, given[i],
                      given[i] == given[i - 1] ? "Set TimeStep to the time between frames."
                                               : "Mend the times in the data, and put the frames in order.");
  if (given && step > 0)
    SVE_TRY(check_even_steps(call->context, n, given));
  double *times = calloc(n, 2 * sizeof *times);
  if (!times)
    return sve_out_of_memory(call->context, 2.0 * (double)n * sizeof *times);
  for (int64_t i = 0; i < n; ++i) {
    times[i] = given ? given[i] : (double)i;
    times[n + i] = (step > 0 ? (double)i * step : times[i]) * series->unit.time;
  }
  *changed |= n != n_before || !series->times || memcmp(times, series->times, 2 * n * sizeof *times) != 0;
  free(series->times);
  series->source.times = series->times = times;
  series->seconds = times + n;
  return SVE_OK;
}

static sve_status check_ranks_agree(sve_call *call)
{
  const double own = (double)(SVE_HASH_SETTINGS(0, call->series->settings, "Velocity") >> 12);
  double most = own, least = -own;
  SVE_TRY(sve_greatest(call, &most));
  SVE_TRY(sve_greatest(call, &least));
  return most == -least
             ? SVE_OK
             : sve_fail(call->context, SVE_ERR_UNSUPPORTED, "the ranks find different velocity arrays");
}

/* A source that has no stamp is known by its reader. */
static bool is_same_source(const sve_source *a, const sve_source *b)
{
  return a->stamp == b->stamp && a->n_frames == b->n_frames &&
         (a->stamp != 0 || (a->user_data == b->user_data && a->read == b->read));
}

/* These only say how solutions are handed out. estimation.c knows where the level does more. */
static const char *const presenting[] = {"PressureUnit",
                                         "Reference",
                                         "ReferencePoint",
                                         "ReferencePressure",
                                         "FreeStreamVelocity",
                                         "Results",
                                         "ResultPrecision",
                                         "ResultsOn",
                                         "SolveAllFrames",
                                         "CacheSize",
                                         NULL};

/* Leaves in `settings` whichever are no longer needed. */
static sve_status update(sve_call *call, const sve_source *source, sve_settings **settings, int64_t index)
{
  sve_series *series = call->series;
  const int64_t n_before = series->source.n_frames;
  double is_new = !series->ready || !is_same_source(source, &series->source);
  series->ready = false;
  series->source = *source;
  SVE_TRY(sve_greatest(call, &is_new));
  if (is_new)
    sve_cache_clear(&series->frames);
  sve_series_frame *frame = sve_cache_find(&series->frames, index);
  const bool is_kept = frame != NULL;
  SVE_TRY(is_kept ? sve_call_hold(call, frame) : sve_read_frame(call, index, &frame));
  const bool has_own_mask = sve_settings_is_set(*settings, "Mask");
  SVE_TRY(sve_refuse_fluid_alone(call->context, &frame->data));
  SVE_TRY(resolve(call, &frame->data, *settings));
  SVE_TRY(check_named_unit(call->context, *settings));
  SVE_TRY(sve_resolve_points(call, &frame->data, *settings));

  sve_settings *resolved = *settings;
  const bool presented_alike = sve_settings_equal(resolved, series->settings);
  bool changed =
      !sve_settings_equal_but(resolved, series->settings, presenting) || has_own_mask != series->has_own_mask;
  *settings = series->settings;
  series->settings = resolved;
  series->has_own_mask = has_own_mask;
  series->unit.length = sve_unit_size(SVE_LENGTH, sve_settings_text(resolved, "LengthUnit"));
  series->unit.speed = sve_unit_size(SVE_SPEED, sve_settings_text(resolved, "VelocityUnit"));
  series->unit.time = sve_unit_size(SVE_TIME, sve_settings_text(resolved, "TimeUnit"));
  series->unit.pressure = sve_unit_size(SVE_PRESSURE, sve_settings_text(resolved, "PressureUnit"));
  SVE_TRY(set_times(call, source->times, n_before, &changed));
  SVE_TRY(check_ranks_agree(call));
  SVE_TRY(check_second_conversion(call->context, resolved, &frame->data));

  const uint64_t origin = SVE_HASH_SETTINGS(sve_projection_key(series), resolved, "Velocity", "Mask",
                                            "MaskThreshold", "InvertMask", "LengthUnit", "VelocityUnit");
  if (is_new || origin != series->origin) {
    sve_cache_clear(&series->frames);
    sve_cache_clear(&series->digests);
    series->origin = origin;
    ++series->frames_revision;
    changed = true;
  }
  series->solved_revision += changed;
  series->revision += changed || !presented_alike;
  series->asked = changed || !presented_alike ? 0 : series->asked;
  SVE_TRY(sve_list_results(call));
  SVE_TRY(is_kept ? sve_get_frame(call, index, &frame) : sve_admit_frame(call, index, frame));
  series->location = frame->velocity.location;
  series->ready = true;
  return SVE_OK;
}

sve_status sve_series_update(sve_context *context, sve_series *series, const sve_source *source,
                             const sve_settings *settings, int64_t frame)
{
  if (!series || !source || !source->read || frame < 0 || frame >= source->n_frames)
    return sve_fail(context, SVE_ERR_INPUT,
                    "A series needs a source that can read frames, and one of its frames.");
  const char *tool = sve_settings_tool(series->settings);
  if (settings && strcmp(sve_settings_tool(settings), tool) != 0)
    return sve_fail(context, SVE_ERR_INPUT, "This series takes the settings of %s, not those of %s.", tool,
                    sve_settings_tool(settings));
  sve_settings *copy = NULL;
  SVE_TRY(settings ? sve_settings_copy(context, settings, &copy) : sve_settings_create(context, tool, &copy));
  sve_call call = sve_call_within(&(sve_call){.context = context, .series = series});
  const sve_status status = sve_call_end(&call, update(&call, source, &copy, frame));
  sve_settings_destroy(copy);
  return status;
}

sve_status sve_series_create(sve_context *context, const sve_source *source, const sve_settings *settings,
                             sve_series **result)
{
  if (result)
    *result = NULL;
  if (!result || (settings && !sve_settings_describe(settings, "CacheSize")))
    return sve_fail(
        context, SVE_ERR_INPUT,
        "Creating a series needs a place for it, and the settings of a tool that takes velocity over time.");
  sve_series *series = sve_shared_create(context, sizeof *series, finish);
  sve_status status =
      series
          ? sve_settings_create(context, settings ? sve_settings_tool(settings) : "StressVelocityEstimator",
                                &series->settings)
          : SVE_ERR_MEMORY;
  if (status == SVE_OK && source)
    status = sve_series_update(context, series, source, settings, 0);
  return SVE_DELIVER(status, series, result, sve_series_destroy);
}

int64_t sve_series_frame_count(const sve_series *series)
{
  return series && series->ready ? series->source.n_frames : 0;
}

double sve_series_time(const sve_series *series, int64_t frame)
{
  return frame >= 0 && frame < sve_series_frame_count(series) ? series->seconds[frame] / series->unit.time
                                                              : NAN;
}

const sve_settings *sve_series_settings(const sve_series *series)
{
  return series ? series->settings : NULL;
}

int64_t sve_series_factorizations(const sve_series *series)
{
  return series ? series->factorizations : 0;
}

int64_t sve_series_solves(const sve_series *series)
{
  return series ? series->solves : 0;
}

static void drop_set(void *frame)
{
  sve_drop(((sve_series_frame *)frame)->set);
}

static sve_status find_fluid(sve_call *call, const sve_data *data, sve_settings *settings, sve_data *fluid)
{
  SVE_TRY(sve_data_check(call->context, data));
  sve_series_frame *frame = sve_call_create(call, sizeof *frame, drop_set);
  if (!frame)
    return SVE_ERR_MEMORY;
  frame->data = *data;
  SVE_TRY(resolve(call, data, settings));
  SVE_TRY(sve_pick_fluid(call, settings, NULL, frame));
  const sve_location location = frame->velocity.location;
  fluid->geometry = data->geometry;
  uint8_t *flags = sve_data_add_array(
      call->context, fluid,
      (sve_array){.name = "Fluid", .location = location, .components = 1, .type = SVE_UINT8});
  return flags ? memcpy(flags, frame->fluid[location], frame->velocity.count), SVE_OK : SVE_ERR_MEMORY;
}

sve_status sve_data_find_fluid(sve_context *context, const sve_data *frame, const sve_settings *settings,
                               sve_data *fluid)
{
  if (!settings || !fluid || !sve_settings_describe(settings, "CacheSize"))
    return sve_fail(context, SVE_ERR_INPUT,
                    "Finding the fluid needs the settings of a series, and a place for the result.");
  sve_settings *copy = NULL;
  SVE_TRY(sve_settings_copy(context, settings, &copy));
  sve_call call = {.context = context};
  const sve_status status = sve_call_end(&call, find_fluid(&call, frame, copy, fluid));
  sve_settings_destroy(copy);
  return status;
}
