/* The paper's second experiment: its Stokes flow on the unit square, projected onto N x N voxels, with
 * mu = l = 1. Prints the H1 error of the velocity and the H(div) errors of the stress as CSV.
 *
 * usage: test_measurement_study [squares along a side: 96 by default, 768 in the paper] */
#include "base/dense.h"
#include "linalg/stress_system.h"
#include "support/check.h"
#include "support/meshes.h"

#include <stdio.h>
#include <stdlib.h>
#include <sve/estimator.h>
#include <sve/measurement.h>
#include <sve/reference_flow.h>

enum { VELOCITY, PAPER, TRACE_ONLY, CORRECTED, N_ERRORS };
static const int voxel_counts[] = {4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256};
/* From an independent implementation, on 768 squares: N, then the first three errors. */
static const double independent[4][4] = {{4, 4.811, 9.442, 7.723},
                                         {16, 2.113, 4.220, 2.268},
                                         {64, 1.047, 2.097, 0.875},
                                         {256, 0.510, 1.024, 0.394}};

static const sve_reference_flow stokes = {SVE_FLOW_STOKES, 2, .viscosity = 1, .length = 1, .speed = 1};
static sve_context *context;

/* At the middle of each of a cell's edges: a rule of degree 2. */
typedef struct {
  double velocity[2], gradient[4], stress[4], divergence[2];
} exact_fields;

typedef struct {
  sve_pool pool;
  sve_mesh *mesh;
  exact_fields *exact;
  double *velocity, *measured, *body_force; /* At the points. */
  sve_flow *flow;
  sve_terms *terms;
  double *force, *gradient, *stress, *residual; /* In the cells; div sigma = force + residual. */
} study;

static int64_t edge_end(const sve_mesh *mesh, int64_t node, int end)
{
  return mesh->cell_points[node - node % 3 + (node + end) % 3];
}

static double edge_middle(const sve_mesh *mesh, const double *vectors, int64_t node, int i)
{
  return (vectors[2 * edge_end(mesh, node, 0) + i] + vectors[2 * edge_end(mesh, node, 1) + i]) / 2;
}

/* The stress gives the gradient's symmetric part, and one difference the rest. */
static exact_fields exact_at(double x, double y)
{
  const double h = 1e-8;
  const sve_reference_state at = sve_reference_flow_at(&stokes, (double[]){x, y}, 0);
  const double du_dy =
      (sve_reference_flow_at(&stokes, (double[]){x, y + h}, 0).velocity[0] - at.velocity[0]) / h;
  const double du_dx = (at.stress[0] + at.pressure) / 2;
  return (exact_fields){{at.velocity[0], at.velocity[1]},
                        {du_dx, du_dy, at.stress[1] - du_dy, -du_dx},
                        {at.stress[0], at.stress[1], at.stress[3], at.stress[4]},
                        {-at.body_force[0], -at.body_force[1]}};
}

static study open_study(int64_t n)
{
  study s = {0};
  CHECK_OK(block_mesh(context, &(test_block){2, SVE_SIMPLEX, {n, n}, {0}, {1, 1}, 0, NULL}, &s.mesh));
  const sve_mesh *mesh = s.mesh;
  s.exact = SVE_TAKE(&s.pool, 3 * mesh->n_cells, exact_fields);
  s.velocity = SVE_TAKE(&s.pool, 2 * mesh->n_points, double);
  s.measured = SVE_TAKE(&s.pool, 2 * mesh->n_points, double);
  s.body_force = SVE_TAKE(&s.pool, 2 * mesh->n_points, double);
  s.force = SVE_TAKE(&s.pool, 2 * mesh->n_cells, double);
  s.residual = SVE_TAKE(&s.pool, 2 * mesh->n_cells, double);
  s.gradient = SVE_TAKE(&s.pool, 4 * mesh->n_cells, double);
  s.stress = SVE_TAKE(&s.pool, 4 * mesh->n_cells, double);
  CHECK_OK(sve_pool_check(context, &s.pool));
  for (int64_t node = 0; node < 3 * mesh->n_cells; ++node)
    s.exact[node] =
        exact_at(edge_middle(mesh, mesh->points, node, 0), edge_middle(mesh, mesh->points, node, 1));
  for (int64_t k = 0; k < 2 * mesh->n_points; ++k) {
    const sve_reference_state at = sve_reference_flow_at(&stokes, &mesh->points[k - k % 2], 0);
    s.velocity[k] = at.velocity[k % 2];
    s.body_force[k] = at.body_force[k % 2];
  }
  CHECK_OK(sve_flow_create(context, mesh, &(sve_flow_options){0}, &s.flow));
  CHECK_OK(sve_terms_create(context, s.flow, &s.terms));
  return s;
}

static void measure(study *s, int n_voxels)
{
  const sve_voxel_grid grid = {.size = {1.0 / n_voxels, 1.0 / n_voxels}, .counts = {n_voxels, n_voxels}};
  sve_pool pool = {0};
  double *means = SVE_TAKE(&pool, 2 * n_voxels * n_voxels, double), misfit;
  sve_voxels *voxels;
  sve_projection *projection;
  CHECK_OK(sve_voxels_create(context, s->mesh, SVE_AT_POINTS, &grid, &voxels));
  CHECK_OK(sve_projection_create(context, voxels, &(sve_projection_options){.length_scale = 1}, &projection));
  sve_voxels_average(voxels, SVE_MEAN_OF_FLUID, 2, s->velocity, means);
  CHECK_OK(sve_projection_solve(context, projection, 2, means, s->measured, &misfit));
  CHECK_BELOW(misfit, 1e-9);
  sve_projection_destroy(projection);
  sve_voxels_destroy(voxels);
  sve_pool_release(&pool);
}

static void evaluate(study *s, bool plain)
{
  const sve_frame frame = {
      .velocity = {s->measured}, .fluid.viscosity = 1, .body_force = s->body_force, .plain = plain};
  CHECK_OK(sve_terms_evaluate(context, s->terms, &frame));
  sve_terms_get(s->terms, SVE_TERM_FORCE, SVE_AT_CELLS, s->force);
  sve_terms_get(s->terms, SVE_TERM_GRADIENT, SVE_AT_CELLS, s->gradient);
}

static double velocity_error(const study *s)
{
  double sum = 0;
  for (int64_t node = 0; node < 3 * s->mesh->n_cells; ++node) {
    const double u[2] = {edge_middle(s->mesh, s->measured, node, 0),
                         edge_middle(s->mesh, s->measured, node, 1)};
    sum += pow(sve_distance(2, u, s->exact[node].velocity), 2) +
           pow(sve_distance(4, &s->gradient[4 * (node / 3)], s->exact[node].gradient), 2);
  }
  return sqrt(sum / (double)(3 * s->mesh->n_cells));
}

/* With the pressure level removed. In a cell, sigma = its mean + div sigma (x - x_K)^T / 2. */
static double stress_error(const study *s)
{
  const sve_mesh *mesh = s->mesh;
  const double weight = 1 / (double)(3 * mesh->n_cells);
  double sum = 0, level = 0;
  for (int64_t node = 0; node < 3 * mesh->n_cells; ++node) {
    const int64_t cell = node / 3;
    double divergence[2], error[4];
    for (int k = 0; k < 4; ++k) {
      const double offset = edge_middle(mesh, mesh->points, node, k % 2) - mesh->centers[2 * cell + k % 2];
      divergence[k / 2] = s->force[2 * cell + k / 2] + s->residual[2 * cell + k / 2];
      error[k] = s->stress[4 * cell + k] + divergence[k / 2] * offset / 2 - s->exact[node].stress[k];
    }
    sum +=
        weight * (sve_dot(4, error, error) + pow(sve_distance(2, divergence, s->exact[node].divergence), 2));
    level += weight * sve_trace(2, error) / 2;
  }
  return sqrt(sum - 2 * level * level);
}

static double estimator_error(study *s, sve_estimator *estimator)
{
  const sve_result result = {.cells = {.stress = s->stress, .correction = s->residual}};
  CHECK_OK(sve_estimator_solve(context, estimator, NULL, 1, (const sve_terms *[]){s->terms}, &result));
  return stress_error(s);
}

/* The trace correction without the lifted pressure, which no formulation offers by itself. */
static double trace_only_error(study *s, sve_stress_system *system)
{
  sve_pool pool = {0};
  double *load = SVE_TAKE(&pool, 4 * s->mesh->n_cells, double);
  for (int64_t k = 0; k < 4 * s->mesh->n_cells; k += 4) {
    const double *g = &s->gradient[k];
    load[k] = 1.5 * g[0] - 0.5 * g[3];
    load[k + 3] = 1.5 * g[3] - 0.5 * g[0];
    load[k + 1] = load[k + 2] = g[1] + g[2];
  }
  CHECK_OK(sve_stress_system_solve(context, system, 1, &(sve_stress_load){.force = s->force, .stress = load},
                                   &(sve_stress_solution){s->stress, s->residual}));
  for (int64_t k = 0; k < 4 * s->mesh->n_cells; k += 4)
    for (int diagonal = 0; diagonal < 4; diagonal += 3)
      s->stress[k + diagonal] += sve_trace(2, &s->gradient[k]) / 2;
  sve_pool_release(&pool);
  return stress_error(s);
}

static void print_row(int64_t n, int n_voxels, const double errors[N_ERRORS])
{
  printf("%d", n_voxels);
  for (int e = 0; e < N_ERRORS; ++e)
    printf(",%.6f", errors[e]);
  puts("");
  for (int row = 0; row < 4; ++row)
    for (int e = 0; e < CORRECTED && independent[row][0] == n_voxels && (n == 768 || n >= 24 * n_voxels); ++e)
      CHECK_NEAR(errors[e] / independent[row][e + 1], 1, 0.01);
}

int main(int argc, char **argv)
{
  const int64_t n = argc > 1 ? strtol(argv[1], NULL, 10) : 96;
  CHECK(n >= 96 && sve_context_create(&context) == SVE_OK);
  study s = open_study(n);
  const sve_solver_options solver = {.expected_frames = sizeof voxel_counts / sizeof *voxel_counts};
  sve_estimator *paper, *corrected;
  sve_stress_system *system;
  sve_stress_options options = {.length_scale = 1, .solver = solver};
  CHECK_OK(sve_estimator_create_stress(context, s.mesh, &options, &corrected));
  options.formulation = SVE_PAPER;
  CHECK_OK(sve_estimator_create_stress(context, s.mesh, &options, &paper));
  CHECK_OK(sve_stress_system_create(context, s.mesh, (double[]){1}, 0, NULL, &solver, SVE_FULL_TOLERANCE,
                                    &system));

  puts("N,velocity,paper,trace_only,corrected");
  for (int row = 0; row < solver.expected_frames && 3 * voxel_counts[row] <= n; ++row) {
    double errors[N_ERRORS];
    measure(&s, voxel_counts[row]);
    evaluate(&s, true);
    errors[VELOCITY] = velocity_error(&s);
    errors[PAPER] = estimator_error(&s, paper);
    errors[TRACE_ONLY] = trace_only_error(&s, system);
    evaluate(&s, false);
    errors[CORRECTED] = estimator_error(&s, corrected);
    print_row(n, voxel_counts[row], errors);
  }
  sve_stress_system_destroy(system);
  sve_estimator_destroy(paper);
  sve_estimator_destroy(corrected);
  sve_terms_destroy(s.terms);
  sve_flow_destroy(s.flow);
  sve_mesh_destroy(s.mesh);
  sve_pool_release(&s.pool);
  sve_context_destroy(context);
  return 0;
}
