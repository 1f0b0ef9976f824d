/* The paper's first experiment: (div sigma, div tau) + (sigma^d, tau^d) = (F, tau) on [0, 0.1] x [0, 0.02],
 * with sigma n given on the whole boundary, for sigma_xx = sigma_yy = sin x cos y, sigma_xy = sigma_yx = x^3
 * + y^3.
 *
 * usage: test_convergence_table [rows of the table, 5 by default and 8 in all] */
#include "linalg/stress_system.h"
#include "support/check.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { ALL_ROWS = 8, N_NODES = 6 };
static const double published[ALL_ROWS][2] = {
    {1.832e-4, 1.876e-4}, {9.160e-5, 9.378e-5}, {4.580e-5, 4.689e-5}, {2.290e-5, 2.345e-5},
    {1.145e-5, 1.172e-5}, {5.725e-6, 5.862e-6}, {2.862e-6, 2.931e-6}, {1.431e-6, 1.465e-6}};

typedef struct {
  double stress[4], divergence[2], source[4];
} exact_fields;

static exact_fields exact(const double point[2])
{
  const double x = point[0], y = point[1];
  const double normal = sin(x) * cos(y), shear = x * x * x + y * y * y, mixed = cos(x) * sin(y);
  return (exact_fields){{normal, shear, shear, normal},
                        {cos(x) * cos(y) + 3 * y * y, 3 * x * x - sin(x) * sin(y)},
                        {normal, shear + mixed - 6 * y, shear + mixed - 6 * x, normal}};
}

/* A node of the six-point rule of degree 4, and its offset from the centroid. Returns its weight. */
static double node(const sve_mesh *mesh, int64_t cell, int k, double point[2], double offset[2])
{
  const double share = k < 3 ? 0.445948490915965 : 0.091576213509771;
  const double *corner = &mesh->points[2 * mesh->cell_points[3 * cell + k % 3]];
  for (int j = 0; j < 2; ++j) {
    offset[j] = (1 - 3 * share) * (corner[j] - mesh->centers[2 * cell + j]);
    point[j] = mesh->centers[2 * cell + j] + offset[j];
  }
  return k < 3 ? 0.223381589678011 : 0.109951743655322;
}

/* Squares cut from their lower right to their upper left corner. */
static sve_mesh *make_mesh(sve_context *context, sve_pool *pool, int row)
{
  const int64_t nx = 10 << row, ny = 2 << row, n_points = (nx + 1) * (ny + 1);
  double *points = SVE_TAKE(pool, 2 * n_points, double);
  int64_t *cells = SVE_TAKE(pool, 6 * nx * ny, int64_t);
  for (int64_t p = 0; p < n_points; ++p) {
    const int64_t i = p % (nx + 1), j = p / (nx + 1);
    points[2 * p] = 0.1 * (double)i / (double)nx;
    points[2 * p + 1] = 0.02 * (double)j / (double)ny;
    const int64_t corners[6] = {p, p + 1, p + nx + 1, p + 1, p + nx + 2, p + nx + 1};
    for (int a = 0; a < 6 && i < nx && j < ny; ++a)
      cells[6 * (j * nx + i) + a] = corners[a];
  }
  sve_mesh *mesh;
  CHECK_OK(sve_mesh_create_simplices(context, 2, n_points, points, 2 * nx * ny, cells, &mesh));
  return mesh;
}

static sve_stress_load make_load(sve_pool *pool, const sve_mesh *mesh)
{
  double *stress = SVE_TAKE(pool, 4 * mesh->n_cells, double),
         *moment = SVE_TAKE(pool, 4 * mesh->n_cells, double);
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    for (int k = 0; k < N_NODES; ++k) {
      double point[2], offset[2];
      const double weight = node(mesh, cell, k, point, offset);
      const exact_fields fields = exact(point);
      for (int c = 0; c < 4; ++c) {
        stress[4 * cell + c] += weight * fields.source[c];
        moment[4 * cell + c] += weight * fields.source[c] * offset[c % 2];
      }
    }
  double *traction = SVE_TAKE(pool, 2 * mesh->n_boundary_faces, double);
  for (int64_t f = 0; f < mesh->n_boundary_faces; ++f) {
    const sve_face face = sve_mesh_face(mesh, f);
    for (int side = -1; side <= 1; side += 2) { /* Two Gauss points. */
      const double along = side * face.area / sqrt(12);
      const exact_fields fields =
          exact((double[]){face.center[0] - along * face.normal[1], face.center[1] + along * face.normal[0]});
      for (int c = 0; c < 4; ++c)
        traction[2 * f + c / 2] += fields.stress[c] * face.normal[c % 2] / 2;
    }
  }
  return (sve_stress_load){SVE_TAKE(pool, 2 * mesh->n_cells, double), stress, moment, traction};
}

/* With l = 1 and f = 0 the residual is div sigma. */
static void measure(const sve_mesh *mesh, const sve_stress_solution *solution, double errors[2])
{
  double values = 0, divergences = 0;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    for (int k = 0; k < N_NODES; ++k) {
      double point[2], offset[2];
      const double weight = node(mesh, cell, k, point, offset) * mesh->volumes[cell];
      const double *divergence = &solution->residual[2 * cell];
      const exact_fields fields = exact(point);
      for (int c = 0; c < 4; ++c)
        values +=
            weight *
            pow(solution->stress[4 * cell + c] + divergence[c / 2] * offset[c % 2] / 2 - fields.stress[c], 2);
      for (int i = 0; i < 2; ++i)
        divergences += weight * pow(divergence[i] - fields.divergence[i], 2);
    }
  errors[0] = sqrt(values);
  errors[1] = sqrt(values + divergences);
}

static void check_row(sve_context *context, int row)
{
  sve_pool pool = {0};
  sve_mesh *mesh = make_mesh(context, &pool, row);
  int64_t *boundary = SVE_TAKE(&pool, mesh->n_boundary_faces, int64_t);
  for (int64_t f = 0; f < mesh->n_boundary_faces; ++f)
    boundary[f] = f;
  const sve_stress_load load = make_load(&pool, mesh);
  const sve_stress_solution solution = {SVE_TAKE(&pool, 4 * mesh->n_cells, double),
                                        SVE_TAKE(&pool, 2 * mesh->n_cells, double)};
  sve_stress_system *system;
  CHECK_OK(sve_stress_system_create(context, mesh, (double[]){1}, mesh->n_boundary_faces, boundary,
                                    &(sve_solver_options){.kind = SVE_SOLVER_DIRECT}, SVE_FULL_TOLERANCE,
                                    &system));
  CHECK_OK(sve_stress_system_solve(context, system, 1, &load, &solution));
  double errors[2];
  measure(mesh, &solution, errors);
  printf("| %d | %lld | %.3e | %.3e | %.3e | %.3e |\n", row, (long long)mesh->n_cells, errors[0],
         published[row][0], errors[1], published[row][1]);
  for (int norm = 0; norm < 2; ++norm)
    CHECK_NEAR(errors[norm] / published[row][norm], 1, 5e-4);
  sve_stress_system_destroy(system);
  sve_mesh_destroy(mesh);
  sve_pool_release(&pool);
}

int main(int argc, char **argv)
{
  const long n_rows = argc > 1 ? strtol(argv[1], NULL, 10) : 5;
  CHECK(n_rows >= 1 && n_rows <= ALL_ROWS);
  sve_context *context = NULL;
  CHECK_OK(sve_context_create(&context));
  puts("| r | Triangles | L2 error | Paper | H(div) error | Paper |\n|---|---|---|---|---|---|");
  for (int row = 0; row < n_rows; ++row)
    check_row(context, row);
  sve_context_destroy(context);
  return 0;
}
