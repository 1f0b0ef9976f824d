/* The mean and covariance of a series of snapshots. */
#include "series/derived/derived.h"
#include "series/points/points.h"

#include <sve/statistics.h>

static sve_status add_snapshot(sve_call *call, const sve_series_frame *first, int64_t index,
                               const sve_snapshot_statistics *statistics)
{
  sve_series_frame *frame;
  SVE_TRY(sve_progress(call->context, "Reading snapshots",
                       (double)index / (double)call->series->source.n_frames));
  SVE_TRY(sve_get_frame(call, index, &frame));
  if (sve_relate(first, frame) != SVE_SAME_PLACES)
    return sve_fail(
        call->context, SVE_ERR_INPUT,
        "The snapshot at time %g has other points than the first. Resample all to one grid, or for "
        "points without cells set BinSize.",
        call->series->times[index]);
  sve_field whole;
  SVE_TRY(sve_whole_velocity(call, frame, &whole));
  const double *velocity = sve_three_components(&call->pool, &whole);
  SVE_TRY(sve_call_check(call));
  sve_snapshot_statistics_add(statistics, velocity);
  return SVE_OK;
}

static sve_status average_places(sve_call *call, sve_data *result)
{
  sve_context *context = call->context;
  sve_series_frame *first;
  SVE_TRY(sve_get_frame(call, 0, &first));
  const sve_location at = first->velocity.location;
  const int64_t n = first->velocity.count, n_frames = call->series->source.n_frames;
  SVE_TRY(sve_copy_geometry(context, &first->data.geometry, result));
  double *mean = sve_data_add_array(context, result,
                                    (sve_array){.name = "MeanVelocity", .location = at, .components = 3});
  double *covariance = sve_data_add_array(
      context, result, (sve_array){.name = "VelocityCovariance", .location = at, .components = 6});
  double *valid = sve_data_add_array(context, result,
                                     (sve_array){.name = "ValidSnapshots", .location = at, .components = 1});
  const sve_snapshot_statistics statistics = {n, SVE_TAKE(&call->pool, n, int64_t), mean, covariance};
  SVE_TRY(mean && covariance && valid ? sve_call_check(call) : SVE_ERR_MEMORY);
  for (int64_t index = 0; index < n_frames; ++index) {
    sve_call step = sve_call_within(call);
    SVE_TRY(sve_call_end(&step, add_snapshot(&step, first, index, &statistics)));
  }
  for (int64_t i = 0; i < n; ++i)
    valid[i] = (double)statistics.count[i];
  return SVE_OK;
}

static sve_status sum_up(sve_call *call, sve_settings *record, sve_data *result)
{
  sve_context *context = call->context;
  SVE_TRY(sve_number(call, "BinSize") > 0 ? sve_average_bins(call, result) : average_places(call, result));
  const sve_location at = result->arrays[0].location;
  const int64_t n = sve_geometry_count(&result->geometry, at), n_frames = call->series->source.n_frames;
  double *mean = (double *)result->arrays[0].values, *covariance = (double *)result->arrays[1].values;
  const double *valid = result->arrays[2].values;
  const double needed = fmax(sve_number(call, "MinimumSnapshots"), 1);
  bool any = false;
  for (int64_t i = 0; i < n; ++i) {
    any |= valid[i] >= needed;
    for (int c = 0; valid[i] < needed && c < 6; ++c)
      mean[3 * i + c / 2] = covariance[6 * i + c] = NAN;
  }
  if (!any)
    return sve_fail(
        context, SVE_ERR_INPUT,
        "No place has %g valid vectors in the input's %lld snapshots. Open the files as one series, check "
        "the mask, or lower MinimumSnapshots.",
        needed, (long long)n_frames);
  sve_settings_unset(record, "Mask");
  sve_settings_unset(record, "BodyForce");
  sve_settings_unset(record, "ViscosityArray");
  SVE_TRY(sve_settings_set_array(context, record, "Velocity", "MeanVelocity", at));
  SVE_TRY(sve_settings_set_array(context, record, "ReynoldsStress", "VelocityCovariance", at));
  return sve_settings_record(context, record, result);
}

sve_status sve_series_statistics(sve_context *context, sve_series *series, sve_data *statistics)
{
  sve_call call;
  sve_settings *record = NULL;
  SVE_TRY(sve_begin_derived(context, series, "SnapshotStatistics", NULL, 0, statistics, &call));
  SVE_TRY(sve_settings_copy(context, call.series->settings, &record));
  const sve_status status = sum_up(&call, record, statistics);
  sve_settings_destroy(record);
  return sve_end_derived(&call, status, statistics);
}
