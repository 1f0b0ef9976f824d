/* The tables of VesselSections, in the units of the clinic. */
#include "series/vessel/vessel.h"

#include <sve/units.h>
#include <sve/vessel.h>

/* The simplified Bernoulli drop is this many mmHg for each (m/s)^2 of the peak speed. */
static const double BERNOULLI = 4;

typedef struct {
  const char *name; /* NULL for a plain number. */
  double size;      /* In SI. */
} unit;

static const unit NONE = {NULL, 1}, MM = {"mm", 1e-3}, SPEED = {"m/s", 1}, PASCAL = {"Pa", 1};

/* Columns are made as their first values are put. After a failure nothing more is. */
typedef struct {
  sve_call *call;
  const sve_vessel *vessel;
  const sve_vessel_measures *measures;
  int64_t n_frames;
  unit area, volume, flow, energy, power, pressure;
  sve_data *table;
  int64_t row;
  int column;
  sve_status status;
} writer;

static void start_row(writer *w, sve_data *table, int64_t n_rows, int64_t row)
{
  table->geometry = (sve_geometry){.kind = SVE_TABLE, .n_points = n_rows};
  w->table = table;
  w->row = row;
  w->column = 0;
}

/* The row's next value, from SI. The column is "SECTION NAME [UNIT]", or without a section "NAME [UNIT]". */
static void put_for(writer *w, const char *section, const char *name, unit in, double value)
{
  if (w->status == SVE_OK && w->row == 0) {
    char title[SVE_MESSAGE_SIZE] = "";
    sve_append(title, sizeof title, "%s%s%s", section, *section ? " " : "", name);
    if (in.name)
      sve_append(title, sizeof title, " [%s]", in.name);
    if (!sve_data_add_array(w->call->context, w->table, (sve_array){.name = title, .components = 1}))
      w->status = SVE_ERR_MEMORY;
    else if (w->table->n_arrays <= w->column)
      w->status = sve_fail(w->call->context, SVE_ERR_INPUT,
                           "Two columns would be called '%s'. Rename a section.", title);
  }
  if (w->status == SVE_OK)
    ((double *)w->table->arrays[w->column++].values)[w->row] = value / in.size;
}

static void put(writer *w, const char *name, unit in, double value)
{
  put_for(w, "", name, in, value);
}

static double bernoulli(double speed)
{
  return BERNOULLI * speed * speed * sve_unit_size(SVE_PRESSURE, "mmHg");
}

static void put_time(writer *w, int64_t index)
{
  put(w, "Time", (unit){"s", 1}, w->call->series->seconds[index]);
}

static void put_frame(writer *w, int64_t i)
{
  const sve_vessel_measures *m = w->measures;
  put_time(w, i);
  for (int s = 0; s < w->vessel->n_sections; ++s) {
    const char *name = w->vessel->names[s];
    const sve_section_curves *c = &m->sections[s];
    put_for(w, name, "flow", w->flow, c->flow[i]);
    if (m->has_pressure)
      put_for(w, name, "pressure", w->pressure, c->pressure[i]);
    if (m->has_pressure && s > 0)
      put_for(w, name, "drop", w->pressure, c->drop[i]);
    if (m->has_deviations && s > 0)
      put_for(w, name, "drop uncertainty", w->pressure, c->deviation[i]);
    put_for(w, name, "peak speed", SPEED, c->speed[i]);
    put_for(w, name, "Bernoulli drop", w->pressure, bernoulli(c->speed[i]));
    if (m->n_sectors > 0)
      put_for(w, name, "wall shear", PASCAL, c->shear[i]);
  }
  put(w, "Kinetic energy", w->energy, m->energy[i]);
  put(w, "Viscous loss", w->power, m->loss[i]);
  for (int s = 0; s < w->vessel->n_sections; ++s)
    for (int k = 0; k < m->n_sectors; ++k) {
      char name[32] = "";
      sve_append(name, sizeof name, "wall shear %d", k + 1);
      put_for(w, w->vessel->names[s], name, PASCAL, m->sections[s].sector_shears[k][i]);
    }
}

static double peak(const writer *w, const double *curve)
{
  double most = NAN;
  for (int64_t i = 0; i < w->n_frames; ++i)
    most = fmax(most, curve[i]);
  return most;
}

static void put_volumes(writer *w, const double *flow)
{
  const double *t = w->call->series->seconds, steps = (double)(w->n_frames - 1);
  const double duration =
      steps > 0 ? (t[w->n_frames - 1] - t[0]) * (1 + sve_number(w->call, "Periodic") / steps) : NAN;
  double forward = 0, backward = 0;
  for (int64_t i = 0; i < w->n_frames; ++i) {
    forward += w->vessel->shares[i] * (fabs(flow[i]) + flow[i]) / 2;
    backward += w->vessel->shares[i] * (fabs(flow[i]) - flow[i]) / 2;
  }
  put(w, "Net volume", w->volume, (forward - backward) * duration);
  put(w, "Forward volume", w->volume, forward * duration);
  put(w, "Backward volume", w->volume, backward * duration);
  put(w, "Regurgitant fraction", NONE, forward > 0 ? backward / forward : NAN);
  put(w, "Mean flow", w->flow, forward - backward);
  put(w, "Peak flow", w->flow, peak(w, flow));
}

static void put_section(writer *w, int s)
{
  const sve_vessel *vessel = w->vessel;
  const sve_station *at = &vessel->sections[s];
  const sve_section_curves *c = &w->measures->sections[s];
  const int d = vessel->domain->dimension;
  const double area = sve_time_mean(w->call, vessel, c->area);
  put(w, "Section", NONE, s + 1);
  put(w, "Branch", NONE, at->branch + 1);
  put(w, "Distance", MM, at->along);
  put(w, "Area", w->area, area);
  put(w, "Diameter", MM, 2 * sve_cut_radius(&(sve_cut){.area = area}, d));
  put_volumes(w, c->flow);
  put(w, "Peak speed", SPEED, peak(w, c->speed));
  if (w->measures->has_pressure) {
    put(w, "Mean pressure", w->pressure, sve_time_mean(w->call, vessel, c->pressure));
    put(w, "Peak drop", w->pressure, peak(w, c->drop));
  }
  put(w, "Peak Bernoulli drop", w->pressure, bernoulli(peak(w, c->speed)));
  if (w->measures->n_sectors > 0)
    put(w, "Mean wall shear", PASCAL, sve_time_mean(w->call, vessel, c->shear));
  put(w, "Flow imbalance", NONE, w->measures->imbalances[at->branch]);
  const vec3 x = sve_position_to_world(vessel->domain, at->x);
  const vec3 normal = sve_vector_to_world(vessel->domain, at->tangent);
  static const char *const axes[] = {"X", "Y", "Z"};
  for (int j = 0; j < 3; ++j)
    put(w, axes[j], MM, x.at[j] * w->call->series->unit.length);
  for (int j = 0; j < 3; ++j)
    put_for(w, "Normal", axes[j], NONE, normal.at[j]);
}

static void put_station(writer *w, int64_t i, int k)
{
  const sve_vessel *vessel = w->vessel;
  const sve_station *at = &vessel->line.stations[k];
  const int64_t first = i * sve_cut_count(vessel);
  put_time(w, i);
  put(w, "Branch", NONE, at->branch + 1);
  put(w, "Main path", NONE, vessel->on_main_path[at->branch]);
  put(w, "Distance", MM, at->along);
  if (w->measures->has_pressure)
    put(w, "Pressure", w->pressure, w->measures->pressures[first + k]);
  put(w, "Flow", w->flow, vessel->clear[k] ? w->measures->flows[first + k] : NAN);
}

static sve_status write_tables(sve_call *call, const sve_vessel *vessel, const sve_vessel_measures *measures,
                               sve_data *curves, sve_data *summary, sve_data *profile)
{
  const bool solid = vessel->domain->dimension == 3; /* In 2D, all is for each metre of depth. */
  const int64_t n = call->series->source.n_frames, n_stations = vessel->line.n_stations;
  writer w = {
      .call = call,
      .vessel = vessel,
      .measures = measures,
      .n_frames = n,
      .area = {solid ? "mm^2" : "mm^2/m", 1e-6},
      .volume = {solid ? "mL" : "mL/m", 1e-6},
      .flow = {solid ? "mL/s" : "mL/s/m", 1e-6},
      .energy = {solid ? "mJ" : "mJ/m", 1e-3},
      .power = {solid ? "mW" : "mW/m", 1e-3},
      .pressure = {sve_settings_text(call->series->settings, "PressureUnit"), call->series->unit.pressure}};
  for (int64_t i = 0; curves && i < n; ++i) {
    start_row(&w, curves, n, i);
    put_frame(&w, i);
  }
  for (int64_t row = 0; profile && row < n * n_stations; ++row) {
    start_row(&w, profile, n * n_stations, row);
    put_station(&w, row / n_stations, (int)(row % n_stations));
  }
  for (int s = 0; summary && s < vessel->n_sections; ++s) {
    start_row(&w, summary, vessel->n_sections, s);
    put_section(&w, s);
  }
  if (!summary || w.status != SVE_OK)
    return w.status;
  double worst = NAN;
  for (int b = 0; b < vessel->line.n_branches; ++b)
    worst = fmax(worst, measures->imbalances[b]);
  SVE_TRY(sve_note_number(call->context, summary, "FlowImbalance", worst));
  return sve_data_add_note(call->context, summary,
                           (sve_note){"Section", vessel->n_sections, .texts = vessel->names});
}

sve_status sve_series_vessel_sections(sve_context *context, sve_series *series, const sve_settings *settings,
                                      sve_data *curves, sve_data *summary, sve_data *planes,
                                      sve_data *profile)
{
  SVE_REQUIRE(curves || summary || planes || profile);
  sve_data *const results[] = {curves, summary, planes, profile};
  sve_call call;
  SVE_TRY(sve_begin_derived(context, series, "VesselSections", settings, 0, results, &call));
  sve_vessel vessel = {0};
  sve_vessel_measures measures;
  sve_status status = sve_trace_vessel(&call, &vessel);
  status = status == SVE_OK ? sve_place_sections(&call, &vessel) : status;
  status = status == SVE_OK ? sve_measure_vessel(&call, &vessel, &measures) : status;
  status = status == SVE_OK ? write_tables(&call, &vessel, &measures, curves, summary, profile) : status;
  status = status == SVE_OK && planes ? sve_write_planes(&call, &vessel, &measures, planes) : status;
  sve_release_vessel(&vessel);
  for (int k = 0; status != SVE_OK && k < 4; ++k)
    if (results[k])
      sve_data_release(results[k]);
  return sve_call_end(&call, status);
}
