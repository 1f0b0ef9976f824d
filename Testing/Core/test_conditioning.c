/* The noise model against noise of a known deviation, and the switch that turns denoising off. */
#include "support/bench.h"
#include "support/check.h"
#include "support/exact.h"

#include <string.h>
#include <sve/reference_flow.h>

static sve_context *context;
static const sve_reference_flow flows[] = {
    {SVE_FLOW_KOVASZNAY, 2, 1, 1.0 / 40, 1, 1, 0, {0}, {0}},
    {SVE_FLOW_BELTRAMI, 3, 1, 1.0 / 40, 1, 1, 0, {0.5, 0.5, 0.5}, {0}}};
static const double step = 0.1;

static test_bench open_cube(int d, sve_shape shape, int n)
{
  test_bench bench;
  CHECK_OK(bench_open(context, &(test_block){d, shape, {n, n, n}, {0}, {1, 1, 1}, 0, NULL},
                      shape == SVE_BOX ? SVE_AT_CELLS : SVE_AT_POINTS, &bench));
  return bench;
}

static sve_frame noisy_frame(test_bench *bench, double noise, sve_denoise denoise)
{
  const int d = bench->mesh->dimension;
  sve_frame frame = {.fluid = {.density = 1, .viscosity = 1.0 / 40}, .denoise = denoise};
  CHECK_OK(sve_window_select(context, SVE_TIME_CENTRAL, 5, (double[]){-2 * step, -step, 0, step, 2 * step},
                             false, 2, &frame.window));
  for (int slot = 0; slot < 5; ++slot) {
    double *u = bench_sample(bench, d, exact_velocity, &(instant){&flows[d - 2], frame.window.time[slot]});
    sve_noise_add(noise, 3, 0, slot, d * sve_mesh_count(bench->mesh, bench->location), u);
    frame.velocity[slot] = u;
  }
  return frame;
}

static double error_with(test_bench *bench, double noise, sve_denoise denoise)
{
  const sve_frame frame = noisy_frame(bench, noise, denoise);
  CHECK_OK(bench_solve(context, bench, &frame, NULL, NULL));
  return bench_error(bench, SVE_AT_CELLS, exact_pressure, &flows[bench->mesh->dimension - 2]);
}

static void test_model_and_switch(int d, sve_shape shape)
{
  const double noise = 0.05;
  test_bench bench = open_cube(d, shape, d == 2 ? 32 : shape == SVE_BOX ? 12 : 7);
  const double filtered = error_with(&bench, noise, SVE_DENOISE_AUTOMATIC);
  const sve_noise_model on = sve_terms_noise(bench.terms);
  /* A draw of this size scatters by 4%. On simplices one gain serves all meshes, and reads up to 12% high. */
  CHECK_NEAR(on.deviation, noise, (shape == SVE_BOX ? 0.12 : 0.24) * noise);
  CHECK(on.strength == 1);
  CHECK(shape == SVE_BOX ? on.divergence_filter > 0.5 && on.time_filter > 0
                         : on.divergence_filter == 0 && on.time_filter == 0);
  const sve_noise_figure first = sve_noise_model_figure(&on, 0);
  CHECK(!strcmp(first.name, "VelocityNoise") && first.value == on.deviation && first.time_power == -1);

  /* On so few tetrahedra the pressure's finest details are real, and the filter gains nothing. */
  const double unfiltered = error_with(&bench, noise, SVE_DENOISE_OFF);
  CHECK(d == 3 && shape == SVE_SIMPLEX ? unfiltered != filtered : unfiltered > 1.3 * filtered);
  const sve_noise_model off = sve_terms_noise(bench.terms);
  CHECK(off.deviation == on.deviation);
  CHECK(off.strength == 0 && off.divergence_filter == 0 && off.time_filter == 0);

  const double clean = error_with(&bench, 0, SVE_DENOISE_AUTOMATIC);
  CHECK_BELOW(error_with(&bench, 0, SVE_DENOISE_OFF), 1.1 * clean);
  bench_close(&bench);
}

/* A rough body force b adds the same pressure to noisy data twice as 2 b does once, unless a filter judges
 * it. */
static double departure_from_linear(sve_shape shape, sve_denoise denoise)
{
  test_bench bench = open_cube(2, shape, 16);
  const int64_t n = bench.mesh->n_cells, size = 2 * sve_mesh_count(bench.mesh, bench.location);
  double *force = SVE_TAKE(&bench.pool, size, double), *bend = SVE_TAKE(&bench.pool, n, double);
  sve_frame frame = noisy_frame(&bench, 0.05, denoise);
  frame.body_force = force;
  for (int k = 0; k < 3; ++k) {
    CHECK_OK(bench_solve(context, &bench, &frame, NULL, NULL));
    for (int64_t cell = 0; cell < n; ++cell)
      bend[cell] += (k == 1 ? -2 : 1) * bench.result.cells.pressure[cell];
    sve_noise_add(3, 9, 0, 0, size, force);
  }
  const double departure = sqrt(sve_dot((int)n, bend, bend) / (double)n);
  bench_close(&bench);
  return departure;
}

static void test_unmeasured_and_unknown(void)
{
  test_bench bench = open_cube(2, SVE_BOX, 8);
  sve_frame frame = noisy_frame(&bench, 0.05, SVE_DENOISE_AUTOMATIC);
  CHECK_OK(sve_terms_evaluate(context, bench.terms, &frame));
  frame.plain = true;
  CHECK_OK(sve_terms_evaluate(context, bench.terms, &frame));
  const sve_noise_model model = sve_terms_noise(bench.terms);
  CHECK(!model.measured && !sve_noise_model_figure(&model, 0).name);
  frame.denoise = 7;
  CHECK_FAILS(sve_terms_evaluate(context, bench.terms, &frame), SVE_ERR_INPUT, "Denoise 7");
  bench_close(&bench);
}

/* Both ways to state voxel means give the same terms, and other ones than point samples. */
static void test_sampling(void)
{
  test_bench bench = open_cube(2, SVE_BOX, 8);
  const sve_frame frame = noisy_frame(&bench, 0, SVE_DENOISE_AUTOMATIC);
  const sve_flow_options options[] = {{SVE_AT_CELLS, NULL, SVE_VOXEL_MEANS},
                                      {SVE_AT_CELLS, bench.mesh->volumes, SVE_SAMPLING_FOUND},
                                      {SVE_AT_CELLS, bench.mesh->volumes, SVE_POINT_SAMPLES}};
  double force[3];
  for (int k = 0; k < 3; ++k) {
    sve_flow *flow;
    sve_terms *terms;
    CHECK_OK(sve_flow_create(context, bench.mesh, &options[k], &flow));
    CHECK_OK(sve_terms_create(context, flow, &terms));
    CHECK_OK(sve_terms_evaluate(context, terms, &frame));
    force[k] = terms->force[0];
    sve_terms_destroy(terms);
    sve_flow_destroy(flow);
  }
  CHECK(force[0] == force[1] && force[0] != force[2]);
  bench_close(&bench);
}

int main(void)
{
  CHECK(sve_context_create(&context) == SVE_OK);
  for (sve_shape shape = SVE_SIMPLEX; shape <= SVE_BOX; ++shape) {
    test_model_and_switch(2, shape);
    test_model_and_switch(3, shape);
    CHECK_BELOW(departure_from_linear(shape, SVE_DENOISE_OFF), 1e-9);
    CHECK(departure_from_linear(shape, SVE_DENOISE_AUTOMATIC) > 1e-4);
  }
  test_unmeasured_and_unknown();
  test_sampling();
  sve_context_destroy(context);
  return 0;
}
