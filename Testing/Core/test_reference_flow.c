/* The closed forms solve the Navier-Stokes equations, and the noise has the statistics that it claims. */
#include "support/check.h"

#include <math.h>
#include <sve/noise.h>
#include <sve/reference_flow.h>

static const double pi = 3.14159265358979323846;

static sve_reference_flow oblique(sve_reference_flow_kind kind, int dimension)
{
  return (sve_reference_flow){.kind = kind,
                              .dimension = dimension,
                              .density = 3,
                              .viscosity = 0.2,
                              .length = 1.3,
                              .speed = 0.7,
                              .period = 0.9,
                              .origin = {0.1, -0.2, 0.3},
                              .axis = {-1, 2, dimension == 3 ? 0.5 : 0}};
}

static void check_equations(const sve_reference_flow *flow, const double x[3])
{
  const double h = 1e-5, t = 0.11;
  const sve_reference_state here = sve_reference_flow_at(flow, x, t);
  const sve_reference_state later = sve_reference_flow_at(flow, x, t + h);
  const sve_reference_state earlier = sve_reference_flow_at(flow, x, t - h);
  double gradient[3][3], imbalance[3] = {0};
  for (int j = 0; j < 3; ++j) {
    double y[3] = {x[0], x[1], x[2]};
    y[j] += h;
    const sve_reference_state high = sve_reference_flow_at(flow, y, t);
    y[j] -= 2 * h;
    const sve_reference_state low = sve_reference_flow_at(flow, y, t);
    for (int i = 0; i < 3; ++i) {
      gradient[i][j] = (high.velocity[i] - low.velocity[i]) / (2 * h);
      imbalance[i] += flow->density * here.velocity[j] * gradient[i][j] -
                      (high.stress[3 * i + j] - low.stress[3 * i + j]) / (2 * h);
    }
  }
  CHECK_BELOW(gradient[0][0] + gradient[1][1] + gradient[2][2], 1e-7);
  CHECK(fabs(gradient[0][1]) > 1e-3);
  for (int i = 0; i < 3; ++i) {
    const double rate = (later.velocity[i] - earlier.velocity[i]) / (2 * h);
    CHECK_NEAR(imbalance[i] + flow->density * rate, here.body_force[i], 1e-6);
    for (int j = 0; j < 3; ++j)
      CHECK_NEAR(here.stress[3 * i + j],
                 flow->viscosity * (gradient[i][j] + gradient[j][i]) - (i == j) * here.pressure, 1e-7);
  }
}

static void test_every_flow(sve_context *context)
{
  for (int kind = 0; kind <= SVE_FLOW_ROTATION; ++kind)
    for (int d = kind == SVE_FLOW_BELTRAMI ? 3 : 2; d <= 3; ++d) {
      const sve_reference_flow flow = oblique(kind, d);
      CHECK_OK(sve_reference_flow_check(context, &flow));
      check_equations(&flow, (double[]){0.3, 0.1, 0.45});
      check_equations(&flow, (double[]){-0.4, 0.2, 0.1});
    }
}

static void test_walls_and_centre_line(void)
{
  for (int d = 2; d <= 3; ++d) {
    sve_reference_flow flow = oblique(SVE_FLOW_WOMERSLEY, d);
    flow.axis[0] = flow.axis[2] = 0;
    flow.viscosity = 0.0025; /* A Womersley number of 59. */
    const double wall[3] = {0.75, 5, 0.3}, centre[3] = {0.1, 5, 0.3};
    CHECK_BELOW(sve_reference_flow_wall_distance(&flow, wall), 1e-14);
    CHECK_BELOW(sve_reference_flow_at(&flow, wall, 0.2).velocity[1], ROUNDING);
    CHECK_NEAR(sve_reference_flow_at(&flow, centre, 0.15).velocity[1], 0.35, 1e-12);
  }
}

/* A layer of voxels across an oblique pipe holds an ellipse of fluid, and carries pi R^2 U / 2. */
static void test_voxel_means(void)
{
  const sve_reference_flow flow = {
      .dimension = 3, .viscosity = 1, .length = 2, .speed = 1, .axis = {6, 2, 3}};
  const double size[3] = {0.3, 0.2, 0.25};
  double area = 0, flux = 0, fraction;
  for (int j = -10; j <= 10; ++j)
    for (int k = -10; k <= 10; ++k) {
      const double center[3] = {0, j * size[1], k * size[2]};
      const sve_reference_state mean = sve_reference_flow_mean(&flow, center, size, 0, &fraction);
      area += fraction * size[1] * size[2];
      flux += fraction * size[1] * size[2] * mean.velocity[0];
    }
  CHECK_NEAR(area, pi * 7 / 6, 1.3e-4);
  CHECK_NEAR(flux, pi / 2, 5e-7);
}

static void test_refusals(sve_context *context)
{
  sve_reference_flow flow = oblique(SVE_FLOW_BELTRAMI, 2);
  CHECK_FAILS(sve_reference_flow_check(context, &flow), SVE_ERR_INPUT, "dimension");
  flow = oblique(SVE_FLOW_TAYLOR_GREEN, 2);
  flow.density = 0;
  CHECK_FAILS(sve_reference_flow_check(context, &flow), SVE_ERR_INPUT, "density");
  flow = oblique(SVE_FLOW_WOMERSLEY, 3);
  flow.viscosity = 1e-6;
  CHECK_FAILS(sve_reference_flow_check(context, &flow), SVE_ERR_INPUT, "Womersley number");
}

static void test_noise(void)
{
  CHECK_NEAR(sve_noise_deviation(SVE_NOISE_PAPER, 0.55, 10), 0.0439, 4e-5);
  CHECK_NEAR(sve_noise_deviation(SVE_NOISE_PHASE_CONTRAST, 1, 10), 0.04502, 5e-6);
  enum { COUNT = 40000, RUNS = 5 };
  static double noise[RUNS][COUNT];
  const uint64_t keys[RUNS][3] = {{0, 0, 0}, {0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  for (int a = 0; a < RUNS; ++a) {
    sve_noise_add(2, keys[a][0], keys[a][1], keys[a][2], COUNT, noise[a]);
    for (int b = 0; b <= a; ++b) {
      double covariance = 0;
      for (int i = 0; i < COUNT; ++i)
        covariance += noise[a][i] * noise[b][i] / COUNT;
      CHECK_NEAR(covariance, a == b || a == 1 ? 4 : 0, 0.1);
    }
  }
}

int main(void)
{
  sve_context *context;
  CHECK(sve_context_create(&context) == SVE_OK);
  test_every_flow(context);
  test_walls_and_centre_line();
  test_voxel_means();
  test_refusals(context);
  test_noise();
  sve_context_destroy(context);
  return 0;
}
