/* The order of a scan's stages. The vessel is found after the velocity is mended, since aliasing would cut it
 * at a narrowing and an offset would light up the tissue; so the mending cannot use its mask. */
#include "prepare/tool.h"

#include <string.h>
#include <sve/prepare.h>
#include <sve/segment.h>
#include <sve/workup.h>

struct sve_workup {
  sve_pool pool;
  sve_source mended; /* The preparation's frames, or else the input's. */
  sve_preparation *preparation;
  sve_settings *segmentation;
  sve_data vessel;
};

bool sve_is_raw_scan(const sve_data *frame)
{
  static const char *const results[] = {"PreparedVelocity", "VesselVelocity", "RawVelocity"};
  bool raw = frame && sve_data_note(frame, SVE_SCANNER_NOTE);
  for (size_t k = 0; raw && k < sizeof results / sizeof *results; ++k)
    raw = !sve_choose_array(frame, (sve_array_choice){results[k], SVE_AT_POINTS});
  return raw;
}

static sve_status advise(sve_context *context, sve_settings *settings, const char *name, const char *value)
{
  return !settings || sve_settings_is_set(settings, name) ? SVE_OK
                                                          : sve_settings_set(context, settings, name, value);
}

/* Moves a setting, unless the other tool has its own. */
static sve_status hand_over(sve_context *context, sve_settings *from, sve_settings *to, const char *name)
{
  if (sve_settings_is_set(from, name) && !sve_settings_is_set(to, name))
    SVE_TRY(sve_settings_describe(to, name)->type == SVE_SETTING_ARRAY
                ? sve_settings_set_array(context, to, name, sve_settings_text(from, name),
                                         sve_settings_location(from, name))
                : sve_settings_set_numbers(context, to, name, 1, sve_settings_numbers(from, name)));
  sve_settings_unset(from, name);
  return SVE_OK;
}

static sve_status complete(sve_context *context, bool raw, sve_settings *preparation,
                           sve_settings *segmentation, sve_settings *estimator)
{
  if (raw) {
    SVE_TRY(advise(context, preparation, "BackgroundPhase", "Automatic"));
    SVE_TRY(advise(context, preparation, "UndoAliasing", "on"));
    SVE_TRY(advise(context, estimator, "Preset", "Blood"));
  }
  if (!preparation && !segmentation)
    return SVE_OK;
  SVE_TRY(hand_over(context, estimator, preparation ? preparation : segmentation, "Velocity"));
  SVE_TRY(sve_settings_set(context, estimator, "Velocity", "Velocity"));
  if (!segmentation)
    return SVE_OK;
  SVE_TRY(preparation ? advise(context, segmentation, "Velocity", "PreparedVelocity") : SVE_OK);
  if (sve_settings_is_set(estimator, "Mask")) { /* Otherwise the threshold is meant for the fraction. */
    SVE_TRY(hand_over(context, estimator, segmentation, "MaskThreshold"));
    SVE_TRY(hand_over(context, estimator, segmentation, "InvertMask"));
    SVE_TRY(hand_over(context, estimator, segmentation, "Mask"));
  }
  SVE_TRY(sve_settings_is_set(segmentation, "SeedPoint") ? advise(context, segmentation, "UseSeedPoint", "on")
                                                         : SVE_OK);
  return sve_settings_set(context, estimator, "Mask", "FluidFraction");
}

static sve_status run(sve_context *context, const sve_source *source, sve_settings *preparation,
                      sve_settings *segmentation, sve_settings *estimator, sve_workup *self)
{
  sve_data first = {0};
  sve_status status = source->read(context, source->user_data, 0, &first);
  status = status == SVE_OK ? sve_data_check(context, &first) : status;
  const bool raw = status == SVE_OK && sve_is_raw_scan(&first);
  sve_data_release(&first);
  SVE_TRY(status);
  SVE_TRY(complete(context, raw, preparation, segmentation, estimator));
  SVE_TRY(preparation ? sve_preparation_create(context, source, preparation, &self->preparation) : SVE_OK);
  self->mended = preparation ? sve_preparation_source(self->preparation) : *source;
  if (!segmentation)
    return SVE_OK;
  SVE_TRY(sve_settings_copy(context, segmentation, &self->segmentation));
  return sve_segment_vessel(context, &self->mended, segmentation, &self->vessel);
}

static bool is_for(const sve_settings *settings, const char *tool)
{
  return !settings || strcmp(sve_settings_tool(settings), tool) == 0;
}

sve_status sve_workup_create(sve_context *context, const sve_source *source, sve_settings *preparation,
                             sve_settings *segmentation, sve_settings *estimator, sve_workup **workup)
{
  SVE_BEGIN(workup);
  SVE_REQUIRE(source && source->read && source->n_frames > 0 && sve_settings_describe(estimator, "Preset"));
  SVE_REQUIRE(is_for(preparation, "PrepareVelocity") && is_for(segmentation, "SegmentVessel"));
  sve_workup *self = sve_object_create(context, sizeof *self);
  const sve_status status =
      self ? run(context, source, preparation, segmentation, estimator, self) : SVE_ERR_MEMORY;
  return SVE_DELIVER(status, self, workup, sve_workup_destroy);
}

void sve_workup_destroy(sve_workup *workup)
{
  if (!workup)
    return;
  sve_data_release(&workup->vessel);
  sve_settings_destroy(workup->segmentation);
  sve_preparation_destroy(workup->preparation);
  sve_pool_release(&workup->pool);
}

/* `output` has views of the arrays of the other two. */
typedef struct {
  sve_pool pool;
  sve_data mended, weighted, output;
} worked_frame;

static void release_frame(void *owner)
{
  worked_frame *frame = owner;
  sve_data_release(&frame->output);
  sve_data_release(&frame->weighted);
  sve_data_release(&frame->mended);
  sve_pool_release(&frame->pool);
}

static sve_status add_notes(sve_context *context, const sve_data *from, sve_data *to)
{
  for (int k = 0; k < from->n_notes; ++k)
    SVE_TRY(sve_data_add_note(context, to, from->notes[k]));
  return SVE_OK;
}

static sve_status work_frame(sve_context *context, const sve_workup *self, int64_t index, worked_frame *frame)
{
  const sve_data *mended = &frame->mended;
  sve_data *output = &frame->output;
  SVE_TRY(self->mended.read(context, self->mended.user_data, index, &frame->mended));
  SVE_TRY(sve_data_check(context, mended));
  if (self->segmentation)
    SVE_TRY(sve_segment_velocity(context, mended, &self->vessel, self->segmentation, &frame->weighted));
  const sve_array *result = self->segmentation
                                ? frame->weighted.arrays
                                : sve_choose_array(mended, (sve_array_choice){.name = "PreparedVelocity"});
  *output = (sve_data){.geometry = mended->geometry, .visible = {mended->visible[0], mended->visible[1]}};
  for (int k = 0; k < mended->n_arrays; ++k) {
    sve_array array = mended->arrays[k];
    array.name = strcmp(array.name, "Velocity") == 0 ? "RawVelocity" : array.name;
    if (array.components > 0 && !(self->preparation && strcmp(array.name, "PreparedVelocity") == 0) &&
        !sve_data_add_array(context, output, array))
      return SVE_ERR_MEMORY;
  }
  for (int k = 0; k < self->vessel.n_arrays; ++k)
    SVE_TRY(sve_copy_array(context, self->vessel.arrays[k], output));
  sve_array velocity = *result;
  velocity.name = "Velocity";
  if (!sve_data_add_array(context, output, velocity))
    return SVE_ERR_MEMORY;
  SVE_TRY(add_notes(context, mended, output));
  return add_notes(context, &self->vessel, output);
}

static sve_status read_worked(sve_context *context, void *user_data, int64_t index, sve_data *result)
{
  const sve_workup *self = user_data;
  SVE_REQUIRE(result && index >= 0 && index < self->mended.n_frames);
  worked_frame *frame = sve_object_create(context, sizeof *frame);
  if (!frame)
    return SVE_ERR_MEMORY;
  const sve_status status = work_frame(context, self, index, frame);
  if (status != SVE_OK) {
    release_frame(frame);
    return status;
  }
  *result = frame->output;
  result->owner = frame;
  result->release = release_frame;
  return SVE_OK;
}

sve_source sve_workup_source(sve_workup *workup)
{
  sve_source source = workup ? workup->mended : (sve_source){0};
  if (workup && (workup->preparation || workup->segmentation))
    source.user_data = workup, source.read = read_worked;
  return source;
}
