/* Picks a frame's velocity and its fluid out of its arrays. */
#include "series/series.h"

#include <string.h>

static const char SAMPLING_NOTE[] = "SVE_WholeVoxelMeans";

sve_sampling sve_noted_sampling(const sve_data *data)
{
  const sve_note *note = sve_data_note(data, SAMPLING_NOTE);
  return !note || note->count != 1 || !note->numbers ? SVE_SAMPLING_FOUND
         : note->numbers[0] != 0                     ? SVE_VOXEL_MEANS
                                                     : SVE_FLUID_MEANS;
}

sve_status sve_note_sampling(sve_context *context, sve_data *data, sve_sampling sampling)
{
  return sve_note_number(context, data, SAMPLING_NOTE, sampling == SVE_VOXEL_MEANS);
}

static sve_status mean_on_cells(sve_call *call, const sve_geometry *geometry, sve_field *mask)
{
  sve_cell_lists cells;
  SVE_TRY(sve_list_cells(call->context, &call->pool, geometry, &cells));
  double *means = SVE_TAKE(&call->pool, cells.count, double);
  SVE_TRY(sve_call_check(call));
  for (int64_t cell = 0; cell < cells.count; ++cell) {
    for (int64_t k = cells.start[cell]; k < cells.start[cell + 1]; ++k)
      means[cell] += mask->values[cells.points[k]];
    means[cell] /= (double)(cells.start[cell + 1] - cells.start[cell]);
  }
  *mask = (sve_field){SVE_AT_CELLS, 1, cells.count, means};
  return SVE_OK;
}

static sve_status points_of_cells(sve_call *call, const sve_geometry *geometry, const uint8_t *inside,
                                  uint8_t *points)
{
  sve_cell_lists cells;
  SVE_TRY(sve_list_cells(call->context, &call->pool, geometry, &cells));
  for (int64_t cell = 0; cell < cells.count; ++cell)
    for (int64_t k = cells.start[cell]; k < cells.start[cell + 1]; ++k)
      points[cells.points[k]] |= inside[cell];
  return SVE_OK;
}

/* The mask is the fluid's share of each voxel if it lies in [0, 1], is fractional in places, and is 1 in a
 * tenth of the fluid or more. Without the last test a signal magnitude, scaled to 1, would pass. */
static sve_status take_fraction(sve_call *call, const sve_team *team, sve_field mask, const uint8_t *inside,
                                bool inverted, sve_series_frame *frame)
{
  const double rounding = 1e-6, nearly_whole = 0.99, least_whole_part = 0.1;
  const double *owners = team ? team->owners(team, mask.location) : NULL;
  enum { BEYOND, PARTIAL, WHOLE, INSIDE, N_COUNTS };
  double counts[N_COUNTS] = {0};
  for (int64_t i = 0; i < mask.count && counts[BEYOND] == 0; ++i) {
    const double share = inverted ? 1 - mask.values[i] : mask.values[i];
    counts[BEYOND] += share < -rounding || share > 1 + rounding;
    mask.values[i] = share < 0 ? 0 : share > 1 ? 1 : share;
    if (!owners || owners[2 * i] == team->rank) {
      counts[PARTIAL] += share > rounding && share < 1 - rounding;
      counts[WHOLE] += inside[i] && share > nearly_whole;
      counts[INSIDE] += inside[i];
    }
  }
  if (team)
    SVE_TRY(team->reduce(call->context, team, false, N_COUNTS, counts));
  if (counts[BEYOND] == 0 && counts[PARTIAL] > 0 && counts[WHOLE] >= least_whole_part * counts[INSIDE]) {
    frame->fraction = mask;
    frame->fraction.values = SVE_COPY(&frame->shared.pool, mask.values, mask.count, double);
  }
  return sve_pool_check(call->context, &frame->shared.pool);
}

static sve_status apply_mask(sve_call *call, const sve_settings *settings, const sve_team *team,
                             sve_series_frame *frame)
{
  const sve_data *data = &frame->data;
  const sve_location location = frame->velocity.location;
  sve_field mask;
  SVE_TRY(sve_read_field(call->context, &call->pool, data, sve_settings_array(settings, "Mask"), "Mask",
                         SVE_ONE_COMPONENT, &mask));
  if (mask.location != location && location == SVE_AT_CELLS)
    SVE_TRY(mean_on_cells(call, &data->geometry, &mask));
  /* A solid cell may have only points of fluid cells, so a mask on cells keeps flags of its own. */
  if (mask.location != location)
    frame->fluid[mask.location] = SVE_TAKE(&frame->shared.pool, mask.count, uint8_t);
  SVE_TRY(sve_pool_check(call->context, &frame->shared.pool));
  const double threshold = sve_settings_number(settings, "MaskThreshold");
  const bool inverted = sve_settings_number(settings, "InvertMask") != 0;
  uint8_t *inside = frame->fluid[mask.location];
  for (int64_t i = 0; i < mask.count; ++i)
    inside[i] = inverted ? mask.values[i] < threshold : mask.values[i] >= threshold;
  if (mask.location != location)
    return points_of_cells(call, &data->geometry, inside, frame->fluid[location]);
  return sve_noted_sampling(data) == SVE_FLUID_MEANS
             ? SVE_OK
             : take_fraction(call, team, mask, inside, inverted, frame);
}

sve_status sve_pick_fluid(sve_call *call, const sve_settings *settings, const sve_team *team,
                          sve_series_frame *frame)
{
  sve_field *velocity = &frame->velocity;
  SVE_TRY(sve_read_velocity(call->context, &frame->shared.pool, &frame->data,
                            sve_settings_array(settings, "Velocity"), velocity));
  uint8_t *fluid = frame->fluid[velocity->location] = SVE_TAKE(&frame->shared.pool, velocity->count, uint8_t);
  SVE_TRY(sve_pool_check(call->context, &frame->shared.pool));
  if (*sve_settings_text(settings, "Mask"))
    SVE_TRY(apply_mask(call, settings, team, frame));
  else
    memset(fluid, 1, velocity->count);
  const uint8_t *visible = frame->data.visible[velocity->location];
  const int n = velocity->components;
  for (int64_t i = 0; i < velocity->count; ++i) {
    double *u = &velocity->values[i * n];
    fluid[i] = fluid[i] && (!visible || visible[i]) && isfinite(u[0] + u[1] + u[n - 1]);
    if (!fluid[i])
      u[0] = u[1] = u[n - 1] = NAN;
  }
  return SVE_OK;
}
