/* Turns solutions into the values that the user sees. */
#include "flow/terms.h"
#include "series/estimation.h"
#include "series/points/points.h"
#include "series/results.h"
#include "series/round/round.h"
#include "series/stream.h"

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
    const int64_t counts[2] = {width * sve_solved_count(domain, SVE_AT_POINTS),
                               width * sve_solved_count(domain, SVE_AT_CELLS)};
    const bool held = term == SVE_TERM_VISCOUS_STRESS;
    double *points = kept->values[SVE_AT_POINTS] =
        SVE_ROOM(&kept->shared.pool, counts[SVE_AT_POINTS], double);
    double *cells = kept->values[SVE_AT_CELLS] =
        held ? solution->terms->viscous_stress : SVE_ROOM(&kept->shared.pool, counts[SVE_AT_CELLS], double);
    SVE_TRY(sve_pool_check(call->context, &kept->shared.pool));
    if (!held)
      sve_terms_get(solution->terms, term, SVE_AT_CELLS, cells);
    if (counts[SVE_AT_POINTS] > 0 && term == SVE_TERM_VELOCITY)
      sve_terms_get(solution->terms, term, SVE_AT_POINTS, points);
    else if (counts[SVE_AT_POINTS] > 0)
      sve_recover(&solution->flow->recovery, width, cells, points);
    for (sve_location at = SVE_AT_POINTS; term == SVE_TERM_VELOCITY && at <= SVE_AT_CELLS; ++at) {
      const double *z = (at == SVE_AT_CELLS ? solution->result.cells : solution->result.points).correction;
#pragma omp parallel for simd if (parallel : counts[at] > SVE_PARALLEL_GRAIN)
      for (int64_t i = 0; i < counts[at]; ++i)
        kept->values[at][i] += z[i];
    }
    sve_series_keep(call->series, SVE_KEPT_TERM, key, kept);
  }
  *source = (sve_import_source){.values = {kept->values[0], kept->values[1]}};
  return SVE_OK;
}

/* The scatter of u + z would lose a stereo measurement's third component, so z is added to the data. */
static void add_measured(const sve_solution *solution, sve_selection on, double *values)
{
  const sve_domain *domain = solution->layout->domain;
  const sve_series_frame *frame = solution->frame;
  const vec3 normal = domain->dimension == 2 ? sve_domain_axis(domain, 2) : (vec3){{0}};
  int64_t place = 0;
#pragma omp parallel for schedule(static) firstprivate(place) if (on.count > SVE_PARALLEL_GRAIN)
  for (int64_t k = 0; k < on.count; ++k) {
    const int64_t entry = sve_selected(on, k);
    place = frame->held.entries ? sve_place_in(frame->held, place, entry) : entry;
    const bool is_held = place < frame->held.count && sve_selected(frame->held, place) == entry;
    const vec3 u =
        is_held ? vec3_load(frame->velocity.components, frame->packed, place++) : (vec3){{NAN, NAN, NAN}};
    const vec3 lacking = solution->filtered ? vec3_scale(vec3_dot(u, normal), normal) : u;
    vec3_store(3, vec3_add(vec3_load(3, values, k), 1, lacking), values, k);
  }
}

static sve_status evaluate(sve_call *call, const sve_solution *solution, sve_result_kind k,
                           const sve_array *result, sve_selection on, double *values)
{
  const sve_series *series = call->series;
  const sve_location location = result->location;
  if (k == SVE_RESULT_PRESSURE || k == SVE_RESULT_COEFFICIENT) {
    SVE_TRY(sve_scatter_pressure(call, solution, location, on, series->unit.pressure, values));
    if (k == SVE_RESULT_COEFFICIENT)
      sve_pressure_to_coefficient(call, solution, on.count, values);
    return SVE_OK;
  }
  const bool on_data = k == SVE_RESULT_CORRECTED && location == solution->frame->velocity.location &&
                       !sve_projection_key(series);
  const sve_fields *points = &solution->result.points, *cells = &solution->result.cells;
  sve_import_source source = {.values = {points->correction, cells->correction}};
  if (k == SVE_RESULT_STRESS)
    source = (sve_import_source){{points->stress, cells->stress}, {points->pressure, cells->pressure}, -1};
  else if (k != SVE_RESULT_CORRECTION && (!on_data || solution->filtered))
    SVE_TRY(get_term(call, solution,
                     k == SVE_RESULT_VISCOUS_STRESS ? SVE_TERM_VISCOUS_STRESS
                     : k == SVE_RESULT_CORRECTED    ? SVE_TERM_VELOCITY
                                                    : SVE_TERM_DIVERGENCE,
                     &source));
  const int n = result->components;
  const sve_import_format format = n == 1   ? (sve_import_format){SVE_SCALARS, n, 1}
                                   : n == 3 ? (sve_import_format){SVE_VECTOR, n, 1 / series->unit.speed}
                                            : (sve_import_format){SVE_TENSOR, n, 1 / series->unit.pressure};
  SVE_TRY(sve_import_scatter_some(call->context, solution->layout->domain->import, &format, &source, location,
                                  on, values));
  if (format.quantity == SVE_TENSOR)
    return sve_add_across_stress(call, solution, k == SVE_RESULT_STRESS, location, on, values);
  if (on_data)
    add_measured(solution, on, values);
  return SVE_OK;
}

sve_status sve_write_result(sve_call *call, int64_t index, sve_result_kind k, sve_location location,
                            sve_values to)
{
  sve_series *series = call->series;
  sve_array result = {0};
  sve_offers_result(series, k, location, &result);
  if (series->scattered)
    return sve_point_result(call, index, k, result.components, to);
  sve_solution *solution;
  series->asked |= 1U << k;
  SVE_TRY(sve_get_solution(call, index, &solution));
  const sve_domain *domain = solution->layout->domain;
  sve_values from = {domain->reached[location], SVE_FLOAT64, NULL};
  to.on.count = to.on.count == SVE_ALL_ENTRIES ? domain->counts[location] : to.on.count;
  if (k >= SVE_RESULT_UNCERTAINTY) {
    const bool samples = k == SVE_RESULT_SAMPLES;
    from.type = samples ? SVE_FLOAT32 : SVE_FLOAT64;
    if (!(from.values =
              samples ? (void *)solution->noise.samples[location] : solution->noise.deviation[location]))
      return sve_fail(call->context, SVE_ERR_INPUT,
                      "The velocity lies on points in some frames and on cells in others. Put it on one.");
    sve_move_values(result.components, 1 / series->unit.pressure, from, to);
    return SVE_OK;
  }
  /* Where most entries have results, a second pass costs more than carrying the NaN through the first. */
  if (to.type == SVE_FLOAT64 && 2 * from.on.count >= to.on.count &&
      (to.on.entries || to.on.count == domain->counts[location]))
    return evaluate(call, solution, k, &result, to.on, to.values);
  from.values = SVE_TAKE(&call->pool, from.on.count * result.components, double);
  SVE_TRY(sve_call_check(call));
  SVE_TRY(evaluate(call, solution, k, &result, from.on, from.values));
  sve_move_values(result.components, 1, from, to);
  return SVE_OK;
}
