/* An estimator's series as the source of another: for the caller, or for a series that derives from it. */
#include "series/derived/derived.h"
#include "series/estimation.h"
#include "series/points/points.h"
#include "series/round/round.h"

#include <string.h>
#include <sve/units.h>

typedef struct {
  sve_shared shared;
  sve_series *series; /* The caller may hold a frame for longer than the series, whose memory it uses. */
  sve_series_frame *input;
  sve_fluid_alone *alone;
  sve_data data;
} output;

static void finish(void *object)
{
  output *o = object;
  sve_data_release(&o->data);
  sve_drop(o->input);
  sve_drop(o->alone);
  sve_drop(o->series);
}

static sve_status pass_input(sve_context *context, const sve_series *series, const sve_data *input,
                             sve_data *data)
{
  *data = (sve_data){.geometry = input->geometry, .visible = {input->visible[0], input->visible[1]}};
  for (int k = 0; k < input->n_arrays; ++k)
    if (!sve_series_drops_input(series, input->arrays[k].name) &&
        !sve_data_add_array(context, data, input->arrays[k]))
      return SVE_ERR_MEMORY;
  return SVE_OK;
}

static sve_status fill(sve_call *call, int64_t index, bool with_results, sve_data *frame)
{
  sve_context *context = call->context;
  sve_series_frame *input;
  if (sve_gives_grid(call->series))
    SVE_TRY(sve_go_to_grid(call, index));
  output *o = sve_call_create(call, sizeof *o, finish);
  SVE_TRY(o ? sve_get_frame(call, index, &input) : SVE_ERR_MEMORY);
  o->input = sve_share(input);
  o->series = with_results ? sve_share(call->series) : NULL;
  sve_data *data = &o->data;
  if (with_results && sve_gives_fluid_alone(call->series)) {
    sve_fluid_alone *alone;
    SVE_TRY(sve_get_fluid_alone(call, index, &alone));
    o->alone = sve_share(alone);
    data->geometry = alone->geometry;
    SVE_TRY(sve_add_fluid_arrays(call, alone, &input->data, data));
  } else
    SVE_TRY(pass_input(context, call->series, &input->data, data));
  for (int k = 0; k < input->data.n_notes; ++k)
    SVE_TRY(sve_data_add_note(context, data, input->data.notes[k]));
  sve_array result;
  for (int k = 0; with_results && sve_series_describe_result(call->series, k, &result); ++k) {
    void *values = sve_data_add_array(context, data, result);
    SVE_TRY(values ? sve_series_result(context, call->series, index, result.name, result.location, values)
                   : SVE_ERR_MEMORY);
  }
  SVE_TRY(with_results ? sve_series_notes(context, call->series, index, data)
                       : sve_settings_record(context, call->series->settings, data));
  *frame = *data;
  frame->owner = sve_share(o);
  frame->release = sve_drop;
  return SVE_OK;
}

static sve_status read_with_results(sve_context *context, void *series, int64_t index, sve_data *frame)
{
  sve_call call;
  SVE_TRY(sve_call_begin(context, series, index, frame, &call));
  return sve_call_end(&call, fill(&call, index, true, frame));
}

/* A derived series asks for the results that it needs, so reading its frames solves nothing. */
static sve_status read_with_record(sve_context *context, void *series, int64_t index, sve_data *frame)
{
  sve_call call;
  SVE_TRY(sve_call_begin(context, series, index, frame, &call));
  return sve_call_end(&call, fill(&call, index, false, frame));
}

sve_source sve_series_output(sve_series *series)
{
  if (sve_series_frame_count(series) == 0)
    return (sve_source){0};
  /* Two series may have counted as many revisions. */
  const uint64_t stamp = sve_hash((uintptr_t)series, &series->revision, sizeof series->revision);
  return (sve_source){series->source.n_frames, series->times, series, read_with_results, stamp};
}

static sve_status update_derived(sve_context *context, sve_series *estimator, sve_settings *settings,
                                 int64_t frame, sve_series **derived)
{
  const char *tool = sve_settings_tool(settings);
  const uint64_t key = sve_hash(0, tool, strlen(tool));
  if (!(*derived = sve_cache_find(&estimator->derived, key))) {
    SVE_TRY(sve_series_create(context, NULL, settings, derived));
    (*derived)->estimator = estimator;
    const sve_status status = sve_cache_add(context, &estimator->derived, key, *derived, 0);
    sve_series_destroy(*derived);
    SVE_TRY(status);
  }
  if (!sve_settings_is_set(settings, "UseRecordedSettings"))
    SVE_TRY(sve_settings_set(context, settings, "UseRecordedSettings", "on"));
  sve_source source = sve_series_output(estimator);
  source.read = read_with_record;
  return sve_series_update(context, *derived, &source, settings, frame);
}

sve_status sve_begin_derived(sve_context *context, sve_series *series, const char *tool,
                             const sve_settings *given, int64_t frame, const void *result, sve_call *call)
{
  SVE_TRY(sve_call_begin(context, series, frame, result, call));
  /* These two take the points as they are. */
  if (strcmp(tool, "SnapshotStatistics") != 0 && strcmp(tool, "VoxelMeasurement") != 0) {
    SVE_TRY(sve_call_end(call, sve_go_to_grid(call, frame)));
    series = call->series;
  }
  if (!given && strcmp(sve_settings_tool(series->settings), tool) == 0)
    return SVE_OK;
  if (!sve_is_estimator(series) || series->team || (given && strcmp(sve_settings_tool(given), tool) != 0))
    return sve_fail(
        context, SVE_ERR_INPUT,
        "This needs the series of %s, or that of an estimator on one process with the settings of %s.", tool,
        tool);
  sve_settings *settings = NULL;
  SVE_TRY(given ? sve_settings_copy(context, given, &settings)
                : sve_settings_create(context, tool, &settings));
  const sve_status status = update_derived(context, series, settings, frame, &call->series);
  sve_settings_destroy(settings);
  return status;
}

/* What sve_array_unit() needs to know of a table. */
static sve_status record_units(sve_call *call, sve_data *table)
{
  static const char *const notes[] = {"SVE_LengthUnit", "SVE_TimeUnit", "SVE_PressureUnit"};
  for (size_t k = 0; k < sizeof notes / sizeof *notes; ++k) {
    const char *unit = sve_settings_text(call->series->settings, notes[k] + strlen("SVE_"));
    SVE_TRY(
        sve_data_add_note(call->context, table, (sve_note){.name = notes[k], .count = 1, .texts = &unit}));
  }
  sve_series_frame *frame;
  sve_layout *layout;
  SVE_TRY(sve_get_layout(call, call->series->source.n_frames - 1, &frame, &layout));
  sve_symmetry_axis axis;
  SVE_TRY(sve_get_axis(call, layout->domain, &axis));
  return sve_note_number(call->context, table, "SVE_Dimension",
                         sve_is_round(&axis) ? 3 : layout->domain->dimension);
}

sve_status sve_end_derived(sve_call *call, sve_status status, sve_data *result)
{
  if (status == SVE_OK && result->geometry.kind == SVE_TABLE)
    status = record_units(call, result);
  if (status != SVE_OK)
    sve_data_release(result);
  return sve_call_end(call, status);
}

bool sve_has_result(const sve_call *call, const sve_series_frame *frame, sve_array_choice choice,
                    sve_array *found)
{
  if (sve_offers_result(call->series->estimator, sve_result_kind_of(choice.name), choice.location, found))
    return true;
  const sve_array *array = sve_data_array(&frame->data, choice.name, choice.location);
  *found = array ? *array : (sve_array){0};
  return array != NULL;
}

sve_status sve_read_result(sve_call *call, int64_t index, sve_array_choice choice, const char *setting,
                           int allowed, sve_field *field, double *unit)
{
  sve_series_frame *frame;
  SVE_TRY(sve_get_frame(call, index, &frame));
  sve_data data = frame->data;
  sve_array array;
  if (sve_has_result(call, frame, choice, &array) && !array.values && array.components > 0) {
    const int64_t count = sve_geometry_count(&data.geometry, array.location);
    double *values = SVE_TAKE(&call->pool, count * array.components, double);
    SVE_TRY(sve_call_check(call));
    sve_call step = sve_call_within(&(sve_call){.context = call->context, .series = call->series->estimator});
    SVE_TRY(sve_call_end(&step, sve_write_result(&step, index, sve_result_kind_of(array.name), array.location,
                                                 (sve_values){{.count = count}, SVE_FLOAT64, values})));
    array.type = SVE_FLOAT64;
    array.values = values;
    data.arrays = &array;
    data.n_arrays = 1;
  }
  if (sve_result_kind_of(choice.name) && !sve_choose_array(&data, choice) &&
      sve_data_note(&data, "SVE_Results"))
    return sve_fail(call->context, SVE_ERR_INPUT,
                    "The input has no array '%s' for %s. Add it to the estimator's Results.", choice.name,
                    setting);
  const sve_note *record = sve_series_outdates(choice.name) ? sve_data_note(&data, "SVE_PressureUnit") : NULL;
  *unit = !record                              ? call->series->unit.pressure
          : record->texts && record->count > 0 ? sve_unit_size(SVE_PRESSURE, record->texts[0])
                                               : 0;
  if (*unit == 0)
    return sve_fail(call->context, SVE_ERR_INPUT,
                    "The PressureUnit that the input records is unknown. Apply the estimator again.");
  return sve_read_field(call->context, &call->pool, &data, choice, setting, allowed, field);
}
