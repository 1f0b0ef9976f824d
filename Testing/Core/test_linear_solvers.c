/* The scalar solver, and how all solvers fail: out of memory, cancelled, singular or without convergence. */
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier): for setrlimit. */
#include "base/random.h"
#include "linalg/memory.h"
#include "linalg/pressure_schur.h"
#include "linalg/spd_solver.h"
#include "support/check.h"
#include "support/meshes.h"

#include <math.h>
#include <omp.h>
#include <string.h>
#ifdef __linux__
#include <sys/resource.h>
#endif

typedef struct {
  sve_pool pool;
  sve_mesh *mesh;
  sve_sparse laplacian;
  sve_stress_load load;
  sve_stress_solution solution;
  const sve_stress_method *methods[3];
  sve_solver_options options;
} job;

static double *noise(sve_pool *pool, int64_t n, uint64_t seed)
{
  double *values = SVE_TAKE(pool, n, double);
  for (int64_t k = 0; k < n; ++k)
    values[k] = 0.5 + sve_random_uniform(seed, k);
  return values;
}

static job make_job(sve_context *context, sve_shape shape, int64_t side)
{
  job work = {0};
  CHECK_OK(block_mesh(context, &(test_block){3, shape, {side, side, side}, .high = {1, 1, 1}}, &work.mesh));
  const int64_t n = work.mesh->n_cells;
  CHECK_OK(sve_cell_laplacian(context, &work.pool, work.mesh, noise(&work.pool, work.mesh->n_faces, 1),
                              &work.laplacian));
  work.load = (sve_stress_load){noise(&work.pool, 3 * n, 2), noise(&work.pool, 9 * n, 3), NULL,
                                noise(&work.pool, 3, 4)};
  work.solution =
      (sve_stress_solution){SVE_TAKE(&work.pool, 9 * n, double), SVE_TAKE(&work.pool, 3 * n, double)};
  return work;
}

static void release_job(job *work)
{
  sve_mesh_destroy(work->mesh);
  sve_pool_release(&work->pool);
}

static sve_status create_stress(sve_context *context, const job *work, sve_stress_system **system)
{
  return sve_stress_system_create_with(context, work->mesh, work->mesh->region_diameter, 1, (int64_t[]){0},
                                       &work->options, SVE_FULL_TOLERANCE, work->methods, system);
}

static sve_status solve_stress(sve_context *context, void *data)
{
  const job *work = data;
  sve_stress_system *system;
  SVE_TRY(create_stress(context, work, &system));
  const sve_status status = sve_stress_system_solve(context, system, 1, &work->load, &work->solution);
  sve_stress_system_destroy(system);
  return status;
}

static sve_status solve_scalar(sve_context *context, const job *work, const double *positions, int width,
                               double *x)
{
  sve_spd_solver *solver;
  SVE_TRY(sve_spd_solver_create(context, &work->laplacian, 3, positions, &work->options, &solver));
  const sve_status status = sve_spd_solver_solve(context, solver, width, x);
  sve_spd_solver_destroy(solver);
  return status;
}

/* Without positions, the iterative kind cannot know that a factor would be cheaper. */
static void scalar_solutions_are_found(sve_context *context)
{
  job work = make_job(context, SVE_BOX, 15);
  const int64_t n = work.mesh->n_cells;
  static const int widths[] = {1, 2, 3, 4, 5, 7, 11, 15, 27};
  for (size_t k = 0; k < 3 * sizeof widths / sizeof *widths; ++k) {
    const int width = widths[k / 3];
    const double *expected = noise(&work.pool, n * width, k);
    double *x = SVE_TAKE(&work.pool, n * width, double);
    sve_sparse_apply(&work.laplacian, width, expected, x);
    work.options.kind = k % 3 == 2 ? SVE_SOLVER_ITERATIVE : SVE_SOLVER_DIRECT;
    CHECK_OK(solve_scalar(context, &work, k % 3 == 0 ? work.mesh->centers : NULL, width, x));
    for (int64_t i = 0; i < n * width; ++i)
      CHECK_NEAR(x[i], expected[i], k % 3 == 2 ? 1e-7 : 1e-12);
  }
  work.options.kind = SVE_SOLVER_DIRECT;
  work.laplacian.value[work.laplacian.start[n / 2]] = -1;
  const int levels = omp_get_max_active_levels();
  CHECK_FAILS(solve_scalar(context, &work, NULL, 1, work.solution.stress), SVE_ERR_SINGULAR, "singular");
  CHECK(omp_get_max_active_levels() == levels);
  release_job(&work);
}

static bool note_iterations(void *seen, const char *stage, double fraction)
{
  (void)fraction;
  *(int *)seen += strcmp(stage, "Iterating") == 0;
  return true;
}

/* A cube too large for a factor, with sides far beyond the range of single precision. */
static void grid_solutions_are_found(sve_context *context)
{
  job work = make_job(context, SVE_BOX, 32);
  const int64_t n = work.mesh->n_cells;
  static const double sizes[] = {1, 1e-60, 0, 1e60, 1};
  enum { WIDTH = sizeof sizes / sizeof *sizes };
  double *expected = noise(&work.pool, n * WIDTH, 7), *x = SVE_TAKE(&work.pool, n * WIDTH, double);
  for (int64_t i = 0; i < n * WIDTH; ++i)
    expected[i] *= sizes[i % WIDTH];
  sve_sparse_apply(&work.laplacian, WIDTH, expected, x);
  sve_spd_solver *solver;
  int iterations = 0;
  CHECK_OK(sve_spd_solver_create_on_grid(context, &work.laplacian, work.mesh, NULL, &solver));
  sve_context_set_progress(context, note_iterations, &iterations);
  CHECK_OK(sve_spd_solver_solve(context, solver, WIDTH, x));
  sve_context_set_progress(context, NULL, NULL);
  CHECK(iterations > 0 && iterations <= 2 * 20);
  for (int64_t i = 0; i < n * WIDTH; ++i)
    CHECK(fabs(x[i] - expected[i]) <= 1e-6 * sizes[i % WIDTH]);
  sve_spd_solver_destroy(solver);
  release_job(&work);
}

static sve_status solve_without_positions(sve_context *context, void *data)
{
  const job *work = data;
  return solve_scalar(
      context, work, NULL, 1,
      memcpy(work->solution.stress, work->load.stress, (size_t)work->mesh->n_cells * sizeof(double)));
}

static bool cancel_after(void *calls_left, const char *stage, double fraction)
{
  (void)stage, (void)fraction;
  return (*(int *)calls_left)-- != 0;
}

/* A cancelled solve leaves its system fit for the next. */
static void cancel_anywhere(sve_context *context, job *work)
{
  CHECK_OK(solve_stress(context, work));
  const double expected = work->solution.stress[0];
  for (int calls = 0, left = -1; left < 0; calls += 1 + calls / 8) {
    left = calls;
    sve_context_set_progress(context, cancel_after, &left);
    sve_stress_system *system;
    sve_status status = create_stress(context, work, &system);
    if (status == SVE_OK)
      status = sve_stress_system_solve(context, system, 1, &work->load, &work->solution);
    CHECK(status == (left < 0 ? SVE_ERR_CANCELLED : SVE_OK));
    sve_context_set_progress(context, NULL, NULL);
    work->solution.stress[0] = NAN;
    if (system) {
      CHECK_OK(sve_stress_system_solve(context, system, 1, &work->load, &work->solution));
      CHECK_NEAR(work->solution.stress[0], expected, 1e-12);
    }
    sve_stress_system_destroy(system);
  }
}

static void failures_leave_nothing_behind(sve_context *context)
{
  const sve_stress_method *const methods[] = {&sve_stress_direct, &sve_stress_scalar_factor,
                                              &sve_stress_face_multigrid, &sve_stress_vertex_multigrid,
                                              &sve_stress_voxel_multigrid};
  const int64_t sides[] = {2, 2, 2, 3, 6}; /* The last two then have a coarse level. */
  for (int m = 0; m < 5; ++m) {
    job work = make_job(context, m == 2 || m == 3 ? SVE_SIMPLEX : SVE_BOX, sides[m]);
    work.methods[0] = methods[m];
    check_every_allocation(context, solve_stress, &work);
    cancel_anywhere(context, &work);
    release_job(&work);
  }
  job work = make_job(context, SVE_BOX, 12);
  check_every_allocation(context, solve_without_positions, &work);
  release_job(&work);
}

enum { HARD_SIZE = 4000 };

static void apply_wide_spectrum(void *data, int width, const double *x, double *y)
{
  (void)data, (void)width;
  double eigenvalue = 1;
  for (int k = 0; k < HARD_SIZE; ++k, eigenvalue *= 1.007)
    y[k] = eigenvalue * x[k];
}

static void apply_identity(void *data, int width, const double *x, double *y)
{
  (void)data, (void)width;
  memcpy(y, x, HARD_SIZE * sizeof *y);
}

static sve_status never_converge(sve_context *context, void *state, int n_frames,
                                 const sve_stress_load *loads, const sve_stress_solution *solutions)
{
  (void)state, (void)n_frames, (void)loads, (void)solutions;
  return sve_fail(context, SVE_ERR_CONVERGENCE, "Stuck.");
}

static sve_stress_cost cost_nothing(const sve_stress_problem *problem, const sve_dissection *faces,
                                    double n_frames)
{
  (void)problem, (void)faces, (void)n_frames;
  return (sve_stress_cost){0, 1, 1};
}

static void no_convergence_is_reported_or_cured(sve_context *context)
{
  job work = make_job(context, SVE_BOX, 3);
  const sve_krylov hard = {HARD_SIZE, 1, NULL, apply_wide_spectrum, apply_identity, .tolerance = 1e-8};
  CHECK_FAILS(sve_conjugate_gradients(context, &hard, noise(&work.pool, SVE_CG_VECTORS * HARD_SIZE, 1)),
              SVE_ERR_CONVERGENCE, "did not converge");
  CHECK_FAILS(sve_minres(context, &hard, noise(&work.pool, SVE_MINRES_VECTORS * HARD_SIZE, 1)),
              SVE_ERR_CONVERGENCE, "did not converge");

  sve_stress_method stuck = sve_stress_voxel_multigrid;
  stuck.predict = cost_nothing;
  stuck.solve = never_converge;
  work.methods[0] = &sve_stress_direct;
  CHECK_OK(solve_stress(context, &work));
  const double expected = work.solution.stress[0];
  work.methods[1] = &stuck;
  work.options.kind = SVE_SOLVER_ITERATIVE;
  CHECK_FAILS(solve_stress(context, &work), SVE_ERR_CONVERGENCE, "Stuck");
  work.methods[0] = &sve_stress_scalar_factor;
  work.solution.stress[0] = NAN;
  CHECK_OK(solve_stress(context, &work));
  CHECK_NEAR(work.solution.stress[0], expected, 1e-5);
  release_job(&work);
}

/* With 300 MB left, the factor for 28^3 voxels is refused and multigrid is chosen, however many the frames.
 */
static void memory_decides(sve_context *context)
{
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)
  job work = make_job(context, SVE_BOX, 28);
  struct rlimit before, limit;
  CHECK(getrlimit(RLIMIT_AS, &before) == 0);
  limit = before;
  for (limit.rlim_cur = (rlim_t)1 << 36; setrlimit(RLIMIT_AS, &limit) == 0 && sve_free_memory() > 3e8;)
    limit.rlim_cur -= (rlim_t)(sve_free_memory() - 2.9e8);
  work.methods[0] = &sve_stress_direct;
  work.methods[1] = &sve_stress_voxel_multigrid;
  work.options = (sve_solver_options){SVE_SOLVER_DIRECT, 100000};
  CHECK_FAILS(solve_stress(context, &work), SVE_ERR_MEMORY, "The direct solver needs about");
  work.options.kind = SVE_SOLVER_AUTOMATIC;
  CHECK_OK(solve_stress(context, &work));
  CHECK(setrlimit(RLIMIT_AS, &before) == 0);
  release_job(&work);
#else
  (void)context;
#endif
}

int main(void)
{
  sve_context *context = NULL;
  CHECK_OK(sve_context_create(&context));
  scalar_solutions_are_found(context);
  grid_solutions_are_found(context);
  failures_leave_nothing_behind(context);
  no_convergence_is_reported_or_cured(context);
  memory_decides(context);
  sve_context_destroy(context);
  return 0;
}
