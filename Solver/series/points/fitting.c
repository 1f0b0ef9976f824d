/* One frame of points as an image: its fluid, its fields, and notes of what was chosen. */
#include "prepare/points/tracks.h"
#include "series/estimation.h"
#include "series/points/points.h"

#include <stdio.h>
#include <string.h>
#include <sve/checks.h>

const char *const sve_fitted_settings[] = {"Velocity",       "Acceleration",   "BodyForce",
                                           "ReynoldsStress", "ViscosityArray", NULL};

typedef struct {
  sve_call *call;
  const sve_series_frame *frame;
  sve_cloud cloud; /* Of the points with a velocity. */
  uint8_t *fluid;
  sve_data *result;
} fitting;

/* Points that the mask leaves out mark the solid. Those that merely lack a velocity do not. */
static sve_status find_fluid(fitting *f)
{
  sve_call *call = f->call;
  const sve_data *data = &f->frame->data;
  const sve_geometry *image = &f->result->geometry;
  const int64_t n = data->geometry.n_points;
  const sve_array_choice choice = sve_settings_array(call->series->settings, "Mask");
  sve_field mask = {0};
  sve_cloud all;
  f->fluid = SVE_TAKE(&call->pool, sve_geometry_count(image, SVE_AT_POINTS), uint8_t);
  uint8_t *masked = SVE_TAKE(&call->pool, 2 * n, uint8_t);
  SVE_TRY(sve_call_check(call));
  if (*choice.name)
    SVE_TRY(sve_read_field(call->context, &call->pool, data, choice, "Mask", SVE_ONE_COMPONENT, &mask));
  const double threshold = sve_number(call, "MaskThreshold");
  const bool inverted = sve_number(call, "InvertMask") != 0,
             votes = mask.values && mask.location == SVE_AT_POINTS;
  for (int64_t i = 0; votes && i < n; ++i) {
    masked[i] = inverted ? mask.values[i] >= threshold : mask.values[i] < threshold;
    masked[n + i] = (masked[i] && sve_first_not_finite(3, &data->geometry.points[3 * i]) < 0) ||
                    f->frame->fluid[SVE_AT_POINTS][i];
  }
  if (votes)
    SVE_TRY(sve_cloud_create(call->context, &call->pool, image, &data->geometry, masked + n, &all));
  return sve_find_covered(call->context, &call->pool, image, &f->cloud, votes ? &all : NULL, masked,
                          sve_number(call, "SmallestGap"), f->fluid);
}

static sve_status add_report(const fitting *f, const char *name, int64_t n_points, sve_fit_report report)
{
  const char *const titles[] = {"Points", "Neighbours", "Smoothing", "Coupling", "Misfit"};
  const double figures[] = {(double)n_points, report.choice.neighbours, report.choice.smoothing,
                            report.choice.coupling, report.misfit};
  for (int k = 0; k < 5; ++k) {
    char title[64];
    snprintf(title, sizeof title, "Fit%s%s", name, titles[k]);
    SVE_TRY(sve_note_number(f->call->context, f->result, title, figures[k]));
  }
  return SVE_OK;
}

static sve_status fit_field(sve_call *call, const fitting *f, const char *name, sve_field field,
                            sve_field_law law)
{
  const sve_settings *settings = call->series->settings;
  const sve_geometry *image = &f->result->geometry;
  if (field.location != SVE_AT_POINTS)
    return sve_fail(call->context, SVE_ERR_INPUT, "%s is cell data. Apply Cell Data to Point Data.", name);
  if (law != SVE_ANY_FIELD)
    field = (sve_field){SVE_AT_POINTS, 3, field.count, sve_three_components(&call->pool, &field)};
  uint8_t *taken = SVE_TAKE(&call->pool, field.count, uint8_t);
  SVE_TRY(sve_call_check(call));
  int64_t n = 0;
  for (int64_t i = 0; i < field.count; ++i)
    n += taken[i] = f->frame->fluid[SVE_AT_POINTS][i] &&
                    sve_first_not_finite(field.components, &field.values[i * field.components]) < 0;
  sve_cloud cloud = f->cloud;
  if (n < cloud.n)
    SVE_TRY(sve_explain(
        call->context,
        sve_cloud_create(call->context, &call->pool, image, &f->frame->data.geometry, taken, &cloud),
        "%s: ", name));
  const int k = law == SVE_NO_CURL;
  sve_fit_choice given = {0};
  if (law != SVE_ANY_FIELD)
    given = (sve_fit_choice){sve_settings_numbers(settings, "FitNeighbours")[k],
                             sve_settings_numbers(settings, "FitSmoothing")[k],
                             sve_settings_numbers(settings, "FitCoupling")[k]};
  if (given.neighbours > 0 && given.neighbours < SVE_FEWEST_POINTS)
    return sve_fail(call->context, SVE_ERR_INPUT, "FitNeighbours is %g. Give %d or more, or 0.",
                    given.neighbours, SVE_FEWEST_POINTS);
  double *voxels =
      sve_data_add_array(call->context, f->result,
                         (sve_array){.name = name,
                                     .components = field.components,
                                     .role = law == SVE_NO_DIVERGENCE ? SVE_ACTIVE_VECTORS : SVE_NO_ROLE});
  sve_fit_report report;
  SVE_TRY(voxels ? sve_fit_points(call->context, &call->pool, image, f->fluid, &cloud, &field, law, given,
                                  voxels, &report)
                 : SVE_ERR_MEMORY);
  return law != SVE_ANY_FIELD ? add_report(f, name, n, report) : SVE_OK;
}

static sve_status add_field(const fitting *f, const char *name, sve_field field, sve_field_law law)
{
  sve_call step = sve_call_within(f->call);
  return sve_call_end(&step, fit_field(&step, f, name, field, law));
}

/* The rate of the velocity along each track. */
static sve_status fit_tracks(sve_call *call, const fitting *f, int64_t index, double *acceleration)
{
  const sve_series *series = call->series;
  int window = (int)sve_number(call, "TrackWindow"), n = 0, current = 0;
  const int64_t reach = window > 0 ? window / 2 : SVE_TRACK_REACH;
  sve_track_frame frames[SVE_TRACK_FRAMES];
  for (int64_t k = sve_first_track_frame(series->source.n_frames, index, reach);
       k < series->source.n_frames && n <= 2 * reach; ++k, ++n) {
    sve_series_frame *frame;
    sve_field ids;
    SVE_TRY(sve_get_points(call, k, &frame));
    SVE_TRY(sve_read_field(call->context, &call->pool, &frame->data,
                           sve_settings_array(series->settings, "TrackID"), "TrackID", SVE_ONE_COMPONENT,
                           &ids));
    if (ids.count != frame->velocity.count)
      return sve_fail(call->context, SVE_ERR_INPUT,
                      "TrackID is cell data. Give each point its track's number.");
    frames[n] = (sve_track_frame){series->seconds[k], ids.count, ids.values,
                                  frame->velocity.components == 3
                                      ? frame->velocity.values
                                      : sve_three_components(&call->pool, &frame->velocity)};
    current = k == index ? n : current;
  }
  SVE_TRY(sve_call_check(call));
  if (sve_number(call, "TimeStep") == 0 && sve_times_only_count(series->source.n_frames, series->times))
    SVE_TRY(sve_warn(call->context, "counted times", SVE_NO_FRAME,
                     "The frame times look like file numbers, so the acceleration along the tracks is likely "
                     "wrong. Set TimeStep to the time between frames (to 1 if it is 1)."));
  SVE_TRY(sve_fit_tracks(call->context, &call->pool, n, frames, current, &window, acceleration, NULL));
  return sve_note_number(call->context, f->result, "FitTrackWindow", window);
}

/* Only the pressure's part of the acceleration has no curl, so the viscous part is taken out for the fit. */
static sve_status fit_acceleration(const fitting *f, sve_field field)
{
  sve_call *call = f->call;
  const sve_geometry *image = &f->result->geometry;
  const int64_t n_voxels = sve_geometry_count(image, SVE_AT_POINTS);
  const double density = sve_number(call, "Density"), length = call->series->unit.length;
  const bool known = density > 0 && sve_number(call, "ViscosityModel") == SVE_NEWTONIAN;
  if (field.location != SVE_AT_POINTS || !known)
    return add_field(f, "Acceleration", field, SVE_NO_CURL);
  double *viscous = SVE_TAKE(&call->pool, 3 * n_voxels, double);
  field = (sve_field){SVE_AT_POINTS, 3, field.count, sve_three_components(&call->pool, &field)};
  SVE_TRY(sve_call_check(call));
  sve_image_laplacian(image, f->fluid, sve_data_array(f->result, "Velocity", SVE_AT_POINTS)->values,
                      sve_number(call, "Viscosity") / (density * length * length), viscous);
#pragma omp parallel for if (f->cloud.n > 1024)
  for (int64_t k = 0; k < f->cloud.n; ++k) {
    const sve_tree_point *point = &f->cloud.points[k];
    double part[3];
    sve_sample_image(image, f->fluid, 3, viscous, point->x, 0, part);
    for (int c = 0; c < 3 && !isnan(part[0]); ++c)
      field.values[3 * point->id + c] -= part[c];
  }
  SVE_TRY(add_field(f, "Acceleration", field, SVE_NO_CURL));
  double *fitted = (double *)sve_data_array(f->result, "Acceleration", SVE_AT_POINTS)->values;
  for (int64_t k = 0; k < 3 * n_voxels; ++k)
    fitted[k] += viscous[k];
  return SVE_OK;
}

static sve_status add_acceleration(const fitting *f, int64_t index)
{
  sve_call *call = f->call;
  const sve_settings *settings = call->series->settings;
  sve_field field = {SVE_AT_POINTS, 3, f->frame->velocity.count, NULL};
  if (sve_settings_is_set(settings, "Acceleration"))
    SVE_TRY(sve_read_vectors(call->context, &call->pool, &f->frame->data,
                             sve_settings_array(settings, "Acceleration"), "Acceleration", &field));
  else if (sve_settings_is_set(settings, "TrackID")) {
    field.values = SVE_TAKE(&call->pool, 3 * field.count, double);
    SVE_TRY(sve_call_check(call));
    sve_call step = sve_call_within(call);
    SVE_TRY(sve_call_end(&step, fit_tracks(&step, f, index, field.values)));
  }
  return field.values ? fit_acceleration(f, field) : SVE_OK;
}

static sve_status add_array(const fitting *f, const char *array, const char *setting, const char *name)
{
  sve_field field;
  SVE_TRY(sve_read_field(f->call->context, &f->call->pool, &f->frame->data,
                         (sve_array_choice){array, SVE_AT_POINTS}, setting, SVE_ANY_COMPONENTS, &field));
  return add_field(f, name, field, SVE_ANY_FIELD);
}

/* A tool that derives from an estimator's output reads the pressure, and all but the drops the stress. */
static sve_status add_results(const fitting *f)
{
  const sve_settings *settings = f->call->series->settings;
  const bool has[] = {!sve_settings_describe(settings, "Stress"),
                      !sve_settings_describe(settings, "Pressure")};
  for (int k = 0; k < 2; ++k) {
    const char *setting = k ? "Stress" : "Pressure", *name = sve_settings_text(settings, setting);
    name = *name ? name : k ? "RecoveredStress" : "RecoveredPressure";
    if (has[k] && sve_data_array(&f->frame->data, name, SVE_AT_POINTS))
      SVE_TRY(add_array(f, name, setting, name));
  }
  return SVE_OK;
}

static sve_status add_notes(const fitting *f)
{
  sve_context *context = f->call->context;
  const sve_geometry *image = &f->result->geometry;
  const sve_data *data = &f->frame->data;
  for (const sve_note *note = data->notes; note != data->notes + data->n_notes; ++note)
    if (strcmp(note->name, "SVE_Mask") != 0 && strncmp(note->name, "Fit", strlen("Fit")) != 0)
      SVE_TRY(sve_data_add_note(context, f->result, *note));
  double n_fluid = 0;
  for (int64_t v = sve_geometry_count(image, SVE_AT_POINTS); v-- > 0;)
    n_fluid += f->fluid[v];
  const double counts[] = {(double)image->counts[0], (double)image->counts[1], (double)image->counts[2]};
  SVE_TRY(sve_data_add_note(context, f->result, (sve_note){"FitGridCounts", 3, counts, NULL}));
  SVE_TRY(sve_data_add_note(context, f->result, (sve_note){"FitGridSpacing", 3, image->spacing, NULL}));
  return sve_note_number(context, f->result, "FitFluidVoxels", n_fluid);
}

sve_status sve_fit_frame(sve_call *call, int64_t index, const sve_geometry *image, sve_data *result)
{
  const sve_settings *settings = call->series->settings;
  sve_series_frame *frame;
  SVE_TRY(sve_get_points(call, index, &frame));
  fitting f = {.call = call, .frame = frame, .result = result};
  result->geometry = *image;
  SVE_TRY(sve_cloud_create(call->context, &call->pool, image, &frame->data.geometry,
                           frame->fluid[SVE_AT_POINTS], &f.cloud));
  SVE_TRY(find_fluid(&f));
  SVE_TRY(add_notes(&f));
  SVE_TRY(add_field(&f, "Velocity", frame->velocity, SVE_NO_DIVERGENCE));
  SVE_TRY(add_acceleration(&f, index));
  for (const char *const *name = sve_fitted_settings + 2; *name; ++name)
    if (sve_settings_is_set(settings, *name))
      SVE_TRY(add_array(&f, sve_settings_text(settings, *name), *name, *name));
  return sve_is_estimator(call->series) ? SVE_OK : add_results(&f);
}
