/* The buffers of one frame's solution. */
#include "series/estimation.h"

int64_t sve_solved_count(const sve_domain *domain, sve_location location)
{
  return location == SVE_AT_CELLS || domain->info->needs_point_values ? sve_mesh_count(domain->mesh, location)
                                                                      : 0;
}

double sve_solution_bytes(const sve_domain *domain, bool with_stress)
{
  const int d = domain->dimension, results = with_stress ? 1 + d + d * d : 1;
  const int terms = 2 * d * d + 2 * d + 2 + (sve_mesh_is_grid(domain->mesh) ? d * d + d + 1 : 0);
  return sizeof(double) * (double)((terms + results) * sve_solved_count(domain, SVE_AT_CELLS) +
                                   (d + results) * sve_solved_count(domain, SVE_AT_POINTS));
}

void sve_solution_reset(sve_solution *solution)
{
  SVE_REPLACE(solution->frame, NULL);
  sve_warnings_clear(&solution->warnings);
  sve_data_release(&solution->extras);
}

static void finish(void *object)
{
  sve_solution *solution = object;
  sve_solution_reset(solution);
  sve_terms_destroy(solution->terms);
  sve_drop(solution->layout);
}

sve_status sve_solution_create(sve_call *call, const sve_series_window *window, bool with_stress,
                               sve_solution **result)
{
  sve_solution *solution = *result = sve_call_create(call, sizeof *solution, finish);
  if (!solution)
    return SVE_ERR_MEMORY;
  solution->layout = sve_share(window->layout);
  SVE_TRY(sve_get_flow(call, window, &solution->flow));
  SVE_TRY(sve_terms_create(call->context, solution->flow, &solution->terms));
  const sve_domain *domain = window->layout->domain;
  const int d = domain->dimension, width = with_stress ? 1 + d + d * d : 1;
  const int64_t n_cells = sve_solved_count(domain, SVE_AT_CELLS),
                n_points = sve_solved_count(domain, SVE_AT_POINTS);
  double *values = SVE_TAKE(&solution->shared.pool, width * (n_cells + n_points), double);
  SVE_TRY(sve_pool_check(call->context, &solution->shared.pool));
  solution->result.cells = (sve_fields){values, with_stress ? values + n_cells : NULL,
                                        with_stress ? values + (1 + d * d) * n_cells : NULL};
  values += width * n_cells;
  if (n_points > 0)
    solution->result.points = (sve_fields){values, with_stress ? values + n_points : NULL,
                                           with_stress ? values + (1 + d * d) * n_points : NULL};
  return SVE_OK;
}

sve_status sve_solve_block(sve_context *context, const sve_system *system, int count,
                           sve_solution *const *block)
{
  const sve_terms *terms[SVE_WIDEST_BLOCK] = {0};
  sve_result results[SVE_WIDEST_BLOCK] = {0};
  for (int k = 0; k < count; ++k) {
    terms[k] = block[k]->terms;
    results[k] = block[k]->result;
  }
  SVE_TRY(sve_estimator_solve(context, system->estimator, &system->level, count, terms, results));
  for (int k = 0; system->by_free_stream && k < count; ++k)
    SVE_TRY(sve_level_by_free_stream(context, terms[k], &system->stream, &results[k], &block[k]->stream));
  return SVE_OK;
}

sve_status sve_scatter_pressure(sve_call *call, const sve_solution *solution, sve_location location,
                                double *values)
{
  const sve_import_format format = {SVE_SCALARS, 1, 1 / call->series->unit.pressure};
  const sve_import_source source = {
      .values = {solution->result.points.pressure, solution->result.cells.pressure}};
  return sve_import_scatter(call->context, solution->layout->domain->import, &format, &source, location,
                            values);
}
