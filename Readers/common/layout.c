/* Which variables are the velocity, the coordinates and the time, along which axes they run, and their units.
 */
#include "common/variables.h"
#include "data/units.h"
#include "text/span.h"

static bool is_list(const sve_variable *variable)
{
  int long_axes = 0;
  for (int a = 0; a < variable->rank - variable->framed; ++a)
    long_axes += variable->shape[a] > 1;
  return long_axes <= 1;
}

static int64_t length_of(const sve_variable *list)
{
  int64_t length = 1;
  for (int a = 0; a < list->rank - list->framed; ++a)
    length *= list->shape[a];
  return length;
}

/* The first, after `previous` if that is not NULL, whose name or meaning is one of `words` in any case. */
static const sve_variable *find(const sve_variables *file, const sve_variable *previous, const char *words)
{
  for (const sve_variable *v = previous ? previous + 1 : file->list; v < file->list + file->count; ++v)
    if (sve_span_is(span_of(v->name), words) || (*v->meaning && sve_span_is(span_of(v->meaning), words)))
      return v;
  return NULL;
}

/* PIVlab's vectors are taken after their validation where there was one, and never after its smoothing. */
static const char *const usual[][3] = {
    {"u_filtered", "v_filtered", "w_filtered"},
    {"u_original", "v_original", "w_original"},
    {"u", "v", "w"},
    {"ux u_x", "uy u_y", "uz u_z"},
    {"vx v_x", "vy v_y", "vz v_z"},
    {"velocity_x velocityx vel_x velx", "velocity_y velocityy vel_y vely", "velocity_z velocityz vel_z velz"},
    {"x_wind sea_water_x_velocity eastward_wind eastward_sea_water_velocity",
     "y_wind sea_water_y_velocity northward_wind northward_sea_water_velocity",
     "upward_air_velocity upward_sea_water_velocity"}};

/* Returns the row of usual names; -1 if none has two of its components. */
static int find_usual(const sve_variables *file, const sve_variable *components[3])
{
  for (int row = 0; row < (int)(sizeof usual / sizeof *usual); ++row) {
    int count = 0;
    for (int c = 0; c < 3; ++c) {
      components[c] = find(file, NULL, usual[row][c]);
      while (components[c] && components[c]->rank <= 2 &&
             length_of(components[c]) == 1) /* Such as a speed U. */
        components[c] = find(file, components[c], usual[row][c]);
      count += components[c] != NULL;
    }
    if (count >= 2)
      return row;
  }
  components[0] = find(file, NULL, "velocity vel u");
  components[1] = components[2] = NULL;
  return -1;
}

/* Other programs keep meshes and much else in files with named axes, which their own readers may open. */
static sve_status fail_listing(sve_context *context, const sve_variables *file, const char *fault)
{
  char names[SVE_MESSAGE_SIZE / 2] = "";
  for (int k = 0; k < file->count; ++k)
    sve_append(names, sizeof names, "%s%s", k ? ", " : "", file->list[k].name);
  return sve_fail(context, file->named_axes ? SVE_ERR_UNSUPPORTED : SVE_ERR_INPUT,
                  "%s The file's arrays of numbers are: %s.", fault, *names ? names : "none");
}

static sve_status choose_components(sve_context *context, const char *chosen, sve_layout *layout)
{
  const sve_variables *file = layout->file;
  const sve_variable **components = layout->components;
  const int row = *chosen ? -1 : find_usual(file, components);
  for (int c = 0; row >= 0 && c < 3; ++c) {
    const sve_variable *rival = components[c] ? find(file, components[c], usual[row][c]) : NULL;
    if (rival && !is_list(rival))
      return fail_listing(context, file,
                          "Several arrays could be the velocity. Name its components in Variables.");
  }
  for (int c = 0; *chosen; ++c) {
    const int64_t length = (int64_t)strcspn(chosen, ",");
    const sve_span name = span_trim((sve_span){chosen, length}, " ");
    for (int k = 0; c < 3 && k < file->count; ++k)
      if (strncmp(file->list[k].name, name.at, name.n) == 0 && !file->list[k].name[name.n])
        components[c] = &file->list[k];
    if (c == 3 || (name.n > 0 && !components[c]))
      return fail_listing(context, file,
                          "Variables must name one to three arrays, with commas between them.");
    chosen += length + (chosen[length] == ',');
  }
  layout->velocity = components[0] ? components[0] : components[1];
  return layout->velocity
             ? SVE_OK
             : fail_listing(context, file, "No velocity was found. Name its components in Variables.");
}

/* The components are arrays of one shape, or lie along an outer axis of one array. */
static sve_status check_components(sve_context *context, sve_layout *layout)
{
  const sve_variable *velocity = layout->velocity;
  int count = 0;
  for (int c = 0; c < 3; ++c) {
    const sve_variable *other = layout->components[c];
    if (other &&
        (other->rank != velocity->rank || memcmp(other->shape, velocity->shape, sizeof other->shape) != 0 ||
         memcmp(other->dimensions, velocity->dimensions, sizeof other->dimensions) != 0))
      return sve_fail(context, SVE_ERR_INPUT, "'%s' and '%s' differ in their axes. Save them on one grid.",
                      velocity->name, other->name);
    count += other != NULL;
  }
  for (int a = 0; count == 1 && a < velocity->rank - velocity->framed; ++a) {
    bool placed = false; /* Whether a coordinate or the time runs along it. */
    for (int c = 0; c < 4; ++c) {
      const sve_variable *line = c < 3 ? layout->coordinates[c] : layout->time;
      for (int b = 0; line && b < line->rank; ++b)
        placed |= layout->file->named_axes ? line->dimensions[b] == velocity->dimensions[a]
                                           : !is_list(line) && b == a;
    }
    if (!placed && (velocity->shape[a] == 2 || velocity->shape[a] == 3))
      layout->component_axis = layout->component_axis == SVE_NO_AXIS ? a : SVE_MOST_AXES;
  }
  if (count == 1 && (layout->component_axis == SVE_NO_AXIS || layout->component_axis == SVE_MOST_AXES))
    return fail_listing(
        context, layout->file,
        "The velocity needs an array for each component, named in Variables, or just one axis of 2 or 3.");
  return SVE_OK;
}

/* Lists are matched to axes by their lengths. Where x and y have one length, meshgrid and ndgrid look alike.
 */
static sve_status match_lists(sve_context *context, const sve_recording *recording, sve_layout *layout)
{
  const sve_variable *velocity = layout->velocity;
  const char *choice = sve_settings_text(recording->settings, "Layout");
  const bool automatic = strcmp(choice, "Automatic") == 0, rows_are_y = strcmp(choice, "Ndgrid") != 0;
  int *axes = layout->line_axes;
  for (int k = 0; k < 3; ++k) {
    const int c = k < 2 && rows_are_y ? 1 - k : k;
    const sve_variable *line = layout->coordinates[c];
    if (!line || !is_list(line) || length_of(line) == 1)
      continue;
    for (int a = velocity->rank - velocity->framed - 1; a >= 0; --a)
      if (velocity->shape[a] == length_of(line) && a != layout->component_axis && a != axes[(c + 1) % 3] &&
          a != axes[(c + 2) % 3])
        axes[c] = a;
    if (axes[c] == SVE_NO_AXIS)
      return sve_fail(
          context, SVE_ERR_INPUT,
          "'%s' has %lld entries, and '%s' has no axis of that length for it. Save the velocity on a "
          "grid, or a list of points as a text table.",
          line->name, (long long)length_of(line), velocity->name);
  }
  if (automatic && axes[0] >= 0 && axes[1] >= 0 && velocity->shape[axes[0]] == velocity->shape[axes[1]])
    return sve_warn(
        context, "assumed layout", SVE_NO_FRAME,
        "%s has as many x as y, so the shape of '%s' does not tell its layout. Its rows were taken to run "
        "along x, as meshgrid has them. Set Layout to confirm or change that.",
        recording->files[0], velocity->name);
  return SVE_OK;
}

sve_status sve_find_layout(sve_context *context, const sve_recording *recording, const sve_variables *file,
                           sve_layout *layout)
{
  static const char *const names[3] = {"x projection_x_coordinate", "y projection_y_coordinate", "z"};
  *layout = (sve_layout){.file = file, .component_axis = SVE_NO_AXIS, .time_axis = SVE_NO_AXIS};
  SVE_TRY(choose_components(context, sve_settings_text(recording->settings, "Variables"), layout));
  const sve_variable *velocity = layout->velocity;
  int count = 0;
  for (int c = 0; c < 3; ++c) {
    layout->grid_axes[c] = layout->line_axes[c] = SVE_NO_AXIS;
    /* Of a list x and a matrix X, the matrix also tells the layout. */
    for (const sve_variable *v = NULL; (v = find(file, v, names[c]));) {
      bool shared = !file->named_axes || v->rank == 0;
      for (int k = 0; k < v->rank * velocity->rank; ++k)
        shared |= v->dimensions[k % v->rank] == velocity->dimensions[k / v->rank];
      if (shared && (!layout->coordinates[c] || (!file->named_axes && !is_list(v))))
        layout->coordinates[c] = v;
    }
    count += layout->coordinates[c] != NULL;
  }
  if (count < 2)
    return fail_listing(context, file, "The coordinates were not found. Save them as x, y and perhaps z.");
  for (const sve_variable *v = NULL; !layout->time && (v = find(file, v, "t time times"));)
    layout->time =
        is_list(v) && (file->named_axes || strcmp(v->name, "T") != 0) ? v : NULL; /* T may be a period. */
  for (int a = 0; a < velocity->rank; ++a)
    if (velocity->framed ? a == velocity->rank - 1
                         : file->named_axes && layout->time && layout->time->rank == 1 &&
                               layout->time->dimensions[0] == velocity->dimensions[a])
      layout->time_axis = a;
  SVE_TRY(check_components(context, layout));
  return file->named_axes ? SVE_OK : match_lists(context, recording, layout);
}

/* The user's, else the variable's, else the file's; "" if there is none. */
static const char *unit_of(const sve_settings *settings, const sve_variables *file,
                           const sve_variable *variable, bool speed)
{
  const char *text = sve_settings_text(settings, speed ? "VelocityUnit" : "LengthUnit");
  if (strcmp(text, "From File") == 0)
    text = *variable->unit ? variable->unit : speed ? file->speed_unit : file->length_unit;
  return text && strcmp(text, "1") != 0 ? text : "";
}

sve_status sve_find_scale(sve_context *context, const sve_recording *recording, const sve_layout *layout,
                          const sve_variable *variable, bool speed, double *scale)
{
  const double pixel = sve_settings_number(recording->settings, "PixelSize");
  const double gap = sve_settings_number(recording->settings, "PulseGap");
  const char *path = recording->files[0], *text = unit_of(recording->settings, layout->file, variable, speed);
  const bool borrowed = speed && !*text; /* It may be a shift in the unit of the coordinates. */
  if (borrowed)
    text = unit_of(recording->settings, layout->file, layout->coordinates[!layout->coordinates[0]], false);
  text = *text ? text : pixel > 0 ? "px" : "m";
  sve_unit unit;
  if (!sve_parse_unit(text, strlen(text), &unit) || (!speed && unit.seconds > 0))
    return sve_fail(context, SVE_ERR_INPUT, "'%s' is in '%.60s', which is no known %s%s.", variable->name,
                    text, speed ? "speed. Set VelocityUnit" : "length. Set LengthUnit",
                    strstr(text, "degree") ? ", after projecting the grid onto a plane" : "");
  if (borrowed && !unit.pixels && gap == 0) {
    *scale = 1;
    return unit.metres == 1 ? SVE_OK
                            : sve_warn(context, "velocity without unit", SVE_NO_FRAME,
                                       "%s: '%s' has no unit, and was taken to be in m/s although the "
                                       "positions are in %s. Set VelocityUnit.",
                                       path, variable->name, text);
  }
  const bool shift = speed && unit.seconds == 0, unscaled = unit.pixels && pixel == 0;
  if (shift && gap == 0 && !unscaled)
    return sve_fail(context, SVE_ERR_INPUT,
                    "'%s' is in '%.60s', which is a shift and no velocity. Set PulseGap.", variable->name,
                    text);
  const double seconds = shift && gap > 0 ? gap : unit.seconds > 0 ? unit.seconds : 1;
  *scale = (unscaled ? 1 : unit.pixels ? pixel : unit.metres) / seconds;
  if (unscaled)
    return sve_warn(context, "pixels", SVE_NO_FRAME,
                    "%s is in pixels, and so is the output. Set PixelSize and PulseGap.", path);
  if (speed && ((pixel > 0 && !unit.pixels) || (gap > 0 && !shift)))
    return sve_warn(context, "unused scale", SVE_NO_FRAME,
                    "%s is calibrated, so PixelSize or PulseGap has no effect. To overrule it, set "
                    "LengthUnit and VelocityUnit to pixels.",
                    path);
  return SVE_OK;
}
