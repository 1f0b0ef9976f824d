/* The grid, the times and the frames of a file of named arrays. */
#include "common/variables.h"

#include "common/runs.h"

#include "common/binary.h"

#include <math.h>
#include <string.h>
#include <sve/units.h>

/* Of a step. Coordinates in single precision, or printed with few digits, stray this far from their lines. */
static const double ON_LINE = 1e-3;

/* The values of a variable in one frame, and how far apart they lie along each axis of the velocity. */
typedef struct {
  double *values;
  int64_t steps[SVE_MOST_AXES];
} slab;

/* Finds the velocity's axis for each of a variable's. False if one of several entries has none. */
static bool match_axes(const sve_layout *layout, const sve_variable *variable, int line_axis,
                       int axes[SVE_MOST_AXES])
{
  const sve_variable *velocity = layout->velocity;
  for (int b = 0; b < variable->rank; ++b) {
    axes[b] = layout->file->named_axes                      ? SVE_NO_AXIS
              : variable->framed && b == variable->rank - 1 ? layout->time_axis
              : variable->shape[b] == 1                     ? SVE_NO_AXIS
              : line_axis != SVE_NO_AXIS                    ? line_axis
                                                            : b;
    for (int a = 0; layout->file->named_axes && a < velocity->rank; ++a)
      axes[b] = velocity->dimensions[a] == variable->dimensions[b] ? a : axes[b];
    if (variable->shape[b] == 1)
      axes[b] = SVE_NO_AXIS;
    else if (axes[b] == SVE_NO_AXIS || velocity->shape[axes[b]] != variable->shape[b])
      return false;
  }
  return true;
}

typedef struct {
  const sve_variables *file;
  const sve_variable *variable;
  int axis;
} cut_variable;

static sve_status load_run(sve_context *context, const void *source, int64_t first, int64_t count,
                           double *values)
{
  const cut_variable *cut = source;
  return cut->file->load(context, cut->file, cut->variable, cut->axis, first, count, values);
}

static sve_status load(sve_context *context, sve_pool *pool, const sve_layout *layout,
                       const sve_variable *variable, int line_axis, int64_t frame, slab *loaded)
{
  int axes[SVE_MOST_AXES], cut = SVE_NO_AXIS;
  if (!match_axes(layout, variable, line_axis, axes))
    return sve_fail(context, SVE_ERR_INPUT, "'%s' does not fit the shape of '%s'. Save them on one grid.",
                    variable->name, layout->velocity->name);
  *loaded = (slab){0};
  double counts[3] = {1, 1, 1};
  int64_t count = 1;
  for (int b = 0, n = 0; b < variable->rank; ++b) {
    if (axes[b] == SVE_NO_AXIS || axes[b] == layout->time_axis) {
      cut = axes[b] == SVE_NO_AXIS ? cut : b;
      continue;
    }
    counts[n < 2 ? n++ : 2] *= axes[b] == layout->component_axis ? 1 : (double)variable->shape[b];
    SVE_TRY(sve_check_grid_size(context, counts));
    loaded->steps[axes[b]] = count;
    count *= variable->shape[b];
  }
  if (cut != SVE_NO_AXIS && frame >= variable->shape[cut])
    return sve_fail(context, SVE_ERR_INPUT, "The file has changed since it was opened. Reload it.");
  loaded->values = SVE_TAKE(pool, count, double);
  SVE_TRY(sve_pool_check(context, pool));
  sve_framed_array array = {variable->id, 1, .load = load_run,
                            .source = &(cut_variable){layout->file, variable, cut}};
  for (int b = 0; b < cut; ++b)
    array.inner *= variable->shape[b];
  array.outer = count / array.inner;
  if (cut != SVE_NO_AXIS && layout->keeper) {
    array.length = variable->shape[cut];
    array.span = variable->spans[cut];
  }
  return sve_explain(context, sve_read_from_run(context, layout->keeper, &array, frame, loaded->values),
                     "The array '%s': ", variable->name);
}

static void gather(const sve_layout *layout, const int64_t counts[3], slab from, double scale, int stride,
                   double *values)
{
  int64_t steps[3];
  for (int g = 0; g < 3; ++g) {
    steps[g] = layout->grid_axes[g] == SVE_NO_AXIS ? 0 : from.steps[layout->grid_axes[g]];
    from.values += layout->reversed[g] ? (counts[g] - 1) * steps[g] : 0;
    steps[g] *= layout->reversed[g] ? -1 : 1;
  }
  sve_gather_grid(counts, SVE_FLOAT64, from.values, steps, stride, values);
  for (int64_t i = 0; i < counts[0] * counts[1] * counts[2]; ++i)
    values[stride * i] *= scale;
}

/* The most that a coordinate changes from one entry to the next along an axis. */
static double largest_step(const sve_layout *layout, const slab *coordinate, int axis)
{
  const int64_t step = coordinate->steps[axis], n = layout->velocity->shape[axis];
  int64_t count = 1;
  for (int a = 0; a < layout->velocity->rank; ++a)
    count *= coordinate->steps[a] ? layout->velocity->shape[a] : 1;
  double largest = 0;
  for (int64_t i = 0; step && i < count; ++i)
    if (i / step % n > 0)
      largest = fmax(largest, fabs(coordinate->values[i] - coordinate->values[i - step]));
  return largest;
}

/* An axis belongs to the grid if a coordinate changes along it, and one that is left counts the frames. The
 * grid is straight if each coordinate changes along an axis of its own. */
static sve_status find_axes(sve_context *context, const slab coordinates[3], sve_layout *layout,
                            bool *straight)
{
  const sve_variable *velocity = layout->velocity;
  int spatial[SVE_MOST_AXES], n_spatial = 0;
  *straight = true;
  for (int a = 0; a < velocity->rank; ++a) {
    if (velocity->shape[a] == 1 || a == layout->component_axis || a == layout->time_axis)
      continue;
    double steps[3];
    int main = 0;
    for (int c = 0; c < 3; ++c)
      main = (steps[c] = largest_step(layout, &coordinates[c], a)) > steps[main] ? c : main;
    if (steps[main] == 0 && layout->time_axis == SVE_NO_AXIS && velocity->shape[a] <= SVE_MOST_FRAMES) {
      layout->time_axis = a;
      continue;
    }
    if (steps[main] == 0 || n_spatial == 3)
      return sve_fail(context, SVE_ERR_INPUT,
                      "'%s' has an axis of %lld entries besides x, y, z and the frames. Save its coordinate, "
                      "or one entry.",
                      velocity->name, (long long)velocity->shape[a]);
    const double drift = fmax(steps[(main + 1) % 3], steps[(main + 2) % 3]) * (double)velocity->shape[a];
    *straight &= layout->grid_axes[main] == SVE_NO_AXIS && drift <= ON_LINE * steps[main];
    layout->grid_axes[main] = spatial[n_spatial++] = a;
  }
  if (!layout->file->named_axes && n_spatial > 1 && layout->time_axis > spatial[0] &&
      layout->time_axis < spatial[n_spatial - 1])
    return sve_fail(context, SVE_ERR_INPUT,
                    "The frames of '%s' cannot be told from its grid. Save them along its last axis.",
                    velocity->name);
  for (int g = 0; !*straight && g < 3; ++g)
    layout->grid_axes[g] = g < n_spatial ? spatial[g] : SVE_NO_AXIS;
  return n_spatial >= 2
             ? SVE_OK
             : sve_fail(context, SVE_ERR_INPUT,
                        "'%s' lies on no grid. Save it on one, or a list of points as a text table.",
                        velocity->name);
}

/* Makes the lines rise, and the grid an image if their steps are even. */
static sve_status set_lines(sve_context *context, const slab coordinates[3], const double scales[3],
                            sve_layout *layout, sve_data *frame)
{
  sve_geometry *grid = &frame->geometry;
  double widest = 0;
  for (int c = 0; c < 3; ++c) {
    const int64_t n = grid->counts[c], step = n > 1 ? coordinates[c].steps[layout->grid_axes[c]] : 0;
    const double *stored = coordinates[c].values;
    double *line = sve_data_take(context, frame, n, sizeof *line);
    if (!(grid->coordinates[c] = line))
      return SVE_ERR_MEMORY;
    layout->reversed[c] = n > 1 && stored[step] < stored[0];
    for (int64_t i = 0; stored && i < n; ++i)
      line[i] = scales[c] * stored[(layout->reversed[c] ? n - 1 - i : i) * step];
    grid->origin[c] = line[0];
    grid->spacing[c] = n > 1 ? (line[n - 1] - line[0]) / (double)(n - 1) : 0;
    widest = fmax(widest, grid->spacing[c]);
    for (int64_t i = 0; i < n; ++i) {
      if (!isfinite(line[i]) || (i > 0 && line[i] <= line[i - 1]))
        return sve_fail(context, SVE_ERR_INPUT, "'%s' has gaps, or neither rises nor falls. Sort the grid.",
                        layout->coordinates[c]->name);
      if (fabs(line[i] - line[0] - (double)i * grid->spacing[c]) > ON_LINE * grid->spacing[c])
        grid->kind = SVE_RECTILINEAR;
    }
  }
  for (int c = 0; c < 3; ++c)
    grid->spacing[c] = grid->spacing[c] > 0 ? grid->spacing[c] : widest;
  return SVE_OK;
}

static sve_status read_grid(sve_context *context, sve_pool *pool, const sve_recording *recording,
                            const sve_variables *file, int64_t index, sve_layout *layout, sve_data *frame)
{
  SVE_TRY(sve_find_layout(context, recording, file, layout));
  slab coordinates[3] = {0};
  double scales[3] = {0};
  for (int c = 0; c < 3; ++c)
    if (layout->coordinates[c]) {
      SVE_TRY(sve_find_scale(context, recording, layout, layout->coordinates[c], false, &scales[c]));
      SVE_TRY(
          load(context, pool, layout, layout->coordinates[c], layout->line_axes[c], index, &coordinates[c]));
    }
  bool straight;
  SVE_TRY(find_axes(context, coordinates, layout, &straight));
  sve_geometry *grid = &frame->geometry;
  double counts[3];
  for (int g = 0; g < 3; ++g) {
    grid->counts[g] = layout->grid_axes[g] == SVE_NO_AXIS ? 1 : layout->velocity->shape[layout->grid_axes[g]];
    counts[g] = (double)grid->counts[g];
  }
  SVE_TRY(sve_check_grid_size(context, counts));
  if (straight)
    return set_lines(context, coordinates, scales, layout, frame);
  grid->kind = SVE_CURVED;
  double *points = sve_data_take(context, frame, sve_geometry_count(grid, SVE_AT_POINTS), 3 * sizeof *points);
  for (int c = 0; points && c < 3; ++c)
    if (coordinates[c].values)
      gather(layout, grid->counts, coordinates[c], scales[c], 3, points + c);
  return (grid->points = points) ? SVE_OK : SVE_ERR_MEMORY;
}

static int64_t count_frames(const sve_layout *layout)
{
  return layout->time_axis == SVE_NO_AXIS ? 1 : layout->velocity->shape[layout->time_axis];
}

static sve_status read_times(sve_context *context, sve_recording *recording, const sve_layout *layout)
{
  const sve_variable *time = layout->time;
  const int64_t n = recording->n_frames = count_frames(layout);
  if (n > SVE_MOST_FRAMES)
    return sve_fail(context, SVE_ERR_INPUT, "The file announces over a million frames. Save a part of them.");
  if (!time || sve_settings_number(recording->settings, "FrameInterval") > 0)
    return SVE_OK;
  double count = 1;
  for (int b = 0; b < time->rank; ++b)
    count *= (double)time->shape[b];
  char unit[32];
  snprintf(unit, sizeof unit, "%.*s", (int)strcspn(time->unit, " "),
           time->unit); /* As in "seconds since 2020". */
  const double seconds = *unit && strcmp(unit, "1") != 0 ? sve_unit_size(SVE_TIME, unit) : 1;
  if (count != (double)n || seconds == 0)
    return n == 1 ? SVE_OK
                  : sve_warn(context, "assumed frame interval", SVE_NO_FRAME,
                             "%s has %lld frames, and '%s' is no list of as many times in a known unit. Set "
                             "FrameInterval, in s.",
                             recording->files[0], (long long)n, time->name);
  recording->times = SVE_TAKE(&recording->pool, n, double);
  SVE_TRY(sve_pool_check(context, &recording->pool));
  SVE_TRY(layout->file->load(context, layout->file, time, SVE_NO_AXIS, 0, 1, recording->times));
  for (int64_t k = 0; k < n; ++k)
    recording->times[k] *= seconds;
  return SVE_OK;
}

/* Whether a variable has a value of its own at each point, and is not already part of the frame. */
static bool is_field(const sve_layout *layout, const sve_variable *variable)
{
  int axes[SVE_MOST_AXES], missing = 0;
  bool field = match_axes(layout, variable, SVE_NO_AXIS, axes) && strcmp(variable->name, "Velocity") != 0;
  for (int c = 0; c < 3; ++c) {
    field &= variable != layout->components[c] && variable != layout->coordinates[c];
    missing += layout->grid_axes[c] != SVE_NO_AXIS;
  }
  for (int b = 0; field && b < variable->rank; ++b) {
    field = axes[b] == SVE_NO_AXIS || axes[b] != layout->component_axis;
    missing -= axes[b] != SVE_NO_AXIS && axes[b] != layout->time_axis;
  }
  return field && missing == 0;
}

static sve_status read_fields(sve_context *context, sve_pool *pool, const sve_recording *recording,
                              const sve_layout *layout, int64_t index, sve_data *frame)
{
  const int64_t *counts = frame->geometry.counts;
  const int along = layout->component_axis;
  const int64_t n_along = along == SVE_NO_AXIS ? 0 : layout->velocity->shape[along];
  double *velocity = sve_add_doubles(context, frame, "Velocity", 3, SVE_ACTIVE_VECTORS), scale = 1;
  if (!velocity)
    return SVE_ERR_MEMORY;
  slab from = {0};
  for (int c = 0; c < 3; ++c) {
    const sve_variable *component = along == SVE_NO_AXIS ? layout->components[c]
                                    : c == 0             ? layout->velocity
                                                         : NULL;
    if (component) {
      SVE_TRY(sve_find_scale(context, recording, layout, component, true, &scale));
      SVE_TRY(load(context, pool, layout, component, SVE_NO_AXIS, index, &from));
    } else if (c < n_along)
      from.values += from.steps[along];
    else if (counts[c] > 1 && frame->geometry.kind != SVE_CURVED)
      return sve_fail(
          context, SVE_ERR_INPUT,
          "The grid extends along %c, but the velocity has no such component. Name all in Variables.",
          "xyz"[c]);
    else
      continue;
    gather(layout, counts, from, scale, 3, velocity + c);
  }
  for (const sve_variable *v = layout->file->list; v < layout->file->list + layout->file->count; ++v) {
    if (!is_field(layout, v))
      continue;
    double *values = sve_add_doubles(context, frame, v->name, 1, SVE_NO_ROLE);
    SVE_TRY(values ? load(context, pool, layout, v, SVE_NO_AXIS, index, &from) : SVE_ERR_MEMORY);
    gather(layout, counts, from, 1, 1, values);
    /* PIVlab marks masked vectors as of type 0. */
    for (int64_t i =
             strncmp(v->name, "typevector", strlen("typevector")) ? 0 : 3 * counts[0] * counts[1] * counts[2];
         i-- > 0;)
      velocity[i] = values[i / 3] == 0 ? NAN : velocity[i];
  }
  return SVE_OK;
}

sve_status sve_use_variables(sve_context *context, sve_recording *recording, const sve_variables *file,
                             int64_t index, sve_data *frame)
{
  sve_pool scratch = sve_frame_scratch(context);
  sve_data grid = {0};
  sve_layout layout;
  sve_status status = read_grid(context, &scratch, recording, file, index, &layout, frame ? frame : &grid);
  layout.keeper = recording;
  if (status == SVE_OK)
    status = frame ? read_fields(context, &scratch, recording, &layout, index, frame)
                   : read_times(context, recording, &layout);
  sve_data_release(&grid);
  sve_pool_release(&scratch);
  return status;
}
