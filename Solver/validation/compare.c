/* CompareFields: finds the two arrays, brings them to one mesh, and tabulates the norms. */
#include "data/domain.h"
#include "prepare/tool.h"

#include <string.h>
#include <sve/compare.h>
#include <sve/statistics.h>

static const double SAME_TIME_WITHIN = 1e-6; /* Files round times to single precision. */

typedef struct {
  sve_context *context;
  sve_pool pool;
  const sve_data *data[2]; /* The data, then the reference; so are the fields. */
  sve_field fields[2];
  const sve_settings *settings;
  sve_compare_options options;
  sve_domain *domain;
  sve_settings *records[2];
} comparison;

/* The array that the setting names, or else the first that there is of `usual`, at `location` if it can be.
 */
static const sve_array *choose(const comparison *self, const sve_data *data, const char *setting,
                               const char *const *usual, sve_location location)
{
  const sve_array_choice choice = sve_tool_array(self->settings, setting);
  const sve_array *array = *choice.name ? sve_choose_array(data, choice) : NULL;
  for (const char *const *name = usual; !*choice.name && !array && *name; ++name)
    array = sve_choose_array(data, (sve_array_choice){*name, location});
  char list[SVE_MESSAGE_SIZE / 2] = "";
  for (int k = 0; !array && k < data->n_arrays; ++k)
    sve_append(list, sizeof list, "%s'%s'", k ? ", " : "", data->arrays[k].name);
  if (!array)
    sve_fail(self->context, SVE_ERR_INPUT, "There is no array '%s'. Set %s to one of: %s.",
             *choice.name ? choice.name : usual[0], setting, list);
  return array;
}

/* NaN where they are blanked. */
static sve_status read_fields(comparison *self)
{
  static const struct {
    const char *name, *references[6];
  } counterparts[] = {
      {"RecoveredPressure", {"ExactPressure", "true_pressure", "RecoveredPressure", "Pressure", "pressure"}},
      {"RecoveredStress", {"ExactStress", "RecoveredStress"}},
      {"MeasuredVelocity", {"Velocity", "velocity", "MeasuredVelocity"}}};
  static const char *const usual[] = {"RecoveredPressure", "MeasuredVelocity", NULL};
  const sve_array *arrays[2] = {choose(self, self->data[0], "Field", usual, SVE_AT_POINTS)};
  if (!arrays[0])
    return SVE_ERR_INPUT;
  const char *const same[] = {arrays[0]->name, NULL}, *const *names = same;
  for (size_t k = 0; k < sizeof counterparts / sizeof *counterparts; ++k)
    names = strcmp(counterparts[k].name, same[0]) == 0 ? counterparts[k].references : names;
  if (!(arrays[1] = choose(self, self->data[1], "ReferenceField", names, arrays[0]->location)))
    return SVE_ERR_INPUT;
  if (arrays[0] == arrays[1])
    return sve_fail(self->context, SVE_ERR_INPUT,
                    "'%s' would be compared with itself. Give a Reference, or set ReferenceField.", same[0]);
  const int width = arrays[0]->components;
  if (width != arrays[1]->components || width == 0)
    return sve_fail(self->context, SVE_ERR_INPUT,
                    "'%s' has %d components, but '%s' has %d. Choose arrays of one kind.", same[0], width,
                    arrays[1]->name, arrays[1]->components);
  for (int side = 0; side < 2; ++side) {
    sve_field *field = &self->fields[side];
    SVE_TRY(sve_read_field(self->context, &self->pool, self->data[side],
                           (sve_array_choice){arrays[side]->name, arrays[side]->location}, "Field",
                           SVE_ANY_COMPONENTS, field));
    const uint8_t *visible = self->data[side]->visible[field->location];
    const double factor = side == 1 ? sve_settings_number(self->settings, "ReferenceScale") : 1;
    for (int64_t k = 0; k < field->count * width; ++k)
      field->values[k] *= !visible || visible[k / width] ? factor : NAN;
  }
  return SVE_OK;
}

/* The points, or the means of the cells' points. */
static sve_status locate(comparison *self, int side, double **positions)
{
  const sve_geometry *geometry = &self->data[side]->geometry;
  const bool cells = self->fields[side].location == SVE_AT_CELLS;
  sve_cell_lists lists = {0};
  if (cells)
    SVE_TRY(sve_list_cells(self->context, &self->pool, geometry, &lists));
  *positions = SVE_TAKE(&self->pool, 3 * self->fields[side].count, double);
  for (int64_t i = 0; *positions && i < self->fields[side].count; ++i) {
    const int64_t n = cells ? lists.start[i + 1] - lists.start[i] : 1;
    vec3 x = {{0}}, sum = {{0}};
    for (int64_t k = 0; k < n; ++k) {
      sve_geometry_point(geometry, cells ? lists.points[lists.start[i] + k] : i, x.at);
      sum = vec3_add(sum, 1, x);
    }
    vec3_store(3, vec3_scale(1 / (double)n, sum), *positions, i);
  }
  return sve_pool_check(self->context, &self->pool);
}

static sve_status bring_reference(comparison *self)
{
  double *positions[2] = {0};
  SVE_TRY(locate(self, 0, &positions[0]));
  SVE_TRY(locate(self, 1, &positions[1]));
  const sve_field given = self->fields[1];
  sve_field *brought = &self->fields[1];
  *brought = self->fields[0];
  brought->values = given.values;
  if (given.count == brought->count && memcmp(positions[0], positions[1], given.count * sizeof(vec3)) == 0)
    return SVE_OK;
  if (!self->options.interpolate)
    return sve_fail(self->context, SVE_ERR_UNSUPPORTED,
                    "The two arrays lie at different places. Give both on the same points or cells.");
  brought->values = SVE_TAKE(&self->pool, brought->count * given.components, double);
  SVE_TRY(sve_pool_check(self->context, &self->pool));
  for (int64_t k = 0; k < brought->count * given.components; ++k)
    brought->values[k] = NAN;
  const sve_array values = {"Reference", given.location, given.components, .values = given.values};
  return self->options.interpolate(self->context, self->options.user_data, &values, brought->count,
                                   positions[0], brought->values);
}

/* Makes the domain of the entries where both are finite. `coverage` is their share of those where the data
 * is. */
static sve_status find_overlap(comparison *self, double *coverage)
{
  const sve_field *field = &self->fields[0];
  const int n = field->components;
  uint8_t *both = SVE_TAKE(&self->pool, field->count, uint8_t);
  SVE_TRY(sve_pool_check(self->context, &self->pool));
  int64_t own = 0, shared = 0;
  for (int64_t i = 0; i < field->count; ++i)
    if (sve_first_not_finite(n, &field->values[i * n]) < 0) {
      ++own;
      shared += both[i] = sve_first_not_finite(n, &self->fields[1].values[i * n]) < 0;
    }
  if (shared == 0)
    return sve_fail(
        self->context, SVE_ERR_INPUT,
        "The two fields have values at no common place. Check that the data sets overlap, and have the "
        "same length unit.");
  *coverage = (double)shared / (double)own;
  sve_import_options options = {.location = field->location};
  options.fluid[field->location] = both;
  return sve_domain_create(self->context, self->data[0], options, &self->domain);
}

/* Fills rows[0] from the n regions that follow it. */
static sve_status tabulate(sve_context *context, int64_t n, sve_comparison *rows, sve_data *totals,
                           sve_data *table)
{
  sve_comparison *all = rows;
  for (const sve_comparison *region = rows + 1; region <= rows + n; ++region) {
    const double share = region->volume / (all->volume += region->volume);
    all->offset += share * (region->offset - all->offset);
    all->rms_difference = hypot(sqrt(1 - share) * all->rms_difference, sqrt(share) * region->rms_difference);
    all->rms_reference = hypot(sqrt(1 - share) * all->rms_reference, sqrt(share) * region->rms_reference);
    all->max_difference = fmax(all->max_difference, region->max_difference);
  }
  static const char *const names[] = {"Region",  "Volume",   "Offset",  "RelativeError",
                                      "L2Error", "RMSError", "MaxError"};
  enum { FIRST_NORM = 3, N_COLUMNS = sizeof names / sizeof *names };
  table->geometry = (sve_geometry){.kind = SVE_TABLE, .n_points = n > 1 ? n + 1 : 1};
  for (int k = 0; k < N_COLUMNS; ++k) {
    double *column = sve_data_add_array(context, table, (sve_array){.name = names[k], .components = 1});
    if (!column)
      return SVE_ERR_MEMORY;
    for (int64_t r = 0; r < table->geometry.n_points; ++r) {
      const double rms = rows[r].rms_difference;
      column[r] = (double[N_COLUMNS]){(double)r,
                                      rows[r].volume,
                                      rows[r].offset,
                                      rms / rows[r].rms_reference,
                                      rms * sqrt(rows[r].volume),
                                      rms,
                                      rows[r].max_difference}[k];
    }
    if (k >= FIRST_NORM)
      SVE_TRY(sve_data_add_note(context, totals, (sve_note){names[k], 1, column, NULL}));
  }
  return SVE_OK;
}

static sve_status measure(comparison *self, sve_data *difference, sve_data *norms)
{
  const sve_mesh *mesh = self->domain->mesh;
  const sve_location location = self->fields[0].location, place = sve_domain_place(self->domain, location);
  const int width = self->fields[0].components;
  double *values[2] = {0}, *differences = SVE_TAKE(&self->pool, width * sve_mesh_count(mesh, place), double);
  sve_comparison *rows = SVE_TAKE(&self->pool, 1 + sve_mesh_region_count(mesh), sve_comparison);
  for (int side = 0; side < 2; ++side)
    SVE_TRY(sve_domain_gather(self->context, &self->pool, self->domain, &self->fields[side], SVE_SCALARS,
                              place, 1, &values[side]));
  const sve_level natural = width == 1                 ? SVE_LEVEL_MEAN
                            : width == 6 || width == 9 ? SVE_LEVEL_ISOTROPIC
                                                       : SVE_LEVEL_NONE;
  SVE_TRY(sve_compare_fields(self->context, mesh, place, width,
                             sve_tool_switch(self->settings, "RemoveLevel") ? natural : SVE_LEVEL_NONE,
                             values[0], values[1], differences, rows + 1));
  SVE_TRY(sve_domain_add_array(self->context, self->domain,
                               (sve_array){"Difference", location, .components = width}, differences,
                               difference));
  return tabulate(self->context, sve_mesh_region_count(mesh), rows, difference, norms);
}

static sve_status warn_of_mismatch(comparison *self)
{
  bool may_differ = sve_settings_number(self->settings, "ReferenceScale") == 1;
  for (int side = 0; side < 2; ++side) {
    SVE_TRY(sve_settings_create(self->context, "PressureDrop", &self->records[side]));
    SVE_TRY(sve_settings_inherit(self->context, self->records[side], self->data[side]));
    may_differ = may_differ && sve_settings_is_set(self->records[side], "Velocity");
  }
  static const char *const units[] = {"PressureUnit", "VelocityUnit"};
  for (int k = 0; may_differ && k < 2; ++k)
    if (sve_settings_number(self->records[0], units[k]) != sve_settings_number(self->records[1], units[k]))
      SVE_TRY(sve_warn(
          self->context, "compared units", SVE_NO_FRAME,
          "The two data sets record different units of pressure or velocity. Set ReferenceScale if the "
          "compared arrays differ in theirs."));
  const double *times = self->options.times;
  if (times && fabs(times[0] - times[1]) > SAME_TIME_WITHIN * fabs(times[0]))
    return sve_warn(self->context, "compared times", SVE_NO_FRAME,
                    "The Reference has no frame at the Input's time, so another is compared. Put a Temporal "
                    "Interpolator after it.");
  return SVE_OK;
}

static sve_status compare(comparison *self, sve_data *difference, sve_data *norms)
{
  double coverage = 0;
  SVE_TRY(read_fields(self));
  SVE_TRY(bring_reference(self));
  SVE_TRY(find_overlap(self, &coverage));
  SVE_TRY(measure(self, difference, norms));
  SVE_TRY(sve_data_add_note(self->context, difference, (sve_note){"Coverage", 1, &coverage, NULL}));
  if (coverage < 0.5)
    SVE_TRY(sve_warn(self->context, "coverage", SVE_NO_FRAME,
                     "The Reference has values at less than half of the Input's places; the norms hold for "
                     "that part only."));
  return warn_of_mismatch(self);
}

sve_status sve_compare_data(sve_context *context, const sve_data *data, const sve_data *reference,
                            const sve_settings *settings, const sve_compare_options *options,
                            sve_data *difference, sve_data *norms)
{
  SVE_TRY(sve_tool_begin(context, reference, settings, norms));
  SVE_TRY(sve_tool_begin(context, data, settings, difference));
  comparison self = {.context = context,
                     .data = {data, reference},
                     .settings = settings,
                     .options = options ? *options : (sve_compare_options){0}};
  const sve_status status = compare(&self, difference, norms);
  sve_drop(self.domain);
  sve_settings_destroy(self.records[0]);
  sve_settings_destroy(self.records[1]);
  return sve_tool_end(sve_tool_end(status, &self.pool, difference), &self.pool, norms);
}
