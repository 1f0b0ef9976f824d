/* Pressure drops from a pressure field. */
#include "series/derived/derived.h"
#include "series/round/round.h"

#include <string.h>
#include <sve/spread.h>

static const char ESTIMATED[] = "RecoveredPressure";

/* For each section and each of a field's components: the first section's mean less its own, or NaN. */
static sve_status differences(sve_call *call, sve_pool *pool, const sve_sections *sections,
                              const sve_field *field, double unit, double **result)
{
  const sve_domain *domain = sections->domain;
  const sve_location location = sve_mesh_is_grid(domain->mesh) ? domain->location : field->location;
  const int n = field->components;
  double *values, *means = *result = SVE_TAKE(pool, (int64_t)sections->count * n, double);
  SVE_TRY(sve_pool_check(call->context, pool));
  SVE_TRY(sve_domain_gather(call->context, &call->pool, domain, field, SVE_SCALARS, location,
                            unit / call->series->unit.pressure, &values));
  for (int k = 0; k < sections->count; ++k)
    if (sve_is_connected(sections, k))
      SVE_TRY(sve_true_mean(call, domain, sections->places[k], location, n, values, &means[k * n]));
  for (int k = sections->count - 1; k >= 0; --k)
    for (int c = 0; c < n; ++c)
      means[k * n + c] = sve_is_connected(sections, k) ? means[c] - means[k * n + c] : NAN;
  return SVE_OK;
}

/* The deviation of each drop over the estimator's noise samples, if it has any. */
static sve_status add_deviations(sve_call *call, sve_call *table_call, int64_t index,
                                 const sve_series_frame *frame, const sve_sections *sections,
                                 sve_drop_row *row)
{
  const sve_array_choice choice = {"PressureNoiseSamples", frame->velocity.location};
  if (!sve_has_result(call, frame, choice, &(sve_array){0}))
    return SVE_OK;
  sve_field samples;
  double unit, *drops, *deviations = SVE_TAKE(&table_call->pool, sections->count, double);
  SVE_TRY(sve_call_check(table_call));
  SVE_TRY(sve_read_result(call, index, choice, "Pressure", SVE_ANY_COMPONENTS, &samples, &unit));
  SVE_TRY(differences(call, &call->pool, sections, &samples, unit, &drops));
  for (int k = 0; k < sections->count; ++k) {
    sve_spread spread = {1, 0, &(double){0}, &(double){0}};
    for (int c = 0; c < samples.components; ++c)
      sve_spread_add(&spread, &drops[k * samples.components + c]);
    sve_spread_deviation(&spread, &deviations[k]);
  }
  row->deviations = (sve_run){sections->count, deviations};
  return SVE_OK;
}

static sve_status measure(sve_call *call, sve_call *table_call, int64_t index, sve_sections **kept,
                          sve_drop_row *row)
{
  sve_series_frame *frame;
  sve_layout *layout;
  SVE_TRY(sve_get_frame(call, index, &frame));
  sve_array_choice choice = sve_settings_array(call->series->settings, "Pressure");
  choice = *choice.name ? choice : (sve_array_choice){ESTIMATED, frame->velocity.location};
  sve_field pressure;
  double unit;
  SVE_TRY(sve_read_result(call, index, choice, "Pressure", SVE_ONE_COMPONENT, &pressure, &unit));
  SVE_TRY(sve_get_layout(call, index, &frame, &layout));
  SVE_TRY(sve_update_sections(call, index, layout->domain, kept));
  const sve_sections *sections = *kept;
  row->drops.count = sections->count;
  SVE_TRY(differences(call, &table_call->pool, sections, &pressure, unit, &row->drops.values));
  for (int k = 0; k < sections->count; ++k)
    if (sve_is_connected(sections, k) && !isfinite(row->drops.values[k]))
      return sve_fail(
          call->context, SVE_ERR_INPUT,
          "At time %g the pressure '%s' is not finite at section %d. Choose a Mask that leaves out where it "
          "is not, or put planes further inside.",
          sve_series_time(call->series, index), choice.name, k + 1);
  if (sve_number(call, "Between") != SVE_BETWEEN_SPHERES)
    SVE_TRY(sve_measure_flow(call, table_call, index, sections, row));
  return strcmp(choice.name, ESTIMATED) == 0 ? add_deviations(call, table_call, index, frame, sections, row)
                                             : SVE_OK;
}

sve_status sve_series_drops(sve_context *context, sve_series *series, const sve_settings *settings,
                            const sve_labelled_surface *labels, sve_data *table)
{
  sve_call call;
  SVE_TRY(sve_begin_derived(context, series, "PressureDrop", settings, 0, table, &call));
  call.labels = labels;
  const int64_t n = series->source.n_frames;
  sve_drop_row *rows = SVE_TAKE(&call.pool, n, sve_drop_row);
  sve_sections *sections = NULL;
  sve_status status = sve_call_check(&call);
  for (int64_t i = 0; status == SVE_OK && i < n; ++i) {
    sve_call step = sve_call_within(&call);
    status = sve_progress(context, "Pressure drops", (double)i / (double)n);
    status = sve_call_end(&step, status == SVE_OK ? measure(&step, &call, i, &sections, &rows[i]) : status);
  }
  sve_drop(sections);
  return sve_end_derived(&call, status == SVE_OK ? sve_write_drops(&call, rows, table) : status, table);
}
