/* The inner series' results, on the points. */
#include "series/points/points.h"

#include <string.h>

/* Strays are common, and are rightly left out; more than this part of the points is a place in the flow. */
static const double MOST_LEFT_OUT = 0.02;

static double number_in(const sve_data *data, const char *note)
{
  return sve_data_note(data, note)->numbers[0];
}

static sve_status sample(sve_call *call, int64_t index, const sve_series_frame *frame,
                         const sve_series_frame *fitted, int width, const double *voxels, double *values)
{
  const sve_geometry *image = &fitted->data.geometry, *points = &frame->data.geometry;
  const double n = number_in(&fitted->data, "FitVelocityPoints");
  /* About two mean spacings of the points. */
  const double reach = 2 * image->spacing[0] *
                       pow(number_in(&fitted->data, "FitFluidVoxels") / n, 1.0 / sve_image_dimension(image));
  int64_t left_out = 0;
#pragma omp parallel for reduction(+ : left_out) if (points->n_points > 1024)
  for (int64_t i = 0; i < points->n_points; ++i) {
    for (int c = 0; c < width; ++c)
      values[i * width + c] = NAN;
    if (!frame->fluid[SVE_AT_POINTS][i])
      continue;
    sve_sample_image(image, fitted->fluid[SVE_AT_POINTS], width, voxels,
                     sve_image_place(image, &points->points[3 * i]), reach, &values[i * width]);
    left_out += isnan(values[i * width]) != 0;
  }
  if ((double)left_out <= MOST_LEFT_OUT * n)
    return SVE_OK;
  return sve_warn(
      call->context, "points left out", index,
      "%lld of %.0f points lie outside the fluid that was found, and have no results. See it with "
      "the ResultsOn 'Grid'. Raise SmallestGap, or lower GridSpacing.",
      (long long)left_out, n);
}

sve_status sve_point_result(sve_call *call, int64_t index, sve_result_kind kind, int components,
                            sve_values to)
{
  sve_series *outer = call->series;
  sve_series_frame *frame, *fitted;
  SVE_TRY(sve_get_points(call, index, &frame));
  SVE_TRY(sve_go_to_grid(call, index));
  SVE_TRY(sve_get_frame(call, index, &fitted));
  const int64_t n = frame->data.geometry.n_points;
  double *voxels = SVE_TAKE(&call->pool, fitted->velocity.count * components, double);
  double *values = SVE_TAKE(&call->pool, n * components, double);
  SVE_TRY(sve_call_check(call));
  SVE_TRY(sve_write_result(call, index, kind, SVE_AT_POINTS,
                           (sve_values){{.count = SVE_ALL_ENTRIES}, SVE_FLOAT64, voxels}));
  call->series = outer;
  SVE_TRY(sample(call, index, frame, fitted, components, voxels, values));
  to.on.count = to.on.count == SVE_ALL_ENTRIES ? n : to.on.count;
  sve_move_values(components, 1, (sve_values){{.count = n}, SVE_FLOAT64, values}, to);
  return SVE_OK;
}

sve_status sve_point_notes(sve_call *call, int64_t index, sve_data *notes)
{
  const sve_series *outer = call->series;
  sve_series_frame *fitted;
  SVE_TRY(sve_go_to_grid(call, index));
  SVE_TRY(sve_series_notes(call->context, call->series, index, notes));
  SVE_TRY(sve_get_frame(call, index, &fitted));
  for (int k = 0; k < fitted->data.n_notes; ++k)
    if (strncmp(fitted->data.notes[k].name, "Fit", strlen("Fit")) == 0)
      SVE_TRY(sve_data_add_note(call->context, notes, fitted->data.notes[k]));
  return sve_gives_grid(outer) ? SVE_OK : sve_settings_record(call->context, outer->settings, notes);
}
