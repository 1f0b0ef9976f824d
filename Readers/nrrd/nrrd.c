/* NRRD, as 3D Slicer, ITK and Teem write it: what each axis means, the space, the times and the segments. */
#include "common/files.h"
#include "common/scan.h"
#include "nrrd/header.h"
#include "text/span.h"

#include <sve/units.h>

enum { TIME = 3, UNDECIDED = -1 };

typedef struct {
  const sve_nrrd_header *header;
  int count;
  double sizes[SVE_RASTER_AXES];
  double steps[SVE_RASTER_AXES]
              [TIME + 1];     /* In the file's space, which may have the time as a fourth axis. */
  int roles[SVE_RASTER_AXES]; /* The raster's axis for each. */
  int n_spatial;
  bool directed; /* By space directions, and else by spacings. */
} nrrd_axes;

static const char *numbered_value(const sve_nrrd_header *header, const char *before, int number,
                                  const char *after)
{
  char name[64];
  snprintf(name, sizeof name, "%s%d%s", before, number, after);
  return sve_nrrd_value(header, name);
}

static bool entry_is(const sve_nrrd_header *header, const char *name, int index, const char *words)
{
  const sve_nrrd_entry entry = sve_nrrd_entry_of(header, name, index);
  return sve_span_is(span_of(entry.text), words);
}

/* NaN if there is none. */
static double entry_number(const sve_nrrd_header *header, const char *name, int index)
{
  const sve_nrrd_entry entry = sve_nrrd_entry_of(header, name, index);
  double value;
  return sve_nrrd_numbers(entry.text, 1, &value) == 1 ? value : NAN;
}

static double entry_unit(const sve_nrrd_header *header, const char *name, int index, sve_dimension dimension)
{
  const sve_nrrd_entry entry = sve_nrrd_entry_of(header, name, index);
  return sve_unit_size(dimension, entry.text);
}

static const char *listed_times(const sve_nrrd_header *header, int axis)
{
  const char *values = numbered_value(header, "axis", axis, "index values");
  return *values ? values : sve_nrrd_value(header, "MultiVolume.FrameLabels");
}

static sve_status read_axes(sve_context *context, const sve_nrrd_header *header, nrrd_axes *axes)
{
  *axes = (nrrd_axes){.header = header, .directed = *sve_nrrd_value(header, "space directions")};
  axes->count = (int)sve_nrrd_numbers(sve_nrrd_value(header, "sizes"), SVE_RASTER_AXES, axes->sizes);
  if (axes->count < 2 || axes->count != entry_number(header, "dimension", 0))
    return sve_nrrd_fail_field(context, header, "sizes", "2 to 5 counts, as many as 'dimension' says");
  for (int a = 0; a < axes->count; ++a) {
    double *step = axes->steps[a];
    const double size = axes->sizes[a], spacing = entry_number(header, "spacings", a);
    if (!(size >= 1 && size <= SVE_MOST_POINTS && size == floor(size)))
      return sve_nrrd_fail_field(context, header, "sizes", "counts from 1 to 2000000000");
    const sve_nrrd_entry direction = sve_nrrd_entry_of(header, "space directions", a);
    if (axes->directed && !entry_is(header, "space directions", a, "none") &&
        sve_nrrd_numbers(direction.text, TIME + 1, step) < 2)
      return sve_nrrd_fail_field(context, header, "space directions", "a vector or 'none' for each axis");
    const bool domain =
        !*sve_nrrd_value(header, "kinds") || entry_is(header, "kinds", a, "domain space ??? none");
    if (!axes->directed && isfinite(spacing))
      step[domain && axes->n_spatial < 3 ? axes->n_spatial : TIME] = spacing;
    const bool spatial = vec3_norm(vec3_of(step)) > 0 && axes->n_spatial < 3;
    axes->roles[a] = spatial ? axes->n_spatial++ : UNDECIDED;
  }
  return axes->n_spatial >= 2
             ? SVE_OK
             : sve_fail(context, SVE_ERR_INPUT,
                        "The header gives no size of the voxels. Add 'space directions' or 'spacings'.");
}

/* A list is of frames, unless it has the length of a vector and nothing speaks of time. Slicer calls any
 * three components a colour. */
static bool holds_components(const nrrd_axes *axes, int a)
{
  const sve_nrrd_header *header = axes->header;
  if (entry_is(header, "kinds", a,
               "vector covariant-vector normal 2-vector 3-vector 3-gradient 3-normal rgb-color"))
    return true;
  if (*listed_times(header, a) || fabs(axes->steps[a][TIME]) > 0 || entry_is(header, "kinds", a, "time") ||
      entry_is(header, "labels", a, "time frame t"))
    return false;
  return *sve_nrrd_value(header, "Segment0_ID") || axes->sizes[a] == 3 || axes->sizes[a] == axes->n_spatial;
}

static sve_status set_layout(sve_context *context, nrrd_axes *axes, sve_raster *raster)
{
  bool taken[SVE_RASTER_AXES] = {false};
  uint64_t step = 1; /* It may wrap around in a header that sve_raster_place() refuses. */
  for (int a = 0; a < SVE_RASTER_AXES; ++a)
    raster->counts[a] = 1;
  for (int a = 0; a < axes->count; step *= (uint64_t)axes->sizes[a++]) {
    int *role = &axes->roles[a];
    if (*role == UNDECIDED && (axes->sizes[a] > 1 || *listed_times(axes->header, a)))
      *role = holds_components(axes, a) && !taken[SVE_COMPONENT_AXIS] ? SVE_COMPONENT_AXIS : SVE_FRAME_AXIS;
    if (*role == UNDECIDED)
      continue;
    if (taken[*role] || (*role == SVE_FRAME_AXIS && axes->sizes[a] > SVE_MOST_FRAMES) ||
        (*role == SVE_COMPONENT_AXIS && axes->sizes[a] > 3 && !*sve_nrrd_value(axes->header, "Segment0_ID")))
      return sve_nrrd_fail_field(
          context, axes->header, "kinds",
          "the voxels, and perhaps a vector of 2 or 3 and a list of up to a million frames");
    taken[*role] = true;
    raster->counts[*role] = (int64_t)axes->sizes[a], raster->steps[*role] = (int64_t)step;
  }
  raster->slope = 1;
  return SVE_OK;
}

static sve_status place(sve_context *context, const sve_recording *recording, const nrrd_axes *axes,
                        sve_scan_file *file)
{
  const sve_nrrd_header *header = axes->header;
  const bool las =
      entry_is(header, "space", 0, "left-anterior-superior las left-anterior-superior-time last");
  if (las || entry_is(header, "space", 0, "right-anterior-superior ras right-anterior-superior-time rast"))
    file->world = "RAS";
  if (entry_is(header, "space", 0, "left-posterior-superior lps left-posterior-superior-time lpst"))
    file->world = "LPS";
  double origin[TIME + 1] = {0}, stated = entry_unit(header, "space units", 0, SVE_LENGTH), metres;
  const sve_nrrd_entry corner = sve_nrrd_entry_of(header, "space origin", 0);
  if (sve_nrrd_numbers(corner.text, TIME + 1, origin) < 2 && *corner.text)
    return sve_nrrd_fail_field(context, header, "space origin", "a vector");
  vec3 steps[3];
  for (int a = 0; a < axes->count; ++a) {
    const int role = axes->roles[a];
    if (role == UNDECIDED || role >= 3)
      continue;
    steps[role] = vec3_of(axes->steps[a]);
    const double least = entry_number(header, "axis mins", a);
    if (!axes->directed && isfinite(least))
      origin[role] =
          least + (entry_is(header, "centers", a, "node") || entry_is(header, "centerings", a, "node")
                       ? 0
                       : axes->steps[a][role] / 2);
    stated = stated > 0 ? stated : entry_unit(header, "units", a, SVE_LENGTH);
  }
  if (axes->n_spatial == 2)
    steps[2] = vec3_scale(vec3_norm(steps[0]), vec3_unit(vec3_cross(steps[0], steps[1])));
  /* Slicer and ITK state no unit for a patient's space, which is always in mm. */
  const bool in_patient = file->world && !*sve_nrrd_value(header, "space units");
  SVE_TRY(sve_scan_metres(context, recording, file->path,
                          stated == 0 && in_patient ? sve_unit_size(SVE_LENGTH, "mm") : stated, &metres));
  for (int c = 0; c < 3; ++c) {
    const sve_nrrd_entry column = sve_nrrd_entry_of(header, "measurement frame", c);
    double along[TIME + 1] = {0};
    along[c] = !*column.text;
    if (*column.text && sve_nrrd_numbers(column.text, TIME + 1, along) < 2)
      return sve_nrrd_fail_field(context, header, "measurement frame", "a vector for each axis");
    file->components[c] = vec3_of(along);
    steps[c] = vec3_scale(metres, steps[c]);
    if (las)
      steps[c].at[0] *= -1, file->components[c].at[0] *= -1;
  }
  origin[0] *= las ? -1 : 1;
  file->raster.reversed = sve_is_left_handed(steps);
  return sve_raster_place(context, &file->raster, steps, vec3_scale(metres, vec3_of(origin)));
}

static sve_status set_times(sve_context *context, sve_recording *recording, const nrrd_axes *axes, int a,
                            sve_scan_file *file)
{
  const sve_nrrd_header *header = axes->header;
  const int64_t n = file->raster.counts[SVE_FRAME_AXIS];
  double *times = SVE_TAKE(&recording->pool, n, double), step = axes->steps[a][TIME];
  SVE_TRY(sve_pool_check(context, &recording->pool));
  step = step > 0 ? step : entry_number(header, "spacings", a);
  bool counted = true, known = sve_nrrd_numbers(listed_times(header, a), n, times) == n;
  for (int64_t k = 0; !known && k < n; ++k)
    times[k] = (step > 0 ? step : 1) * (double)k;
  for (int64_t k = 1; k < n; ++k)
    counted &= times[k] == times[k - 1] + 1;
  const sve_nrrd_entry own = sve_nrrd_entry_of(header, "units", a),
                       of_space = sve_nrrd_entry_of(header, "space units", TIME);
  const char *const units[] = {own.text, of_space.text, numbered_value(header, "axis", a, "index units"),
                               sve_nrrd_value(header, "MultiVolume.FrameIdentifyingDICOMTagUnits")};
  const char *unit = "";
  for (int k = 0; k < 4 && !*unit; ++k)
    unit = units[k];
  const double seconds = sve_unit_size(SVE_TIME, unit);
  if (!(known || step > 0) || (counted && seconds == 0) ||
      sve_settings_number(recording->settings, "FrameInterval") > 0)
    return SVE_OK;
  for (int64_t k = 0; seconds > 0 && k < n; ++k)
    times[k] *= seconds;
  file->times = seconds > 0 || !*unit ? times : NULL;
  return seconds > 0 ? SVE_OK
                     : sve_warn(context, "assumed frame interval", SVE_NO_FRAME,
                                "%s gives its times %s%.20s, so %s. Set FrameInterval, in s.", file->path,
                                *unit ? "in " : "with no unit", unit,
                                *unit ? "the frames count 0, 1, 2" : "s were assumed");
}

/* Segments that overlap lie in layers, in which their labels may repeat. Older files have a layer for each.
 */
static sve_status list_segments(sve_context *context, sve_pool *pool, const sve_nrrd_header *header,
                                sve_scan_file *file)
{
  while (*numbered_value(header, "Segment", file->n_segments, "_ID"))
    ++file->n_segments;
  sve_segment *segments = SVE_TAKE(pool, file->n_segments, sve_segment);
  for (int k = 0; k < file->n_segments; ++k) {
    SVE_TRY(sve_pool_check(context, pool));
    double layer = k, label = 0;
    if (sve_nrrd_numbers(numbered_value(header, "Segment", k, "_Layer"), 1, &layer) < 0 ||
        sve_nrrd_numbers(numbered_value(header, "Segment", k, "_LabelValue"), 1, &label) < 0 ||
        !(layer >= 0 && layer < (double)file->raster.counts[SVE_COMPONENT_AXIS]))
      return sve_fail(context, SVE_ERR_INPUT, "Segment %d has no sound layer or label. Save the file again.",
                      k);
    const char *name = numbered_value(header, "Segment", k, "_Name");
    bool taken = !*name;
    for (int earlier = 0; earlier < k; ++earlier)
      taken |= strcmp(segments[earlier].name, name) == 0;
    segments[k] = (sve_segment){taken ? sve_pool_print(pool, "%s %d", name, k + 1) : name, (int)layer, label};
  }
  file->segments = segments;
  return sve_pool_check(context, pool);
}

static sve_status open_file(sve_context *context, sve_recording *recording, sve_scan_file *file)
{
  sve_nrrd_header header;
  nrrd_axes axes;
  SVE_TRY(sve_nrrd_load_header(context, &recording->pool, file->path, &header));
  SVE_TRY(read_axes(context, &header, &axes));
  SVE_TRY(set_layout(context, &axes, &file->raster));
  SVE_TRY(sve_nrrd_find_numbers(context, &recording->pool, &header, &file->raster));
  SVE_TRY(place(context, recording, &axes, file));
  const char *unit = sve_nrrd_value(&header, "sample units");
  file->speed =
      *unit == '"' ? entry_unit(&header, "sample units", 0, SVE_SPEED) : sve_unit_size(SVE_SPEED, unit);
  for (int a = 0; a < axes.count; ++a)
    if (axes.roles[a] == SVE_FRAME_AXIS)
      SVE_TRY(set_times(context, recording, &axes, a, file));
  return file->raster.counts[SVE_COMPONENT_AXIS] > 1 ? list_segments(context, &recording->pool, &header, file)
                                                     : SVE_OK;
}

static sve_status group_nrrd(sve_context *context, sve_recording *recording, int *width)
{
  return sve_group_scan(context, recording, open_file, width);
}

static sve_status open_nrrd(sve_context *context, sve_recording *recording)
{
  return sve_open_scan(context, recording, open_file);
}

const sve_format sve_nrrd_format = {
    .group = group_nrrd, .open = open_nrrd, .read = sve_read_scan, .one_file = true};
