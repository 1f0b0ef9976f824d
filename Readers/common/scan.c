#include "common/scan.h"

#include "common/files.h"

#include <float.h>
#include <string.h>
#include <sve/units.h>

/* The name that differs from `frame` as `other` does from `first`: v_07 for u_07, given u_00 and v_00. */
static const char *name_alike(sve_pool *pool, const char *first, const char *other, const char *frame)
{
  const int length = (int)strlen(first), other_length = (int)strlen(other), frame_length = (int)strlen(frame);
  int head = 0, tail = 0;
  while (first[head] && first[head] == other[head])
    ++head;
  while (head + tail < length && head + tail < other_length &&
         first[length - 1 - tail] == other[other_length - 1 - tail])
    ++tail;
  if (strncmp(frame, first, length - tail) == 0 || frame_length < length - head)
    return sve_pool_print(pool, "%.*s%s", other_length - tail, other,
                          frame + (frame_length < length - tail ? frame_length : length - tail));
  return sve_pool_print(pool, "%.*s%s", frame_length - (length - head), frame, other + head);
}

static sve_status group_by_settings(sve_context *context, sve_recording *recording,
                                    const char *const others[2], int width)
{
  const char **given = recording->files,
             **files = SVE_TAKE(&recording->pool, width * recording->n_files, const char *);
  sve_sort_files(recording->n_files, given);
  for (int64_t k = 0; files && k < recording->n_files; ++k)
    for (int c = 0; c < width; ++c)
      files[width * k + c] = c ? name_alike(&recording->pool, given[0], others[c - 1], given[k]) : given[k];
  SVE_TRY(sve_pool_check(context, &recording->pool));
  recording->files = files;
  recording->n_files *= width;
  return SVE_OK;
}

/* Scalar files whose names fall into two or three numbered series are components, in the order of their first
 * files. Up to three files are so in any case. */
static sve_status group_by_names(sve_context *context, sve_recording *recording, int *width)
{
  const int64_t n = recording->n_files;
  const char **series = SVE_TAKE(&recording->pool, 3 * n, const char *);
  SVE_TRY(sve_pool_check(context, &recording->pool));
  int64_t counts[4] = {0};
  for (int64_t k = 0; k < n; ++k) {
    int c = 0;
    while (c < 3 && counts[c] > 0 && (n <= 3 || !sve_differ_in_numbers(series[c * n], recording->files[k])))
      ++c;
    if (c < 3)
      series[c * n + counts[c]] = recording->files[k];
    ++counts[c];
  }
  if (counts[3] > 0 || counts[1] != counts[0] || (counts[2] > 0 && counts[2] != counts[0]))
    return SVE_OK;
  *width = (int)(n / counts[0]);
  for (int c = 0; c < *width; ++c) {
    sve_sort_files(counts[0], series + c * n);
    for (int64_t k = 0; k < counts[0]; ++k)
      recording->files[*width * k + c] = series[c * n + k];
  }
  return SVE_OK;
}

sve_status sve_group_scan(sve_context *context, sve_recording *recording, sve_scan_opener open, int *width)
{
  const char *const others[2] = {sve_settings_text(recording->settings, "SecondComponentFile"),
                                 sve_settings_text(recording->settings, "ThirdComponentFile")};
  if (!*others[0] && *others[1])
    return sve_fail(
        context, SVE_ERR_INPUT,
        "A file is missing. Set FileName, and for one file a component also SecondComponentFile and "
        "ThirdComponentFile.");
  if (*others[0])
    return group_by_settings(context, recording, others, *width = *others[1] ? 3 : 2);
  if (recording->n_files == 1)
    return SVE_OK;
  sve_scan_file first = {.path = recording->files[0]};
  SVE_TRY(sve_explain(context, open(context, recording, &first), "%s: ", first.path));
  return first.raster.counts[SVE_COMPONENT_AXIS] > 1 ? SVE_OK : group_by_names(context, recording, width);
}

static sve_status check_components(sve_context *context, int64_t n_files, const sve_scan_file *files)
{
  const int64_t *first = files->raster.counts;
  for (const sve_scan_file *file = files; file < files + n_files; ++file) {
    const int64_t *n = file->raster.counts;
    for (const sve_scan_file *earlier = files; earlier < file; ++earlier)
      if (strcmp(file->path, earlier->path) == 0)
        return sve_fail(context, SVE_ERR_INPUT, "%s is given for two components. Give each its own file.",
                        file->path);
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

sve_status sve_scan_metres(sve_context *context, const sve_recording *recording, const char *path,
                           double stated, double *metres)
{
  const double chosen = sve_unit_size(SVE_LENGTH, sve_settings_text(recording->settings, "LengthUnit"));
  *metres = chosen > 0 ? chosen : stated > 0 ? stated : sve_unit_size(SVE_LENGTH, "mm");
  return chosen > 0 || stated > 0
             ? SVE_OK
             : sve_warn(context, "assumed length unit", SVE_NO_FRAME,
                        "%s states no length unit, so mm were assumed. Set LengthUnit.", path);
}

void sve_scan_axes(const sve_scan_file *file, const char *choice, vec3 axes[3])
{
  const bool turned = (strstr(choice, "LPS") != NULL) != (file->world && strcmp(file->world, "LPS") == 0);
  vec3 voxel[3];
  for (int c = 0; c < 3; ++c) {
    voxel[c] = sve_raster_axis(&file->raster, c);
    axes[c] = (vec3){{0}};
    axes[c].at[c] = c < 2 && turned ? -1 : 1;
  }
  if (strcmp(choice, "Voxel") == 0)
    memcpy(axes, voxel, sizeof voxel);
  if (strcmp(choice, "DICOM Image") == 0) { /* dcm2niix stores the rows from the last to the first. */
    axes[0] = voxel[0];
    axes[1] = vec3_scale(-1, voxel[1]);
    axes[2] = vec3_cross(axes[0], axes[1]);
  }
  bool taken[3] = {false};
  for (int c = 0; c < 3 && strcmp(choice, "Slab LPS") == 0; ++c) {
    int nearest = -1;
    for (int a = 0; a < 3; ++a)
      nearest = !taken[a] && (nearest < 0 || fabs(voxel[a].at[c]) > fabs(voxel[nearest].at[c])) ? a : nearest;
    taken[nearest] = true;
    axes[c] = vec3_scale(vec3_dot(voxel[nearest], axes[c]) < 0 ? -1 : 1, voxel[nearest]);
  }
}

static bool is_velocity(const sve_recording *recording)
{
  const sve_scan_file *files = recording->state;
  return files[1].path || (files->raster.counts[SVE_COMPONENT_AXIS] > 1 && files->n_segments == 0);
}

sve_status sve_open_scan(sve_context *context, sve_recording *recording, sve_scan_opener open)
{
  const int64_t n = recording->n_files;
  sve_scan_file *files = recording->state =
      SVE_TAKE(&recording->pool, n + 1, sve_scan_file); /* Up to no path. */
  const char **read = SVE_TAKE(&recording->pool, 2 * n, const char *);
  SVE_TRY(sve_pool_check(context, &recording->pool));
  int64_t n_read = 0;
  for (int64_t k = 0; k < n; ++k) {
    files[k].path = recording->files[k];
    SVE_TRY(sve_explain(context, open(context, recording, &files[k]), "%s: ", recording->files[k]));
    read[n_read++] = files[k].path;
    if (strcmp(files[k].raster.path, files[k].path) != 0)
      read[n_read++] = files[k].raster.path;
  }
  recording->files = read, recording->n_files = n_read;
  recording->n_frames = files->raster.counts[SVE_FRAME_AXIS];
  recording->times = files->times;
  if (!is_velocity(recording))
    return SVE_OK;
  SVE_TRY(check_components(context, n, files));
  const char *choice = sve_settings_text(recording->settings, "ComponentAxes");
  if (strcmp(choice, "Automatic") != 0)
    sve_scan_axes(files, choice, files->components);
  else if (files->doubt)
    SVE_TRY(sve_warn(context, "component axes", SVE_NO_FRAME, "%s %s", files->path, files->doubt));
  const double chosen = sve_unit_size(SVE_SPEED, sve_settings_text(recording->settings, "VelocityUnit"));
  for (int c = 0; c < 3; ++c)
    files->components[c] = vec3_scale(chosen > 0         ? chosen
                                      : files->speed > 0 ? files->speed
                                                         : 1,
                                      files->components[c]);
  return SVE_OK;
}

/* A writer that scales labels to the range of its integers leaves 1 as 0.99999994, or as 1.004. If all values
 * are whole numbers but for that rounding, they become so. */
static void restore_labels(const sve_raster *raster, int64_t count, double *values)
{
  /* With larger steps, other values than labels would pass. */
  static const double largest_step = 0.25;
  const double step =
      raster->type > SVE_FLOAT32 && fabs(raster->slope) < largest_step ? fabs(raster->slope) : 0;
  if (raster->slope == 1 && raster->intercept == 0)
    return;
  for (int64_t i = 0; i < count; ++i)
    if (!(fabs(values[i] - round(values[i])) <=
          step / 2 + FLT_EPSILON * (fabs(values[i]) + 2 * fabs(raster->intercept))))
      return;
  for (int64_t i = 0; i < count; ++i)
    values[i] = round(values[i]);
}

static sve_status read_segments(sve_context *context, sve_pool *pool, sve_pool *scratch, sve_scan_file *file,
                                int64_t index, sve_data *frame)
{
  const int64_t count = sve_geometry_count(&frame->geometry, SVE_AT_POINTS);
  const int n_layers = (int)file->raster.counts[SVE_COMPONENT_AXIS];
  double *layers = SVE_TAKE(scratch, count * n_layers, double);
  SVE_TRY(sve_pool_check(context, scratch));
  SVE_TRY(sve_raster_read(context, pool, &file->raster, index, n_layers, layers));
  for (const sve_segment *segment = file->segments; segment < file->segments + file->n_segments; ++segment) {
    uint8_t *inside = sve_data_add_array(
        context, frame,
        (sve_array){.name = segment->name, .location = SVE_AT_POINTS, .components = 1, .type = SVE_UINT8});
    if (!inside)
      return SVE_ERR_MEMORY;
    for (int64_t i = 0; i < count; ++i) {
      const double label = layers[n_layers * i + segment->layer];
      inside[i] = segment->label != 0 ? label == segment->label : label != 0;
    }
  }
  return SVE_OK;
}

sve_status sve_read_scan(sve_context *context, sve_recording *recording, int64_t index, sve_data *frame)
{
  sve_scan_file *files = recording->state;
  frame->geometry = files->raster.grid;
  if (files->world)
    SVE_TRY(sve_data_add_note(context, frame, (sve_note){SVE_WORLD_NOTE, 1, NULL, &files->world}));
  if (files->n_segments > 0) {
    sve_pool scratch = {0};
    const sve_status status = read_segments(context, &recording->pool, &scratch, files, index, frame);
    sve_pool_release(&scratch);
    return status;
  }
  const int64_t count = sve_geometry_count(&frame->geometry, SVE_AT_POINTS);
  const bool velocity = is_velocity(recording);
  double *values = velocity ? sve_add_doubles(context, frame, "Velocity", 3, SVE_ACTIVE_VECTORS)
                            : sve_add_doubles(context, frame, "Values", 1, SVE_ACTIVE_SCALARS);
  if (!values)
    return SVE_ERR_MEMORY;
  for (int k = 0; files[k].path; ++k)
    SVE_TRY(sve_explain(
        context,
        sve_raster_read(context, &recording->pool, &files[k].raster, index, velocity ? 3 : 1, values + k),
        "%s: ", files[k].path));
  if (!velocity)
    restore_labels(&files->raster, count, values);
  const vec3 *axes = files->components;
  for (int64_t i = 0; velocity && i < count; ++i) {
    const double *v = &values[3 * i];
    vec3_store(3, vec3_add(vec3_add(vec3_scale(v[0], axes[0]), v[1], axes[1]), v[2], axes[2]), values, i);
  }
  return SVE_OK;
}
