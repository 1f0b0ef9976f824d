/* The table of pressure drops and flow rates. */
#include "series/derived/derived.h"
#include "series/round/round.h"

#include <stdio.h>

sve_status sve_measure_flow(sve_call *call, sve_call *table_call, int64_t index, const sve_sections *sections,
                            sve_drop_row *row)
{
  const double *velocity;
  const bool at_openings =
      sve_number(call, "Between") == SVE_BETWEEN_OPENINGS; /* These move with the mesh. */
  SVE_TRY((at_openings ? sve_get_relative_velocity : sve_get_velocity)(call, index, index, &velocity));
  SVE_TRY(sve_true_volume(call, sections->domain, &row->volume));
  double *rates = SVE_TAKE(&table_call->pool, sections->count, double);
  SVE_TRY(sve_call_check(table_call));
  for (int k = 0; k < sections->count; ++k)
    if (sections->places[k])
      SVE_TRY(sve_true_flow_rate(call, sections->domain, sections->places[k], velocity, &rates[k]));
    else
      rates[k] = NAN;
  /* An opening's flow counts outwards, but flow along the first plane's normal already enters. */
  rates[0] *= at_openings ? -1 : 1;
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

enum { NAME_SIZE = 40, OTHER_COLUMNS = 5 };

/* Room for all columns at once: there may be thousands, and sve_data_add_array() copies their list. */
typedef struct {
  sve_data *table;
  sve_array *arrays;
  char (*names)[NAME_SIZE];
  double *values;
} columns;

/* With `number` after the name, unless that is 0. */
static double *next_column(columns *all, const char *name, int number)
{
  const int k = all->table->n_arrays++;
  double *values = all->values + k * all->table->geometry.n_points;
  snprintf(all->names[k], NAME_SIZE, number ? "%s_%d" : "%s", name, number);
  all->arrays[k] = (sve_array){.name = all->names[k], .components = 1, .values = values};
  return values;
}

/* Entry k of a group, plus `deviations` times its deviation. */
static void fill(int64_t n, const sve_drop_row *rows, group g, int k, int deviations, double *values)
{
  for (int64_t i = 0; i < n; ++i)
    values[i] = entry(&rows[i], g, k) + (deviations ? deviations * entry(&rows[i], DEVIATIONS, k) : 0);
}

/* Good scans balance to about a tenth. The coarsest pipes of the accuracy benchmark stay under that too. */
static const double MOST_IMBALANCE = 0.15;

/* Walls that move may store the difference, so the better of the balances with and without dV/dt counts. */
static sve_status check_balance(sve_call *call, const sve_drop_row *rows)
{
  const int64_t n = call->series->source.n_frames;
  const double *t = call->series->seconds;
  double flow = 0, lost = 0, lost_beyond_storage = 0;
  for (int64_t i = 0; i < n; ++i) {
    double net = 0, gross = 0;
    for (int k = 0; k < rows[i].flow_rates.count; ++k) {
      const double rate = isnan(rows[i].flow_rates.values[k]) ? 0 : rows[i].flow_rates.values[k];
      net += k == 0 ? rate : -rate;
      gross += fabs(rate);
    }
    const int64_t before = i - (i > 0), after = i + (i + 1 < n);
    const double stored = n > 1 ? (rows[after].volume - rows[before].volume) / (t[after] - t[before]) : 0;
    flow += pow((gross + fabs(net)) / 2, 2); /* The greater of all that enters and all that leaves. */
    lost += net * net;
    lost_beyond_storage += (net - stored) * (net - stored);
  }
  const double imbalance = sqrt(fmin(lost, lost_beyond_storage) / flow);
  if (!(imbalance > MOST_IMBALANCE))
    return SVE_OK;
  return sve_warn(
      call->context, "flow balance", SVE_NO_FRAME,
      "Inflow and outflow differ by %.0f%% (root mean square), so flow is lost or gained, and the drops are "
      "in "
      "doubt. Look for a branch that the Mask or the openings miss, a Mask that cuts into the vessel, a "
      "phase offset or aliasing, and in planar data for flow through the plane.",
      100 * imbalance);
}

sve_status sve_write_drops(sve_call *call, const sve_drop_row *rows, sve_data *table)
{
  static const char *const names[N_GROUPS] = {"PressureDrop", "PressureDropUncertainty", "FlowRate"};
  const int64_t n = call->series->source.n_frames;
  int widths[N_GROUPS] = {0};
  for (int64_t i = 0; i < n; ++i)
    for (group g = 0; g < N_GROUPS; ++g)
      widths[g] = run_of(&rows[i], g).count > widths[g] ? run_of(&rows[i], g).count : widths[g];
  const int64_t most = (int64_t)OTHER_COLUMNS + widths[DROPS] + widths[DEVIATIONS] + widths[FLOW_RATES];
  columns all = {table, sve_data_take(call->context, table, most, sizeof *all.arrays),
                 sve_data_take(call->context, table, most, sizeof *all.names),
                 sve_data_take(call->context, table, most * n, sizeof *all.values)};
  if (!all.arrays || !all.names || !all.values)
    return SVE_ERR_MEMORY;
  table->geometry = (sve_geometry){.kind = SVE_TABLE, .n_points = n};
  table->arrays = all.arrays;
  double *times = next_column(&all, "Time", 0);
  for (int64_t i = 0; i < n; ++i)
    times[i] = sve_series_time(call->series, i);
  fill(n, rows, DROPS, 1, 0, next_column(&all, names[DROPS], 0));
  if (widths[DEVIATIONS] > 0) {
    fill(n, rows, DEVIATIONS, 1, 0, next_column(&all, names[DEVIATIONS], 0));
    fill(n, rows, DROPS, 1, -1, next_column(&all, "PressureDropLower", 0));
    fill(n, rows, DROPS, 1, 1, next_column(&all, "PressureDropUpper", 0));
  }
  for (group g = 0; g < N_GROUPS; ++g)
    for (int k = 0; k < widths[g]; ++k)
      fill(n, rows, g, k, 0, next_column(&all, names[g], k + 1));
  return sve_number(call, "Between") == SVE_BETWEEN_OPENINGS ? check_balance(call, rows) : SVE_OK;
}
