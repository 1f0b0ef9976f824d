/* What the data offers or calls for, and the settings leave out. */
#include "series/checks.h"

#include "base/kernel.h"

#include <string.h>
#include <sve/workup.h>

/* A mask that would move less of the fluid than this only flags a few doubtful vectors. */
static const double LEAST_CHANGE = 0.01;

/* Either value may mean fluid, so a mask counts only if it parts the entries that have a velocity. */
static sve_status would_part_fluid(sve_call *call, const sve_series_frame *frame, const sve_array *array,
                                   bool *parts)
{
  sve_field mask;
  SVE_TRY(sve_read_field(call->context, &call->pool, &frame->data,
                         (sve_array_choice){array->name, array->location}, "Mask", SVE_ONE_COMPONENT, &mask));
  const uint8_t *fluid = frame->fluid[frame->velocity.location];
  const double threshold = sve_number(call, "MaskThreshold");
  const bool beside = mask.location == frame->velocity.location,
             whole = !memchr(fluid, 0, frame->velocity.count);
  int64_t n_all = 0, n_inside = 0;
  if (beside || whole)
#pragma omp parallel for reduction(+ : n_all, n_inside) if (mask.count > SVE_PARALLEL_GRAIN)
    for (int64_t i = 0; i < mask.count; ++i) {
      const int counted = whole ? 1 : fluid[i];
      n_all += counted;
      n_inside += mask.values[i] >= threshold ? counted : 0;
    }
  const double counts[2] = {(double)(n_all - n_inside), (double)n_inside};
  *parts = fmin(counts[0], counts[1]) > LEAST_CHANGE * fmax(counts[0], counts[1]) ||
           (counts[1] > 0 && counts[1] < counts[0] && !whole);
  return SVE_OK;
}

static sve_status offer_mask(sve_call *call, const sve_series_window *window)
{
  const sve_data *data = &window->frame->data;
  /* Means of the fluid and point samples are NaN in the solid. A rank sees too little to tell. */
  if (*sve_settings_text(call->series->settings, "Mask") || sve_noted_sampling(data) == SVE_FLUID_MEANS ||
      call->series->team)
    return SVE_OK;
  const sve_note *recorded = sve_data_note(data, "SVE_Mask");
  if (recorded && recorded->count == 2 && recorded->texts && recorded->texts[1] &&
      strcmp(recorded->texts[1], "None") != 0)
    return SVE_OK; /* The warning of the record names it. */
  for (const sve_array *array = data->arrays; array < data->arrays + data->n_arrays; ++array) {
    bool parts = false;
    SVE_TRY(sve_is_named_as_mask(array) ? would_part_fluid(call, window->frame, array, &parts) : SVE_OK);
    if (parts)
      return sve_warn(
          call->context, "unused mask", window->index,
          "The array '%s' looks like a mask, but no Mask is set, so what lies outside it counts as "
          "fluid too. Set Mask to '%s', with InvertMask if it marks the solid.",
          array->name, array->name);
  }
  if (!sve_data_note(data, SVE_SCANNER_NOTE))
    return SVE_OK;
  return sve_warn(call->context, "raw scan", window->index,
                  "This scan has no Mask, so tissue and air count as fluid and the pressure means nothing. "
                  "Apply PrepareVelocity and SegmentVessel first, and set Mask to 'FluidFraction'.");
}

/* Prospective gating stops short of the next beat. Under one step is within the scatter of the heart's rate.
 */
static sve_status check_beat(sve_call *call, const sve_data *data)
{
  const sve_note *beat = sve_data_note(data, "HeartBeat");
  const int64_t n = call->series->source.n_frames;
  if (!beat || beat->count != 1 || !beat->numbers || n < 2 || sve_number(call, "Periodic") == 0)
    return SVE_OK;
  const double step = (call->series->seconds[n - 1] - call->series->seconds[0]) / (double)(n - 1);
  if (!(*beat->numbers > (double)(n + 1) * step))
    return SVE_OK;
  return sve_warn(call->context, "partial beat", SVE_NO_FRAME,
                  "The frames cover %.3g s of a heartbeat of %.3g s, so volumes lack the rest, and Periodic "
                  "joins frames that are not neighbours. Unless the flow is still then, turn Periodic off.",
                  (double)n * step, *beat->numbers);
}

sve_status sve_check_omissions(sve_call *call, const sve_series_window *window)
{
  SVE_TRY(offer_mask(call, window));
  return check_beat(call, &window->frame->data);
}
