/* The stress estimator against closed forms. It prints the errors that the manual quotes. */
#include "base/dense.h"
#include "base/random.h"
#include "support/bench.h"
#include "support/check.h"
#include "support/exact.h"

#include <stdio.h>
#include <sve/noise.h>
#include <sve/reference_flow.h>

static sve_context *context;
static const sve_reference_flow kovasznay = {SVE_FLOW_KOVASZNAY, 2, 1, 1.0 / 40, 1, 1, 0, {0}, {0}};
static const sve_reference_flow beltrami = {SVE_FLOW_BELTRAMI, 3, 1, 1.0 / 40, 1, 1, 0, {0.5, 0.5, 0.5}, {0}};

static sve_frame frame_at_step(test_bench *bench, const sve_reference_flow *flow, double step)
{
  sve_frame frame = {.fluid = {.density = flow->density, .viscosity = flow->viscosity}};
  CHECK_OK(
      sve_window_select(context, SVE_TIME_CENTRAL, 3, (double[]){-step, 0, step}, false, 1, &frame.window));
  for (int slot = 0; slot < 3; ++slot)
    frame.velocity[slot] =
        bench_sample(bench, flow->dimension, exact_velocity, &(instant){flow, frame.window.time[slot]});
  return frame;
}

static sve_frame exact_frame(test_bench *bench, const sve_reference_flow *flow)
{
  return frame_at_step(bench, flow, 1e-3);
}

static test_bench open_cube(int d, sve_shape shape, sve_location location, int n)
{
  test_bench bench;
  CHECK_OK(
      bench_open(context, &(test_block){d, shape, {n, n, n}, {0}, {1, 1, 1}, 0, NULL}, location, &bench));
  return bench;
}

static void test_convergence(const sve_reference_flow *flow, sve_shape shape, sve_location location, int n,
                             double order)
{
  double errors[2][2];
  for (int level = 0; level < 2; ++level) {
    test_bench bench = open_cube(flow->dimension, shape, location, n << level);
    const sve_frame frame = exact_frame(&bench, flow);
    CHECK_OK(bench_solve(context, &bench, &frame, NULL, NULL));
    for (sve_location at = SVE_AT_POINTS; at <= SVE_AT_CELLS; ++at)
      errors[at][level] = bench_error(&bench, at, exact_pressure, flow);
    bench_close(&bench);
  }
  const double *cells = errors[SVE_AT_CELLS], *points = errors[SVE_AT_POINTS];
  printf("%dD %s, samples at %s, n = %d, %d: cells %.3f%%, %.3f%%, order %.2f; points order %.2f\n",
         flow->dimension, shape == SVE_BOX ? "boxes" : "simplices",
         location == SVE_AT_CELLS ? "cells" : "points", n, 2 * n, 100 * cells[0], 100 * cells[1],
         log2(cells[0] / cells[1]), log2(points[0] / points[1]));
  CHECK(log2(cells[0] / cells[1]) > order && log2(points[0] / points[1]) > 1);
}

/* On so coarse a mesh the error of interpolation passes for noise, but it does not change from frame to
 * frame. */
static void test_short_steps_blur_nothing(void)
{
  test_bench bench = open_cube(3, SVE_SIMPLEX, SVE_AT_POINTS, 6);
  double errors[2];
  for (int k = 0; k < 2; ++k) {
    const sve_frame frame = frame_at_step(&bench, &beltrami, k ? 1e-5 : 0.1);
    CHECK_OK(bench_solve(context, &bench, &frame, NULL, NULL));
    CHECK(bench.terms->noise.model.strength > 0);
    errors[k] = bench_error(&bench, SVE_AT_CELLS, exact_pressure, &beltrami);
  }
  CHECK_NEAR(errors[1], errors[0], 4e-6);
  bench_close(&bench);
}

static void swelling(const double x[3], const void *unused, double *u)
{
  (void)unused;
  u[0] = 3 * x[0];
  u[1] = x[1];
}

/* Creeping flow with a uniform gradient has no viscous force, whatever its divergence. */
static void test_uniform_divergence(sve_shape shape, sve_location location)
{
  test_bench bench = open_cube(2, shape, location, 8);
  const sve_frame frame = {.velocity = {bench_sample(&bench, 2, swelling, NULL)}, .fluid = {.viscosity = 1}};
  CHECK_OK(bench_solve(context, &bench, &frame, NULL, NULL));
  for (int64_t cell = 0; cell < bench.mesh->n_cells; ++cell)
    CHECK_NEAR(bench.result.cells.pressure[cell], 0, ROUNDING);
  bench_close(&bench);
}

/* Kovasznay's pressure is uniform on x = 1, so the traction there fixes the level too. */
static void test_references(sve_shape shape, sve_location location, sve_formulation formulation)
{
  test_bench bench = open_cube(2, shape, location, 32);
  const sve_frame frame = exact_frame(&bench, &kovasznay);
  int64_t outlet[32], n = 0;
  for (int64_t f = 0; f < bench.mesh->n_boundary_faces; ++f)
    if (sve_mesh_face(bench.mesh, f).normal[0] > 0.5)
      outlet[n++] = f;
  sve_reference references[] = {{SVE_ZERO_MEAN, 0, {1, 0}, 0, NULL},
                                {SVE_REFERENCE_FACES, 0, {1, 0}, n, outlet},
                                {SVE_REFERENCE_POINT, 0, {0.71, 0.26}, 0, NULL}};
  const double *exact = sample_field(&bench.pool, bench.mesh, SVE_AT_CELLS, 1, exact_pressure, &kovasznay);
  for (int k = 0; k < 3; ++k) {
    const sve_stress_options options = {
        .formulation = formulation, .n_traction_faces = k == 0 ? n : 0, .traction_faces = outlet};
    exact_pressure(references[k].point, &kovasznay, &references[k].pressure);
    references[k].pressure += 7;
    CHECK_OK(bench_solve(context, &bench, &frame, &options, &references[k]));
    double square = 0;
    for (int64_t cell = 0; cell < bench.mesh->n_cells; ++cell) {
      const double p = bench.result.cells.pressure[cell];
      square += bench.mesh->volumes[cell] * pow(p - 7 - exact[cell], 2);
      CHECK_NEAR(sve_trace(2, &bench.result.cells.stress[4 * cell]), -2 * p, 1e-10);
    }
    CHECK_BELOW(sqrt(square), 0.007); /* The pressure spans 0.43. */
  }
  references[2].point[0] = 1.1;
  CHECK_FAILS(bench_solve(context, &bench, &frame, NULL, &references[2]), SVE_ERR_INPUT, "outside the fluid");
  bench_close(&bench);
}

static void bump(const double x[3], const void *unused, double *u)
{
  (void)unused;
  const double height = exp(-40 * (pow(x[0] - 0.5, 2) + pow(x[1] - 0.45, 2)));
  u[0] = (x[0] - 0.5) * height;
  u[1] = 0.3 * height;
}

/* |div(u + z)| / |div u|, weakly against the hat functions of the inner points. */
static double divergence_left(sve_shape shape, sve_location location, sve_formulation formulation)
{
  test_bench bench = open_cube(2, shape, location, 48);
  const sve_mesh *mesh = bench.mesh;
  const sve_frame frame = {.velocity = {bench_sample(&bench, 2, bump, NULL)},
                           .fluid = {.density = 1, .viscosity = 0.1}};
  CHECK_OK(bench_solve(context, &bench, &frame, &(sve_stress_options){.formulation = formulation}, NULL));
  double *before = SVE_TAKE(&bench.pool, mesh->n_points, double),
         *after = SVE_TAKE(&bench.pool, mesh->n_points, double);
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    double hats[24];
    mesh->cell_shape->gradients(mesh, cell, hats);
    for (int a = 0; a < mesh->points_per_cell; ++a) {
      const int64_t point = mesh->cell_points[cell * mesh->points_per_cell + a];
      if (point % 49 % 48 == 0 || point / 49 % 48 == 0)
        continue;
      const double flux = sve_dot(2, &hats[2 * a], &bench.terms->velocity[2 * cell]);
      before[point] += flux;
      after[point] += flux + sve_dot(2, &hats[2 * a], &bench.result.cells.correction[2 * cell]);
    }
  }
  const double ratio = sqrt(sve_dot(49 * 49, after, after) / sve_dot(49 * 49, before, before));
  bench_close(&bench);
  return ratio;
}

static void stream(const double x[3], const void *unused, double *u)
{
  (void)x, (void)unused;
  u[0] = 2;
}

static void covariance(const double x[3], const void *unused, double *r)
{
  (void)unused;
  r[3] = 0.01 * pow(sin(3 * x[1]), 2);
  r[0] = 3 * r[3] + 0.02 * x[1];
}

static void turbulent_pressure(const double x[3], const void *unused, double *p)
{
  double r[4];
  covariance(x, unused, r);
  *p = -1000 * r[3];
}

static void test_reynolds_stress(sve_shape shape, sve_location location)
{
  test_bench bench = open_cube(2, shape, location, 32);
  const sve_frame frame = {.velocity = {bench_sample(&bench, 2, stream, NULL)},
                           .fluid = {.density = 1000, .viscosity = 0.001},
                           .covariance = bench_sample(&bench, 4, covariance, NULL)};
  CHECK_OK(bench_solve(context, &bench, &frame, NULL, NULL));
  CHECK_BELOW(bench_error(&bench, SVE_AT_CELLS, turbulent_pressure, NULL), 0.005);
  bench_close(&bench);
}

/* A fluid with K = 1 and n = 1/2 in a pipe of radius 1: u = (1 - r^3) / 3 has the stress r, so dp/dx = -2. */
static void thinning_flow(const double x[3], const void *unused, double *u)
{
  (void)unused;
  u[0] = (1 - pow(hypot(x[1], x[2]), 3)) / 3;
}

static void thinning_pressure(const double x[3], const void *unused, double *p)
{
  (void)unused;
  *p = -2 * x[0];
}

static void test_power_law_pipe(void)
{
  uint8_t fluid[24 * 20 * 20];
  for (int k = 0; k < 24 * 20 * 20; ++k) {
    const int row = k / 24 % 20, layer = k / 24 / 20;
    fluid[k] = hypot(row - 9.5, layer - 9.5) < 10;
  }
  test_bench bench;
  CHECK_OK(bench_open(context, &(test_block){3, SVE_BOX, {24, 20, 20}, {0, -1, -1}, {4, 1, 1}, 0, fluid},
                      SVE_AT_CELLS, &bench));
  const sve_frame frame = {
      .velocity = {bench_sample(&bench, 3, thinning_flow, NULL)},
      .fluid = {.density = 1, .model = SVE_POWER_LAW, .power_law = {1, 0.5}, .minimum_shear_rate = 1e-6}};
  CHECK_OK(bench_solve(context, &bench, &frame, NULL, NULL));
  CHECK_BELOW(bench_error(&bench, SVE_AT_CELLS, thinning_pressure, NULL), 1.9e-4);
  bench_close(&bench);
}

/* Under gravity each region of any mask, a lone cell too, has the hydrostatic pressure about a zero mean. */
static void test_random_mask(uint64_t seed)
{
  uint8_t fluid[6 * 5 * 4];
  for (int k = 0; k < 6 * 5 * 4; ++k)
    fluid[k] = k == 0 || sve_random_uniform(seed, k) < 0.3 + 0.02 * (double)seed;
  const int d = 2 + (int)(seed % 2);
  test_bench bench;
  CHECK_OK(bench_open(context, &(test_block){d, seed / 2 % 2, {6, 5, 4}, {0}, {1, 2, 1}, 0.15, fluid},
                      seed / 4 % 2, &bench));
  const sve_frame frame = {.velocity = {bench_sample(&bench, d, stream, NULL)},
                           .fluid = {.density = 1, .viscosity = 0.01},
                           .gravity = {-2}};
  CHECK_OK(bench_solve(context, &bench, &frame, NULL, NULL));
  CHECK_BELOW(bench_error(&bench, SVE_AT_CELLS, thinning_pressure, NULL), SOLVED);
  for (int64_t region = 0; region < bench.mesh->n_regions; ++region) {
    double integral = 0;
    for (int64_t cell = 0; cell < bench.mesh->n_cells; ++cell)
      integral += (bench.mesh->cell_region[cell] == region) * bench.mesh->volumes[cell] *
                  bench.result.cells.pressure[cell];
    CHECK_BELOW(integral, 1e-10);
  }
  bench_close(&bench);
}

/* A noisy series with every optional field, so that every allocation is reached. */
static sve_status whole_job(sve_context *given, void *shape)
{
  double noise[6][4 * 49] = {{0}};
  for (int slot = 0; slot < 6; ++slot)
    sve_noise_add(1, 1, 0, slot, 4 * 49, noise[slot]);
  sve_frame frame = {.velocity = {noise[0], noise[1], noise[2], noise[3], noise[4]},
                     .fluid = {.density = 1, .viscosity = 1},
                     .body_force = noise[5],
                     .covariance = noise[5]};
  SVE_TRY(sve_window_select(given, SVE_TIME_CENTRAL, 5, (double[]){0, 1, 2, 3, 4}, false, 2, &frame.window));
  const test_block block = {2, *(sve_shape *)shape, {6, 6}, {0}, {1, 1}, 0, NULL};
  test_bench bench;
  sve_status status =
      bench_open(given, &block, block.shape == SVE_BOX ? SVE_AT_CELLS : SVE_AT_POINTS, &bench);
  if (status == SVE_OK)
    status =
        bench_solve(given, &bench, &frame,
                    &(sve_stress_options){.n_traction_faces = 1, .traction_faces = (int64_t[]){3}}, NULL);
  bench_close(&bench);
  return status;
}

static bool count_down(void *calls_left, const char *stage, double fraction)
{
  CHECK(stage[0] && fraction >= 0 && fraction <= 1);
  return (*(int *)calls_left)-- != 0;
}

static void test_failures(sve_shape shape)
{
  check_every_allocation(context, whole_job, &shape);
  int spared = 0, calls_left;
  sve_context_set_progress(context, count_down, &calls_left);
  for (;; ++spared) {
    calls_left = spared;
    const sve_status status = whole_job(context, &shape);
    CHECK(status == (calls_left < 0 ? SVE_ERR_CANCELLED : SVE_OK));
    if (status == SVE_OK)
      break;
  }
  CHECK(spared > 3);
  sve_context_set_progress(context, NULL, NULL);
}

int main(void)
{
  CHECK(sve_context_create(&context) == SVE_OK);
  const struct {
    sve_shape shape;
    sve_location location;
    double order;
  } kinds[] = {
      {SVE_SIMPLEX, SVE_AT_POINTS, 1.5}, {SVE_BOX, SVE_AT_POINTS, 1.5}, {SVE_BOX, SVE_AT_CELLS, 1.5}};
  for (int k = 0; k < 3; ++k) {
    const sve_shape shape = kinds[k].shape;
    const sve_location location = kinds[k].location;
    test_convergence(&kovasznay, shape, location, 32, kinds[k].order);
    test_convergence(&beltrami, shape, location, 6, kinds[k].order);
    test_references(shape, location, SVE_CORRECTED);
    test_references(shape, location, SVE_PAPER);
    const double left = divergence_left(shape, location, SVE_CORRECTED);
    printf("  divergence left of the bump: %.2f%%\n", 100 * left);
    CHECK_BELOW(left, 0.05);
    CHECK_NEAR(divergence_left(shape, location, SVE_PAPER), 1, 0.02);
    test_reynolds_stress(shape, location);
    test_uniform_divergence(shape, location);
  }
  test_power_law_pipe();
  test_short_steps_blur_nothing();
  for (uint64_t seed = 0; seed < 32; ++seed)
    test_random_mask(seed);
  test_failures(SVE_SIMPLEX);
  test_failures(SVE_BOX);
  sve_context_destroy(context);
  return 0;
}
