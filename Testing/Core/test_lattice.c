/* Grid fitting, hole filling, the median test and unwrapping, on fields with a closed form. */
#include "base/random.h"
#include "support/check.h"

#include <sve/lattice.h>

#include <math.h>
#include <string.h>

enum { NX = 17, NY = 15, NZ = 6, PLANE = NX * NY, COUNT = PLANE * NZ };
static const sve_lattice plane = {.size = {NX, NY, 1}};
static sve_context *context;
static double exact[3 * COUNT], u[3 * COUNT];

static void test_rounded_axes(void)
{
  for (uint64_t seed = 0; seed < 300; ++seed) {
    const uint64_t stream = sve_random_stream(seed, 0);
    const double digit = pow(10, (double)(seed % 9) - 6),
                 h = digit * (4 + 60 * sve_random_uniform(stream, 0));
    const double origin = 100 * h * (sve_random_uniform(stream, 1) - 0.5);
    double x[120];
    int n = 0;
    for (int i = 0; i < 120; ++i)
      if (i % 40 != 7 && i % 40 != 8 && i % 40 != 20)
        x[n++] = digit * round((origin + h * (i % 40)) / digit);
    sve_axis axis;
    CHECK_OK(sve_axis_fit(context, n, x, &axis));
    CHECK(axis.count == 40 && axis.occupied == 37);
    CHECK_NEAR(axis.spacing, h, digit / 20);
    CHECK_NEAR(axis.origin, origin, digit);
  }
}

static void test_other_axes(void)
{
  sve_axis axis;
  CHECK_OK(sve_axis_fit(context, 6, (double[]){60, 0, 10, 21, 33, 46}, &axis));
  CHECK(axis.count == 6 && axis.spacing == 0);
  CHECK_OK(sve_axis_fit(context, 6, (double[]){2.0001, 1, 3, 0.9999, 2, 3.0001}, &axis));
  CHECK(axis.count == 3 && fabs(axis.spacing - 1) < 1e-3);
  CHECK_OK(sve_axis_fit(context, 2, (double[]){5, 5}, &axis));
  CHECK(axis.count == 1 && axis.origin == 5);
  CHECK_FAILS(sve_axis_fit(context, 2, (double[]){5, NAN}, &axis), SVE_ERR_INPUT, "no position");
}

/* A rotation, plus `curvature` times a quadratic, on lines that are `stretch` from even. */
static void set_plane_flow(double curvature, double stretch)
{
  for (int j = 0; j < NY; ++j)
    for (int i = 0; i < NX; ++i) {
      const double x = i + stretch * i * i - 8, y = j - 7;
      memcpy(&exact[3 * (i + NX * j)], (double[]){-y + curvature * x * x, x + curvature * x * y, 0},
             3 * sizeof *exact);
    }
  memcpy(u, exact, sizeof u);
}

static double *at(int i, int j)
{
  return &u[3 * (i + NX * j)];
}

/* How many of the first n vectors are invalid; all others must be exact. */
static int count_invalid(int n)
{
  int invalid = 0;
  for (int i = 0; i < n; ++i)
    if (isnan(u[3 * i] + u[3 * i + 1]))
      ++invalid;
    else
      for (int c = 0; c < 3; ++c)
        CHECK_NEAR(u[3 * i + c], exact[3 * i + c], 1e-9);
  return invalid;
}

static void test_holes(void)
{
  double lines[NX];
  for (int i = 0; i < NX; ++i)
    lines[i] = i + 0.05 * i * i;
  set_plane_flow(0.3, 0.05);
  at(3, 3)[1] = at(3, 10)[0] = at(4, 10)[0] = NAN;
  for (int i = 0; i < 6; ++i) /* A thin slanted plate is a body. */
    at(8 + i, 4 + i)[0] = NAN;
  CHECK_OK(sve_lattice_fill_holes(context, &(sve_lattice){.size = {NX, NY, 1}, .lines = {lines}}, 4, u));
  CHECK(count_invalid(PLANE) == 6);

  set_plane_flow(0, 0);
  at(0, 0)[0] = at(5, 0)[0] = at(NX - 1, 4)[0] = NAN;
  CHECK_OK(sve_lattice_fill_holes(context, &plane, 0, u));
  CHECK(count_invalid(PLANE) == 3);
  CHECK_OK(sve_lattice_fill_holes(context, &plane, 1, u));
  CHECK(count_invalid(PLANE) == 0);
}

static void test_outliers(void)
{
  set_plane_flow(0, 0);
  at(4, 4)[0] += 5;
  at(5, 4)[1] = 1e9;
  at(9, 0)[1] -= 5;
  CHECK_OK(sve_lattice_reject_outliers(context, &plane, 2, 0, u));
  CHECK(count_invalid(PLANE) == 3);
  CHECK_FAILS(sve_lattice_reject_outliers(context, &plane, 0, 0, u), SVE_ERR_INPUT, "threshold");
}

/* A noisy pipe flow with a blunt profile, wrapped at VENC 1, in air whose phase is random. */
static void test_unwrapping(double peak, double power, bool masked)
{
  uint8_t fluid[COUNT];
  for (int i = 0; i < COUNT; ++i) {
    const double r = hypot(i % NX - 8, floor((double)(i % PLANE) / NX) - 7) / 6.5;
    fluid[i] = r < 1;
    for (int c = 0; c < 3; ++c) {
      const uint64_t k = 3 * (uint64_t)i + (uint64_t)c;
      exact[k] = fluid[i] ? peak * (c - 1) * (1 - pow(r, power)) + 0.03 * sve_random_normal(1, k)
                          : 2 * sve_random_uniform(2, k) - 1;
      u[k] = remainder(exact[k], 2);
    }
  }
  const sve_lattice pipe = {.size = {NX, NY, NZ}, .fluid = masked ? fluid : NULL};
  CHECK_OK(sve_lattice_unwrap(context, &pipe, (double[]){1, 1, 1}, u));
  for (int i = 0; i < 3 * COUNT; ++i)
    if (masked || fluid[i / 3])
      CHECK_NEAR(u[i], exact[i], 1e-12);
}

/* The octahedron |x - 8| + |y - 7| + |z - 2.5| <= 2.5, of volume 4/3 2.5^3. */
static sve_status enclose_octahedron(sve_context *job_context, const sve_lattice *lattice, int faces)
{
  const double centre[3] = {8, 7, lattice->size[2] > 1 ? 2.5 : 0};
  double corners[8][3][3];
  for (int face = 0; face < 8; ++face)
    for (int i = 0; i < 9; ++i)
      corners[face][i / 3][i % 3] = centre[i % 3] + (i / 3 != i % 3 ? 0 : face >> (i % 3) & 1 ? 2.5 : -2.5);
  return sve_lattice_enclosed_fraction(job_context, lattice, faces, corners[0][0], u);
}

static double sum_of(int n, const double *values)
{
  double sum = 0;
  for (int i = 0; i < n; ++i)
    sum += values[i];
  return sum;
}

static void test_fractions(void)
{
  const sve_lattice box = {.size = {NX, NY, NZ}};
  CHECK_FAILS(enclose_octahedron(context, &box, 7), SVE_ERR_INPUT, "not closed");
  CHECK_OK(enclose_octahedron(context, &plane, 8));
  CHECK_NEAR(sum_of(PLANE, u), 2 * 2.5 * 2.5, 9e-5);
  CHECK_OK(enclose_octahedron(context, &box, 8));
  /* The midpoint rule, with rays h = 1/6 apart, gives 4/3 R (R^2 - h^2). */
  CHECK_NEAR(sum_of(COUNT, u), 4.0 / 3 * 2.5 * (2.5 * 2.5 - 1.0 / 36), 1.5e-5);
  /* Voxels twice as large, with x and y swapped, hold the same volume. */
  const double to_box[12] = {0, 2, 0, 0.5, 2, 0, 0, 0.5, 0, 0, 2, 0.5};
  CHECK_OK(sve_lattice_resample(context, &(sve_lattice){.size = {9, 10, 3}}, &box, to_box, u, exact));
  CHECK_NEAR(8 * sum_of(9 * 10 * 3, exact), sum_of(COUNT, u), 1e-9);
}

static sve_status repair(sve_context *job_context, void *unused)
{
  (void)unused;
  set_plane_flow(0, 0);
  sve_axis axis;
  sve_status status = sve_axis_fit(job_context, 3, (double[]){0, 1, 2}, &axis);
  if (status == SVE_OK)
    status = sve_lattice_unwrap(job_context, &plane, (double[]){9, 9, 9}, u);
  if (status == SVE_OK)
    status = sve_lattice_reject_outliers(job_context, &plane, 2, 0, u);
  if (status == SVE_OK)
    status = sve_lattice_mend_dropouts(job_context, &plane, (double[]){1, 0, 0, 0, 1, 0, 0, 0, 1}, u);
  if (status == SVE_OK)
    status = sve_lattice_fill_holes(job_context, &plane, 4, u);
  return status == SVE_OK ? enclose_octahedron(job_context, &plane, 8) : status;
}

int main(void)
{
  CHECK(sve_context_create(&context) == SVE_OK);
  test_rounded_axes();
  test_other_axes();
  test_holes();
  test_outliers();
  test_fractions();
  test_unwrapping(0.9, 2, true);
  test_unwrapping(1.5, 4, true); /* Most of the pipe is wrapped. */
  test_unwrapping(3.2, 2, true); /* Its centre twice. */
  test_unwrapping(1.3, 2, false);
  check_every_allocation(context, repair, NULL);
  sve_context_destroy(context);
  return 0;
}
