/* The table of pressure drops and flow rates. */
#include "series/derived/derived.h"

#include <stdio.h>

sve_status sve_measure_flow(sve_call *call, sve_call *table_call, int64_t index, const sve_sections *sections,
                            sve_drop_row *row)
{
  const double *velocity;
  SVE_TRY(sve_get_velocity(call, index, index, &velocity));
  double *rates = SVE_TAKE(&table_call->pool, sections->count, double);
  SVE_TRY(sve_call_check(table_call));
  for (int k = 0; k < sections->count; ++k)
    rates[k] = sections->places[k]
                   ? sve_section_flow_rate(sections->places[k], sections->domain->location, velocity)
                   : NAN;
  /* An opening's flow counts outwards, but flow along the first plane's normal already enters. */
  rates[0] *= sve_number(call, "Between") == SVE_BETWEEN_OPENINGS ? -1 : 1;
  row->flow_rates = (sve_run){sections->count, rates};
  return SVE_OK;
}

typedef enum { DROPS, DEVIATIONS, FLOW_RATES, N_GROUPS } group;

static sve_run run_of(const sve_drop_row *row, group g)
{
  return g == DROPS ? row->drops : g == DEVIATIONS ? row->deviations : row->flow_rates;
}

static double entry(const sve_drop_row *row, group g, int k)
{
  return k < run_of(row, g).count ? run_of(row, g).values[k] : NAN;
}

/* Entry k of a group, plus `deviations` times its deviation. */
static sve_status add_column(sve_call *call, const sve_drop_row *rows, const char *name, group g, int k,
                             int deviations, sve_data *table)
{
  double *values = sve_data_add_array(call->context, table, (sve_array){.name = name, .components = 1});
  for (int64_t i = 0; values && i < table->geometry.n_points; ++i)
    values[i] = entry(&rows[i], g, k) + (deviations ? deviations * entry(&rows[i], DEVIATIONS, k) : 0);
  return values ? SVE_OK : SVE_ERR_MEMORY;
}

sve_status sve_write_drops(sve_call *call, const sve_drop_row *rows, sve_data *table)
{
  static const char *const names[N_GROUPS] = {"PressureDrop", "PressureDropUncertainty", "FlowRate"};
  table->geometry = (sve_geometry){.kind = SVE_TABLE, .n_points = call->series->source.n_frames};
  double *times = sve_data_add_array(call->context, table, (sve_array){.name = "Time", .components = 1});
  if (!times)
    return SVE_ERR_MEMORY;
  int widths[N_GROUPS] = {0};
  for (int64_t i = 0; i < table->geometry.n_points; ++i) {
    times[i] = sve_series_time(call->series, i);
    for (group g = 0; g < N_GROUPS; ++g)
      widths[g] = run_of(&rows[i], g).count > widths[g] ? run_of(&rows[i], g).count : widths[g];
  }
  SVE_TRY(add_column(call, rows, names[DROPS], DROPS, 1, 0, table));
  if (widths[DEVIATIONS] > 0) {
    SVE_TRY(add_column(call, rows, names[DEVIATIONS], DEVIATIONS, 1, 0, table));
    SVE_TRY(add_column(call, rows, "PressureDropLower", DROPS, 1, -1, table));
    SVE_TRY(add_column(call, rows, "PressureDropUpper", DROPS, 1, 1, table));
  }
  for (group g = 0; g < N_GROUPS; ++g)
    for (int k = 0; k < widths[g]; ++k) {
      char name[64];
      snprintf(name, sizeof name, "%s_%d", names[g], k + 1);
      SVE_TRY(add_column(call, rows, name, g, k, 0, table));
    }
  return SVE_OK;
}
