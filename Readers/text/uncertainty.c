/* The columns in which a PIV program states how uncertain each vector is. */
#include "text/table.h"

#include <stdio.h>

static const char SETTING[] = "UncertaintyColumns";

/* A name is one of these before or after a component's. An expanded uncertainty is no standard deviation. */
static const char *const stems[] = {"uncertainty", "standarduncertainty", "stduncertainty", "stdunc", "unc"};
/* In order of preference, since DaVis has "Uncertainty V" for the magnitude beside "Uncertainty Vx". The last
 * are one column for all components. */
static const char *const components[][3] = {{"vx", "vy", "vz"},       {"u", "v", "w"},    {"x", "y", "z"},
                                            {"velx", "vely", "velz"}, {"dx", "dy", "dz"}, {"", "", ""},
                                            {"v", "v", "v"}};

/* To m/s; NaN if the column has a unit of its own that cannot be converted. */
static double scale_of(const sve_table *table, const sve_column *column, int c)
{
  const sve_column *velocity = table->of[SVE_U + c];
  sve_unit unit;
  if (!sve_read_unit(column->name.unit, &unit))
    return NAN;
  const sve_span theirs = velocity->name.unit.n > 0 ? velocity->name.unit : table->velocity_unit;
  if (!sve_states_unit(column->name.unit) || sve_span_same(column->name.unit, theirs))
    return fabs(table->scales[SVE_U + c]);
  const double given_pixel = sve_settings_number(table->settings, "PixelSize"),
               given_gap = sve_settings_number(table->settings, "PulseGap");
  const double metres = !unit.pixels ? unit.metres : given_pixel > 0 ? given_pixel : table->pixel_size[c];
  const double seconds = unit.seconds > 0 ? unit.seconds : given_gap > 0 ? given_gap : table->pulse_gap;
  return metres > 0 && seconds > 0 ? metres / seconds : NAN;
}

static sve_column *find_component(const sve_table *table, const char *component, int c)
{
  for (size_t k = 0; k < sizeof stems / sizeof *stems; ++k) {
    char names[sizeof table->columns->name.quantity];
    snprintf(names, sizeof names, "%s%s %s%s", stems[k], component, component, stems[k]);
    SVE_EACH_COLUMN (column, table)
      if (column->filled && name_is(&column->name, names) && !isnan(scale_of(table, column, c)))
        return column;
  }
  return NULL;
}

static void find_by_name(const sve_table *table, sve_column *found[3])
{
  for (size_t k = 0; k < sizeof components / sizeof *components && !(found[0] && found[1]); ++k)
    for (int c = 0; c < 3; ++c)
      found[c] = table->of[SVE_U + c] ? find_component(table, components[k][c], c) : NULL;
}

static sve_status find_chosen(sve_table *table, sve_span choice, sve_column *found[3])
{
  int n = 0;
  for (; n < 3 && choice.n > 0; ++n) {
    const sve_span name = span_until(choice, sve_span_find_any(choice, ","));
    choice = span_from(choice, name.n + 1);
    SVE_TRY(sve_find_column(table, SETTING, span_trim(name, " \t"), &found[n]));
  }
  if (choice.n > 0)
    return SVE_REFUSE(table, "%s names more than three columns. Give one, or one for each component.",
                      SETTING);
  for (int c = 0; c < 3; ++c) {
    found[c] = n == 1 ? found[0] : found[c];
    if (found[c] && table->of[SVE_U + c] && isnan(scale_of(table, found[c], c)))
      return SVE_REFUSE(table,
                        "The unit of %s cannot be converted to m/s. Set PixelSize and PulseGap, or other %s.",
                        sve_describe_column(table, found[c]).text, SETTING);
  }
  return SVE_OK;
}

sve_status sve_read_uncertainty(sve_table *table)
{
  sve_column *found[3] = {0};
  const sve_span choice = sve_column_choice(table, SETTING);
  if (choice.n > 0)
    SVE_TRY(find_chosen(table, choice, found));
  else
    find_by_name(table, found);
  if (!found[0] || !found[1])
    return SVE_OK;
  table->uncertainty = SVE_TAKE(&table->pool, 3 * (int64_t)table->n_rows, double);
  SVE_TRY(sve_pool_check(table->context, &table->pool));
  for (int c = 0; c < 3; ++c) {
    const double scale = found[c] && table->of[SVE_U + c] ? scale_of(table, found[c], c) : 0;
    for (int64_t row = 0; row < table->n_rows && found[c]; ++row)
      table->uncertainty[3 * row + c] = scale * found[c]->values[row];
  }
  return SVE_OK;
}
