/* The data checks catch each fault, and pass the same data without it. */
#include "base/random.h"
#include "support/check.h"
#include "support/meshes.h"

#include <sve/checks.h>

#include <math.h>

static sve_context *context;
static sve_pool pool;

/* Solenoidal, and with no symmetry that an exchange of components could use. */
static void eddies(const double x[3], const void *dimension, double *u)
{
  const double a = 2 * x[0] + 0.3, b = 3 * x[1] + 0.5, c = *(const int *)dimension == 3 ? 1.5 * x[2] + 1 : 0;
  u[0] = 3 * sin(a) * cos(b) + 1.5 * sin(a) * sin(c);
  u[1] = -2 * cos(a) * sin(b);
  if (*(const int *)dimension == 3)
    u[2] = 2 * cos(a) * cos(c);
}

static sve_mesh *cube(int d, sve_shape shape, int64_t n, const uint8_t *fluid)
{
  sve_mesh *mesh;
  CHECK_OK(block_mesh(context, &(test_block){d, shape, {n, n, n}, {0}, {2, 2, 2}, 0.1, fluid}, &mesh));
  return mesh;
}

static void add_noise(int64_t n, double deviation, double *u)
{
  for (int64_t k = 0; k < n; ++k)
    u[k] += deviation * sve_random_normal(7, k);
}

/* Spoils the world components by every signed permutation, and applies the cure. */
static void check_cures(const sve_checker *checker, const sve_checker_options *options, int d, int64_t n,
                        const double *good)
{
  double *bad = SVE_TAKE(&pool, d * n, double);
  for (int fault = 0; fault < (d == 2 ? 8 : 48); ++fault) {
    const int order = fault >> d, first = d == 2 ? order : order / 2;
    const int source[3] = {first, d == 2 ? 1 - first : (first + 1 + order % 2) % 3,
                           d == 2 ? 2 : (first + 2 - order % 2) % 3};
    for (int64_t s = 0; s < n; ++s)
      for (int j = 0; j < d; ++j) {
        bad[s * d + j] = 0;
        for (int k = 0; k < d * d; ++k)
          bad[s * d + j] += options->axes[j][k / d] * ((fault >> k / d) & 1 ? -1 : 1) *
                            options->axes[k % d][source[k / d]] * good[s * d + k % d];
      }
    const sve_velocity_report report = sve_checker_velocity(checker, bad);
    const bool harmless = fault == 0 || fault == (1 << d) - 1;
    CHECK(report.divergent == !harmless && report.curable == !harmless && !report.aliased);
    int net[3];
    for (int w = 0; w < d; ++w) {
      CHECK(source[report.source[w]] == w);
      net[w] = report.sign[w] * ((fault >> report.source[w]) & 1 ? -1 : 1);
      CHECK(net[w] == net[0]);
    }
  }
}

static void velocity_faults(int d, sve_shape shape, sve_location location, double angle)
{
  sve_mesh *mesh = cube(d, shape, d == 2 ? 40 : 14, NULL);
  const int64_t n = sve_mesh_count(mesh, location);
  const sve_checker_options options = {
      .location = location, .axes = {{cos(angle), sin(angle)}, {-sin(angle), cos(angle)}, {0, 0, 1}}};
  sve_checker *checker;
  CHECK_OK(sve_checker_create(context, mesh, &options, &checker));
  double *u = sample_field(&pool, mesh, location, d, eddies, &d);
  check_cures(checker, &options, d, n, u);
  add_noise(d * n, 0.1, u);
  check_cures(checker, &options, d, n, u);
  CHECK_NEAR(sve_checker_velocity(checker, u).noise, 0.1, 0.008);

  double *spoilt = SVE_TAKE(&pool, d * n, double);
  for (int64_t k = 0; k < d * n; ++k)
    spoilt[k] = k == 5 ? NAN : remainder(u[k], 2 * 2.4);
  sve_velocity_report report = sve_checker_velocity(checker, spoilt);
  CHECK(report.aliased && !report.divergent);
  CHECK_NEAR(report.jump_limit, 2.4, 0.008);

  for (int64_t k = 0; k < d * n; ++k) /* A source that no exchange can cure. */
    spoilt[k] =
        k % d ? 0 : sve_mesh_positions(mesh, location)[k] + 0.3 * sve_mesh_positions(mesh, location)[k + 1];
  report = sve_checker_velocity(checker, spoilt);
  CHECK(report.divergent);
  CHECK_NEAR(report.divergence, 1 / hypot(1, 0.3), ROUNDING);

  for (int level = 0; level < 3; ++level) { /* At rest, uniform, and uniform under noise. */
    for (int64_t k = 0; k < d * n; ++k)
      spoilt[k] = level > 0;
    add_noise(d * n, level == 2, spoilt);
    report = sve_checker_velocity(checker, spoilt);
    CHECK(!report.divergent && !report.aliased);
  }
  sve_checker_destroy(checker);
  sve_mesh_destroy(mesh);
}

static void half_pipe(const double x[3], const void *unused, double *u)
{
  (void)unused;
  u[0] = 4 - x[1] * x[1];
}

static void jet_on_a_plate(const double x[3], const void *unused, double *u)
{
  (void)unused;
  u[0] = x[0] - 0.5;
  u[1] = -2 * x[1];
}

/* Each flow in turn, as frames that have nothing in common. */
static void planes_and_frames(sve_shape shape, sve_location location)
{
  const int d = 2;
  sve_mesh *mesh = cube(d, shape, 16, NULL);
  sve_checker *checker;
  CHECK_OK(sve_checker_create(context, mesh, &(sve_checker_options){.location = location}, &checker));
  const double *pipe = sample_field(&pool, mesh, location, d, half_pipe, NULL);
  const double *jet = sample_field(&pool, mesh, location, d, jet_on_a_plate, NULL);
  const double *planar = sample_field(&pool, mesh, location, d, eddies, &d);
  CHECK(sve_checker_velocity(checker, pipe).axis == SVE_AXIS_POSSIBLE);
  CHECK(sve_checker_velocity(checker, planar).axis == SVE_NO_AXIS);
  const sve_velocity_report report = sve_checker_velocity(checker, jet);
  CHECK(report.axis == SVE_AXIS_FOUND && !report.divergent);
  CHECK_NEAR(report.axis_point[0], 0.5, ROUNDING);
  CHECK_BELOW(report.axis_direction[0], ROUNDING);

  sve_frame frame = {.velocity = {pipe, jet, planar, pipe, jet}, .fluid = {.density = 1}};
  const double *across = sample_field(&pool, mesh, location, 1, half_pipe, NULL);
  CHECK(!sve_checker_force(checker, &frame, 1e-3, across).crosses_plane); /* The same in every plane. */
  CHECK_OK(sve_window_select(context, SVE_TIME_CENTRAL, 5, (double[]){0, 0.1, 0.2, 0.3, 0.4}, false, 1,
                             &frame.window));
  CHECK(sve_checker_force(checker, &frame, 1e-3, NULL).too_sparse);
  for (int slot = 0; slot < 5; ++slot)
    frame.velocity[slot] = jet;
  const sve_force_report steady = sve_checker_force(checker, &frame, 1e-3, across);
  CHECK(steady.crosses_plane && steady.time_error == 0);
  sve_checker_destroy(checker);
  sve_mesh_destroy(mesh);
}

/* A channel along x of this width, narrowed in the middle. */
static sve_geometry_report channel(int width, int throat)
{
  uint8_t fluid[20 * 20];
  for (int k = 0; k < 20 * 20; ++k)
    fluid[k] = k / 20 < (k % 20 == 9 || k % 20 == 10 ? throat : width);
  sve_mesh *mesh = cube(2, SVE_BOX, 20, fluid);
  sve_checker *checker;
  CHECK_OK(sve_checker_create(context, mesh, &(sve_checker_options){.location = SVE_AT_CELLS}, &checker));
  const sve_geometry_report report = sve_checker_geometry(checker);
  sve_checker_destroy(checker);
  sve_mesh_destroy(mesh);
  return report;
}

static void thin_vessels(void)
{
  CHECK(!channel(3, 3).too_thin && !channel(12, 3).too_thin && !channel(12, 0).too_thin);
  CHECK(channel(2, 2).too_thin && channel(2, 2).thin_fraction == 1);
  CHECK(channel(12, 2).too_thin && channel(12, 2).necks == 1);
}

static sve_status inspect_seam(sve_context *own, void *mesh)
{
  sve_checker *checker;
  const sve_status status =
      sve_checker_create(own, mesh, &(sve_checker_options){.location = SVE_AT_CELLS}, &checker);
  if (status != SVE_OK)
    return status;
  const double a[8] = {1}, b[8] = {2}, c[8] = {3};
  const sve_window seam = {.count = 3, .current = 1, .frame = {9, 0, 1}},
                   inside = {.count = 3, .frame = {0, 1, 2}};
  CHECK(sve_checker_repeats_frame(checker, &seam, (const double *[]){a, a, b}));
  CHECK(!sve_checker_repeats_frame(checker, &seam, (const double *[]){c, a, b}));
  CHECK(!sve_checker_repeats_frame(checker, &seam, (const double *[]){a, a, a}));
  CHECK(!sve_checker_repeats_frame(checker, &inside, (const double *[]){a, a, b}));
  sve_checker_destroy(checker);
  return SVE_OK;
}

static void times_and_scales(void)
{
  CHECK(sve_times_only_count(3, (const double[]){0, 1, 2}) &&
        sve_times_only_count(2, (const double[]){7, 8}));
  CHECK(!sve_times_only_count(1, (const double[]){0}) && !sve_times_only_count(3, (const double[]){0, 1, 3}));
  CHECK(!sve_times_only_count(2, (const double[]){0.5, 1.5}));
  CHECK(sve_scales_judge(0.2, 1.5, 1060, 0.0035) == SVE_SCALES_PLAUSIBLE);
  CHECK(sve_scales_judge(200, 1.5, 1060, 0.0035) == SVE_SCALES_TOO_LARGE);
  CHECK(sve_scales_judge(2e-4, 1.5, 1060, 0.0035) == SVE_SCALES_TOO_SMALL);
  CHECK(sve_scales_judge(0.2, 150, 1060, 0.0035) == SVE_SCALES_TOO_FAST);
  CHECK(sve_scales_judge(0.2, 1.5, 1060, 3.3e-6) == SVE_SCALES_TOO_INVISCID);
  CHECK(sve_scales_judge(0.5, 80, 1.2, 1.8e-5) == SVE_SCALES_PLAUSIBLE);   /* A wind tunnel. */
  CHECK(sve_scales_judge(3e-4, 0.01, 1000, 1e-3) == SVE_SCALES_PLAUSIBLE); /* A microchannel. */
  CHECK(sve_scales_judge(20, 150, 1.06, 0.035) == SVE_SCALES_PLAUSIBLE);   /* Blood in cm, g and s. */
  CHECK(sve_scales_judge(200, 150, 0, 1) == SVE_SCALES_PLAUSIBLE);
}

int main(void)
{
  CHECK(sve_context_create(&context) == SVE_OK);
  for (int d = 2; d <= 3; ++d) {
    velocity_faults(d, SVE_BOX, SVE_AT_CELLS, 0.4);
    velocity_faults(d, SVE_SIMPLEX, SVE_AT_POINTS, 0);
  }
  velocity_faults(2, SVE_SIMPLEX, SVE_AT_CELLS, 0);
  planes_and_frames(SVE_BOX, SVE_AT_CELLS);
  planes_and_frames(SVE_SIMPLEX, SVE_AT_POINTS);
  thin_vessels();
  times_and_scales();
  sve_mesh *mesh = cube(2, SVE_BOX, 2, NULL);
  check_every_allocation(context, inspect_seam, mesh);
  sve_mesh_destroy(mesh);
  sve_pool_release(&pool);
  sve_context_destroy(context);
  return 0;
}
