/* Meshes, polynomial fits, and the recovery of point values. */
#include "base/dense.h"
#include "base/fit.h"
#include "base/random.h"
#include "elements/recovery.h"
#include "elements/stencils.h"
#include "support/check.h"
#include "support/meshes.h"

static sve_context *context;

static void linear(const double x[3], const void *unused, double *value)
{
  (void)unused;
  *value = 3 + x[0] - 2 * x[1] + 5 * x[2];
}

/* The divergence theorem for x, and the turning sense of every face. */
static void check_boundary(const sve_mesh *mesh)
{
  const int d = mesh->dimension;
  double volume = 0, flux = 0;
  for (int64_t r = 0; r < mesh->n_regions; ++r)
    volume += mesh->region_volume[r];
  for (int64_t f = 0; f < mesh->n_boundary_faces; ++f) {
    const sve_face face = sve_mesh_face(mesh, f);
    flux += face.area * sve_dot(d, face.normal, face.center);
    double edge[2][3] = {{0}, {0, 0, 1}}, normal[3];
    for (int i = 0; i < d; ++i)
      for (int a = 0; a < d - 1; ++a)
        edge[a][i] = mesh->points[d * face.points[a ? face.n_points - 1 : 1] + i] -
                     mesh->points[d * face.points[0] + i];
    sve_cross(edge[0], edge[1], normal);
    CHECK_NEAR(sve_dot(d, normal, face.normal), face.area * (face.n_points == 3 ? 2 : 1), 1e-12);
  }
  CHECK_NEAR(flux, d * volume, 1e-11);
}

static void test_blocks(int d, sve_shape shape)
{
  test_block block = {d, shape, {5, 4, 3}, {1, -1, 0}, {3, 0, 4}, 0.2, NULL};
  sve_mesh *mesh;
  sve_pool pool = {0};
  sve_recovery recovery;
  CHECK_OK(block_mesh(context, &block, &mesh));
  CHECK(mesh->n_regions == 1);
  CHECK_NEAR(mesh->region_volume[0], d == 2 ? 2 : 8, 1e-12);
  CHECK_NEAR(mesh->region_diameter[0], sqrt(d == 2 ? 5 : 21), 1e-12);
  CHECK(mesh->n_boundary_faces == (d == 2 ? 18 : shape == SVE_BOX ? 94 : 188));
  check_boundary(mesh);
  CHECK_OK(sve_recovery_create(context, &pool, mesh, &recovery));
  double *recovered = SVE_TAKE(&pool, mesh->n_points, double);
  sve_recover(&recovery, 1, sample_field(&pool, mesh, SVE_AT_CELLS, 1, linear, NULL), recovered);
  const double *exact = sample_field(&pool, mesh, SVE_AT_POINTS, 1, linear, NULL);
  for (int64_t p = 0; p < mesh->n_points; ++p)
    CHECK_NEAR(recovered[p], exact[p], 1e-10);
  sve_pool_release(&pool);
  sve_mesh_destroy(mesh);

  for (uint64_t seed = 0; seed < 10; ++seed) {
    uint8_t fluid[60];
    for (int k = 0; k < 60; ++k)
      fluid[k] = sve_random_uniform(seed, k) < 0.5;
    block.fluid = fluid;
    CHECK_OK(block_mesh(context, &block, &mesh));
    check_boundary(mesh);
    sve_mesh_destroy(mesh);
  }
}

static void test_regions(void)
{
  const uint8_t diagonal[] = {1, 0, 0, 1}, none[4] = {0};
  test_block block = {2, SVE_BOX, {2, 2}, {0}, {1, 1}, 0, diagonal};
  sve_mesh *mesh;
  CHECK_OK(block_mesh(context, &block, &mesh));
  CHECK(mesh->n_regions == 2 && mesh->n_points == 7 && mesh->n_faces == 8);
  const int64_t corners[] = {0, 1, 3, 4, 5, 7, 8}, *boxes = sve_mesh_grid_indices(mesh, SVE_AT_CELLS);
  CHECK(boxes[0] == 0 && boxes[1] == 3);
  for (int p = 0; p < 7; ++p)
    CHECK(sve_mesh_grid_indices(mesh, SVE_AT_POINTS)[p] == corners[p]);
  sve_mesh_destroy(mesh);
  block.fluid = none;
  CHECK_FAILS(block_mesh(context, &block, &mesh), SVE_ERR_INPUT, "mask is empty");
}

static void test_bad_cells(void)
{
  const double points[] = {0, 0, 1, 0, 0, 1, 0, -1, 1, 1, 2, 0};
  const struct {
    int64_t n, cells[9];
    const char *words;
  } cases[] = {{1, {0, 1, 6}, "names point 6"},    {1, {0, 1, 5}, "degenerate"},
               {1, {0, 1, 1}, "degenerate"},       {2, {0, 1, 2, 2, 1, 0}, "duplicates"},
               {2, {0, 1, 2, 0, 1, 4}, "overlap"}, {3, {0, 1, 2, 0, 1, 3, 0, 1, 4}, "non-manifold"}};
  for (size_t k = 0; k < sizeof cases / sizeof *cases; ++k) {
    sve_mesh *mesh;
    CHECK_FAILS(sve_mesh_create_simplices(context, 2, 6, points, cases[k].n, cases[k].cells, &mesh),
                SVE_ERR_INPUT, cases[k].words);
    CHECK(!mesh);
  }
}

/* On two rows of samples y^2 cannot be told from y: the slope along y is then the chord's. */
static void test_fit(double h)
{
  double offsets[18], weights[9], stencil[6 * 9];
  for (int s = 0; s < 9; ++s) {
    const int row = s / 3;
    offsets[2 * s] = h * (s % 3);
    offsets[2 * s + 1] = h * row;
    weights[s] = 1 + s;
  }
  for (int rows = 2; rows <= 3; ++rows) {
    const int n = 3 * rows;
    CHECK(sve_fit_stencil(2, 2, n, offsets, weights, stencil) == rows - 1);
    double slope[2] = {0};
    for (int s = 0; s < n; ++s) {
      const double x = offsets[2 * s] / h, y = offsets[2 * s + 1] / h;
      for (int i = 0; i < 2; ++i)
        slope[i] += h * stencil[(1 + i) * n + s] * (1 + 2 * x + 3 * y + x * x + y * y);
    }
    CHECK_NEAR(slope[0], 2, 1e-10);
    CHECK_NEAR(slope[1], rows == 3 ? 3 : 4, 1e-10);
  }
}

static void quadratic(const double x[3], const void *dimension, double *u)
{
  for (int i = 0; i < *(const int *)dimension; ++i)
    u[i] = (i + 1) * x[0] * x[0] + x[0] * x[1] - 3 * x[1] * x[1] + x[2] * (x[0] + x[2]);
}

/* Cells share a stencil only where it is theirs: not past a hole, a notch, or a change of width. */
static void test_runs(int d)
{
  enum { NX = 300, NY = 16, NZ = 5 };
  static uint8_t fluid[NX * NY * NZ];
  double edges[3][NX + 1];
  for (int k = 0; k <= NX; ++k) {
    edges[0][k] = 0.01 * k + (k > 200 ? 0.0001 * (k - 200) : 0);
    edges[1][k] = 0.02 * k + (k > 11 ? 0.01 * (k - 11) : 0);
    edges[2][k] = 0.015 * k;
  }
  for (int k = 0; k < NX * NY * NZ; ++k)
    fluid[k] = k != 100 + 8 * NX && (k % NX < 250 || k / NX % NY < 9);
  sve_mesh *mesh;
  sve_pool pool = {0};
  sve_stencils *voxels;
  CHECK_OK(sve_mesh_create_grid(context, d, (int64_t[]){NX, NY, NZ},
                                (const double *[]){edges[0], edges[1], edges[2]}, fluid, &mesh));
  CHECK_OK(sve_stencils_create(context, &pool, mesh, false, &voxels));
  CHECK(voxels->n_runs < mesh->n_cells / 8);
  const double *u = sample_field(&pool, mesh, SVE_AT_CELLS, d, quadratic, &d);
  const sve_voxel_run *run = voxels->runs;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    run += cell == run->end;
    CHECK(run->first <= cell && cell < run->end);
    for (int face = 0; face < 2 * d; ++face)
      CHECK(sve_mesh_neighbour(mesh, cell, face) == (run->step[face][0] ? cell + run->step[face][0] : -1));
    const double x = mesh->centers[cell * d], y = mesh->centers[cell * d + 1],
                 z = d == 3 ? mesh->centers[cell * d + 2] : 0;
    for (sve_edge_fit fit = 0; fit < SVE_FIT_KINDS; ++fit) {
      double slopes[9];
      SVE_IN_DIMENSION(d, sve_voxel_slopes, run, fit, SVE_OF_VECTOR, u, cell, slopes);
      for (int i = 0; i < d; ++i) {
        const double exact[3] = {2 * (i + 1) * x + y + z, x - 6 * y, x + 2 * z};
        for (int j = 0; j < d; ++j)
          CHECK_NEAR(slopes[i * d + j], exact[j], 1e-9);
      }
    }
  }
  sve_pool_release(&pool);
  sve_mesh_destroy(mesh);
}

int main(void)
{
  CHECK(sve_context_create(&context) == SVE_OK);
  for (int d = 2; d <= 3; ++d) {
    test_blocks(d, SVE_SIMPLEX);
    test_blocks(d, SVE_BOX);
    test_runs(d);
  }
  test_regions();
  test_bad_cells();
  test_fit(1e-6);
  test_fit(1e3);
  sve_context_destroy(context);
  return 0;
}
