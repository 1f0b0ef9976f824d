/* Openings and their flow rates, on flows whose inlet and outlets are known by construction. */
#include "base/dense.h"
#include "base/random.h"
#include "support/check.h"
#include "support/meshes.h"

#include <sve/noise.h>
#include <sve/openings.h>
#include <sve/section.h>

#include <stdlib.h>

static const double PI = 3.14159265358979323846;

typedef struct {
  test_block block;
  sve_location location;
  test_field velocity;
  const void *parameters;
  double noise;
  int n_frames; /* Above 1, the flow goes as sin(2 pi t). */
  sve_patch_options options;

  int count;
  double outflow[8], area[8], center[8][3]; /* By patch; flows of the field without its factor in time. */
} scan;

static sve_status measure(sve_context *context, scan *it, const sve_mesh *mesh, const int *patches,
                          const double *velocity)
{
  CHECK(it->count < 8);
  for (int id = 0; id <= it->count; ++id) {
    sve_section *section;
    SVE_TRY(sve_section_create_patch(context, mesh, patches, id, &section));
    it->outflow[id] = sve_section_flow_rate(section, it->location, velocity);
    sve_section_mean(section, it->location, mesh->dimension, sve_mesh_positions(mesh, it->location),
                     it->center[id]);
    sve_section_destroy(section);
    it->area[id] = 0;
    for (int64_t f = 0; f < mesh->n_boundary_faces; ++f)
      it->area[id] += patches[f] == id ? sve_mesh_face(mesh, f).area : 0;
  }
  return SVE_OK;
}

static sve_status label(sve_context *context, scan *it, sve_pool *pool, const sve_mesh *mesh,
                        sve_openings *openings)
{
  const int64_t n = mesh->dimension * sve_mesh_count(mesh, it->location);
  double *frame = SVE_TAKE(pool, n, double), *clean = SVE_TAKE(pool, n, double);
  int *patches = SVE_TAKE(pool, mesh->n_boundary_faces, int);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t k = 0; k < n; k += mesh->dimension) {
    double x[3] = {0}, u[3] = {0};
    for (int i = 0; i < mesh->dimension; ++i)
      x[i] = sve_mesh_positions(mesh, it->location)[k + i];
    it->velocity(x, it->parameters, u);
    for (int i = 0; i < mesh->dimension; ++i)
      clean[k + i] = u[i];
  }
  for (int t = 0; t == 0 || t < it->n_frames; ++t) {
    for (int64_t k = 0; k < n; ++k)
      frame[k] = clean[k] * (it->n_frames > 1 ? sin(2 * PI * t / it->n_frames) : 1);
    sve_noise_add(it->noise, 1, 0, (uint64_t)t, n, frame);
    SVE_TRY(sve_openings_add_frame(context, openings, frame));
  }
  SVE_TRY(sve_openings_label(context, openings, &it->options, patches, &it->count));
  return measure(context, it, mesh, patches, clean);
}

static sve_status run(sve_context *context, void *data)
{
  scan *it = data;
  sve_pool pool = {0};
  sve_mesh *mesh = NULL;
  sve_openings *openings = NULL;
  sve_status status = block_mesh(context, &it->block, &mesh);
  if (status == SVE_OK)
    status = sve_openings_create(context, mesh, it->location, &openings);
  if (status == SVE_OK)
    status = label(context, it, &pool, mesh, openings);
  sve_openings_destroy(openings);
  sve_mesh_destroy(mesh);
  sve_pool_release(&pool);
  return status;
}

typedef struct {
  double axis[3], radius, half_length, speed, middle[3];
} pipe;

static double pipe_profile(const pipe *it, const double x[3])
{
  const double offset[3] = {x[0] - it->middle[0], x[1] - it->middle[1], x[2] - it->middle[2]};
  const double along = sve_dot(3, offset, it->axis);
  return fabs(along) > it->half_length
             ? 0
             : fmax(0, 1 - (sve_dot(3, offset, offset) - along * along) / pow(it->radius, 2));
}

/* The sum of Poiseuille flows in a list of pipes that ends with a radius of 0. */
static void pipe_flow(const double x[3], const void *pipes, double *u)
{
  u[0] = u[1] = u[2] = 0;
  for (const pipe *it = pipes; it->radius > 0; ++it)
    for (int i = 0; i < 3; ++i)
      u[i] += it->speed * pipe_profile(it, x) * it->axis[i];
}

enum { SIDE = 44 };

/* Unit voxels about the origin. */
static scan voxel_pipes(const pipe *pipes, uint8_t fluid[SIDE * SIDE * SIDE])
{
  const double half = SIDE / 2.0;
  for (int k = 0; k < SIDE * SIDE * SIDE; ++k) {
    const div_t row = div(k, SIDE), plane = div(row.quot, SIDE);
    const double x[3] = {row.rem + 0.5 - half, plane.rem + 0.5 - half, plane.quot + 0.5 - half};
    fluid[k] = 0;
    for (const pipe *it = pipes; it->radius > 0; ++it)
      fluid[k] |= pipe_profile(it, x) > 0;
  }
  return (scan){
      .block = {3, SVE_BOX, {SIDE, SIDE, SIDE}, {-half, -half, -half}, {half, half, half}, 0, fluid},
      .location = SVE_AT_CELLS,
      .velocity = pipe_flow,
      .parameters = pipes};
}

static void test_oblique_pipes(sve_context *context)
{
  uint8_t fluid[SIDE * SIDE * SIDE];
  for (int trial = 0; trial < 24; ++trial) {
    /* The long ones leave through the image's sides. */
    pipe pipes[2] = {{.radius = 3 + 2 * (trial % 3), .half_length = trial % 4 ? 15 : 100, .speed = 1}};
    double *axis = pipes[0].axis;
    for (int i = 0; i < 3; ++i)
      axis[i] = sve_random_normal(7, 3 * trial + i);
    const double length = sqrt(sve_dot(3, axis, axis));
    for (int i = 0; i < 3; ++i)
      axis[i] /= length;
    scan it = voxel_pipes(pipes, fluid);
    it.noise = trial < 12 ? 0 : 0.1;
    it.n_frames = trial % 5 ? 1 : 8;
    CHECK_OK(run(context, &it));
    CHECK(it.count == 2);
    const double flow = PI * pow(pipes[0].radius, 2) / 2, tolerance = 0.6 / pow(pipes[0].radius, 2);
    CHECK_NEAR(it.outflow[SVE_INLET] / flow, -1, tolerance);
    CHECK_NEAR(it.outflow[SVE_OUTLET] / flow, 1, tolerance);
    if (trial % 4) {
      CHECK_NEAR(sve_dot(3, it.center[SVE_INLET], axis), -15, 0.2);
      CHECK_NEAR(sve_dot(3, it.center[SVE_OUTLET], axis), 15, 0.2);
    }
  }
}

/* A mask that is too tight, with a fifth of its outer voxels missing. */
static void test_rough_mask(sve_context *context)
{
  uint8_t fluid[SIDE * SIDE * SIDE], core[SIDE * SIDE * SIDE];
  const pipe flow[2] = {{{0.8, 0.48, 0.36}, 6, 20, 1, {0}}};
  pipe mask[2] = {{{0.8, 0.48, 0.36}, 4.6, 17, 1, {0}}};
  voxel_pipes(mask, core);
  mask[0].radius = 5.5;
  scan it = voxel_pipes(mask, fluid);
  it.parameters = flow;
  for (int k = 0; k < SIDE * SIDE * SIDE; ++k)
    fluid[k] &= core[k] || sve_random_uniform(3, k) > 0.2;
  CHECK_OK(run(context, &it));
  CHECK(it.count == 2);
}

static void test_slow_branch(sve_context *context)
{
  uint8_t fluid[SIDE * SIDE * SIDE];
  const pipe pipes[3] = {{{0.8, 0.6, 0}, 6, 17, 1, {0, 0, 0}}, {{0, 0.6, 0.8}, 2.2, 9, 0.1, {0, 5.4, 7.2}}};
  scan it = voxel_pipes(pipes, fluid);
  it.noise = 0.02;
  CHECK_OK(run(context, &it));
  CHECK(it.count == 3);
  CHECK_NEAR(it.outflow[3] / (0.1 * PI * 2.2 * 2.2 / 2), 1, 0.15);
  it.options.inlet_point = (double[]){0, 11, 15};
  CHECK_OK(run(context, &it));
  CHECK_NEAR(it.center[SVE_INLET][2], 14.4, 0.4);
}

/* In the unit square, from the stream function 3 y^2 - 2 y^3 + b x^2 sin^2(pi y): backflow at x = 1. */
static void channel_flow(const double x[3], const void *backflow, double *u)
{
  const double b = *(const double *)backflow;
  u[0] = 6 * x[1] * (1 - x[1]) + b * x[0] * x[0] * PI * sin(2 * PI * x[1]);
  u[1] = -2 * b * x[0] * pow(sin(PI * x[1]), 2);
}

static void closed_flow(const double x[3], const void *speed, double *u)
{
  u[0] = *(const double *)speed * sin(PI * x[0]) * cos(PI * x[1]);
  u[1] = -*(const double *)speed * cos(PI * x[0]) * sin(PI * x[1]);
}

/* A cavity whose top row of samples, corners included, has the lid's speed. */
static void lid_flow(const double x[3], const void *unused, double *u)
{
  (void)unused;
  closed_flow(x, &(double){-0.5}, u);
  if (x[1] > 0.97)
    u[0] = 1;
}

static double ramp(double s)
{
  return s * s * (3 - 2 * s);
}

/* Only the upper half of the left side is open. */
static void port_flow(const double x[3], const void *unused, double *u)
{
  (void)unused;
  const double s = fmax(0, 2 * x[1] - 1), blend = ramp(x[0]);
  u[0] = (1 - blend) * 12 * s * (1 - s) + blend * 6 * x[1] * (1 - x[1]);
  u[1] = 6 * x[0] * (1 - x[0]) * (ramp(s) - ramp(x[1]));
}

static void test_square(sve_context *context, sve_shape shape, sve_location location)
{
  const double none = 0, strong = 0.8;
  scan it = {.block = {2, shape, {24, 24, 1}, {0, 0, 0}, {1, 1, 1}, 0.2, NULL},
             .location = location,
             .velocity = channel_flow};
  for (int trial = 0; trial < 4; ++trial) {
    it.parameters = trial % 2 ? &strong : &none;
    it.noise = trial < 2 ? 0 : 0.1;
    CHECK_OK(run(context, &it));
    CHECK(it.count == 2);
    CHECK_NEAR(it.area[SVE_INLET], 1, 1e-12);
    CHECK_NEAR(it.area[SVE_OUTLET], 1, 1e-12);
    CHECK_NEAR(it.center[SVE_OUTLET][0] - it.center[SVE_INLET][0], 1, 1e-10);
    CHECK_NEAR(it.outflow[SVE_OUTLET], 1, 0.005);
  }
  it.velocity = closed_flow;
  for (int trial = 0; trial < 4; ++trial) {
    it.parameters = trial % 2 ? &strong : &none;
    it.noise = trial < 2 ? 0 : 0.05;
    CHECK_OK(run(context, &it));
    CHECK(it.count == 0);
  }
  it.velocity = lid_flow;
  it.noise = 0;
  CHECK_OK(run(context, &it));
  CHECK(it.count == 0);
  it.velocity = port_flow;
  CHECK_OK(run(context, &it));
  CHECK(it.count == 2);
  CHECK_NEAR(fmin(it.area[SVE_INLET], it.area[SVE_OUTLET]), 0.5, 0.0025);
}

int main(void)
{
  sve_context *context;
  CHECK(sve_context_create(&context) == SVE_OK);
  test_oblique_pipes(context);
  test_rough_mask(context);
  test_slow_branch(context);
  for (sve_shape shape = SVE_SIMPLEX; shape <= SVE_BOX; ++shape)
    for (sve_location location = SVE_AT_POINTS; location <= SVE_AT_CELLS; ++location)
      test_square(context, shape, location);
  scan small = {.block = {2, SVE_BOX, {8, 6, 1}, {0, 0, 0}, {1, 1, 1}, 0, NULL},
                .location = SVE_AT_CELLS,
                .velocity = channel_flow,
                .parameters = &(double){0}};
  check_every_allocation(context, run, &small);
  small.options.inlet_point = (double[]){NAN, 0};
  CHECK_FAILS(run(context, &small), SVE_ERR_INPUT, "inlet point");
  sve_context_destroy(context);
  return 0;
}
