/* SegmentVessel: the settings, the steps in their order, and what the user is told. */
#include "prepare/segment/region.h"
#include "prepare/segment/wall.h"

#include <sve/segment.h>

/* Above these the user should look: the energy of another vessel over this one's, and the part of the image
 * that is vessel. */
static const double CLOSE_RIVAL = 0.5, MOST_FILLED = 0.99;
/* In voxels. Where the velocity places the wall, its noise and the profile's misfit then show in the results.
 */
static const double MOST_WALL_ERROR = 0.05, MOSTLY = 0.9;

static sve_status read_velocity(sve_context *context, sve_pool *pool, const sve_data *frame,
                                const sve_settings *settings, sve_array_choice *choice, sve_field *velocity)
{
  *choice = sve_tool_array(settings, "Velocity");
  if (!*choice->name)
    SVE_TRY(sve_find_velocity(context, pool, frame, choice));
  SVE_TRY(sve_read_velocity(context, pool, frame, *choice, velocity));
  choice->location = velocity->location;
  return SVE_OK;
}

static sve_status read_mask(sve_context *context, sve_pool *pool, const sve_data *frame,
                            const sve_settings *settings, const sve_scan *scan, sve_location at,
                            double *fraction)
{
  sve_field mask;
  SVE_TRY(sve_read_field(context, pool, frame, sve_tool_array(settings, "Mask"), "Mask", SVE_ONE_COMPONENT,
                         &mask));
  if (mask.location != at)
    return sve_fail(context, SVE_ERR_INPUT,
                    "Of the Mask and the Velocity, one is on points and one on cells. Put both on one.");
  const double threshold = sve_settings_number(settings, "MaskThreshold");
  const bool inverted = sve_tool_switch(settings, "InvertMask");
  bool any = false;
  for (int64_t i = 0; i < mask.count; ++i) {
    fraction[i] = scan->known[i] && (inverted ? mask.values[i] < threshold : mask.values[i] >= threshold);
    any |= fraction[i] > 0;
  }
  return any ? SVE_OK
             : sve_fail(context, SVE_ERR_INPUT,
                        "The Mask holds no voxel with a velocity. Check MaskThreshold and InvertMask.");
}

static sve_status find_seed(sve_context *context, const sve_geometry *image, const sve_scan *scan,
                            const double *point, int64_t *seed)
{
  const mat3 to_indices = mat3_inverse(&scan->steps);
  const vec3 place = mat3_apply(&to_indices, vec3_sub(vec3_of(point), vec3_of(image->origin)));
  *seed = 0;
  for (int a = 0; a < 3; ++a) {
    const double index =
        scan->size[a] == 1 ? 0 : floor(place.at[a] + (scan->size[a] < image->counts[a] ? 0 : 0.5));
    if (!(index >= 0 && index < (double)scan->size[a])) {
      double middle[3];
      const int64_t *n = image->counts;
      sve_geometry_point(image, n[0] / 2 + n[0] * (n[1] / 2 + n[1] * (n[2] / 2)), middle);
      return sve_fail(
          context, SVE_ERR_INPUT,
          "The SeedPoint (%g, %g, %g) lies outside the image, whose middle is at (%g, %g, %g). Give "
          "it in the image's coordinates and unit.",
          point[0], point[1], point[2], middle[0], middle[1], middle[2]);
    }
    *seed += (int64_t)index * sve_scan_stride(scan, a);
  }
  return SVE_OK;
}

static sve_status report(sve_context *context, const sve_scan *scan, const sve_region *region,
                         const sve_wall_report *wall, double first_voxels, sve_data *vessel)
{
  double voxels = 0;
  for (int64_t i = 0; i < scan->count; ++i)
    voxels += region->fraction[i];
  if (voxels < 1)
    return sve_fail(context, SVE_ERR_INPUT, "No vessel is left once its wall is placed: %s.",
                    region->masked
                        ? "the Mask holds no flow, or is too thin. Check that it lies on the vessel"
                        : "it is under two voxels across. Use finer data");
  const vec3 *steps = scan->steps.columns;
  const struct {
    const char *name;
    double value;
  } figures[] = {{"SegmentThreshold", region->threshold},
                 {"SegmentVoxels", voxels},
                 {"SegmentVolume", voxels * fabs(vec3_dot(steps[0], vec3_cross(steps[1], steps[2])))},
                 {"SegmentGrowth", voxels / first_voxels},
                 {"SegmentLeftOut", (double)region->n_others},
                 {"SegmentByMagnitude", scan->quietness ? 0 : wall->by_magnitude},
                 {"SegmentByNoise", scan->quietness ? wall->by_magnitude : 0},
                 {"SegmentWallError", wall->error}};
  for (size_t k = 0; k < sizeof figures / sizeof *figures; ++k)
    SVE_TRY(sve_data_add_note(context, vessel, (sve_note){figures[k].name, 1, &figures[k].value, NULL}));
  if (region->rival > CLOSE_RIVAL && region->seed < 0 && !region->masked)
    SVE_TRY(
        sve_warn(context, "other vessel", SVE_NO_FRAME,
                 "Another vessel, which is left out, has %.0f%% of the kinetic energy of the one taken. Look "
                 "at the Angiogram, and give a SeedPoint if that is the one you want.",
                 100 * region->rival));
  if (voxels > MOST_FILLED * (double)scan->count)
    return sve_warn(
        context, "no vessel", SVE_NO_FRAME,
        "The vessel fills the image. If this is a scan, correct its background phase with Prepare "
        "Velocity, or raise the Threshold from %.3g.",
        region->threshold);
  if (wall->by_magnitude < MOSTLY && wall->error > MOST_WALL_ERROR)
    SVE_TRY(sve_warn(
        context, "uncertain wall", SVE_NO_FRAME,
        "%.0f%% of the wall is placed by the velocity alone, and so only to about %.2f voxels. A tenth "
        "of a voxel changes the wall shear by a fifth, and the drop by several per cent. Give a "
        "Magnitude in which blood is bright, or take the wall from a finer image with Fluid Mask.",
        100 * (1 - wall->by_magnitude), wall->error));
  return SVE_OK;
}

static sve_status segment(sve_context *context, sve_pool *pool, const sve_source *source,
                          const sve_data *first, const sve_settings *settings, sve_data *vessel)
{
  SVE_TRY(sve_settings_check(context, settings));
  SVE_TRY(sve_data_check(context, first));
  if (first->geometry.kind != SVE_IMAGE || sve_geometry_count(&first->geometry, SVE_AT_POINTS) == 0)
    return sve_fail(context, SVE_ERR_INPUT, "SegmentVessel needs an image. Apply Resample To Image first.");
  sve_array_choice choice;
  sve_scan scan;
  SVE_TRY(read_velocity(context, pool, first, settings, &choice, &(sve_field){0}));
  SVE_TRY(sve_scan_read(context, pool, source, first, choice, settings, &scan));
  SVE_TRY(sve_copy_geometry(context, &first->geometry, vessel));
  const sve_location at = choice.location;
  sve_region region = {
      .angiogram = sve_data_add_array(context, vessel, (sve_array){"Angiogram", at, .components = 1}),
      .fraction = sve_data_add_array(context, vessel,
                                     (sve_array){"FluidFraction", at, 1, .role = SVE_ACTIVE_SCALARS}),
      .masked = *sve_settings_text(settings, "Mask"),
      .seed = -1,
      .threshold = sve_settings_number(settings, "Threshold")};
  double *weight = sve_data_add_array(context, vessel, (sve_array){"VelocityWeight", at, .components = 1});
  if (!region.angiogram || !region.fraction || !weight)
    return SVE_ERR_MEMORY;
  if (region.masked && sve_tool_switch(settings, "UseSeedPoint"))
    return sve_fail(context, SVE_ERR_INPUT,
                    "Both a Mask and a SeedPoint choose the vessel. Give one of them.");
  if (region.masked)
    SVE_TRY(read_mask(context, pool, first, settings, &scan, at, region.fraction));
  if (sve_tool_switch(settings, "UseSeedPoint"))
    SVE_TRY(find_seed(context, &first->geometry, &scan, sve_settings_numbers(settings, "SeedPoint"),
                      &region.seed));
  SVE_TRY(sve_find_region(context, pool, &scan, &region));
  double first_voxels = 0;
  for (int64_t i = 0; i < scan.count; ++i)
    first_voxels += region.fraction[i];
  sve_wall_report wall;
  SVE_TRY(sve_place_wall(context, pool, &scan, region.threshold, region.fraction, weight, &wall));
  SVE_TRY(sve_tidy_region(context, &scan, region.masked, region.fraction));
  for (int64_t i = 0; i < scan.count; ++i)
    weight[i] = region.fraction[i] > 0 && region.fraction[i] < 1 ? weight[i] : 1;
  return report(context, &scan, &region, &wall, first_voxels, vessel);
}

sve_status sve_segment_vessel(sve_context *context, const sve_source *source, const sve_settings *settings,
                              sve_data *vessel)
{
  SVE_REQUIRE(source && source->read && source->n_frames > 0 && settings && vessel && !vessel->release);
  sve_pool scratch = {0};
  sve_data first = {0};
  sve_status status = source->read(context, source->user_data, 0, &first);
  if (status == SVE_OK)
    status = segment(context, &scratch, source, &first, settings, vessel);
  sve_data_release(&first);
  return sve_tool_end(status, &scratch, vessel);
}

static sve_status weigh(sve_context *context, sve_pool *pool, const sve_data *frame, const sve_data *vessel,
                        const sve_settings *settings, sve_data *result)
{
  sve_array_choice choice;
  sve_field velocity, weight;
  SVE_TRY(sve_data_check(context, vessel));
  SVE_TRY(read_velocity(context, pool, frame, settings, &choice, &velocity));
  SVE_TRY(sve_read_field(context, pool, vessel, (sve_array_choice){"VelocityWeight", velocity.location},
                         "vessel's weight", SVE_ONE_COMPONENT, &weight));
  if (weight.count != velocity.count)
    return sve_fail(context, SVE_ERR_INPUT,
                    "The frame lies on another grid than the vessel. Segment it anew.");
  double *means = sve_data_add_array(
      context, result, (sve_array){"VesselVelocity", velocity.location, 3, .role = SVE_ACTIVE_VECTORS});
  if (!means)
    return SVE_ERR_MEMORY;
  for (int64_t i = 0; i < velocity.count; ++i)
    vec3_store(3, vec3_scale(weight.values[i], vec3_load(velocity.components, velocity.values, i)), means, i);
  return SVE_OK;
}

sve_status sve_segment_velocity(sve_context *context, const sve_data *frame, const sve_data *vessel,
                                const sve_settings *settings, sve_data *result)
{
  SVE_REQUIRE(frame && vessel && settings);
  SVE_TRY(sve_tool_begin(context, frame, settings, result));
  sve_pool scratch = {0};
  return sve_tool_end(weigh(context, &scratch, frame, vessel, settings, result), &scratch, result);
}
