/* Flow terms: differences in time and space, viscosity laws, noise, and bad frames. */
#include "base/dense.h"
#include "flow/time_weights.h"
#include "support/bench.h"
#include "support/check.h"

#include <sve/noise.h>

static sve_context *context;
static const sve_fluid water = {.density = 1000, .viscosity = 0.001};
static const double uneven_times[] = {0, 0.1, 0.35, 0.4, 0.7, 0.85, 1.3};

static void test_time_orders(void)
{
  const int orders[] = {2, 4, 1, 2, 2};
  for (sve_time_scheme scheme = 0; scheme < SVE_TIME_STEADY; ++scheme)
    for (int index = 0; index < 7; ++index) {
      sve_window window;
      double weights[SVE_WINDOW_CAPACITY], rate = 0;
      CHECK_OK(sve_window_select(context, scheme, 7, uneven_times, false, index, &window));
      CHECK(window.frame[window.current] == index);
      sve_time_weights(&window, sve_time_order(scheme), ~0U, weights);
      for (int slot = 0; slot < window.count; ++slot)
        rate += weights[slot] * pow(1 + window.time[slot], orders[scheme]);
      CHECK_NEAR(rate, orders[scheme] * pow(1 + uneven_times[index], orders[scheme] - 1), 1e-9);
    }
}

static void test_windows(void)
{
  sve_window window;
  double weights[SVE_WINDOW_CAPACITY];
  CHECK_OK(sve_window_select(context, SVE_TIME_BDF2, 4, (double[]){1, 1.5, 2, 2.5}, true, 0, &window));
  CHECK(window.count == 3 && window.frame[0] == 2 && window.frame[1] == 3 && window.current == 2);
  sve_time_weights(&window, 2, ~0U, weights);
  CHECK_NEAR(weights[0], 1, 1e-12);
  CHECK_NEAR(weights[1], -4, 1e-12);
  CHECK_NEAR(weights[2], 3, 1e-12);
  CHECK_FAILS(sve_window_select(context, SVE_TIME_CENTRAL, 3, (double[]){0, 1, 1}, false, 0, &window),
              SVE_ERR_INPUT, "do not increase");
  CHECK_FAILS(sve_window_select(context, SVE_TIME_CENTRAL, 7, uneven_times, false, 7, &window), SVE_ERR_INPUT,
              "no frame 7");
}

static const double slopes[3][3] = {{1, 2, -1}, {0.5, -3, 4}, {-2, 1, 0.25}};

/* u = A x + (t^2, 0, 0). */
static void linear_flow(const double x[3], const void *time, double *u)
{
  for (int i = 0; i < 3; ++i)
    u[i] = sve_dot(3, slopes[i], x) + (i == 0 ? pow(*(const double *)time, 2) : 0);
}

/* A block with a notch and uneven spacing, and a neighbouring frame with gaps. */
static void test_linear_fields(int d, sve_shape shape, sve_location location)
{
  uint8_t fluid[6 * 6 * 3];
  for (int k = 0; k < 6 * 6 * 3; ++k)
    fluid[k] = k % 6 < 4 || k / 6 % 6 < 3;
  test_bench bench;
  CHECK_OK(
      bench_open(context, &(test_block){d, shape, {6, 6, 3}, {0}, {1, 2, 1}, 0.2, fluid}, location, &bench));
  sve_frame frame = {.fluid = water};
  CHECK_OK(sve_window_select(context, SVE_TIME_CENTRAL, 7, uneven_times, false, 3, &frame.window));
  for (int slot = 0; slot < frame.window.count; ++slot) {
    double *u = bench_sample(&bench, d, linear_flow, &frame.window.time[slot]);
    if (slot != frame.window.current)
      u[d * 7] = NAN;
    if (slot == frame.window.current + 1)
      u[d * 9 + 1] = INFINITY;
    frame.velocity[slot] = u;
  }
  CHECK_OK(sve_terms_evaluate(context, bench.terms, &frame));
  CHECK(sve_terms_borrowed_rates(bench.terms) == 1);
  const double *u = sample_field(&bench.pool, bench.mesh, SVE_AT_CELLS, d, linear_flow, &uneven_times[3]);
  for (int64_t cell = 0; cell < bench.mesh->n_cells; ++cell)
    for (int i = 0; i < d; ++i) {
      const double acceleration = sve_dot(d, slopes[i], &u[cell * d]) + (i == 0 ? 2 * uneven_times[3] : 0);
      CHECK_NEAR(bench.terms->force[cell * d + i], 1000 * acceleration, 1000 * ROUNDING);
      for (int j = 0; j < d; ++j)
        CHECK_NEAR(bench.terms->viscous_stress[(cell * d + i) * d + j], (slopes[i][j] + slopes[j][i]) / 1000,
                   1e-12);
    }
  bench_close(&bench);
}

/* Two channels with one solid row between them: neither may see the other's speed. */
static void test_thin_wall(void)
{
  uint8_t fluid[8 * 7];
  double u[2 * 8 * 6] = {0};
  for (int k = 0; k < 8 * 7; ++k)
    fluid[k] = k / 8 != 3;
  for (int cell = 0; cell < 8 * 6; ++cell)
    u[2 * cell] = cell < 24 ? 1 : -5;
  test_bench bench;
  CHECK_OK(
      bench_open(context, &(test_block){2, SVE_BOX, {8, 7}, {0}, {8, 7}, 0, fluid}, SVE_AT_CELLS, &bench));
  CHECK_OK(sve_terms_evaluate(context, bench.terms, &(sve_frame){.velocity = {u}, .fluid = water}));
  for (int k = 0; k < 4 * 8 * 6; ++k)
    CHECK_BELOW(bench.terms->gradient[k], 1e-12);
  bench_close(&bench);
}

static void test_viscosity_laws(void)
{
  const sve_fluid blood = {.model = SVE_CARREAU_YASUDA,
                           .carreau_yasuda = {0.056, 0.00345, 1.902, 1.25, 0.22}};
  CHECK_NEAR(sve_fluid_viscosity(&blood, 0), 0.056, 1e-15);
  CHECK_NEAR(sve_fluid_viscosity(&blood, 1 / 1.902), 0.00345 + 0.05255 * pow(2, -0.624), 1e-15);
  CHECK_NEAR(sve_fluid_viscosity(&blood, 1e12), 0.00345, 1e-9);
  const sve_fluid power = {.model = SVE_POWER_LAW, .power_law = {2, 0.5}, .minimum_shear_rate = 0.01};
  CHECK_NEAR(sve_fluid_viscosity(&power, 4), 1, 1e-15);
  CHECK_NEAR(sve_fluid_viscosity(&power, 0), 20, 1e-13);
  sve_fluid casson = {.model = SVE_CASSON, .casson = {4, 9}, .minimum_shear_rate = 0.01};
  CHECK_NEAR(sve_fluid_viscosity(&casson, 1), 25, 1e-13);
  CHECK_NEAR(sve_fluid_viscosity(&casson, 0), 1024, 1e-10);
  casson.minimum_shear_rate = 0;
  CHECK_FAILS(sve_fluid_check(context, &casson), SVE_ERR_INPUT, "minimum shear rate");
}

/* A wave of `parameters[0]` radians a frame that travels across a stream, at frame `parameters[1]`. */
static void wave(const double x[3], const void *parameters, double *u)
{
  const double *given = parameters;
  u[0] = 1;
  u[1] = 0.3 * sin(x[0] / 2 - given[0] * given[1]);
}

static double mean_doubt(test_bench *bench, double phase_step, double noise)
{
  sve_frame frame = {.fluid = water};
  CHECK_OK(
      sve_window_select(context, SVE_TIME_CENTRAL, 5, (double[]){0, 1, 2, 3, 4}, false, 2, &frame.window));
  for (int slot = 0; slot < 5; ++slot) {
    double *u = bench_sample(bench, 2, wave, (double[]){phase_step, slot});
    sve_noise_add(noise, 1, 0, slot, 2 * bench->mesh->n_cells, u);
    frame.velocity[slot] = u;
  }
  CHECK_OK(sve_terms_evaluate(context, bench->terms, &frame));
  CHECK_NEAR(bench->terms->noise.model.deviation, noise, 0.06 * noise + ROUNDING);
  double sum = 0;
  for (int64_t cell = 0; cell < bench->mesh->n_cells; ++cell)
    sum += bench->terms->doubt ? bench->terms->doubt[cell] : 0;
  return sum / (double)bench->mesh->n_cells;
}

static void test_noise_and_aliasing(void)
{
  test_bench bench;
  CHECK_OK(
      bench_open(context, &(test_block){2, SVE_BOX, {48, 40}, {0}, {48, 60}, 0, NULL}, SVE_AT_CELLS, &bench));
  CHECK_BELOW(mean_doubt(&bench, 0.5, 0), 4e-7);
  CHECK_BELOW(mean_doubt(&bench, 0.5, 0.05), 1e-4);
  CHECK(mean_doubt(&bench, 2.5, 0) > 0.8);
  CHECK(mean_doubt(&bench, 2.5, 0.02) > 0.8);
  bench_close(&bench);
}

static void parabola(const double x[3], const void *unused, double *u)
{
  (void)unused;
  u[0] = x[1] * x[1];
  u[1] = 3 * x[0] * x[0];
}

/* Linear elements have errors of the order of the cell's width here, 0.1. */
static void test_quadratic_on_triangles(void)
{
  test_bench bench;
  CHECK_OK(bench_open(context, &(test_block){2, SVE_SIMPLEX, {10, 10}, {0}, {1, 1}, 0, NULL}, SVE_AT_POINTS,
                      &bench));
  const sve_frame frame = {.velocity = {bench_sample(&bench, 2, parabola, NULL)}, .fluid = water};
  CHECK_OK(sve_terms_evaluate(context, bench.terms, &frame));
  for (int64_t cell = 0; cell < bench.mesh->n_cells; ++cell) {
    const double *x = &bench.mesh->centers[2 * cell], *gradient = &bench.terms->gradient[4 * cell];
    if (fabs(x[0] - 0.5) < 0.4 && fabs(x[1] - 0.5) < 0.4) {
      CHECK_NEAR(gradient[1], 2 * x[1], 1e-12);
      CHECK_NEAR(gradient[2], 6 * x[0], 1e-12);
    }
  }
  bench_close(&bench);
}

/* Frames of noise alone, a tenth apart: the central difference has the deviation s / (0.1 sqrt 2). */
static void test_noise_levels(int d, sve_shape shape, sve_time_scheme scheme, double least, double most)
{
  const int n = d == 2 ? 64 : 16;
  test_bench bench;
  CHECK_OK(bench_open(context, &(test_block){d, shape, {n, n, n}, {0}, {1, 1, 1}, 0, NULL},
                      shape == SVE_BOX ? SVE_AT_CELLS : SVE_AT_POINTS, &bench));
  sve_frame frame = {.fluid = water};
  CHECK_OK(sve_window_select(context, scheme, 5, (double[]){0, 0.1, 0.2, 0.3, 0.4}, false, 2, &frame.window));
  const int64_t size = d * sve_mesh_count(bench.mesh, bench.location);
  for (int slot = 0; slot < 5; ++slot) {
    double *u = SVE_TAKE(&bench.pool, size, double);
    sve_noise_add(0.3, 1, 0, slot, size, u);
    frame.velocity[slot] = u;
  }
  CHECK_OK(sve_terms_evaluate(context, bench.terms, &frame));
  CHECK_NEAR(bench.terms->noise.model.deviation, 0.3, 0.15 * 0.3);
  const double gain =
      bench.terms->noise.model.rate_deviation / (bench.terms->noise.model.deviation / (0.1 * sqrt(2)));
  CHECK(gain > least && gain < most);
  bench_close(&bench);
}

static void test_bad_frames(void)
{
  test_bench bench;
  CHECK_OK(
      bench_open(context, &(test_block){2, SVE_BOX, {2, 2}, {0}, {1, 1}, 0, NULL}, SVE_AT_CELLS, &bench));
  const double u[8] = {0}, holed[8] = {0, 0, NAN}, huge[8] = {1e300}, viscosity[4] = {1, 1, 0, 1};
  const struct {
    sve_frame frame;
    const char *words;
  } cases[] = {
      {{.fluid = water}, "velocity is missing"},
      {{.velocity = {holed}, .fluid = water}, "velocity is not finite"},
      {{.velocity = {huge}, .fluid = water}, "overflow"},
      {{.velocity = {u}, .fluid = water, .body_force = holed}, "body force"},
      {{.velocity = {u}, .fluid = {.density = -1, .viscosity = 1}}, "density is -1"},
      {{.velocity = {u}, .fluid = {.density = 1}}, "viscosity is 0"},
      {{.velocity = {u}, .fluid = {.model = SVE_VISCOSITY_FIELD}, .viscosity = viscosity}, "holds 0"},
      {{.window = {.count = 2}, .velocity = {u, u}, .fluid = water}, "do not increase"},
      {{.window = {.count = 9}, .velocity = {u}, .fluid = water}, "window"}};
  for (size_t k = 0; k < sizeof cases / sizeof *cases; ++k)
    CHECK_FAILS(sve_terms_evaluate(context, bench.terms, &cases[k].frame), SVE_ERR_INPUT, cases[k].words);
  bench_close(&bench);
}

int main(void)
{
  CHECK(sve_context_create(&context) == SVE_OK);
  test_time_orders();
  test_windows();
  for (int kind = 0; kind < 8; ++kind)
    test_linear_fields(2 + kind % 2, kind / 2 % 2, kind / 4);
  test_thin_wall();
  test_viscosity_laws();
  test_noise_and_aliasing();
  test_quadratic_on_triangles();
  for (int d = 2; d <= 3; ++d) {
    test_noise_levels(d, SVE_SIMPLEX, SVE_TIME_CENTRAL, 0.93, 1.07);
    test_noise_levels(d, SVE_BOX, SVE_TIME_CENTRAL_4, 1.25, 1.45); /* sqrt(130 / 72) */
    test_noise_levels(d, SVE_BOX, SVE_TIME_CENTRAL, 0.44, 0.9);    /* A line's slope has sqrt(1 / 5). */
  }
  test_bad_frames();
  sve_context_destroy(context);
  return 0;
}
