/* Turns solutions into the arrays that the user sees. */
#include "series/estimation.h"
#include "series/noise/noise.h"
#include "series/points/points.h"
#include "series/round/round.h"
#include "series/stream.h"

#include <string.h>

typedef enum {
  PRESSURE,
  STRESS,
  VISCOUS_STRESS,
  CORRECTION,
  CORRECTED,
  DIVERGENCE,
  COEFFICIENT,
  UNCERTAINTY,
  SAMPLES,
  N_KINDS
} kind;

static const struct {
  const char *name;
  sve_quantity quantity;
  int components;
  bool follows_pressure; /* It means nothing beside another pressure. */
} kinds[N_KINDS] = {
    {"RecoveredPressure", SVE_SCALARS, 1, true},   {"RecoveredStress", SVE_TENSOR, 9, true},
    {"ViscousStress", SVE_TENSOR, 6, false},       {"Correction", SVE_VECTOR, 3, false},
    {"CorrectedVelocity", SVE_VECTOR, 3, false},   {"Divergence", SVE_SCALARS, 1, false},
    {"PressureCoefficient", SVE_SCALARS, 1, true}, {"PressureUncertainty", SVE_SCALARS, 1, true},
    {"PressureNoiseSamples", SVE_SCALARS, 0, true}};

static kind kind_of(const char *name)
{
  kind k = 0;
  while (k < N_KINDS && !(name && strcmp(kinds[k].name, name) == 0))
    ++k;
  return k;
}

bool sve_series_outdates(const char *name)
{
  return kind_of(name) < N_KINDS && kinds[kind_of(name)].follows_pressure;
}

static bool is_given(const sve_series *series, kind k, sve_location location)
{
  if (k >= N_KINDS || (unsigned)location > SVE_AT_CELLS || !sve_is_estimator(series) || !series->ready)
    return false;
  if (series->scattered && location == SVE_AT_CELLS && !sve_gives_grid(series))
    return false;
  if (k == COEFFICIENT)
    return sve_settings_number(series->settings, "Reference") == SVE_BERNOULLI;
  if (k < UNCERTAINTY)
    return k == PRESSURE || sve_recovers_stress(series);
  return sve_wants_error_bars(series->settings) && (k != SAMPLES || location == series->location);
}

bool sve_series_describe_result(const sve_series *series, int index, sve_array *result)
{
  for (int slot = 0; result && slot < 2 * N_KINDS; ++slot) {
    const kind k = slot / 2;
    if (!is_given(series, k, slot % 2) || index-- != 0)
      continue;
    *result =
        (sve_array){.name = kinds[k].name,
                    .location = slot % 2,
                    .components = k == SAMPLES ? (int)sve_settings_number(series->settings, "NoiseSamples")
                                               : kinds[k].components,
                    .type = k == SAMPLES ? SVE_FLOAT32 : SVE_FLOAT64,
                    .role = k == PRESSURE ? SVE_ACTIVE_SCALARS : SVE_NO_ROLE};
    return true;
  }
  return false;
}

/* A term on the mesh. The latest is kept, since it is mostly wanted on both the user's points and cells. */
typedef struct {
  sve_shared shared;
  double *values[2];
} term_values;

static sve_status get_term(sve_call *call, const sve_solution *solution, sve_term term,
                           sve_import_source *source)
{
  const sve_domain *domain = solution->layout->domain;
  const int d = domain->dimension, width = term == SVE_TERM_VISCOUS_STRESS ? d * d
                                           : term == SVE_TERM_VELOCITY     ? d
                                                                           : 1;
  const uint64_t key = (uintptr_t)solution + term; /* Whatever solves a frame drops what is kept. */
  term_values *kept = sve_series_kept(call->series, SVE_KEPT_TERM, key);
  if (!kept) {
    if (!(kept = sve_call_create(call, sizeof *kept, NULL)))
      return SVE_ERR_MEMORY;
    kept->shared.pool.spare = &call->series->spare;
    for (sve_location at = SVE_AT_POINTS; at <= SVE_AT_CELLS; ++at) {
      const int64_t count = width * sve_solved_count(domain, at);
      double *values = kept->values[at] = SVE_TAKE(&kept->shared.pool, count, double);
      SVE_TRY(sve_pool_check(call->context, &kept->shared.pool));
      if (count > 0)
        sve_terms_get(solution->terms, term, at, values);
      const double *z = (at == SVE_AT_CELLS ? solution->result.cells : solution->result.points).correction;
      for (int64_t i = 0; term == SVE_TERM_VELOCITY && i < count; ++i)
        values[i] += z[i];
    }
    sve_series_keep(call->series, SVE_KEPT_TERM, key, kept);
  }
  *source = (sve_import_source){.values = {kept->values[0], kept->values[1]}};
  return SVE_OK;
}

static sve_status write_result(sve_call *call, int64_t index, kind k, sve_location location, void *values)
{
  sve_solution *solution;
  SVE_TRY(sve_get_solution(call, index, &solution));
  const sve_series *series = call->series;
  const sve_domain *domain = solution->layout->domain;
  const sve_field *velocity = &solution->frame->velocity;
  if (k == PRESSURE)
    return sve_scatter_pressure(call, solution, location, values);
  if (k == COEFFICIENT)
    return sve_scatter_coefficient(call, solution, location, values);
  if (k >= UNCERTAINTY) {
    const sve_array *array = sve_data_array(&solution->extras, kinds[k].name, location);
    if (!array)
      return sve_fail(call->context, SVE_ERR_INPUT,
                      "The velocity lies on points in some frames and on cells in others. Put it on one.");
    memcpy(values, array->values,
           domain->counts[location] * array->components * sve_number_size(array->type));
    return SVE_OK;
  }
  /* The scatter of u + z would lose a stereo measurement's third component, so z is added to the data. */
  const bool on_data = k == CORRECTED && location == velocity->location && !sve_projection_key(series);
  const sve_fields *points = &solution->result.points, *cells = &solution->result.cells;
  sve_import_source source = {.values = {points->correction, cells->correction}};
  if (k == STRESS)
    source = (sve_import_source){{points->stress, cells->stress}, {points->pressure, cells->pressure}, -1};
  else if (k != CORRECTION && (!on_data || solution->filtered))
    SVE_TRY(get_term(call, solution,
                     k == VISCOUS_STRESS ? SVE_TERM_VISCOUS_STRESS
                     : k == CORRECTED    ? SVE_TERM_VELOCITY
                                         : SVE_TERM_DIVERGENCE,
                     &source));
  const double units[] = {
      [SVE_SCALARS] = 1, [SVE_VECTOR] = series->unit.speed, [SVE_TENSOR] = series->unit.pressure};
  const sve_import_format format = {kinds[k].quantity, kinds[k].components, 1 / units[kinds[k].quantity]};
  SVE_TRY(sve_import_scatter(call->context, domain->import, &format, &source, location, values));
  if (kinds[k].quantity == SVE_TENSOR)
    return sve_add_across_stress(call, solution, k == STRESS, location, values);
  const vec3 normal = domain->dimension == 2 ? sve_domain_axis(domain, 2) : (vec3){{0}};
  for (int64_t i = 0; on_data && i < velocity->count; ++i) {
    const vec3 u = vec3_load(velocity->components, velocity->values, i);
    const vec3 lacking = solution->filtered ? vec3_scale(vec3_dot(u, normal), normal) : u;
    vec3_store(3, vec3_add(vec3_load(3, values, i), 1, lacking), values, i);
  }
  return SVE_OK;
}

sve_status sve_series_result(sve_context *context, sve_series *series, int64_t frame, const char *name,
                             sve_location location, void *values)
{
  sve_call call;
  SVE_TRY(sve_call_begin(context, series, frame, values, &call));
  if (!is_given(series, kind_of(name), location))
    return sve_fail(context, SVE_ERR_INPUT,
                    "With these settings %s has no result '%s' there. Choose one that it describes.",
                    sve_settings_tool(series->settings), name ? name : "");
  if (series->scattered)
    return sve_call_end(&call, sve_point_result(&call, frame, name, location, values));
  return sve_call_end(&call, write_result(&call, frame, kind_of(name), location, values));
}

static sve_status add_notes(sve_call *call, int64_t index, sve_data *notes)
{
  sve_solution *solution;
  SVE_TRY(sve_get_solution(call, index, &solution));
  SVE_TRY(sve_settings_record(call->context, call->series->settings, notes));
  for (int k = 0; k < solution->extras.n_notes; ++k)
    SVE_TRY(sve_data_add_note(call->context, notes, solution->extras.notes[k]));
  return SVE_OK;
}

sve_status sve_series_notes(sve_context *context, sve_series *series, int64_t frame, sve_data *notes)
{
  sve_call call;
  SVE_TRY(sve_call_begin(context, series, frame, notes, &call));
  return sve_call_end(&call, (series->scattered ? sve_point_notes : add_notes)(&call, frame, notes));
}

sve_status sve_series_geometry(sve_context *context, sve_series *series, int64_t index,
                               sve_geometry *geometry)
{
  sve_call call;
  sve_series_frame *frame = NULL;
  SVE_TRY(sve_call_begin(context, series, index, geometry, &call));
  sve_status status = sve_gives_grid(series) ? sve_go_to_grid(&call, index) : SVE_OK;
  if (status == SVE_OK)
    status = sve_get_frame(&call, index, &frame);
  if (status == SVE_OK)
    *geometry = frame->data.geometry;
  return sve_call_end(&call, status);
}
