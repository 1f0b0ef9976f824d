/* Pressure drops by virtual work, with no pressure field. */
#include "series/checks.h"
#include "series/derived/derived.h"

#include <sve/baselines.h>

typedef struct {
  sve_shared shared;
  sve_sections *openings;
  sve_virtual_work *work;
} test_fields;

static void finish(void *object)
{
  sve_virtual_work_destroy(((test_fields *)object)->work);
  sve_drop(((test_fields *)object)->openings);
}

static sve_status get_test_fields(sve_call *call, const sve_series_window *window, test_fields **result)
{
  sve_patches *patches;
  SVE_TRY(sve_get_patches(call, window->index, &patches));
  const uint64_t key = sve_hash((uintptr_t)window->layout->domain + patches->n_openings, patches->ids,
                                patches->n_faces * sizeof *patches->ids);
  test_fields *fields = sve_series_kept(call->series, SVE_KEPT_TEST_FIELDS, key);
  if (!(*result = fields = fields ? fields : sve_call_create(call, sizeof *fields, finish)))
    return SVE_ERR_MEMORY;
  SVE_TRY(sve_update_sections(call, window->index, window->layout->domain, &fields->openings));
  if (fields->work)
    return SVE_OK;
  SVE_TRY(sve_virtual_work_create(call->context, fields->openings->domain->mesh, patches->ids,
                                  patches->n_openings, NULL, &fields->work));
  sve_series_keep(call->series, SVE_KEPT_TEST_FIELDS, key, fields);
  ++call->series->factorizations;
  return SVE_OK;
}

static sve_status measure(sve_call *call, sve_call *table_call, int64_t index, sve_drop_row *row)
{
  sve_context *context = call->context;
  sve_series_window window;
  test_fields *fields;
  const sve_flow *flow;
  SVE_TRY(sve_progress(context, "Virtual work", (double)index / (double)call->series->source.n_frames));
  SVE_TRY(sve_get_patches(call, index, &(sve_patches *){NULL})); /* First, as it may push the layout out. */
  SVE_TRY(sve_get_window(call, index, false, &window));
  SVE_TRY(get_test_fields(call, &window, &fields));
  SVE_TRY(sve_get_flow(call, &window, &flow));
  const sve_sections *openings = fields->openings;
  double *drops = SVE_TAKE(&table_call->pool, openings->count, double);
  SVE_TRY(sve_call_check(table_call));
  row->drops = (sve_run){openings->count, drops};
  sve_terms *terms = NULL;
  sve_data figures = {0};
  sve_status status = sve_terms_create(context, flow, &terms);
  if (status == SVE_OK)
    status = sve_terms_evaluate(context, terms, &window.values);
  if (status == SVE_OK)
    status = sve_virtual_work_drops(context, fields->work, terms, drops);
  if (status == SVE_OK)
    status = sve_check_window(call, &window, &figures);
  sve_data_release(&figures);
  sve_terms_destroy(terms);
  SVE_TRY(status);
  for (int k = 1; k < openings->count; ++k) {
    drops[k] /= call->series->unit.pressure;
    if (!sve_is_connected(openings, k) || isfinite(drops[k]))
      continue;
    if (k == 1)
      return sve_fail(context, SVE_ERR_INPUT,
                      "No test field leads from the inlet to opening 2: one of them is too small. Refine the "
                      "mesh, or give a LabelledSurface.");
    SVE_TRY(sve_warn(context, "small opening", index,
                     "No test field leads from the inlet to opening %d: one of them is too small. The drop "
                     "to any such opening is NaN.",
                     k + 1));
  }
  return sve_measure_flow(call, table_call, index, openings, row);
}

sve_status sve_series_virtual_work(sve_context *context, sve_series *series, const sve_settings *settings,
                                   const sve_labelled_surface *labels, sve_data *table)
{
  sve_call call;
  SVE_TRY(sve_begin_derived(context, series, "VirtualWorkEnergyEstimator", settings, 0, table, &call));
  call.labels = labels;
  sve_series_keep(call.series, SVE_KEPT_CHECKS, 0, NULL); /* So that each table gets all the warnings. */
  sve_drop_row *rows = SVE_TAKE(&call.pool, series->source.n_frames, sve_drop_row);
  sve_status status = sve_call_check(&call);
  for (int64_t i = 0; status == SVE_OK && i < series->source.n_frames; ++i) {
    sve_call step = sve_call_within(&call);
    status = sve_call_end(&step, measure(&step, &call, i, &rows[i]));
  }
  return sve_end_derived(&call, status == SVE_OK ? sve_write_drops(&call, rows, table) : status, table);
}
