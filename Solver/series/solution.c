/* The buffers of one frame's solution. */
#include "estimators/level.h"
#include "series/estimation.h"

#include <string.h>

int64_t sve_solved_count(const sve_domain *domain, sve_location location)
{
  return location == SVE_AT_CELLS || domain->info->needs_point_values ? sve_mesh_count(domain->mesh, location)
                                                                      : 0;
}

static int result_width(int d, unsigned holds)
{
  return 1 + (holds & SVE_HOLDS_STRESS ? d * d : 0) + (holds & SVE_HOLDS_CORRECTION ? d : 0);
}

double sve_solution_bytes(const sve_domain *domain, unsigned holds)
{
  const int d = domain->dimension, results = result_width(d, holds);
  const int terms = 2 * d * d + 2 * d + 2 + (sve_mesh_is_grid(domain->mesh) ? d * d + d + 1 : 0);
  return sizeof(double) * (double)((terms + results) * sve_solved_count(domain, SVE_AT_CELLS) +
                                   (d + results) * sve_solved_count(domain, SVE_AT_POINTS));
}

void sve_solution_reset(sve_solution *solution)
{
  SVE_REPLACE(solution->frame, NULL);
  sve_warnings_clear(&solution->warnings);
  sve_data_release(&solution->extras);
  memset(&solution->noise, 0, sizeof solution->noise);
}

static void finish(void *object)
{
  sve_solution *solution = object;
  sve_solution_reset(solution);
  sve_terms_destroy(solution->terms);
  sve_drop(solution->layout);
}

sve_status sve_solution_create(sve_call *call, const sve_series_window *window, unsigned holds,
                               sve_solution **result)
{
  sve_solution *solution = *result = sve_call_create(call, sizeof *solution, finish);
  if (!solution)
    return SVE_ERR_MEMORY;
  solution->layout = sve_share(window->layout);
  solution->holds = holds;
  SVE_TRY(sve_get_flow(call, window, &solution->flow));
  SVE_TRY(sve_terms_create(call->context, solution->flow, &solution->terms));
  const sve_domain *domain = window->layout->domain;
  const int d = domain->dimension, width = result_width(d, holds);
  const int64_t n_cells = sve_solved_count(domain, SVE_AT_CELLS),
                n_points = sve_solved_count(domain, SVE_AT_POINTS);
  double *values = SVE_TAKE(&solution->shared.pool, width * (n_cells + n_points), double);
  SVE_TRY(sve_pool_check(call->context, &solution->shared.pool));
  for (int side = 0; side < 1 + (n_points > 0); ++side) {
    const int64_t n = side ? n_points : n_cells;
    *(side ? &solution->result.points : &solution->result.cells) =
        (sve_fields){values, holds & SVE_HOLDS_STRESS ? values + n : NULL,
                     holds & SVE_HOLDS_CORRECTION ? values + (width - d) * n : NULL};
    values += width * n;
  }
  return SVE_OK;
}

/* Ends the levelling of a solution that has the system's plain level. */
static sve_status finish_level(sve_context *context, const sve_system *system, sve_solution *solution)
{
  if (system->by_free_stream)
    SVE_TRY(sve_level_by_free_stream(context, solution->terms, &system->stream, &solution->result,
                                     &solution->stream));
  solution->level.place = system->place;
  solution->level.pressure = system->level.pressure;
  return SVE_OK;
}

sve_status sve_level_again(sve_call *call, int64_t index, sve_solution *solution)
{
  const double pressure = sve_number(call, "ReferencePressure") * call->series->unit.pressure;
  if (solution->level.place == sve_level_place(call->series) ||
      sve_number(call, "Reference") == SVE_OUTLET_TRACTION) {
    if (pressure != solution->level.pressure)
      sve_level_raise(solution->flow->mesh, pressure - solution->level.pressure, &solution->result);
    solution->level.pressure = pressure;
    return SVE_OK;
  }
  sve_series_window window;
  sve_system system;
  SVE_TRY(sve_get_window(call, index, true, &window));
  SVE_TRY(sve_get_level(call, &window, &system));
  solution->level.place = 0;
  SVE_TRY(sve_level_change(call->context, &call->pool, solution->flow, &system.level, &solution->result));
  return finish_level(call->context, &system, solution);
}

sve_status sve_solve_block(sve_call *call, const sve_system *system, int count, sve_solution *const *block)
{
  const sve_terms *terms[SVE_WIDEST_BLOCK] = {0};
  sve_result results[SVE_WIDEST_BLOCK] = {0};
  for (int k = 0; k < count; ++k) {
    terms[k] = block[k]->terms;
    results[k] = block[k]->result;
  }
  SVE_TRY(sve_estimator_solve(call->context, system->estimator, &system->level, count, terms, results));
  call->series->solves += count;
  for (int k = 0; k < count; ++k)
    SVE_TRY(finish_level(call->context, system, block[k]));
  return SVE_OK;
}

sve_status sve_scatter_pressure(sve_call *call, const sve_solution *solution, sve_location location,
                                sve_selection on, double unit, double *values)
{
  const sve_import_source source = {
      .values = {solution->result.points.pressure, solution->result.cells.pressure}};
  return sve_import_scatter_some(call->context, solution->layout->domain->import,
                                 &(sve_import_format){SVE_SCALARS, 1, 1 / unit}, &source, location, on,
                                 values);
}
