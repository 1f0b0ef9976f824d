/* PPE, STE and vWERP against closed forms, with the stress estimator beside them. */
#include "support/check.h"
#include "support/meshes.h"

#include <sve/baselines.h>
#include <sve/openings.h>
#include <sve/reference_flow.h>

#include <math.h>
#include <stdio.h>
#include <string.h>
#ifdef __linux__
#include <sys/resource.h>
#endif

typedef enum { SVE, PPE, STE, VWERP, INVISCID_PPE, INNER_PPE, ITERATIVE_STE } method;

static sve_context *context;
static sve_pool pool;

typedef struct {
  sve_mesh *mesh;
  sve_location location;
  sve_flow *flow;
  sve_terms *terms;
  int *patches;
} problem;

static problem problem_on(sve_mesh *mesh, sve_location location)
{
  problem p = {mesh, location, .patches = SVE_TAKE(&pool, mesh->n_boundary_faces, int)};
  CHECK_OK(sve_flow_create(context, mesh, &(sve_flow_options){.location = location}, &p.flow));
  CHECK_OK(sve_terms_create(context, p.flow, &p.terms));
  return p;
}

static problem problem_of(const test_block *block, sve_location location)
{
  sve_mesh *mesh = NULL;
  CHECK_OK(block_mesh(context, block, &mesh));
  return problem_on(mesh, location);
}

static void release(problem *p)
{
  sve_terms_destroy(p->terms);
  sve_flow_destroy(p->flow);
  sve_mesh_destroy(p->mesh);
}

static void open_plane(problem *p, int axis, double position, int patch)
{
  for (int64_t face = 0; face < p->mesh->n_boundary_faces; ++face)
    if (fabs(sve_mesh_face(p->mesh, face).center[axis] - position) < 1e-9)
      p->patches[face] = patch;
}

static sve_status create(method kind, const sve_mesh *mesh, sve_estimator **estimator)
{
  if (kind == ITERATIVE_STE)
    return sve_estimator_create_stokes(context, mesh, &(sve_solver_options){.kind = SVE_SOLVER_ITERATIVE},
                                       estimator);
  const sve_poisson_options options = {.inviscid = kind == INVISCID_PPE,
                                       .drop_outer_cells = kind == INNER_PPE};
  return kind == SVE   ? sve_estimator_create_stress(context, mesh, NULL, estimator)
         : kind == STE ? sve_estimator_create_stokes(context, mesh, NULL, estimator)
                       : sve_estimator_create_poisson(context, mesh, &options, estimator);
}

static sve_result new_result(const sve_mesh *mesh)
{
  return (sve_result){.cells.pressure = SVE_TAKE(&pool, mesh->n_cells, double),
                      .points.pressure = SVE_TAKE(&pool, mesh->n_points, double)};
}

static sve_status solve(const problem *p, method kind, const sve_result *result)
{
  sve_estimator *estimator = NULL;
  SVE_TRY(create(kind, p->mesh, &estimator));
  const sve_terms *terms = p->terms;
  const sve_status status = sve_estimator_solve(context, estimator, NULL, 1, &terms, result);
  sve_estimator_destroy(estimator);
  return status;
}

static sve_result pressure(const problem *p, method kind)
{
  const sve_result result = new_result(p->mesh);
  CHECK_OK(solve(p, kind, &result));
  return result;
}

static sve_status virtual_drops(const problem *p, int n_openings, double *drops)
{
  sve_virtual_work *work = NULL;
  SVE_TRY(sve_virtual_work_create(context, p->mesh, p->patches, n_openings, NULL, &work));
  const sve_status status = sve_virtual_work_drops(context, work, p->terms, drops);
  sve_virtual_work_destroy(work);
  return status;
}

static double patch_mean(const problem *p, int patch, const double *at_points)
{
  double sum = 0, area = 0;
  for (int64_t index = 0; index < p->mesh->n_boundary_faces; ++index) {
    const sve_face face = sve_mesh_face(p->mesh, index);
    for (int k = 0; p->patches[index] == patch && k < face.n_points; ++k) {
      sum += face.area * at_points[face.points[k]];
      area += face.area;
    }
  }
  return sum / area;
}

static double drop(const problem *p, method kind)
{
  double drops[2];
  if (kind == VWERP) {
    CHECK_OK(virtual_drops(p, 2, drops));
    return drops[1];
  }
  const double *at_points = pressure(p, kind).points.pressure;
  return patch_mean(p, SVE_INLET, at_points) - patch_mean(p, SVE_OUTLET, at_points);
}

/* Loads a flow along x, from 0 to `length`, and returns its true drop. */
static double load_duct(problem *p, const sve_reference_flow *flow, double length, double time)
{
  const int d = p->mesh->dimension;
  const int64_t n = sve_mesh_count(p->mesh, p->location);
  sve_frame frame = {.window = {.count = 3, .current = 1, .frame = {0, 1, 2}},
                     .fluid = {.density = flow->density, .viscosity = flow->viscosity}};
  for (int slot = 0; slot < 3; ++slot) {
    double *velocity = SVE_TAKE(&pool, d * n, double);
    frame.window.time[slot] = time + 1e-3 * (slot - 1);
    frame.velocity[slot] = velocity;
    for (int64_t i = 0; i < n; ++i)
      velocity[d * i] = sve_reference_flow_at(flow, &sve_mesh_positions(p->mesh, p->location)[d * i],
                                              frame.window.time[slot])
                            .velocity[0];
  }
  CHECK_OK(sve_terms_evaluate(context, p->terms, &frame));
  open_plane(p, 0, 0, SVE_INLET);
  open_plane(p, 0, length, SVE_OUTLET);
  return sve_reference_flow_at(flow, (double[3]){0}, time).pressure -
         sve_reference_flow_at(flow, (double[3]){length}, time).pressure;
}

static void test_plane_poiseuille(sve_shape shape, sve_location location)
{
  const sve_reference_flow flow = {SVE_FLOW_POISEUILLE, 2, 1000, 0.0035, .length = 0.02, .speed = 0.1};
  problem p = problem_of(&(test_block){2, shape, {120, 40}, {0, -0.01}, .high = {0.06, 0.01}}, location);
  load_duct(&p, &flow, 0.06, 0);
  const double exact = 8 * 0.0035 * 0.1 * 0.06 / (0.02 * 0.02);
  for (method kind = SVE; kind <= VWERP; ++kind) {
    const double ratio = drop(&p, kind) / exact;
    printf("Poiseuille, shape %d, samples %d, method %d: %.5f\n", shape, location, kind, ratio);
    CHECK_NEAR(ratio, 1, 0.0015);
  }
  CHECK_BELOW(drop(&p, INVISCID_PPE) / exact, ROUNDING);
  CHECK_NEAR(drop(&p, INNER_PPE) / exact, 1, 4e-4);
  release(&p);
}

/* A pipe of diameter and length 1: the voxels inside it, or a cube of tetrahedra pressed into it. */
static problem pipe_of(sve_shape shape, int64_t n)
{
  test_block block = {3, shape, {n / 2, n, n}, {0, -0.5, -0.5}, .high = {1, 0.5, 0.5}};
  if (shape == SVE_BOX) {
    uint8_t *fluid = SVE_TAKE(&pool, n / 2 * n * n, uint8_t);
    for (int64_t k = 0; k < n / 2 * n * n; ++k) {
      const int64_t y = 2 * (k / (n / 2) % n) + 1 - n, z = 2 * (k / (n / 2) / n) + 1 - n;
      fluid[k] = y * y + z * z < n * n;
    }
    block.fluid = fluid;
    return problem_of(&block, SVE_AT_CELLS);
  }
  sve_mesh *cube = NULL, *pipe = NULL;
  CHECK_OK(block_mesh(context, &block, &cube));
  double *points = SVE_COPY(&pool, cube->points, 3 * cube->n_points, double);
  for (int64_t k = 0; k < 3 * cube->n_points; k += 3) {
    points[k + 1] *= sqrt(1 - 2 * cube->points[k + 2] * cube->points[k + 2]);
    points[k + 2] *= sqrt(1 - 2 * cube->points[k + 1] * cube->points[k + 1]);
  }
  CHECK_OK(
      sve_mesh_create_simplices(context, 3, cube->n_points, points, cube->n_cells, cube->cell_points, &pipe));
  sve_mesh_destroy(cube);
  return problem_on(pipe, SVE_AT_POINTS);
}

/* The drop is harmonic in time, so two frames a quarter period apart give its error over the cycle. */
static void womersley_errors(sve_shape shape, int64_t n, double errors[4])
{
  const sve_reference_flow flow = {SVE_FLOW_WOMERSLEY, 3, 1, 0.1, .length = 1, .speed = 1, .period = 1};
  problem p = pipe_of(shape, n);
  double amplitude = 0;
  for (int quarter = 0; quarter < 2; ++quarter) {
    const double exact = load_duct(&p, &flow, 1, quarter / 4.0);
    amplitude = hypot(amplitude, exact);
    for (method kind = SVE; kind <= VWERP; ++kind)
      errors[kind] = hypot(errors[kind], drop(&p, kind) - exact);
  }
  if (n < 10)
    CHECK_NEAR(drop(&p, ITERATIVE_STE), drop(&p, STE), SOLVED * amplitude);
  for (method kind = SVE; kind <= VWERP; ++kind)
    errors[kind] /= amplitude;
  printf("Womersley, shape %d, n = %d: %.4f %.4f %.4f %.4f\n", shape, (int)n, errors[0], errors[1], errors[2],
         errors[3]);
  release(&p);
}

static void test_womersley_converges(sve_shape shape)
{
  double coarse[4] = {0}, fine[4] = {0};
  womersley_errors(shape, 6, coarse);
  womersley_errors(shape, 12, fine);
  for (method kind = SVE; kind <= VWERP; ++kind)
    CHECK_BELOW(fine[kind] / coarse[kind], 0.6);
}

static const double gravity[3] = {1, -2, 3};

static void hydrostatic(const double x[3], const void *parameters, double *value)
{
  (void)parameters;
  *value = gravity[0] * x[0] + gravity[1] * x[1] + gravity[2] * x[2];
}

static void load_rest(problem *p, const double *body_force)
{
  sve_frame frame = {.fluid = {.density = 1, .viscosity = 1}, .body_force = body_force};
  frame.velocity[0] = SVE_TAKE(&pool, 3 * sve_mesh_count(p->mesh, p->location), double);
  memcpy(frame.gravity, gravity, (size_t)p->mesh->dimension * sizeof(double));
  CHECK_OK(sve_terms_evaluate(context, p->terms, &frame));
}

/* Branches one cell wide, where plain Taylor-Hood is singular, and an island that touches them at a corner.
 * Its openings are the left end, the two ends on the right and top, and the island's bottom. */
static problem branches(int dimension, sve_shape shape)
{
  static const char picture[] = "....#."
                                ".##..."
                                "######"
                                "..#..."
                                "..#...";
  uint8_t *fluid = SVE_TAKE(&pool, 30, uint8_t);
  for (int k = 0; k < 30; ++k)
    fluid[k] = picture[k] == '#' || k == 3;
  problem p =
      problem_of(&(test_block){dimension, shape, {6, 5, 1}, {0}, {6, 5, 1}, .fluid = fluid}, SVE_AT_POINTS);
  open_plane(&p, 0, 0, SVE_INLET);
  open_plane(&p, 0, 6, 2);
  open_plane(&p, 1, 5, 3);
  open_plane(&p, 1, 0, 4);
  load_rest(&p, NULL);
  return p;
}

static void test_thin_branches(int dimension, sve_shape shape)
{
  problem p = branches(dimension, shape);
  CHECK(p.mesh->n_regions == 2);
  for (method kind = PPE; kind <= STE; ++kind) {
    const sve_result result = pressure(&p, kind);
    const double *cells = sample_field(&pool, p.mesh, SVE_AT_CELLS, 1, hydrostatic, NULL);
    const double *points = sample_field(&pool, p.mesh, SVE_AT_POINTS, 1, hydrostatic, NULL);
    CHECK_BELOW(level_free_error(p.mesh, SVE_AT_CELLS, result.cells.pressure, cells), SOLVED);
    if (kind == STE)
      CHECK_BELOW(level_free_error(p.mesh, SVE_AT_POINTS, result.points.pressure, points), SOLVED);
  }
  double drops[4];
  CHECK_OK(virtual_drops(&p, 4, drops));
  CHECK(drops[0] == 0 && isnan(drops[3]));
  CHECK_NEAR(drops[1], -6 * gravity[0], SOLVED);
  CHECK_NEAR(drops[2], -2.5 * gravity[0] - 2.5 * gravity[1], SOLVED);
  CHECK_FAILS(virtual_drops(&p, 3, drops), SVE_ERR_INPUT, "patch id 4");
  CHECK_FAILS(virtual_drops(&p, 1, drops), SVE_ERR_INPUT, "an inlet and an outlet");
  release(&p);
}

/* u = (y^2, x^2), mu = 1 + x + 2 y, R = (x^2, x y; x y, y), p = x - y, and the force that balances them. */
static void load_mixture(problem *p)
{
  const int64_t n = sve_mesh_count(p->mesh, p->location);
  double *u = SVE_TAKE(&pool, 2 * n, double), *mu = SVE_TAKE(&pool, n, double);
  double *covariance = SVE_TAKE(&pool, 4 * n, double), *force = SVE_TAKE(&pool, 2 * n, double);
  const double *positions = sve_mesh_positions(p->mesh, p->location);
  for (int64_t i = 0; i < n; ++i) {
    const double x = positions[2 * i], y = positions[2 * i + 1];
    mu[i] = 1 + x + 2 * y;
    memcpy(&u[2 * i], (double[]){y * y, x * x}, 2 * sizeof(double));
    memcpy(&covariance[4 * i], (double[]){x * x, x * y, x * y, y}, 4 * sizeof(double));
    force[2 * i] = 2 * x * x * y + 1 - (4 * (x + y) + 2 * mu[i]) + 3 * x;
    force[2 * i + 1] = 2 * x * y * y - 1 - (2 * (x + y) + 2 * mu[i]) + y + 1;
  }
  const sve_frame frame = {.velocity = {u},
                           .fluid = {.density = 1, .model = SVE_VISCOSITY_FIELD},
                           .viscosity = mu,
                           .body_force = force,
                           .covariance = covariance};
  CHECK_OK(sve_terms_evaluate(context, p->terms, &frame));
  open_plane(p, 0, 0, SVE_INLET);
  open_plane(p, 0, 1, SVE_OUTLET);
}

static void test_every_term_counts(sve_shape shape, sve_location location)
{
  problem p = problem_of(&(test_block){2, shape, {48, 48}, {0}, .high = {1, 1}}, location);
  load_mixture(&p);
  for (method kind = PPE; kind <= VWERP; ++kind) {
    const double value = drop(&p, kind);
    printf("Mixture, shape %d, samples %d, method %d: %.5f\n", shape, location, kind, value);
    CHECK_NEAR(value, -1, 0.2); /* Each term alone is worth a third or more. */
  }
  release(&p);
}

/* A false force in the outer voxels spoils the inner pressure unless they are dropped. */
static void test_outer_cells_are_dropped(void)
{
  problem p = problem_of(&(test_block){2, SVE_BOX, {12, 12}, {0}, .high = {12, 12}}, SVE_AT_CELLS);
  double *force = SVE_TAKE(&pool, 2 * p.mesh->n_cells, double);
  for (int64_t cell = 0; cell < 12; ++cell)
    force[2 * cell] = 20;
  load_rest(&p, force);
  const double *inner = pressure(&p, INNER_PPE).cells.pressure, *all = pressure(&p, PPE).cells.pressure;
  CHECK_NEAR(inner[22] - inner[13], 9 * gravity[0], 1e-2);
  CHECK(fabs(all[22] - all[13] - 9 * gravity[0]) > 1);
  release(&p);
}

/* More frames than a block holds, with one at rest among them, which has converged from the start. */
static void test_frames_together(void)
{
  enum { N_FRAMES = 10 };
  problem p = problem_of(&(test_block){2, SVE_SIMPLEX, {5, 4}, {0}, {1, 1}, .jitter = 0.2}, SVE_AT_POINTS);
  const double *exact = sample_field(&pool, p.mesh, SVE_AT_POINTS, 1, hydrostatic, NULL);
  sve_terms *terms[N_FRAMES];
  sve_result results[N_FRAMES];
  for (int k = 0; k < N_FRAMES; ++k) {
    const sve_frame frame = {.velocity = {SVE_TAKE(&pool, 2 * p.mesh->n_points, double)},
                             .fluid = {.density = k, .viscosity = 1},
                             .gravity = {gravity[0], gravity[1]}};
    CHECK_OK(sve_terms_create(context, p.flow, &terms[k]));
    CHECK_OK(sve_terms_evaluate(context, terms[k], &frame));
    results[k] = new_result(p.mesh);
  }
  for (method kind = PPE; kind <= STE; ++kind) {
    sve_estimator *estimator = NULL;
    CHECK_OK(create(kind, p.mesh, &estimator));
    CHECK_OK(
        sve_estimator_solve(context, estimator, NULL, N_FRAMES, (const sve_terms *const *)terms, results));
    for (int k = 0; k < N_FRAMES; ++k)
      CHECK_NEAR(results[k].points.pressure[8] - results[k].points.pressure[0], k * (exact[8] - exact[0]),
                 SOLVED);
    sve_estimator_destroy(estimator);
  }
  for (int k = 0; k < N_FRAMES; ++k)
    sve_terms_destroy(terms[k]);
  release(&p);
}

typedef struct {
  problem p;
  method kind;
  sve_result result;
} job;

static sve_status run_job(sve_context *unused, void *data)
{
  (void)unused;
  const job *j = data;
  double drops[2];
  return j->kind == VWERP ? virtual_drops(&j->p, 2, drops) : solve(&j->p, j->kind, &j->result);
}

static void test_allocation_failures(void)
{
  job j = {.p = problem_of(&(test_block){2, SVE_BOX, {3, 2}, {0}, .high = {1, 1}}, SVE_AT_POINTS)};
  load_mixture(&j.p);
  j.result = new_result(j.p.mesh);
  for (j.kind = PPE; j.kind <= INNER_PPE; ++j.kind)
    check_every_allocation(context, run_job, &j);
  release(&j.p);
}

/* The limit on the address space stands in for a small machine; the sanitizers cannot run under one. */
static void test_large_job_is_refused(void)
{
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)
  sve_mesh *mesh = NULL;
  sve_estimator *estimator = NULL;
  CHECK_OK(block_mesh(context, &(test_block){3, SVE_BOX, {40, 40, 40}, {0}, .high = {1, 1, 1}}, &mesh));
  CHECK(setrlimit(RLIMIT_AS, &(struct rlimit){2e9, 2e9}) == 0);
  CHECK_FAILS(create(STE, mesh, &estimator), SVE_ERR_MEMORY, "64000 cells");
  sve_mesh_destroy(mesh);
#endif
}

int main(void)
{
  CHECK(sve_context_create(&context) == SVE_OK);
  for (sve_shape shape = SVE_SIMPLEX; shape <= SVE_BOX; ++shape) {
    test_thin_branches(2, shape);
    test_thin_branches(3, shape);
    test_plane_poiseuille(shape, shape == SVE_BOX ? SVE_AT_CELLS : SVE_AT_POINTS);
    test_womersley_converges(shape);
    test_every_term_counts(shape, SVE_AT_POINTS);
    test_every_term_counts(shape, SVE_AT_CELLS);
  }
  test_outer_cells_are_dropped();
  test_frames_together();
  test_allocation_failures();
  test_large_job_is_refused();
  sve_pool_release(&pool);
  sve_context_destroy(context);
  return 0;
}
