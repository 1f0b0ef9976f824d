/* The names and the units of a sheet's columns. */
#include "common/files.h"
#include "writers/export/sheet.h"

#include <math.h>
#include <string.h>

enum { LONGEST_IDENTIFIER = 63 }; /* MATLAB's limit. */
static const char LETTERS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
/* What the formats call their own variables and dimensions. */
static const char RESERVED[] =
    "t time i j k row cell corner cells units unitx unitvx unit_of name_of isValid";

/* A unit that starts with SVE_ is the text of that note. The second is for planar data, if it differs. */
static const struct {
  const char *names, *unit, *planar;
} units[] = {
    {"RecoveredPressure RecoveredStress ViscousStress PressureUncertainty PressureNoiseSamples PressureDrop "
     "PressureDropUncertainty PressureDropLower PressureDropUpper WallShearStress TAWSS",
     "SVE_PressureUnit", NULL},
    {"Correction CorrectedVelocity PreparedVelocity VesselVelocity", "SVE_VelocityUnit", NULL},
    {"Time", "SVE_TimeUnit", NULL},
    {"Centroid ArcLength", "SVE_LengthUnit", NULL},
    {"Divergence", "1/s", NULL},
    {"Force PressureForce ViscousForce ForceUncertainty ForceLower ForceUpper ForceScatter", "N", "N/m"},
    {"Moment PressureMoment ViscousMoment MomentUncertainty", "N m", "N m/m"},
    {"Area", "m^2", "m"},
    {"FlowRate", "m^3/s", "m^2/s"}};

static bool is_listed(const char *name, size_t length, const char *list, const char *between)
{
  for (; *list; list += strcspn(list, between), list += *list != 0)
    if (strcspn(list, between) == length && strncmp(list, name, length) == 0)
      return true;
  return false;
}

static const char *note_text(const sve_data *data, const char *name, int index)
{
  const sve_note *note = sve_data_note(data, name);
  return note && note->texts && index < note->count && note->texts[index] ? note->texts[index] : "";
}

const char *sve_recorded_unit(const sve_data *data, const char *note)
{
  return note_text(data, note, 0);
}

const char *sve_array_unit(const sve_data *data, const char *name)
{
  if (!data || !name || !*sve_recorded_unit(data, "SVE_LengthUnit"))
    return "";
  const char *velocity = note_text(data, "SVE_Velocity", 1), *number = strrchr(name, '_');
  if (strcmp(name, velocity) == 0 || is_listed(name, strlen(name), velocity, ",") ||
      (strcmp(name, "Velocity") == 0 && strcmp(velocity, "PreparedVelocity") == 0))
    return sve_recorded_unit(data, "SVE_VelocityUnit");
  const size_t length =
      number && !number[1 + strspn(number + 1, "0123456789")] ? (size_t)(number - name) : strlen(name);
  const sve_note *dimension = sve_data_note(data, "SVE_Dimension");
  const bool is_table =
      data->geometry.kind == SVE_TABLE && dimension && dimension->numbers && dimension->count > 0;
  for (size_t k = 0; k < sizeof units / sizeof *units; ++k)
    if (is_listed(name, length, units[k].names, " ")) {
      if (units[k].planar) /* A field of such a name is the user's. */
        return !is_table ? "" : dimension->numbers[0] == 2 ? units[k].planar : units[k].unit;
      return strncmp(units[k].unit, "SVE_", 4) == 0 ? sve_recorded_unit(data, units[k].unit) : units[k].unit;
    }
  return "";
}

static bool is_taken(const sve_sheet *sheet, const char *identifier)
{
  for (int k = 0; k < sheet->n_columns; ++k)
    if (strcmp(sheet->columns[k].identifier, identifier) == 0)
      return true;
  return is_listed(identifier, strlen(identifier), RESERVED, " ");
}

static sve_status add_column(sve_context *context, sve_pool *pool, sve_sheet *sheet, sve_sheet_column column)
{
  SVE_TRY(sve_pool_check(context, pool));
  enum { FOR_NUMBER = 12 };
  char *identifier = SVE_TAKE(pool, LONGEST_IDENTIFIER + 1, char);
  SVE_TRY(sve_pool_check(context, pool));
  sve_append(identifier, LONGEST_IDENTIFIER + 1 - FOR_NUMBER, "%s%s",
             strspn(column.name, LETTERS) ? "" : "a_", column.name);
  for (char *at = identifier; *at; ++at)
    if (!strchr(LETTERS, *at) && (*at < '0' || *at > '9'))
      *at = '_';
  char *end = identifier + strlen(identifier);
  for (int copy = 2; is_taken(sheet, identifier); ++copy)
    snprintf(end, FOR_NUMBER, "_%d", copy);
  column.identifier = identifier;
  sheet->columns[sheet->n_columns++] = column;
  return SVE_OK;
}

static const char *component_name(sve_pool *pool, const char *name, int components, int c)
{
  static const char *const symmetric[] = {"xx", "yy", "zz", "xy", "yz", "xz"};
  if (components == 1)
    return name;
  if (strstr(name, "Samples") || (components > 3 && components != 6 && components != 9))
    return sve_pool_print(pool, "%s_%d", name, c);
  return components == 6   ? sve_pool_print(pool, "%s_%s", name, symmetric[c])
         : components == 9 ? sve_pool_print(pool, "%s_%c%c", name, "xyz"[c / 3], "xyz"[c % 3])
                           : sve_pool_print(pool, "%s_%c", name, "xyz"[c]);
}

/* A name such as "Flow [mL/s]" brings its own unit. */
static sve_status add_array(sve_context *context, sve_pool *pool, const sve_data *data,
                            const sve_array *array, sve_sheet *sheet)
{
  const char *name = array->name, *unit = sve_array_unit(data, name), *bracket = strrchr(name, '[');
  if (bracket && bracket > name + 1 && bracket[-1] == ' ' && name[strlen(name) - 1] == ']') {
    unit = sve_pool_print(pool, "%.*s", (int)strlen(bracket) - 2, bracket + 1);
    name = sve_pool_print(pool, "%.*s", (int)(bracket - name) - 1, name);
  }
  const int n = array->components;
  double *values = SVE_TAKE(pool, n * sheet->n_rows, double);
  SVE_TRY(sve_pool_check(context, pool));
  sve_data_read(data, array, values);
  const uint8_t *visible = data->visible[array->location];
  for (int64_t k = 0; visible && k < n * sheet->n_rows; ++k)
    values[k] = visible[k / n] ? values[k] : NAN;
  const sve_note *note = sheet->kind == SVE_TABLE ? sve_data_note(data, array->name) : NULL;
  for (int c = 0; c < n; ++c)
    SVE_TRY(
        add_column(context, pool, sheet,
                   (sve_sheet_column){.name = component_name(pool, name, n, c),
                                      .unit = unit,
                                      .values = values + c,
                                      .stride = n,
                                      .texts = note && note->count == sheet->n_rows ? note->texts : NULL}));
  return SVE_OK;
}

static sve_status find_valid(sve_context *context, sve_pool *pool, sve_sheet *sheet)
{
  const sve_sheet_column *from = sheet->columns, *to = from + sheet->n_columns;
  for (const sve_sheet_column *column = from; column < to; ++column)
    if (strcmp(column->name, "RecoveredPressure") == 0)
      to = (from = column) + 1;
  uint8_t *valid = SVE_TAKE(pool, sheet->n_rows, uint8_t);
  SVE_TRY(sve_pool_check(context, pool));
  memset(valid, 1, sheet->n_rows);
  for (const sve_sheet_column *column = from; sheet->kind != SVE_TABLE && column < to; ++column)
    for (int64_t row = 0; row < sheet->n_rows; ++row)
      valid[row] &= isfinite(sve_sheet_value(column, row)) != 0;
  sheet->valid = valid;
  return SVE_OK;
}

static bool is_wanted(const sve_array *array, sve_location location)
{
  return array->location == location && array->components > 0 && strcmp(array->name, "vtkGhostType") != 0;
}

/* Takes the arrays that lie where the recorded velocity does; with no record, those at points, if any. */
sve_status sve_sheet_create(sve_context *context, sve_pool *pool, const sve_data *data, sve_sheet *sheet)
{
  int64_t widths[2] = {0};
  for (const sve_array *array = data->arrays; array < data->arrays + data->n_arrays; ++array)
    widths[array->location] += is_wanted(array, array->location) ? array->components : 0;
  const bool prefers_cells =
      strcmp(note_text(data, "SVE_Velocity", 0), "CELLS") == 0 || !widths[SVE_AT_POINTS];
  const sve_location location = prefers_cells && widths[SVE_AT_CELLS] > 0 ? SVE_AT_CELLS : SVE_AT_POINTS;
  sheet->kind = data->geometry.kind;
  sheet->counts[0] = sheet->n_rows = sve_geometry_count(&data->geometry, location);
  sheet->counts[1] = sheet->counts[2] = 1;
  if (sheet->n_rows == 0 || (sheet->kind == SVE_TABLE && widths[location] == 0))
    return sve_fail(context, SVE_ERR_INPUT, "There is nothing to write: the data is empty.");
  sheet->speed_unit = sve_recorded_unit(data, "SVE_VelocityUnit");
  sheet->columns = SVE_TAKE(pool, 3 + widths[location], sve_sheet_column);
  SVE_TRY(sve_pool_check(context, pool));
  if (sheet->kind != SVE_TABLE) {
    static const char *const names[] = {"x", "y", "z"};
    const double *places;
    SVE_TRY(sve_sheet_add_places(context, pool, &data->geometry, location, sheet, &places));
    for (; sheet->n_places < 3; ++sheet->n_places)
      SVE_TRY(add_column(context, pool, sheet,
                         (sve_sheet_column){.name = names[sheet->n_places],
                                            .unit = sve_recorded_unit(data, "SVE_LengthUnit"),
                                            .values = places + sheet->n_places,
                                            .stride = 3}));
  }
  for (const sve_array *array = data->arrays; array < data->arrays + data->n_arrays; ++array)
    if (is_wanted(array, location))
      SVE_TRY(add_array(context, pool, data, array, sheet));
  return find_valid(context, pool, sheet);
}
