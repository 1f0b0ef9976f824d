/* Velocity, or a scalar image, from NIfTI files. */
#include "common/files.h"
#include "format.h"
#include "nifti/header.h"

#include <string.h>
#include <sve/units.h>

static sve_status list_components(sve_context *context, sve_recording *recording)
{
  const char *second = sve_settings_text(recording->settings, "SecondComponentFile");
  const char *third = sve_settings_text(recording->settings, "ThirdComponentFile");
  if (!*second && *third)
    return sve_fail(
        context, SVE_ERR_INPUT,
        "A file is missing. Set FileName, and for one file a component also SecondComponentFile and "
        "ThirdComponentFile.");
  if (recording->n_files > (*second ? 1 : 3))
    return sve_fail(context, SVE_ERR_INPUT,
                    "Give one NIfTI file of vectors, or three with the components in their order.");
  if (*second) {
    recording->files =
        SVE_COPY(&recording->pool, ((const char *[]){recording->files[0], second, third}), 3, const char *);
    recording->n_files = !recording->files ? 0 : *third ? 3 : 2;
  }
  for (int64_t k = 0; k < recording->n_files; ++k)
    for (int64_t earlier = 0; earlier < k; ++earlier)
      if (strcmp(recording->files[k], recording->files[earlier]) == 0)
        return sve_fail(context, SVE_ERR_INPUT, "%s is given for two components. Give each its own file.",
                        recording->files[k]);
  return sve_pool_check(context, &recording->pool);
}

static sve_status check_components(sve_context *context, int64_t n_files, const sve_nifti_file *files)
{
  const int64_t *first = files->raster.counts;
  for (const sve_nifti_file *file = files; file < files + n_files; ++file) {
    const int64_t *n = file->raster.counts;
    if (n[SVE_COMPONENT_AXIS] > (n_files > 1 ? 1 : 3))
      return sve_fail(
          context, SVE_ERR_INPUT,
          "%s has %lld components. Give one file with 2 or 3, or a file for each; if they are frames, "
          "switch ComponentsOnFourthAxis.",
          file->path, (long long)n[SVE_COMPONENT_AXIS]);
    if (n[SVE_FRAME_AXIS] != first[SVE_FRAME_AXIS] || !sve_same_grid(&files->raster.grid, &file->raster.grid))
      return sve_fail(
          context, SVE_ERR_INPUT,
          "%s differs from %s in its voxels or its number of frames. The components must come from "
          "one scan.",
          file->path, files->path);
  }
  if (first[SVE_COMPONENT_AXIS] * n_files == 2 && first[2] > 1)
    return sve_fail(context, SVE_ERR_INPUT,
                    "%s is a volume, but there are only two components. Set ThirdComponentFile.",
                    files->path);
  return SVE_OK;
}

static sve_status set_times(sve_context *context, sve_recording *recording, const sve_nifti_file *file)
{
  if (recording->n_frames == 1 || sve_settings_number(recording->settings, "FrameInterval") > 0)
    return SVE_OK;
  if (!(file->seconds > 0 && file->interval > 0))
    SVE_TRY(sve_warn_by_text(context, "frame interval", SVE_NO_FRAME,
                             "%s gives the time between frames as %g%s. Set FrameInterval, in s.", file->path,
                             file->interval, file->seconds > 0 ? "" : ", with no unit"));
  const double interval = file->interval * (file->seconds > 0 ? file->seconds : 1);
  return interval > 0 && isfinite(interval) ? sve_space_evenly(context, recording, interval) : SVE_OK;
}

static sve_status open_nifti(sve_context *context, sve_recording *recording)
{
  SVE_TRY(list_components(context, recording));
  sve_nifti_file *files = recording->state = SVE_TAKE(&recording->pool, recording->n_files, sve_nifti_file);
  SVE_TRY(sve_pool_check(context, &recording->pool));
  for (int64_t k = 0; k < recording->n_files; ++k)
    SVE_TRY(sve_explain(context, sve_nifti_open(context, recording->files[k], recording->settings, &files[k]),
                        "%s: ", recording->files[k]));
  SVE_TRY(check_components(context, recording->n_files, files));
  if (files->metres == 0 && sve_settings_number(recording->settings, "LengthUnit") < 0)
    SVE_TRY(sve_warn_by_text(context, "assumed unit", SVE_NO_FRAME,
                             "%s states no length unit, so mm were assumed. Set LengthUnit.", files->path));
  recording->n_frames = files->raster.counts[SVE_FRAME_AXIS];
  return set_times(context, recording, files);
}

/* The world's vector for a stored 1 in each component. */
static void find_component_axes(const sve_settings *settings, const sve_nifti_file *file, vec3 axes[3])
{
  const char *choice = sve_settings_text(settings, "ComponentAxes");
  const double speed = sve_unit_size(SVE_SPEED, sve_settings_text(settings, "VelocityUnit"));
  for (int c = 0; c < 3; ++c) {
    vec3 axis = {{0}};
    axis.at[c] = c < 2 && strcmp(choice, "World LPS") == 0 ? -1 : 1;
    axes[c] = vec3_scale(speed, strcmp(choice, "Voxel") == 0 ? sve_raster_axis(&file->raster, c) : axis);
  }
}

static sve_status read_nifti(sve_context *context, sve_recording *recording, int64_t index, sve_data *frame)
{
  sve_nifti_file *files = recording->state;
  const bool scalar = recording->n_files * files->raster.counts[SVE_COMPONENT_AXIS] == 1;
  frame->geometry = files->raster.grid;
  double *values = scalar ? sve_add_doubles(context, frame, "Values", 1, SVE_ACTIVE_SCALARS)
                          : sve_add_doubles(context, frame, "Velocity", 3, SVE_ACTIVE_VECTORS);
  if (!values)
    return SVE_ERR_MEMORY;
  for (int64_t k = 0; k < recording->n_files; ++k)
    SVE_TRY(sve_explain(
        context,
        sve_raster_read(context, &recording->pool, &files[k].raster, index, scalar ? 1 : 3, values + k),
        "%s: ", files[k].path));
  vec3 axes[3];
  find_component_axes(recording->settings, files, axes);
  sve_turn_vectors(axes, scalar ? 0 : sve_geometry_count(&frame->geometry, SVE_AT_POINTS), values);
  return SVE_OK;
}

const sve_format sve_nifti_format = {.open = open_nifti, .read = read_nifti};
