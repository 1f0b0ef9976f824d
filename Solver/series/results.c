/* Tells which results an estimator's series has, and hands them out. */
#include "series/results.h"

#include "series/estimation.h"
#include "series/noise/noise.h"
#include "series/points/points.h"
#include "series/stream.h"

#include <string.h>

static const char FOR_ERROR_BARS[] = "EstimateNoise, or a NoiseLevel";

static const struct {
  const char *name;
  int components;
  bool follows_pressure; /* It means nothing beside another pressure. */
  const char *needs;
} kinds[SVE_RESULTS_END] = {{.name = ""},
                            {"RecoveredPressure", 1, true, NULL},
                            {"RecoveredStress", 9, true, NULL},
                            {"ViscousStress", 6, false, NULL},
                            {"Correction", 3, false, NULL},
                            {"CorrectedVelocity", 3, false, NULL},
                            {"Divergence", 1, false, NULL},
                            {"PressureCoefficient", 1, true, "the Reference 'Bernoulli'"},
                            {"PressureUncertainty", 1, true, FOR_ERROR_BARS},
                            {"PressureNoiseSamples", 0, true, FOR_ERROR_BARS}};

sve_result_kind sve_result_kind_of(const char *name)
{
  for (sve_result_kind k = SVE_RESULT_PRESSURE; name && k < SVE_RESULTS_END; ++k)
    if (strcmp(kinds[k].name, name) == 0)
      return k;
  return SVE_NO_RESULT;
}

bool sve_series_outdates(const char *name)
{
  return kinds[sve_result_kind_of(name)].follows_pressure;
}

static bool can_give(const sve_series *series, sve_result_kind k)
{
  if (k == SVE_NO_RESULT || !sve_is_estimator(series))
    return false;
  if (k == SVE_RESULT_COEFFICIENT)
    return sve_settings_number(series->settings, "Reference") == SVE_BERNOULLI;
  if (k < SVE_RESULT_UNCERTAINTY)
    return k == SVE_RESULT_PRESSURE || sve_recovers_stress(series);
  return sve_wants_error_bars(series->settings);
}

bool sve_series_drops_input(const sve_series *series, const char *name)
{
  const sve_result_kind k = sve_result_kind_of(name);
  return kinds[k].follows_pressure ||
         (series && series->ready && can_give(series, k) && !(series->listed >> k & 1) &&
          strcmp(name, sve_settings_text(series->settings, "Velocity")) != 0);
}

sve_status sve_list_results(sve_call *call)
{
  sve_series *series = call->series;
  const int count = sve_is_estimator(series) ? sve_settings_count(series->settings, "Results") : 0;
  series->listed = 0;
  for (sve_result_kind k = SVE_RESULT_PRESSURE; count == 0 && k < SVE_RESULTS_END; ++k)
    series->listed |= (unsigned)can_give(series, k) << k;
  for (int i = 0; i < count; ++i) {
    const sve_result_kind k = (sve_result_kind)sve_settings_numbers(series->settings, "Results")[i];
    if (!can_give(series, k))
      return sve_fail(call->context, SVE_ERR_INPUT,
                      "Results has %s, which needs %s. Set that, or take it out of Results.", kinds[k].name,
                      kinds[k].needs);
    series->listed |= 1U << k;
  }
  return SVE_OK;
}

bool sve_offers_result(const sve_series *series, sve_result_kind k, sve_location location, sve_array *result)
{
  if ((unsigned)location > SVE_AT_CELLS || !can_give(series, k) || !series->ready ||
      (series->scattered && location == SVE_AT_CELLS && !sve_gives_grid(series)) ||
      (k == SVE_RESULT_SAMPLES && location != series->location))
    return false;
  const bool samples = k == SVE_RESULT_SAMPLES;
  *result =
      (sve_array){.name = kinds[k].name,
                  .location = location,
                  .components = samples ? (int)sve_settings_number(series->settings, "NoiseSamples")
                                        : kinds[k].components,
                  .type = samples ? SVE_FLOAT32
                                  : (sve_number_type)sve_settings_number(series->settings, "ResultPrecision"),
                  .role = k == SVE_RESULT_PRESSURE ? SVE_ACTIVE_SCALARS : SVE_NO_ROLE};
  return true;
}

bool sve_series_describe_result(const sve_series *series, int index, sve_array *result)
{
  sve_array found;
  for (int slot = 0; series && result && slot < 2 * SVE_RESULTS_END; ++slot)
    if (series->listed >> slot / 2 & 1 && sve_offers_result(series, slot / 2, slot % 2, &found) &&
        index-- == 0) {
      *result = found;
      return true;
    }
  return false;
}

static sve_status check_entries(sve_call *call, int64_t index, sve_location location, const sve_values *part)
{
  sve_series_frame *frame;
  SVE_TRY(sve_get_digest(call, index, &frame));
  const int64_t n = sve_geometry_count(&frame->data.geometry, location), *entries = part->on.entries;
  bool sound = part->on.count >= 0 && part->on.count <= n && (unsigned)part->type <= SVE_FLOAT32;
  for (int64_t k = 0; sound && entries && k < part->on.count; ++k)
    sound = entries[k] > (k > 0 ? entries[k - 1] : -1) && entries[k] < n;
  return sound ? SVE_OK
               : sve_fail(call->context, SVE_ERR_INPUT,
                          "Give rising entries from 0 to %lld, and a floating-point type.", (long long)n - 1);
}

/* Without a `part`, the settings choose it. */
static sve_status give_result(sve_call *call, int64_t index, const char *name, sve_location location,
                              const sve_values *part, void *values)
{
  sve_array result;
  if (!sve_offers_result(call->series, sve_result_kind_of(name), location, &result))
    return sve_fail(call->context, SVE_ERR_INPUT,
                    "With these settings %s has no result '%s' there. Choose one that it describes.",
                    sve_settings_tool(call->series->settings), name ? name : "");
  sve_values to = part ? *part : (sve_values){{.count = SVE_ALL_ENTRIES}, result.type, values};
  if (sve_gives_grid(call->series))
    SVE_TRY(sve_go_to_grid(call, index));
  if (part)
    SVE_TRY(check_entries(call, index, location, part));
  else if (sve_gives_fluid_alone(call->series)) {
    sve_fluid_alone *alone;
    SVE_TRY(sve_get_fluid_alone(call, index, &alone));
    to.on = alone->taken[location];
  }
  return sve_write_result(call, index, sve_result_kind_of(name), location, to);
}

sve_status sve_series_result(sve_context *context, sve_series *series, int64_t frame, const char *name,
                             sve_location location, void *values)
{
  sve_call call;
  SVE_TRY(sve_call_begin(context, series, frame, values, &call));
  return sve_call_end(&call, give_result(&call, frame, name, location, NULL, values));
}

sve_status sve_series_result_at(sve_context *context, sve_series *series, int64_t frame, const char *name,
                                sve_location location, int64_t count, const int64_t *entries,
                                sve_number_type type, void *values)
{
  sve_call call;
  SVE_TRY(sve_call_begin(context, series, frame, values, &call));
  const sve_values part = {{count, entries}, type, values};
  return sve_call_end(&call, give_result(&call, frame, name, location, &part, values));
}

/* So that a tool downstream can tell which array to add. */
static sve_status note_listed(sve_call *call, sve_data *notes)
{
  const char *names[SVE_RESULTS_END];
  sve_note note = {.name = "SVE_Results", .texts = names};
  for (sve_result_kind k = SVE_RESULT_PRESSURE; k < SVE_RESULTS_END; ++k)
    if (call->series->listed >> k & 1)
      names[note.count++] = kinds[k].name;
  return sve_settings_count(call->series->settings, "Results") ? sve_data_add_note(call->context, notes, note)
                                                               : SVE_OK;
}

static sve_status add_notes(sve_call *call, int64_t index, sve_data *notes)
{
  sve_solution *solution;
  SVE_TRY(sve_get_solution(call, index, &solution));
  SVE_TRY(sve_settings_record(call->context, call->series->settings, notes));
  for (int k = 0; k < solution->extras.n_notes; ++k)
    SVE_TRY(sve_data_add_note(call->context, notes, solution->extras.notes[k]));
  SVE_TRY(note_listed(call, notes));
  return sve_note_free_stream(call, solution, notes);
}

sve_status sve_series_notes(sve_context *context, sve_series *series, int64_t frame, sve_data *notes)
{
  sve_call call;
  SVE_TRY(sve_call_begin(context, series, frame, notes, &call));
  return sve_call_end(&call, (series->scattered ? sve_point_notes : add_notes)(&call, frame, notes));
}

static sve_status find_geometry(sve_call *call, int64_t index, sve_geometry *geometry)
{
  sve_series_frame *frame;
  sve_fluid_alone *alone;
  if (sve_gives_fluid_alone(call->series)) {
    SVE_TRY(sve_get_fluid_alone(call, index, &alone));
    *geometry = alone->geometry;
    return SVE_OK;
  }
  if (sve_gives_grid(call->series))
    SVE_TRY(sve_go_to_grid(call, index));
  SVE_TRY(sve_get_digest(call, index, &frame));
  *geometry = frame->data.geometry;
  return SVE_OK;
}

sve_status sve_series_geometry(sve_context *context, sve_series *series, int64_t index,
                               sve_geometry *geometry)
{
  sve_call call;
  SVE_TRY(sve_call_begin(context, series, index, geometry, &call));
  return sve_call_end(&call, find_geometry(&call, index, geometry));
}
