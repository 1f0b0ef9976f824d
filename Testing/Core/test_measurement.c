/* Voxel means against closed forms, and the projection against the properties that define it. */
#include "base/dense.h"
#include "support/check.h"
#include "support/meshes.h"

#include <sve/measurement.h>
#include <sve/noise.h>
#include <sve/statistics.h>

static sve_context *context;

typedef struct {
  sve_pool pool;
  sve_mesh *mesh;
  sve_location location;
  sve_voxel_grid grid;
  sve_voxels *voxels;
  int64_t n_samples, n_voxels;
} scan;

/* Of the unit square or cube. */
static scan open_scan(int d, sve_shape shape, int64_t n, sve_location location, sve_voxel_grid grid)
{
  scan s = {.location = location, .grid = grid};
  CHECK_OK(block_mesh(context, &(test_block){d, shape, {n, n, n}, {0}, {1, 1, 1}, 0.2, NULL}, &s.mesh));
  CHECK_OK(sve_voxel_grid_fit(context, d, s.mesh->n_points, s.mesh->points, grid.origin[0] != 0, &s.grid));
  CHECK_OK(sve_voxels_create(context, s.mesh, location, &s.grid, &s.voxels));
  s.n_samples = sve_mesh_count(s.mesh, location);
  s.n_voxels = sve_voxels_count(s.voxels);
  return s;
}

static void close_scan(scan *s)
{
  sve_voxels_destroy(s->voxels);
  sve_mesh_destroy(s->mesh);
  sve_pool_release(&s->pool);
}

static double *average(scan *s, sve_mean_kind kind, const double *values)
{
  double *means = SVE_TAKE(&s->pool, s->n_voxels, double);
  sve_voxels_average(s->voxels, kind, 1, values, means);
  return means;
}

static double *project(scan *s, sve_projection_options options, const double *means, double *misfit)
{
  sve_projection *projection;
  double *values = SVE_TAKE(&s->pool, s->n_samples, double);
  CHECK_OK(sve_projection_create(context, s->voxels, &options, &projection));
  CHECK_OK(sve_projection_solve(context, projection, 1, means, values, misfit));
  sve_projection_destroy(projection);
  return values;
}

static void linear(const double x[3], const void *unused, double *value)
{
  (void)unused;
  *value = 1 + 2 * x[0] - 3 * x[1] + 5 * x[2];
}

static void product(const double x[3], const void *unused, double *value)
{
  (void)unused;
  *value = x[0] * x[1] * (1 + x[2]);
}

static void wavy(const double x[3], const void *unused, double *value)
{
  (void)unused;
  *value = sin(5 * x[0] + 2 * x[2]) * cos(3 * x[1]);
}

/* A voxel meets the unit cube in a box, where a multilinear field's mean is its value at the centre. */
static void test_exact_means(int d, sve_shape shape, double size)
{
  const sve_voxel_grid grid = {.origin = {-0.07, 0.2, -0.4}, .size = {size, 0.8 * size, 1.3 * size}};
  scan s = open_scan(d, shape, 4, SVE_AT_POINTS, grid);
  const test_field field = shape == SVE_BOX ? product : linear;
  const double *values = sample_field(&s.pool, s.mesh, s.location, 1, field, NULL);
  const double *means = average(&s, SVE_MEAN_OF_FLUID, values),
               *whole = average(&s, SVE_MEAN_OF_VOXEL, values);
  for (int64_t voxel = 0; voxel < s.n_voxels; ++voxel) {
    double centre[3] = {0}, fraction = 1, exact;
    for (int64_t j = 0, rest = voxel; j < d; rest /= s.grid.counts[j++]) {
      const double start = grid.origin[j] + (double)(rest % s.grid.counts[j]) * grid.size[j];
      const double low = fmax(start, 0), high = fmin(start + grid.size[j], 1);
      centre[j] = (low + high) / 2;
      fraction *= fmax(high - low, 0) / grid.size[j];
    }
    field(centre, NULL, &exact);
    CHECK_NEAR(sve_voxels_fractions(s.voxels)[voxel], fraction, 1e-12);
    CHECK(fraction == 0 || fabs(whole[voxel] - fraction * exact) < 1e-11);
    CHECK(fraction > 0 ? fabs(means[voxel] - exact) < 1e-11 : isnan(means[voxel]));
  }
  close_scan(&s);
}

static void test_turned_grid_keeps_the_integral(int d)
{
  const sve_voxel_grid plane = {.size = {0.3, 0.2}, .axes = {{0.6, 0.8}, {0.8, -0.6}}};
  const sve_voxel_grid space = {.size = {0.3, 0.2, 1},
                                .axes = {{0.6, 0.8}, {-0.48, 0.36, 0.8}, {0.64, -0.48, 0.6}}};
  scan s = open_scan(d, SVE_BOX, 3, SVE_AT_POINTS, d == 2 ? plane : space);
  const double *means =
      average(&s, SVE_MEAN_OF_VOXEL, sample_field(&s.pool, s.mesh, s.location, 1, product, NULL));
  double integral = 0;
  for (int64_t voxel = 0; voxel < s.n_voxels; ++voxel)
    integral += isnan(means[voxel]) ? 0 : 0.06 * means[voxel];
  CHECK_NEAR(integral, d == 2 ? 0.25 : 0.375, 1e-12);
  close_scan(&s);
}

static double h1_product(const sve_mesh *mesh, double length, const double *u, const double *v)
{
  const int n = mesh->points_per_cell;
  double sum = 0, stiffness[64], mass[64];
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    const int64_t *points = &mesh->cell_points[cell * n];
    mesh->cell_shape->matrices(mesh, cell, stiffness, mass);
    for (int k = 0; k < n * n; ++k)
      sum += u[points[k / n]] * v[points[k % n]] * (stiffness[k] + mass[k] / (length * length));
  }
  return sum;
}

static void test_projection(int d, sve_shape shape, sve_location location)
{
  /* The grid leaves out a strip at the low y, and overhangs elsewhere. */
  scan s = open_scan(d, shape, d == 2 ? 24 : 8, location,
                     (sve_voxel_grid){.origin = {-0.07, 0.2, -0.1}, .size = {0.26, 0.3, 0.34}});
  const sve_projection_options options = {.length_scale = 0.7};
  double misfit;
  const double *values = sample_field(&s.pool, s.mesh, location, 1, wavy, NULL);
  const double *means = average(&s, SVE_MEAN_OF_FLUID, values), *once = project(&s, options, means, &misfit);
  const double *kept = average(&s, SVE_MEAN_OF_FLUID, once), *twice = project(&s, options, kept, &misfit);
  CHECK_BELOW(misfit, 1e-9);
  CHECK_BELOW(sve_distance((int)s.n_voxels, means, kept), ROUNDING);
  CHECK_BELOW(sve_distance((int)s.n_samples, once, twice), ROUNDING);
  CHECK(sve_distance((int)s.n_samples, once, values) > 0.5);
  if (location == SVE_AT_POINTS) /* What is lost is orthogonal to what is kept. */
    CHECK_NEAR(h1_product(s.mesh, 0.7, values, once), h1_product(s.mesh, 0.7, once, once), ROUNDING);
  close_scan(&s);
}

/* With more voxels than points the field itself comes back. With noise the residual is orthogonal to the
 * means of every field, and n points absorb n of the noise's m degrees of freedom. */
static void test_best_fit(int d)
{
  scan s = open_scan(d, SVE_SIMPLEX, 4, SVE_AT_POINTS, (sve_voxel_grid){.size = {0.05, 0.1, 0.1}});
  const int m = (int)s.n_voxels, n = (int)s.n_samples;
  double misfit;
  const double *values = sample_field(&s.pool, s.mesh, s.location, 1, wavy, NULL);
  const double *clean = average(&s, SVE_MEAN_OF_FLUID, values);
  CHECK_BELOW(sve_distance(n, values, project(&s, (sve_projection_options){0}, clean, &misfit)), ROUNDING);
  double *noisy = average(&s, SVE_MEAN_OF_FLUID, values);
  sve_noise_add(0.1, 1, 0, 0, m, noisy);
  const double *fit =
      average(&s, SVE_MEAN_OF_FLUID, project(&s, (sve_projection_options){.inexact = true}, noisy, &misfit));
  CHECK_NEAR(sve_dot(m, fit, clean) / sve_dot(m, noisy, clean), 1, 8e-5); /* The damping, squared. */
  CHECK_NEAR(misfit, sve_distance(m, fit, noisy) / sqrt(sve_dot(m, noisy, noisy)), 1e-9);
  CHECK_NEAR(sve_distance(m, fit, noisy) / (0.1 * sqrt(m - n)), 1, 0.04);
  close_scan(&s);
}

/* Voxels of the cells' size hardly see a checkerboard; an exact fit to their noise is huge. */
static void test_noise_is_not_blown_up(void)
{
  scan s = open_scan(2, SVE_SIMPLEX, 30, SVE_AT_POINTS,
                     (sve_voxel_grid){.origin = {-0.01, -0.02}, .size = {0.033, 0.033}});
  double *noise = SVE_TAKE(&s.pool, s.n_voxels, double), misfit;
  sve_noise_add(1, 2, 0, 0, s.n_voxels, noise);
  const double *field = project(&s, (sve_projection_options){.inexact = true}, noise, &misfit);
  CHECK_BELOW(sqrt(sve_dot((int)s.n_samples, field, field) / (double)s.n_samples), 4);
  CHECK(misfit > 0.01 && misfit < 0.6);
  close_scan(&s);
}

/* Whole-voxel means of u = y (1 - y) in a channel that goes on beyond the mesh. */
static void test_walls_and_openings(void)
{
  scan s = open_scan(2, SVE_SIMPLEX, 40, SVE_AT_POINTS,
                     (sve_voxel_grid){.origin = {-0.06, -0.04}, .size = {0.1, 0.1}});
  double *means = SVE_TAKE(&s.pool, s.n_voxels, double), misfit;
  for (int64_t voxel = 0; voxel < s.n_voxels; ++voxel) {
    const int64_t row = voxel / s.grid.counts[0];
    const double start = -0.04 + 0.1 * (double)row, a = fmax(start, 0), b = fmin(start + 0.1, 1);
    means[voxel] = 10 * ((b * b - a * a) / 2 - (b * b * b - a * a * a) / 3);
  }
  uint8_t *walls = SVE_TAKE(&s.pool, s.mesh->n_boundary_faces, uint8_t);
  for (int64_t f = 0; f < s.mesh->n_boundary_faces; ++f)
    walls[f] = fabs(sve_mesh_face(s.mesh, f).normal[1]) > 0.5;
  const sve_projection_options options = {SVE_MEAN_OF_VOXEL, .inexact = true, .walls = walls,
                                          .no_slip = true};
  const double *u = project(&s, options, means, &misfit);
  CHECK_BELOW(misfit, ROUNDING);
  for (int64_t p = 0; p < s.n_samples; ++p) {
    const double y = s.mesh->points[2 * p + 1];
    CHECK_NEAR(u[p], y * (1 - y), y == 0 || y == 1 ? 0 : 6e-4);
  }
  close_scan(&s);
}

static sve_status measure_once(sve_context *own, void *mesh)
{
  sve_voxels *voxels = NULL;
  sve_projection *projection = NULL;
  double values[25], misfit;
  const sve_voxel_grid grid = {.size = {0.5, 0.5}, .counts = {2, 2}};
  sve_status status = sve_voxels_create(own, mesh, SVE_AT_POINTS, &grid, &voxels);
  if (status == SVE_OK)
    status = sve_projection_create(own, voxels, NULL, &projection);
  if (status == SVE_OK)
    status = sve_projection_solve(own, projection, 1, (double[]){1, 2, 3, 4}, values, &misfit);
  sve_projection_destroy(projection);
  sve_voxels_destroy(voxels);
  return status;
}

static void test_failures(void)
{
  scan s = open_scan(2, SVE_SIMPLEX, 4, SVE_AT_POINTS, (sve_voxel_grid){.size = {1, 1}});
  sve_voxels *voxels;
  sve_projection *projection;
  sve_voxel_grid grid = {.origin = {2}, .size = {1, 1}, .counts = {1, 1}};
  CHECK_FAILS(sve_voxels_create(context, s.mesh, s.location, &grid, &voxels), SVE_ERR_INPUT,
              "No voxel meets");
  grid = (sve_voxel_grid){.size = {1e-9, 1e-9}};
  CHECK_FAILS(sve_voxel_grid_fit(context, 2, 25, s.mesh->points, false, &grid), SVE_ERR_INPUT,
              "larger voxel");
  grid.size[1] = NAN;
  CHECK_FAILS(sve_voxels_create(context, s.mesh, s.location, &grid, &voxels), SVE_ERR_INPUT, "above 0");
  const sve_projection_options none_valid = {.valid = (uint8_t[]){0}};
  CHECK_FAILS(sve_projection_create(context, s.voxels, &none_valid, &projection), SVE_ERR_INPUT, "valid");
  check_every_allocation(context, measure_once, s.mesh);
  close_scan(&s);
}

/* On the unit square, 1 + 2 x - 3 y has the mean 1/2 and the variance 13/12. */
static void test_comparison(sve_shape shape)
{
  scan s = open_scan(2, shape, 5, SVE_AT_POINTS, (sve_voxel_grid){.size = {1, 1}});
  const double *reference = sample_field(&s.pool, s.mesh, s.location, 1, linear, NULL);
  double values[36], difference[36];
  for (int p = 0; p < 36; ++p)
    values[p] = 1.1 * reference[p] + 7;
  sve_comparison result;
  CHECK_OK(sve_compare_fields(context, s.mesh, s.location, 1, SVE_LEVEL_MEAN, values, reference, difference,
                              &result));
  CHECK_NEAR(result.offset, 7.05, 1e-12);
  CHECK_NEAR(result.rms_reference, sqrt(13.0 / 12), 1e-12);
  CHECK_NEAR(result.rms_difference, 0.1 * sqrt(13.0 / 12), 1e-12);
  CHECK_NEAR(result.max_difference, 0.25, 1e-12);
  CHECK_NEAR(difference[0], 0.05, 1e-12);
  close_scan(&s);
}

int main(void)
{
  CHECK(sve_context_create(&context) == SVE_OK);
  for (int d = 2; d <= 3; ++d) {
    for (sve_shape shape = SVE_SIMPLEX; shape <= SVE_BOX; ++shape) {
      test_exact_means(d, shape, 0.41);
      test_exact_means(d, shape, 0.083);
      test_projection(d, shape, SVE_AT_POINTS);
      test_projection(d, shape, SVE_AT_CELLS);
    }
    test_turned_grid_keeps_the_integral(d);
    test_best_fit(d);
  }
  test_noise_is_not_blown_up();
  test_walls_and_openings();
  test_failures();
  test_comparison(SVE_SIMPLEX);
  test_comparison(SVE_BOX);
  sve_context_destroy(context);
  return 0;
}
