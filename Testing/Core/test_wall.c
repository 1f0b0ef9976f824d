/* Wall shear stress against flows with a closed form. */
#include "base/dense.h"
#include "base/random.h"
#include "derived/wall/nearest.h"
#include "derived/wall/voxel.h"
#include "support/check.h"
#include "support/meshes.h"

#include <sve/wall.h>

static sve_context *context;
static sve_pool pool;
static const sve_fluid UNIT_FLUID = {.viscosity = 1};

typedef struct {
  int64_t n;
  double mean, least, greatest; /* Of the x component. */
  double magnitude;             /* The greatest. */
  double moving;
  sve_sampling sampling;
} summary;

static summary measure(const sve_mesh *mesh, sve_wall_options options, const sve_fluid *fluid,
                       const double *velocity)
{
  const int d = mesh->dimension;
  sve_wall *wall;
  CHECK_OK(sve_wall_create(context, mesh, &options, 1, &velocity, &wall));
  const sve_wall_layout layout = sve_wall_get_layout(wall);
  summary result = {layout.surface.n_points, 0, INFINITY, -INFINITY, 0, 0, layout.sampling};
  double *shear = SVE_TAKE(&pool, d * result.n, double);
  CHECK_OK(sve_wall_shear(context, wall, fluid, velocity, NULL, shear));
  for (int64_t p = 0; p < result.n; ++p) {
    const double magnitude = sqrt(sve_dot(d, &shear[p * d], &shear[p * d]));
    CHECK_BELOW(sve_dot(d, &shear[p * d], &layout.normals[p * d]), 1e-9 * magnitude + 1e-20);
    result.mean += shear[p * d] / (double)result.n;
    result.least = fmin(result.least, shear[p * d]);
    result.greatest = fmax(result.greatest, shear[p * d]);
    result.magnitude = fmax(result.magnitude, magnitude);
    result.moving += layout.moving[p] / (double)result.n;
  }
  sve_wall_destroy(wall);
  return result;
}

static void check_uniform(summary found, double expected, double tolerance)
{
  CHECK(found.n > 0);
  CHECK_NEAR(found.least, expected, tolerance * expected);
  CHECK_NEAR(found.greatest, expected, tolerance * expected);
}

/* The faces that look along x are openings. */
static sve_wall_options open_ended(const sve_mesh *mesh, sve_location location)
{
  int *patches = SVE_TAKE(&pool, mesh->n_boundary_faces, int);
  for (int64_t f = 0; f < mesh->n_boundary_faces; ++f)
    patches[f] = fabs(sve_mesh_face(mesh, f).normal[0]) > 0.9;
  return (sve_wall_options){.location = location, .patches = patches};
}

static sve_mesh *block(int d, sve_shape shape, int64_t length, int64_t across, double jitter,
                       const uint8_t *fluid)
{
  sve_mesh *mesh;
  const test_block cube = {d, shape, {length, across, across}, {-1, -1, -1}, {1, 1, 1}, jitter, fluid};
  CHECK_OK(block_mesh(context, &cube, &mesh));
  return mesh;
}

/* u = 1 - (r / radius)^power, with {radius, power}; z is 0 in a channel. */
static void duct_flow(const double x[3], const void *parameters, double *u)
{
  const double *given = parameters;
  u[0] = fmax(1 - pow(hypot(x[1], x[2]) / given[0], given[1]), 0);
}

static void rotation(const double x[3], const void *parameters, double *u)
{
  (void)parameters;
  u[0] = -10 * (x[1] - 0.1);
  u[1] = 10 * x[0];
}

static void couette(const double x[3], const void *parameters, double *u)
{
  (void)parameters;
  u[0] = 1 + x[1];
}

static void plane_poiseuille_is_exact(void)
{
  for (int variant = 0; variant < 4; ++variant) {
    const sve_location location = variant % 2 ? SVE_AT_CELLS : SVE_AT_POINTS;
    sve_mesh *mesh = block(2, variant / 2 ? SVE_BOX : SVE_SIMPLEX, 12, 10, 0.2, NULL);
    const double *u = sample_field(&pool, mesh, location, 2, duct_flow, (const double[]){1, 2});
    check_uniform(measure(mesh, open_ended(mesh, location), &UNIT_FLUID, u), 2, SOLVED);
    sve_mesh_destroy(mesh);
  }
  for (int across = 2; across <= 4; ++across) {
    sve_mesh *mesh = block(2, SVE_SIMPLEX, 8, across, 0, NULL);
    const double *u = sample_field(&pool, mesh, SVE_AT_POINTS, 2, duct_flow, (const double[]){1, 2});
    check_uniform(measure(mesh, open_ended(mesh, SVE_AT_POINTS), &UNIT_FLUID, u), 2, SOLVED);
    sve_mesh_destroy(mesh);
  }
}

/* Here the wall passes through the centres of the outermost pixels, half a pixel inside the mask. */
static void velocity_places_the_wall(void)
{
  sve_mesh *mesh = block(2, SVE_BOX, 12, 10, 0, NULL);
  const double *u = sample_field(&pool, mesh, SVE_AT_CELLS, 2, duct_flow, (const double[]){0.9, 2});
  const summary found = measure(mesh, open_ended(mesh, SVE_AT_CELLS), &UNIT_FLUID, u);
  check_uniform(found, 2 / 0.9, 3e-4);
  CHECK(found.sampling == SVE_POINT_SAMPLES && found.moving == 0);
  sve_mesh_destroy(mesh);
}

/* A block of tetrahedra, with each square ring of its cross-section bent into a circle. */
static sve_mesh *round_pipe(int64_t across)
{
  sve_mesh *square = block(3, SVE_SIMPLEX, 5, across, 0, NULL), *pipe;
  double *x = SVE_COPY(&pool, square->points, 3 * square->n_points, double);
  for (int64_t p = 0; p < square->n_points; ++p) {
    const double radius = hypot(x[3 * p + 1], x[3 * p + 2]);
    const double factor = radius > 0 ? fmax(fabs(x[3 * p + 1]), fabs(x[3 * p + 2])) / radius : 0;
    x[3 * p + 1] *= factor;
    x[3 * p + 2] *= factor;
  }
  CHECK_OK(sve_mesh_create_simplices(context, 3, square->n_points, x, square->n_cells, square->cell_points,
                                     &pipe));
  sve_mesh_destroy(square);
  return pipe;
}

/* A power-law fluid of index n has u = 1 - r^(1 + 1/n), and the wall stress K (1 + 1/n)^n. */
static void power_law_pipe(void)
{
  sve_mesh *mesh = round_pipe(12);
  for (double n = 0.4; n < 1.5; n += 0.3) {
    const sve_fluid fluid = {.model = SVE_POWER_LAW, .power_law = {3, n}, .minimum_shear_rate = 1e-3};
    const double *u = sample_field(&pool, mesh, SVE_AT_POINTS, 3, duct_flow, (const double[]){1, 1 + 1 / n});
    check_uniform(measure(mesh, open_ended(mesh, SVE_AT_POINTS), &fluid, u), 3 * pow(1 + 1 / n, n), 0.003);
  }
  sve_mesh_destroy(mesh);
}

static const uint8_t *ring_mask(int d, int n, double inner, double outer)
{
  uint8_t *fluid = SVE_TAKE(&pool, n * n * n, uint8_t);
  for (int k = 0; k < (d == 3 ? n * n * n : n * n); ++k) {
    const double r = hypot((2 * (k % n) + 1.0) / n - 1, (2 * (k / n % n) + 1.0) / n - 1);
    fluid[k] = r > inner && r < outer;
  }
  return fluid;
}

static void moving_walls_keep_their_own_shear(void)
{
  for (int variant = 0; variant < 16; ++variant) {
    const int d = 2 + variant % 2, n = d == 2 ? 16 : 8;
    const sve_location location = variant / 2 % 2 ? SVE_AT_CELLS : SVE_AT_POINTS;
    const uint8_t *fluid = variant / 8 ? ring_mask(d, n, d == 2 ? 0.25 : -1, 0.9) : NULL;
    sve_mesh *mesh = block(d, variant / 4 % 2 ? SVE_BOX : SVE_SIMPLEX, n, n, 0, fluid);
    const double *u = sample_field(&pool, mesh, location, d, rotation, NULL);
    CHECK_BELOW(measure(mesh, (sve_wall_options){.location = location}, &UNIT_FLUID, u).magnitude, SOLVED);
    const sve_wall_options forced = {.location = location, .motion = SVE_WALL_AT_REST};
    CHECK(measure(mesh, forced, &UNIT_FLUID, u).magnitude > 10);
    if (!fluid && d == 2) { /* The fluid drags the wall at rest, and holds back the one that slides. */
      u = sample_field(&pool, mesh, location, d, couette, NULL);
      const summary found = measure(mesh, open_ended(mesh, location), &UNIT_FLUID, u);
      CHECK_NEAR(found.greatest, 1, ROUNDING);
      CHECK_NEAR(found.least, -1, ROUNDING);
      CHECK_NEAR(found.moving, 0.5, 1e-9);
    }
    sve_mesh_destroy(mesh);
  }
}

/* A closed outline, in mixed orientation, in an image without a mask: its ends are caps. */
static const sve_wall_surface *outline(void)
{
  static const double points[] = {-0.7, -0.63, 0, -0.63, 0.7, -0.63, 0.7, 0.63, 0, 0.63, -0.7, 0.63};
  static const int64_t faces[] = {0, 1, 2, 1, 2, 3, 4, 3, 5, 4, 5, 0, 5, 5};
  static const sve_wall_surface surface = {6, 7, points, faces};
  return &surface;
}

static void given_surface(void)
{
  sve_mesh *mesh = block(2, SVE_BOX, 20, 20, 0, NULL);
  const double *u = sample_field(&pool, mesh, SVE_AT_CELLS, 2, duct_flow, (const double[]){0.63, 2});
  sve_wall_options options = {.location = SVE_AT_CELLS, .surface = outline()};
  const summary found = measure(mesh, options, &UNIT_FLUID, u);
  CHECK(found.n == 6);
  check_uniform(found, 2 / 0.63, SOLVED);
  sve_wall *wall;
  options.surface = &(sve_wall_surface){2, 1, outline()->points, (const int64_t[]){0, 2}};
  CHECK_FAILS(sve_wall_create(context, mesh, &options, 1, &u, &wall), SVE_ERR_INPUT, "Face 0");
  sve_mesh_destroy(mesh);
}

static void traction_and_viscosity_field(void)
{
  sve_mesh *mesh = block(2, SVE_BOX, 8, 8, 0, NULL);
  const double *u = sample_field(&pool, mesh, SVE_AT_CELLS, 2, duct_flow, (const double[]){1, 2});
  double stress[4 * 64], viscosity[64], shear[2 * 18], pull[2 * 18];
  for (int c = 0; c < 64; ++c) {
    viscosity[c] = 3 + mesh->centers[2 * c + 1];
    stress[4 * c] = stress[4 * c + 3] = 100;
    stress[4 * c + 1] = stress[4 * c + 2] = -2 * mesh->centers[2 * c + 1];
  }
  const sve_wall_options options = open_ended(mesh, SVE_AT_CELLS);
  const sve_fluid fluid = {.model = SVE_VISCOSITY_FIELD};
  sve_wall *wall;
  CHECK_OK(sve_wall_create(context, mesh, &options, 1, &u, &wall));
  const sve_wall_layout layout = sve_wall_get_layout(wall);
  CHECK(layout.surface.n_points == 18);
  CHECK_OK(sve_wall_shear(context, wall, &fluid, u, viscosity, shear));
  sve_wall_traction(wall, stress, pull);
  for (int p = 0; p < 18; ++p) {
    CHECK_NEAR(shear[2 * p], 2 * (3 + layout.normals[2 * p + 1]), ROUNDING);
    CHECK_NEAR(pull[2 * p], 2, ROUNDING);
  }
  CHECK_FAILS(sve_wall_shear(context, wall, &fluid, u, NULL, shear), SVE_ERR_INPUT, "none was given");
  viscosity[0] = -1;
  CHECK_FAILS(sve_wall_shear(context, wall, &fluid, u, viscosity, shear), SVE_ERR_INPUT, "not positive");
  sve_wall_destroy(wall);
  sve_mesh_destroy(mesh);
}

/* Lone voxels, pinches and noise: every point stays near the fluid, and every result finite. */
static void random_masks(void)
{
  for (uint64_t seed = 0; seed < 12; ++seed) {
    const int d = 2 + (int)(seed % 2), n = d == 2 ? 9 : 5;
    uint8_t fluid[125] = {1};
    double fraction[125], u[3 * 216];
    for (int k = 0; k < 3 * 216; ++k)
      u[k] = seed < 2 ? 0 : sve_random_normal(seed + 100, k);
    for (int k = 0; k < 125; ++k) {
      fraction[k] = fmin(1, 1.3 * sve_random_uniform(seed, k));
      fluid[k] |= fraction[k] > 0.5;
    }
    sve_mesh *mesh = block(d, seed % 6 < 4 ? SVE_BOX : SVE_SIMPLEX, n, n, 0.2, fluid);
    const sve_wall_options options = {.location = seed % 6 < 4 ? SVE_AT_CELLS : SVE_AT_POINTS,
                                      .fluid_fraction = seed % 6 / 2 == 1 ? fraction : NULL};
    CHECK_BELOW(measure(mesh, options, &UNIT_FLUID, u).magnitude, seed < 2 ? 0 : 80 * n);
    sve_mesh_destroy(mesh);
  }
}

static void voxel_moments_match_quadrature(void)
{
  const vec3 widths[3] = {{{0.8, 0.5, 0.3}}, {{0.7, 0, 0.7}}, {{1e-9, 1, 0}}};
  for (int trial = 0; trial < 15; ++trial) {
    const vec3 w = widths[trial % 3];
    const double depth = 0.09 * trial - 0.35;
    double moments[4], sums[4] = {0};
    for (int k = 0; k < 32768; ++k) {
      double x = depth;
      for (int j = 0; j < 3; ++j)
        x += w.at[j] * (((k >> 5 * j & 31) + 0.5) / 32 - 0.5);
      for (int power = 0; power < 4 && x > 0; ++power)
        sums[power] += pow(x, power) / 32768;
    }
    sve_voxel_moments(depth, w, moments);
    for (int power = 0; power < 4; ++power)
      CHECK_NEAR(moments[power], sums[power], power ? 1e-3 : 0.02);
    if (moments[0] < 0.99)
      CHECK_NEAR(sve_voxel_depth(moments[0], w), depth, 3.5e-5);
  }
}

static void tree_finds_the_nearest(void)
{
  enum { COUNT = 37 };
  vec3 points[3 * COUNT];
  int64_t corners[3 * COUNT];
  for (int k = 0; k < 9 * COUNT; ++k) {
    points[k / 3].at[k % 3] = sve_random_uniform(1, k / 9 * 3 + k % 3) + 0.2 * sve_random_uniform(2, k);
    corners[k / 3] = k / 3;
  }
  sve_box_tree tree;
  CHECK_OK(sve_box_tree_create(context, &pool, points, 3, COUNT, corners, &tree));
  for (int trial = 0; trial < 30; ++trial) {
    const vec3 x = {
        {sve_random_uniform(3, trial), sve_random_uniform(4, trial), sve_random_uniform(5, trial)}};
    double least = INFINITY;
    for (int f = 0; f < COUNT; ++f)
      for (int i = 0; i <= 30; ++i)
        for (int j = 0; i + j <= 30; ++j) {
          vec3 y = vec3_add(points[3 * f], i / 30.0, vec3_sub(points[3 * f + 1], points[3 * f]));
          y = vec3_add(y, j / 30.0, vec3_sub(points[3 * f + 2], points[3 * f]));
          least = fmin(least, sve_distance(3, x.at, y.at));
        }
    CHECK_NEAR(sve_box_tree_nearest(&tree, x).distance, least - 0.001, 0.00100001);
  }
}

static void averages(void)
{
  double weights[3];
  CHECK_OK(sve_time_shares(context, 3, (const double[]){1, 2, 5}, false, weights));
  CHECK(weights[0] == 0.125 && weights[1] == 0.5 && weights[2] == 0.375);
  CHECK_OK(sve_time_shares(context, 3, (const double[]){1, 2, 5}, true, weights));
  CHECK_NEAR(weights[0], 1.5 / 6, 1e-15);
  CHECK_NEAR(weights[2], 2.5 / 6, 1e-15);
  CHECK_FAILS(sve_time_shares(context, 3, (const double[]){1, 2, 2}, true, weights), SVE_ERR_INPUT,
              "frame 2");

  /* A steady point, one that reverses, one that turns by a right angle, and one at rest. */
  double mean[8] = {0}, tawss[4] = {0}, osi[4], rrt[4], ecap[4];
  const sve_shear_means means = {2, 4, mean, tawss};
  sve_shear_means_add(&means, 0.5, (const double[]){3, 4, 2, 0, 1, 0, 0, 0});
  sve_shear_means_add(&means, 0.5, (const double[]){3, 4, -2, 0, 0, 1, 0, 0});
  sve_shear_indices(&means, osi, rrt, ecap);
  CHECK(tawss[0] == 5 && osi[0] == 0 && rrt[0] == 0.2 && ecap[0] == 0);
  CHECK(tawss[1] == 2 && osi[1] == 0.5 && ecap[1] == 0.25);
  CHECK_NEAR(osi[2], (1 - sqrt(0.5)) / 2, 1e-15);
  CHECK_NEAR(rrt[2], 1 / ((1 - 2 * osi[2]) * tawss[2]), 1e-14);
  CHECK(osi[3] == 0 && ecap[3] == 0);
  CHECK_NEAR(rrt[3], 1 / 5e-6, 1e-6);
}

static sve_status create_both_kinds(sve_context *own, void *data)
{
  const sve_mesh *mesh = data;
  const double *u = (const double[2 * 25]){1};
  sve_status status = SVE_OK;
  for (int kind = 0; kind < 2 && status == SVE_OK; ++kind) {
    sve_wall *wall;
    const sve_wall_options options = {.location = SVE_AT_CELLS, .surface = kind ? outline() : NULL};
    status = sve_wall_create(own, mesh, &options, 1, &u, &wall);
    sve_wall_destroy(wall);
  }
  return status;
}

int main(void)
{
  CHECK(sve_context_create(&context) == SVE_OK);
  plane_poiseuille_is_exact();
  velocity_places_the_wall();
  power_law_pipe();
  moving_walls_keep_their_own_shear();
  given_surface();
  traction_and_viscosity_field();
  random_masks();
  voxel_moments_match_quadrature();
  tree_finds_the_nearest();
  averages();
  sve_mesh *mesh = block(2, SVE_BOX, 5, 5, 0, NULL);
  check_every_allocation(context, create_both_kinds, mesh);
  sve_mesh_destroy(mesh);
  sve_pool_release(&pool);
  sve_context_destroy(context);
  return 0;
}
