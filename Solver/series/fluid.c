/* Picks a frame's velocity and its fluid out of its arrays. */
#include "base/kernel.h"
#include "series/series.h"

#include <string.h>

static const char SAMPLING_NOTE[] = "SVE_WholeVoxelMeans";
/* With more, a list of the entries saves too little to pay for the steps through it. */
static const double MOST_FLUID_TO_PACK = 0.5;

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
                                bool inverted, sve_fluid_set *set)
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
    set->fraction = mask;
    set->fraction.values = SVE_COPY(&set->shared.pool, mask.values, mask.count, double);
  }
  return sve_pool_check(call->context, &set->shared.pool);
}

static sve_status apply_mask(sve_call *call, const sve_settings *settings, const sve_team *team,
                             const sve_series_frame *frame, sve_fluid_set *set)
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
    set->flags[mask.location] = SVE_TAKE(&set->shared.pool, mask.count, uint8_t);
  SVE_TRY(sve_pool_check(call->context, &set->shared.pool));
  const double threshold = sve_settings_number(settings, "MaskThreshold");
  const bool inverted = sve_settings_number(settings, "InvertMask") != 0;
  uint8_t *inside = set->flags[mask.location];
  for (int64_t i = 0; i < mask.count; ++i)
    inside[i] = inverted ? mask.values[i] < threshold : mask.values[i] >= threshold;
  if (mask.location != location)
    return points_of_cells(call, &data->geometry, inside, set->flags[location]);
  return sve_noted_sampling(data) == SVE_FLUID_MEANS ? SVE_OK
                                                     : take_fraction(call, team, mask, inside, inverted, set);
}

/* A sample of the entries tells whether it pays to look for the finite ones before reading them. */
static bool seems_mostly_missing(const sve_data *data, const sve_vectors *vectors)
{
  enum { PROBES = 64 };
  const double golden = 0.6180339887498949; /* Its multiples are even, and follow no row of the grid. */
  int missing = 0;
  for (int k = 0; k < PROBES && vectors->field.count > 0; ++k) {
    const int64_t entry = (int64_t)(fmod(k * golden, 1) * (double)vectors->field.count);
    double u[3];
    sve_pick_vectors(data, vectors, (sve_selection){1, &entry}, u);
    missing += !isfinite(u[0]);
  }
  return missing > (1 - MOST_FLUID_TO_PACK) * PROBES;
}

static sve_status find_set(sve_call *call, const sve_settings *settings, const sve_team *team,
                           const sve_vectors *vectors, sve_series_frame *frame)
{
  const sve_data *data = &frame->data;
  const sve_field *velocity = &frame->velocity;
  const sve_array_choice choice = sve_settings_array(settings, "Mask");
  const sve_array *mask = *choice.name ? sve_choose_array(data, choice) : NULL;
  const bool is_grid = sve_geometry_is_grid(&data->geometry);
  /* Ranks must take the same steps, and their masks may differ in different frames. */
  const uint64_t seeds[] = {call->series ? call->series->origin : 0, frame->cells, velocity->location,
                            sve_noted_sampling(data)};
  const uint64_t key =
      mask && call->series && !team ? sve_hash_array(sve_hash(0, seeds, sizeof seeds), data, mask) : 0;
  if (key && (frame->set = sve_share(sve_series_kept(call->series, SVE_KEPT_MASK, key))))
    return SVE_OK;
  sve_fluid_set *set = frame->set = sve_shared_create(call->context, sizeof *set, NULL);
  if (!set)
    return SVE_ERR_MEMORY;
  uint8_t *flags = set->flags[velocity->location] = SVE_TAKE(&set->shared.pool, velocity->count, uint8_t);
  SVE_TRY(sve_pool_check(call->context, &set->shared.pool));
  if (*choice.name)
    SVE_TRY(apply_mask(call, settings, team, frame, set));
  else if (is_grid && seems_mostly_missing(data, vectors))
    sve_flag_finite(data, vectors->arrays[0], flags);
  else
    memset(flags, 1, velocity->count);
  set->entries = (sve_selection){.count = velocity->count};
  if (is_grid &&
      (double)sve_count_flags(velocity->count, flags) < MOST_FLUID_TO_PACK * (double)velocity->count)
    set->entries = sve_select(&set->shared.pool, velocity->count, flags);
  SVE_TRY(sve_pool_check(call->context, &set->shared.pool));
  if (key)
    sve_series_keep(call->series, SVE_KEPT_MASK, key, set);
  return SVE_OK;
}

sve_status sve_pick_fluid(sve_call *call, const sve_settings *settings, const sve_team *team,
                          sve_series_frame *frame)
{
  sve_pool *pool = &frame->shared.pool;
  sve_vectors vectors;
  SVE_TRY(sve_find_vectors(call->context, &call->pool, &frame->data, sve_settings_array(settings, "Velocity"),
                           "Velocity", &vectors));
  const sve_field field = frame->velocity = vectors.field;
  SVE_TRY(find_set(call, settings, team, &vectors, frame));
  const sve_selection held = frame->held = frame->set->entries;
  memcpy(frame->fluid, frame->set->flags, sizeof frame->fluid);
  frame->fraction = frame->set->fraction;
  const int n = field.components;
  frame->packed = SVE_ROOM(pool, n * held.count, double);
  SVE_TRY(sve_pool_check(call->context, pool));
  frame->velocity.values = held.entries ? NULL : frame->packed;
  sve_pick_vectors(&frame->data, &vectors, held, frame->packed);
  const uint8_t *visible = frame->data.visible[field.location];
  uint8_t *fluid = frame->fluid[field.location];
  int64_t n_lost = 0;
#pragma omp parallel for reduction(+ : n_lost) if (held.count > SVE_PARALLEL_GRAIN)
  for (int64_t k = 0; k < held.count; ++k) {
    const int64_t i = sve_selected(held, k);
    double *u = &frame->packed[k * n];
    if (!(fluid[i] && (!visible || visible[i]) && isfinite(u[0] + u[1] + u[n - 1]))) {
      u[0] = u[1] = u[n - 1] = NAN;
      n_lost += fluid[i] != 0;
    }
  }
  if (n_lost > 0 && frame->set->shared.users > 1)
    fluid = frame->fluid[field.location] = SVE_COPY(pool, fluid, field.count, uint8_t);
  SVE_TRY(sve_pool_check(call->context, pool));
  for (int64_t k = 0; n_lost > 0 && k < held.count; ++k)
    if (isnan(frame->packed[k * n]))
      fluid[sve_selected(held, k)] = 0;
  return SVE_OK;
}

sve_status sve_whole_velocity(sve_call *call, const sve_series_frame *frame, sve_field *velocity)
{
  *velocity = frame->velocity;
  if (velocity->values)
    return SVE_OK;
  velocity->values = SVE_TAKE(&call->pool, velocity->count * velocity->components, double);
  SVE_TRY(sve_call_check(call));
  sve_move_values(velocity->components, 1, (sve_values){frame->held, SVE_FLOAT64, frame->packed},
                  (sve_values){{.count = velocity->count}, SVE_FLOAT64, velocity->values});
  return SVE_OK;
}
