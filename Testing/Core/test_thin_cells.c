/* Boundary layers and slivers, clean and with noise. Errors at the points count every point alike, however
 * thin its cells. */
#include "support/bench.h"
#include "support/check.h"

#include <stdio.h>

static sve_context *context;
static const sve_fluid fluid = {.density = 1, .viscosity = 0.002};

static void rotation(const double x[3], const void *unused, double *u)
{
  (void)unused;
  u[0] = 0.7 - x[1];
  u[1] = x[0] - 0.3;
}

static void rotation_pressure(const double x[3], const void *unused, double *p)
{
  double u[3];
  rotation(x, unused, u);
  *p = sve_dot(2, u, u) / 2;
}

/* From even steps in [0, 1] to ones that are some hundred times finer at both ends. */
static double graded(double y)
{
  return 0.5 + 0.5 * tanh(4 * (2 * y - 1)) / tanh(4);
}

static test_bench open_layers(int d, sve_shape shape, sve_location location)
{
  enum { LAYERS = 16 };
  const test_block block = {d, shape, {d == 2 ? 24 : 10, LAYERS, 4}, {0}, {3, 1, 1}, 0, NULL};
  sve_mesh *even, *mesh;
  CHECK_OK(block_mesh(context, &block, &even));
  if (shape == SVE_BOX) {
    for (int k = 0; k <= LAYERS; ++k)
      even->grid.edges[1][k] = graded(even->grid.edges[1][k]);
    CHECK_OK(
        sve_mesh_create_grid(context, d, block.counts, (const double *const *)even->grid.edges, NULL, &mesh));
  } else {
    for (int64_t p = 0; p < even->n_points; ++p)
      even->points[p * d + 1] = graded(even->points[p * d + 1]);
    CHECK_OK(sve_mesh_create_simplices(context, d, even->n_points, even->points, even->n_cells,
                                       even->cell_points, &mesh));
  }
  sve_mesh_destroy(even);
  test_bench bench;
  CHECK_OK(bench_adopt(context, mesh, location, &bench));
  return bench;
}

/* The lower side is bowed inwards by a thousandth, and filled to its hull with caps of 2, 4 and 8 cells'
 * length, as a Delaunay mesh would be. */
static test_bench open_caps(void)
{
  enum { N = 24, N_CELLS = 2 * N * N };
  sve_mesh *even, *mesh;
  CHECK_OK(block_mesh(context, &(test_block){2, SVE_SIMPLEX, {N, N}, {0}, {1, 1}, 0, NULL}, &even));
  int64_t cells[3 * (N_CELLS + N)], n = 0;
  for (; n < 3 * N_CELLS; ++n)
    cells[n] = even->cell_points[n];
  for (int p = 0; p <= N; ++p)
    even->points[2 * p + 1] = 0.004 * (p % 8) * (8 - p % 8) / 64;
  for (int length = 2; length <= 8; length *= 2)
    for (int first = 0; first < N; first += length)
      for (int a = 0; a < 3; ++a)
        cells[n++] = first + a * length / 2;
  CHECK_OK(sve_mesh_create_simplices(context, 2, even->n_points, even->points, n / 3, cells, &mesh));
  sve_mesh_destroy(even);
  test_bench bench;
  CHECK_OK(bench_adopt(context, mesh, SVE_AT_POINTS, &bench));
  return bench;
}

static double error_of(test_bench *bench, double noise, sve_solver_kind solver)
{
  const int d = bench->mesh->dimension;
  double *u = bench_sample(bench, d, rotation, NULL);
  const int64_t n = sve_mesh_count(bench->mesh, bench->location);
  sve_noise_add(noise * sqrt(sve_dot((int)n * d, u, u) / (double)n), 1, 0, 0, n * d, u);
  CHECK_OK(bench_solve(context, bench, &(sve_frame){.velocity = {u}, .fluid = fluid},
                       &(sve_stress_options){.solver = {.kind = solver}}, NULL));
  return bench_error(bench, SVE_AT_POINTS, rotation_pressure, NULL);
}

static void test_rotation(test_bench bench, double clean_bound, double noisy_bound)
{
  const double clean = error_of(&bench, 0, SVE_SOLVER_DIRECT),
               noisy = error_of(&bench, 0.02, SVE_SOLVER_DIRECT);
  const double iterated = error_of(&bench, 0.02, SVE_SOLVER_ITERATIVE);
  printf("clean %.5f, with 2%% noise %.4f, iterated %.4f\n", clean, noisy, iterated);
  CHECK_BELOW(clean, clean_bound);
  CHECK_BELOW(noisy, noisy_bound);
  CHECK_NEAR(iterated, noisy, 1e-4);
  bench_close(&bench);
}

static void channel(const double x[3], const void *unused, double *u)
{
  (void)unused;
  u[0] = x[1] * (1 - x[1]);
}

static void covariance(const double x[3], const void *unused, double *r)
{
  (void)unused;
  r[0] = r[3] = 0.004 * x[0];
}

/* Cells without trust still get the wall's shear, and the pressure that a Reynolds stress makes. */
static void test_stress_at_the_wall(sve_shape shape)
{
  test_bench bench = open_layers(2, shape, SVE_AT_POINTS);
  const sve_frame frame = {.velocity = {bench_sample(&bench, 2, channel, NULL)},
                           .fluid = fluid,
                           .covariance = bench_sample(&bench, 4, covariance, NULL)};
  CHECK_OK(bench_solve(context, &bench, &frame, NULL, NULL));
  const double slope = -2 * fluid.viscosity - 0.004;
  double worst[2] = {0};
  for (int64_t cell = 0; cell < bench.mesh->n_cells; ++cell) {
    const double *x = &bench.mesh->centers[2 * cell];
    if (bench.mesh->trust[cell] < 0.01) {
      worst[0] =
          fmax(worst[0], fabs(bench.result.cells.stress[4 * cell + 1] / fluid.viscosity - (1 - 2 * x[1])));
      worst[1] = fmax(worst[1], fabs(bench.result.cells.pressure[cell] / slope - (x[0] - 1.5)) / 3);
    }
  }
  printf("in the thinnest cells: shear %.2g, pressure %.2g\n", worst[0], worst[1]);
  CHECK(bench.mesh->trust[0] < 0.01);
  CHECK_BELOW(worst[0], shape == SVE_BOX ? ROUNDING : 0.025);
  CHECK_BELOW(worst[1], shape == SVE_BOX ? ROUNDING : 0.007);
  bench_close(&bench);
}

/* Thin is relative: a mesh whose cells are all alike keeps its whole trust. */
static void test_even_meshes(sve_shape shape)
{
  sve_mesh *mesh;
  CHECK_OK(block_mesh(context, &(test_block){3, shape, {4, 4, 4}, {0}, {100, 1, 1}, 0, NULL}, &mesh));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    CHECK(mesh->trust[cell] == 1);
  sve_mesh_destroy(mesh);
}

int main(void)
{
  CHECK(sve_context_create(&context) == SVE_OK);
  for (int d = 2; d <= 3; ++d) {
    const double clean = d == 2 ? 0.001 : 0.007;
    test_rotation(open_layers(d, SVE_SIMPLEX, SVE_AT_POINTS), clean, 0.06);
    test_rotation(open_layers(d, SVE_BOX, SVE_AT_POINTS), clean, 0.06);
    test_rotation(open_layers(d, SVE_BOX, SVE_AT_CELLS), clean, 0.06);
  }
  test_rotation(open_caps(), 0.001, 0.045);
  for (sve_shape shape = SVE_SIMPLEX; shape <= SVE_BOX; ++shape) {
    test_stress_at_the_wall(shape);
    test_even_meshes(shape);
  }
  sve_context_destroy(context);
  return 0;
}
