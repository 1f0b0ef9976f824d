/* What a scanner would see of a series. */
#include "series/derived/derived.h"
#include "series/scan/voxel_space.h"

#include <string.h>
#include <sve/noise.h>

/* The choices of Output and of NoiseModel. */
enum { VOXEL_MEANS = 0, PROJECTION, SAMPLES };
enum { DEVIATION = 0, PHASE_CONTRAST, PAPER };

static const char RESULT[] = "MeasuredVelocity";
static const char *const carried_arrays[] = {"BodyForce", "ViscosityArray", "ReynoldsStress"};

/* A new seed keeps the overlaps and the factor. */
typedef struct {
  sve_shared shared;
  sve_world_grid grid;
  sve_voxel_space *space;
  uint64_t factored;
} scanner;

static void finish(void *object)
{
  sve_drop(((scanner *)object)->space);
}

/* The first frame fixes the grid: a scanner does not follow a moving mesh. */
static sve_status get_scanner(sve_call *call, scanner **result, sve_geometry *image)
{
  const sve_settings *settings = call->series->settings;
  const uint64_t key = SVE_HASH_SETTINGS(call->series->frames_revision, settings, "VoxelSize", "VoxelCounts",
                                         "UseVoxelOrigin", "VoxelOrigin");
  scanner *s = sve_series_kept(call->series, SVE_KEPT_SCANNER, key);
  if (!s) {
    sve_series_frame *frame;
    sve_layout *layout;
    SVE_TRY(sve_get_layout(call, 0, &frame, &layout));
    if (!(s = sve_call_create(call, sizeof *s, finish)))
      return SVE_ERR_MEMORY;
    s->grid.size = sve_settings_vector(settings, "VoxelSize");
    for (int a = 0; a < 3; ++a)
      s->grid.counts[a] = (int64_t)sve_settings_numbers(settings, "VoxelCounts")[a];
    const vec3 corner = sve_settings_vector(settings, "VoxelOrigin");
    SVE_TRY(sve_fit_world_grid(call, &frame->data.geometry, layout->domain,
                               sve_number(call, "UseVoxelOrigin") ? &corner : NULL, &s->grid));
    sve_series_keep(call->series, SVE_KEPT_SCANNER, key, s);
  }
  *result = s;
  *image = (sve_geometry){.kind = SVE_IMAGE};
  for (int a = 0; a < 3; ++a) {
    image->counts[a] = s->grid.counts[a];
    image->origin[a] = s->grid.first_center.at[a];
    image->spacing[a] = s->grid.size.at[a];
    vec3_store(3, s->grid.axes[a], image->axes[a], 0);
  }
  return SVE_OK;
}

static sve_status get_deviation(sve_call *call, double *deviation)
{
  const int model = (int)sve_number(call, "NoiseModel");
  *deviation = model == DEVIATION
                   ? sve_number(call, "NoiseLevel")
                   : sve_noise_deviation(model == PAPER ? SVE_NOISE_PAPER : SVE_NOISE_PHASE_CONTRAST,
                                         sve_number(call, "VENC"), sve_number(call, "SNR"));
  if (model != DEVIATION && !(*deviation > 0 && isfinite(*deviation) && sve_number(call, "VENC") > 0))
    return sve_fail(call->context, SVE_ERR_INPUT, "VENC and SNR must be above 0.");
  return SVE_OK;
}

/* A plane's data gets no noise across the plane. */
static sve_status add_noise(sve_call *call, int64_t index, double deviation, int64_t n, double *velocity)
{
  if (deviation == 0)
    return SVE_OK;
  sve_series_frame *frame;
  sve_layout *layout;
  SVE_TRY(sve_get_layout(call, index, &frame, &layout));
  const int d = layout->domain->dimension;
  double *noise = SVE_TAKE(&call->pool, d * n, double);
  SVE_TRY(sve_call_check(call));
  sve_noise_add(deviation, (int64_t)sve_number(call, "Seed"), 0, index, d * n, noise);
  for (int64_t i = 0; i < n; ++i)
    vec3_store(
        3,
        vec3_add(vec3_load(3, velocity, i), 1, sve_vector_to_world(layout->domain, vec3_load(d, noise, i))),
        velocity, i);
  return SVE_OK;
}

static sve_status add_means(sve_call *call, const sve_voxel_space *space, const sve_field *field,
                            sve_mean_kind kind, sve_array array, sve_data *image, double **means)
{
  double *samples;
  SVE_TRY(sve_domain_gather(call->context, &call->pool, space->domain, field, SVE_SCALARS, space->location, 1,
                            &samples));
  array.components = field->components;
  *means = image ? sve_data_add_array(call->context, image, array)
                 : SVE_TAKE(&call->pool, field->components * sve_voxels_count(space->voxels), double);
  if (!*means)
    return image ? SVE_ERR_MEMORY : sve_call_check(call);
  sve_voxels_average(space->voxels, kind, field->components, samples, *means);
  return SVE_OK;
}

/* The fraction, and the other arrays that the record names and that an estimator would need. */
static sve_status complete_image(sve_call *call, const sve_series_frame *frame, const sve_voxel_space *space,
                                 sve_settings *record, sve_data *image)
{
  double *values =
      sve_data_add_array(call->context, image,
                         (sve_array){.name = "FluidFraction", .components = 1, .role = SVE_ACTIVE_SCALARS});
  if (!values)
    return SVE_ERR_MEMORY;
  memcpy(values, sve_voxels_fractions(space->voxels), sve_voxels_count(space->voxels) * sizeof *values);
  for (int k = 0; k < 3; ++k) {
    const sve_array_choice choice = sve_settings_array(call->series->settings, carried_arrays[k]);
    sve_field field;
    if (sve_choose_array(&frame->data, choice)) {
      SVE_TRY(sve_read_field(call->context, &call->pool, &frame->data, choice, carried_arrays[k],
                             SVE_ANY_COMPONENTS, &field));
      SVE_TRY(add_means(call, space, &field, SVE_MEAN_OF_FLUID, (sve_array){.name = choice.name}, image,
                        &values));
    }
    SVE_TRY(sve_settings_set_array(call->context, record, carried_arrays[k], choice.name, SVE_AT_POINTS));
  }
  sve_settings_unset(record, "MaskThreshold");
  sve_settings_unset(record, "InvertMask");
  SVE_TRY(sve_settings_set_array(call->context, record, "Mask", "FluidFraction", SVE_AT_POINTS));
  return sve_note_sampling(call->context, image,
                           sve_number(call, "Average") ? SVE_VOXEL_MEANS : SVE_FLUID_MEANS);
}

static sve_status scan(sve_call *call, int64_t index, double deviation, sve_settings *record,
                       sve_data *result)
{
  sve_series_frame *frame;
  SVE_TRY(sve_get_frame(call, index, &frame));
  sve_field velocity;
  SVE_TRY(sve_whole_velocity(call, frame, &velocity));
  velocity.values = sve_three_components(&call->pool, &velocity);
  velocity.components = 3;
  SVE_TRY(sve_call_check(call));
  const int output = (int)sve_number(call, "Output");
  sve_array array = {.name = RESULT, .components = 3, .role = SVE_ACTIVE_VECTORS};
  if (output != VOXEL_MEANS)
    SVE_TRY(sve_copy_geometry(call->context, &frame->data.geometry, result));
  if (output == SAMPLES) {
    array.location = velocity.location;
    double *values = sve_data_add_array(call->context, result, array);
    return values ? add_noise(call, index, deviation, velocity.count,
                              memcpy(values, velocity.values, 3 * velocity.count * sizeof *values))
                  : SVE_ERR_MEMORY;
  }
  scanner *s;
  sve_geometry image;
  sve_layout *layout;
  SVE_TRY(get_scanner(call, &s, &image));
  SVE_TRY(sve_get_layout(call, index, &frame, &layout));
  if (!s->space || s->space->domain != layout->domain) {
    sve_voxel_space *space;
    SVE_TRY(sve_voxel_space_create(call, layout->domain, sve_domain_place(layout->domain, velocity.location),
                                   &s->grid, &space));
    SVE_REPLACE(s->space, sve_share(space));
  }
  const sve_projection_options options = {
      .kind = sve_number(call, "Average") ? SVE_MEAN_OF_VOXEL : SVE_MEAN_OF_FLUID,
      .inexact = deviation > 0,
      .length_scale = sve_number(call, "LengthScale") * call->series->unit.length};
  double *means;
  result->geometry = output == VOXEL_MEANS ? image : result->geometry;
  SVE_TRY(add_means(call, s->space, &velocity, options.kind, array, output == VOXEL_MEANS ? result : NULL,
                    &means));
  SVE_TRY(add_noise(call, index, deviation, sve_voxels_count(s->space->voxels), means));
  if (output == VOXEL_MEANS)
    return complete_image(call, frame, s->space, record, result);
  const uint64_t key = SVE_HASH_SETTINGS(options.inexact, call->series->settings, "Average", "LengthScale");
  if (!s->space->projection || key != s->factored)
    SVE_TRY(sve_voxel_space_factor(call->context, s->space, &options));
  s->factored = key;
  return sve_add_fit(call, s->space, means, velocity.location, result);
}

/* The record makes the result what the tools downstream take as the velocity. */
static sve_status measure(sve_call *call, const sve_data *mesh, int64_t index, sve_settings *record,
                          sve_data *result)
{
  double deviation;
  SVE_TRY(get_deviation(call, &deviation));
  if (mesh && deviation > 0)
    return sve_fail(
        call->context, SVE_ERR_INPUT,
        "No noise is added on the way to a Mesh. Add it with another VoxelMeasurement before this one.");
  for (int k = 0; mesh && k <= 3; ++k)
    sve_settings_unset(record, k < 3 ? carried_arrays[k] : "Mask");
  SVE_TRY(mesh ? sve_reconstruct(call, mesh, index, result) : scan(call, index, deviation, record, result));
  const sve_array *made = sve_choose_array(result, (sve_array_choice){RESULT, SVE_AT_POINTS});
  SVE_TRY(sve_settings_set_array(call->context, record, "Velocity", RESULT, made->location));
  return sve_settings_record(call->context, record, result);
}

sve_status sve_series_measure(sve_context *context, sve_series *series, const sve_data *mesh, int64_t frame,
                              sve_data *result)
{
  sve_call call;
  sve_settings *record = NULL;
  SVE_TRY(sve_begin_derived(context, series, "VoxelMeasurement", NULL, frame, result, &call));
  SVE_TRY(sve_settings_copy(context, call.series->settings, &record));
  const sve_status status = measure(&call, mesh, frame, record, result);
  sve_settings_destroy(record);
  return sve_end_derived(&call, status, result);
}

sve_status sve_series_measurement_grid(sve_context *context, sve_series *series, sve_geometry *image)
{
  sve_call call;
  scanner *s;
  SVE_TRY(sve_begin_derived(context, series, "VoxelMeasurement", NULL, 0, image, &call));
  return sve_call_end(&call, get_scanner(&call, &s, image));
}
