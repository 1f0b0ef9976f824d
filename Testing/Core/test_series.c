/* The series on a channel whose flow speeds up: u = a t + U (1 - 4 y^2 / H^2). */
#include "support/check.h"

#include <math.h>
#include <string.h>
#include <sve/series.h>

enum { NX = 12, NY = 8, N_FRAMES = 6, N = NX * NY };
static const double times[N_FRAMES] = {0, 0.1, 0.2, 0.3, 0.4, 0.5}, PIXEL = 0.001, U = 0.05,
                    MMHG = 133.322387415;
static const double HEIGHT = NY * 0.001, LENGTH = NX * 0.001;
static sve_context *context;

typedef struct {
  double acceleration, scale; /* The velocity's unit is 1 / scale m/s. */
  int64_t broken;             /* The frame that cannot be read, plus 1. */
  bool swapped;
  int reads;
  const char *name;
} channel;

static sve_status read_channel(sve_context *caller, void *user_data, int64_t index, sve_data *frame)
{
  channel *flow = user_data;
  ++flow->reads;
  if (index + 1 == flow->broken)
    return sve_context_fail(caller, SVE_ERR_FILE, "The disc is gone.");
  frame->geometry =
      (sve_geometry){.kind = SVE_IMAGE, .counts = {NX, NY, 1}, .spacing = {PIXEL, PIXEL, PIXEL}};
  double *u =
      sve_data_add_array(caller, frame, (sve_array){.name = flow->name ? flow->name : "u", .components = 2});
  for (int j = 0; u && j < NY; ++j)
    for (int i = 0; i < NX; ++i)
      u[2 * (j * NX + i) + flow->swapped] =
          flow->scale * (flow->acceleration * times[index] + U * (1 - pow((2 * j + 1.0) / NY - 1, 2)));
  return u ? SVE_OK : SVE_ERR_MEMORY;
}

static sve_source source_of(channel *flow)
{
  return (sve_source){.n_frames = N_FRAMES, .times = times, .user_data = flow, .read = read_channel};
}

static double gradient(double acceleration)
{
  return 1000 * acceleration + 8 * 0.001 * U / (HEIGHT * HEIGHT);
}

static double first_value(const sve_data *data, const char *name)
{
  const sve_array *array = sve_data_array(data, name, SVE_AT_POINTS);
  CHECK(array != NULL);
  return array ? *(const double *)array->values : NAN;
}

static void check_slope(sve_series *series, int64_t frame, double expected)
{
  double pressure[N];
  CHECK_OK(sve_series_result(context, series, frame, "RecoveredPressure", SVE_AT_POINTS, pressure));
  CHECK_NEAR((pressure[0] - pressure[NX - 1]) / ((NX - 1) * PIXEL * expected), 1, SOLVED);
}

static void test_units_and_derived_results(void)
{
  channel flow = {.scale = 100};
  const sve_source source = source_of(&flow);
  sve_settings *settings, *in_pascal;
  sve_series *series;
  sve_data table = {0};
  CHECK_OK(sve_settings_create(context, "StressVelocityEstimator", &settings));
  CHECK_OK(sve_settings_set(context, settings, "VelocityUnit", "cm/s"));
  CHECK_OK(sve_settings_set(context, settings, "PressureUnit", "mmHg"));
  CHECK_OK(sve_series_create(context, &source, settings, &series));
  check_slope(series, 3, gradient(0) / MMHG);
  CHECK_OK(sve_series_drops(context, series, NULL, NULL, &table));
  CHECK_NEAR(first_value(&table, "PressureDrop") * MMHG / (gradient(0) * LENGTH), 1, SOLVED);
  sve_data_release(&table);

  CHECK_OK(sve_settings_create(context, "PressureDrop", &in_pascal));
  CHECK_OK(sve_settings_set(context, in_pascal, "PressureUnit", "Pa"));
  CHECK_OK(sve_series_drops(context, series, in_pascal, NULL, &table));
  CHECK_NEAR(first_value(&table, "PressureDrop") / (gradient(0) * LENGTH), 1, SOLVED);
  sve_data_release(&table);

  CHECK_OK(sve_series_wall_shear(context, series, NULL, NULL, 2, &table));
  CHECK_NEAR(first_value(&table, "TAWSS") * MMHG / (4 * 0.001 * U / HEIGHT), 1, SOLVED);
  sve_data_release(&table);
  CHECK(sve_series_factorizations(series) == 1 && flow.reads == N_FRAMES && !sve_context_warning(context, 0));

  /* A frame of the output outlives its series. */
  const sve_source output = sve_series_output(series);
  CHECK_OK(output.read(context, output.user_data, 1, &table));
  sve_series_destroy(series);
  CHECK(sve_data_note(&table, "SVE_PressureUnit") &&
        isfinite(first_value(&table, "RecoveredStress") + first_value(&table, "u")));
  sve_data_release(&table);
  sve_settings_destroy(in_pascal);
  sve_settings_destroy(settings);
}

static void test_updates_and_failures(void)
{
  channel flow = {.acceleration = 0.002, .scale = 1, .broken = N_FRAMES};
  sve_source source = source_of(&flow);
  sve_series *series;
  sve_data table = {0};
  double pressure[N];
  CHECK_OK(sve_series_create(context, &source, NULL, &series));
  check_slope(series, 0, gradient(0.002));
  check_slope(series, 1, gradient(0.002));
  CHECK_FAILS(sve_series_result(context, series, 4, "RecoveredPressure", SVE_AT_POINTS, pressure),
              SVE_ERR_FILE, "disc");
  CHECK_FAILS(sve_series_drops(context, series, NULL, NULL, &table), SVE_ERR_FILE, "disc");
  CHECK(table.n_arrays == 0);
  CHECK_FAILS(sve_series_result(context, series, 0, "Pressure", SVE_AT_POINTS, pressure), SVE_ERR_INPUT,
              "no result");
  CHECK_FAILS(sve_series_result(context, series, N_FRAMES, "Divergence", SVE_AT_POINTS, pressure),
              SVE_ERR_INPUT, "no frame");

  flow = (channel){.acceleration = 0.005, .scale = 1};
  ++source.stamp;
  CHECK_OK(sve_series_update(context, series, &source, NULL, 1));
  check_slope(series, 1, gradient(0.005));
  CHECK(sve_series_factorizations(series) == 1);

  source.times = (const double[N_FRAMES]){0, 2, 1, 3, 4, 5};
  CHECK_FAILS(sve_series_update(context, series, &source, NULL, 0), SVE_ERR_INPUT, "do not increase");
  CHECK_FAILS(sve_series_notes(context, series, 1, &table), SVE_ERR_INPUT, "with success");
  sve_series_destroy(series);
}

static void test_another_source_is_read_anew(void)
{
  channel flows[] = {{.acceleration = 0.002, .scale = 1}, {.acceleration = 0.005, .scale = 1}};
  sve_series *estimators[2], *reused, *drops;
  sve_settings *settings;
  CHECK_OK(sve_settings_create(context, "PressureDrop", &settings));
  CHECK_OK(sve_series_create(context, NULL, NULL, &reused));
  CHECK_OK(sve_series_create(context, NULL, settings, &drops));
  for (int k = 0; k < 2; ++k) {
    const sve_source source = source_of(&flows[k]);
    CHECK_OK(sve_series_update(context, reused, &source, NULL, 1));
    check_slope(reused, 1, gradient(flows[k].acceleration));

    sve_data table = {0};
    CHECK_OK(sve_series_create(context, &source, NULL, &estimators[k]));
    const sve_source solved = sve_series_output(estimators[k]);
    CHECK_OK(sve_series_update(context, drops, &solved, settings, 0));
    CHECK_OK(sve_series_drops(context, drops, NULL, NULL, &table));
    CHECK_NEAR(first_value(&table, "PressureDrop") / (LENGTH * gradient(flows[k].acceleration)), 1, SOLVED);
    sve_data_release(&table);
  }
  sve_series_destroy(drops);
  sve_series_destroy(reused);
  sve_series_destroy(estimators[0]);
  sve_series_destroy(estimators[1]);
  sve_settings_destroy(settings);
}

static void test_a_unit_in_the_name(void)
{
  static const struct {
    const char *name, *unit;
    bool warns;
  } cases[] = {{"U [cm/s]", NULL, true},     {"Velocity (mean) (mm s^-1)", NULL, true},
               {"U [px/frame]", NULL, true}, {"U [cm/s]", "cm/s", false},
               {"U [m/s]", NULL, false},     {"U (mm/ms)", NULL, false},
               {"U (mean", NULL, false}};
  for (size_t k = 0; k < sizeof cases / sizeof *cases; ++k) {
    channel flow = {.scale = 1, .name = cases[k].name};
    const sve_source source = source_of(&flow);
    sve_settings *settings;
    sve_series *series;
    CHECK_OK(sve_settings_create(context, "StressVelocityEstimator", &settings));
    if (cases[k].unit)
      CHECK_OK(sve_settings_set(context, settings, "VelocityUnit", cases[k].unit));
    sve_context_clear_warnings(context);
    CHECK_OK(sve_series_create(context, &source, settings, &series));
    const sve_warning *warning = sve_context_warning(context, 0);
    CHECK(cases[k].warns ? warning && strcmp(warning->code, "named unit") == 0 : !warning);
    sve_series_destroy(series);
    sve_settings_destroy(settings);
  }
}

static void test_warnings_are_data(void)
{
  channel flow = {.scale = 1, .swapped = true};
  const sve_source source = source_of(&flow);
  sve_series *series;
  double pressure[N];
  CHECK_OK(sve_series_create(context, &source, NULL, &series));
  for (int pass = 0; pass < 2; ++pass) { /* Kept solutions warn again. */
    sve_context_clear_warnings(context);
    CHECK_OK(sve_series_result(context, series, 4, "RecoveredPressure", SVE_AT_POINTS, pressure));
    CHECK_OK(sve_series_result(context, series, 1, "RecoveredPressure", SVE_AT_POINTS, pressure));
    const sve_warning *warning = sve_context_warning(context, 0);
    CHECK(warning && strcmp(warning->code, "divergence") == 0 && strstr(warning->text, "NewU"));
    CHECK(warning && warning->n_frames == 2 && warning->frames[0] == 1 && warning->frames[1] == 4);
  }
  sve_context_clear_warnings(context);
  sve_series_destroy(series);
}

static sve_status run_all(sve_context *caller, void *unused)
{
  (void)unused;
  channel flow = {.scale = 1};
  sve_source source = source_of(&flow);
  source.n_frames = 2;
  sve_series *series = NULL;
  sve_data results[4] = {0};
  sve_status status = sve_series_create(caller, &source, NULL, &series);
  status = status ? status : sve_series_drops(caller, series, NULL, NULL, &results[0]);
  status = status ? status : sve_series_loads(caller, series, NULL, NULL, &results[1]);
  status = status ? status : sve_series_patches(caller, series, NULL, NULL, 0, &results[2]);
  status = status ? status : sve_series_wall_shear(caller, series, NULL, NULL, 0, &results[3]);
  for (int k = 0; k < 4; ++k)
    sve_data_release(&results[k]);
  sve_series_destroy(series);
  return status;
}

static sve_status run_control_volume(sve_context *caller, void *unused)
{
  (void)unused;
  channel flow = {.scale = 1};
  sve_source source = source_of(&flow);
  source.n_frames = 1;
  sve_series *series = NULL;
  sve_data table = {0};
  sve_status status = sve_series_create(caller, &source, NULL, &series);
  status = status ? status : sve_series_control_volume_loads(caller, series, NULL, &table);
  sve_data_release(&table);
  sve_series_destroy(series);
  return status;
}

/* A mask leaves a corner of the channel, and a vector in it fails. */
static sve_status read_corner(sve_context *caller, void *flow, int64_t index, sve_data *frame)
{
  const sve_status status = read_channel(caller, flow, index, frame);
  uint8_t *mask = status ? NULL
                         : sve_data_add_array(caller, frame,
                                              (sve_array){.name = "m", .components = 1, .type = SVE_UINT8});
  for (int i = 0; mask && i < N; ++i)
    mask[i] = i % NX < 5 && i / NX < 5;
  if (mask)
    *(double *)frame->arrays[0].values = NAN;
  return mask ? SVE_OK : SVE_ERR_MEMORY;
}

static sve_status run_fluid_alone(sve_context *caller, void *settings)
{
  channel flow = {.scale = 1};
  const sve_source source = {.n_frames = 1, .user_data = &flow, .read = read_corner};
  sve_series *series = NULL;
  sve_data frame = {0};
  sve_status status = sve_series_create(caller, &source, settings, &series);
  status = status ? status : sve_series_output(series).read(caller, series, 0, &frame);
  CHECK(status || (frame.geometry.n_points == 24 && frame.geometry.n_cells == 15));
  sve_data_release(&frame);
  sve_series_destroy(series);
  return status;
}

static void test_the_fluid_alone(void)
{
  sve_settings *settings;
  CHECK_OK(sve_settings_create(context, "PressurePoissonEstimator", &settings));
  CHECK_OK(sve_settings_set(context, settings, "Mask", "m"));
  CHECK_OK(sve_settings_set(context, settings, "ResultsOn", "Fluid"));
  CHECK_OK(sve_settings_set(context, settings, "ResultPrecision", "Float32"));
  CHECK_OK(sve_settings_set(context, settings, "Results", "RecoveredPressure"));
  check_every_allocation(context, run_fluid_alone, settings);
  sve_settings_destroy(settings);
}

int main(void)
{
  CHECK(sve_context_create(&context) == SVE_OK);
  test_units_and_derived_results();
  test_updates_and_failures();
  test_a_unit_in_the_name();
  test_another_source_is_read_anew();
  test_warnings_are_data();
  test_the_fluid_alone();
  check_every_allocation(context, run_all, NULL);
  check_every_allocation(context, run_control_volume, NULL);
  sve_context_destroy(context);
  return 0;
}
