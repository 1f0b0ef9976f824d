/* Every method for the stress system gives the same solution. The direct one solves for fluxes, the others
 * for multipliers or for cell values, so each is an independent check of the rest. */
#include "base/dense.h"
#include "base/random.h"
#include "elements/rt0.h"
#include "linalg/stress_method.h"
#include "support/check.h"
#include "support/meshes.h"

#include <omp.h>
#include <stdio.h>
#include <string.h>

enum { N_METHODS = 5, FIRST_SINGLE = 3, MAX_FRAMES = 27 };
static const sve_stress_method *const alone[N_METHODS][2] = {{&sve_stress_direct},
                                                             {&sve_stress_scalar_factor},
                                                             {&sve_stress_face_multigrid},
                                                             {&sve_stress_vertex_multigrid},
                                                             {&sve_stress_voxel_multigrid}};

typedef enum { BLOCK, FORK, SPECKLED, CHAMBERS, COIL } outline;
typedef enum { STRAIGHT, BENT, THIN, GRADED, SLIVERS } warp;

typedef struct {
  const char *name;
  int dimension;
  sve_shape shape;
  int64_t counts[3];
  double aspect; /* Of a cell's last edge to its first. */
  outline outline;
  warp warp;
  double length; /* l, in diameters. */
  bool outlet;   /* The faces at the far end are essential. */
  int n_frames;
} example;

typedef struct {
  sve_pool pool;
  sve_mesh *mesh;
  double *lengths;
  int64_t n_essential, *essential;
  int n_frames;
  double tolerance;
  sve_stress_load loads[MAX_FRAMES];
} job;

static bool is_fluid(const example *e, int64_t box)
{
  const int64_t place[3] = {box % e->counts[0], box / e->counts[0] % e->counts[1],
                            box / e->counts[0] / e->counts[1]};
  const double x = ((double)place[0] + 0.5) / (double)e->counts[0],
               y = ((double)place[1] + 0.5) / (double)e->counts[1] - 0.5;
  const double z = e->dimension == 3 ? 0.4 * (((double)place[2] + 0.5) / (double)e->counts[2] - 0.5) : 0;
  if (e->outline == CHAMBERS) /* Joined by a thread one cell wide. */
    return x < 0.3 || x > 0.7 || (place[1] == 1 && place[2] == (e->dimension == 3));
  if (e->outline == COIL) /* Such a thread, to and fro. */
    return place[1] % 2 == 0 || place[0] == (place[1] % 4 == 1 ? e->counts[0] - 1 : 0);
  if (e->outline == FORK)
    return hypot(fabs(y) - 0.6 * fmax(0, x - 0.5), z) < 0.2;
  return e->outline == BLOCK || x < 0.4 || sve_random_uniform(5, box) < 0.4;
}

static void move_point(const example *e, int64_t p, double *x)
{
  const double length = (double)e->counts[0], radius = length / 3 + x[1], angle = 3 * x[0] / length;
  if (e->warp == BENT) {
    x[0] = radius * sin(angle);
    x[1] = radius * cos(angle);
  }
  for (int j = 0; j < e->dimension && e->warp == GRADED; ++j)
    x[j] = expm1(12 * x[j] / (double)e->counts[j]);
  if ((e->warp == SLIVERS || e->warp == THIN) && p % 37 == 0 && x[0] > 0 && x[0] < length - 1)
    x[0] += e->warp == THIN ? 0.998 : 1 - 1e-7;
}

static sve_mesh *make_mesh(sve_context *context, sve_pool *pool, const example *e)
{
  test_block block = {e->dimension,
                      e->shape,
                      {e->counts[0], e->counts[1], e->counts[2]},
                      .jitter = e->warp == BENT ? 0.15 : 0};
  const int64_t n_boxes = e->counts[0] * e->counts[1] * (e->dimension == 3 ? e->counts[2] : 1);
  uint8_t *fluid = SVE_TAKE(pool, n_boxes, uint8_t);
  for (int64_t box = 0; box < n_boxes; ++box)
    fluid[box] = is_fluid(e, box);
  block.fluid = fluid;
  for (int j = 0; j < e->dimension; ++j)
    block.high[j] = (double)e->counts[j] * (j == e->dimension - 1 ? e->aspect : 1);
  sve_mesh *mesh, *moved;
  if (e->shape == SVE_BOX)
    block.jitter = e->warp == GRADED ? 0.45 : 0;
  CHECK_OK(block_mesh(context, &block, &mesh));
  if (e->shape == SVE_BOX)
    return mesh;
  double *points = SVE_COPY(pool, mesh->points, mesh->n_points * e->dimension, double);
  for (int64_t p = 0; p < mesh->n_points; ++p)
    move_point(e, p, &points[p * e->dimension]);
  CHECK_OK(sve_mesh_create_simplices(context, e->dimension, mesh->n_points, points, mesh->n_cells,
                                     mesh->cell_points, &moved));
  sve_mesh_destroy(mesh);
  return moved;
}

/* Waves across the domain, with noise, of the size `scale`. */
static double *make_field(job *work, int64_t n, const double *positions, int width, double scale,
                          uint64_t seed)
{
  const int d = work->mesh->dimension;
  double *values = SVE_TAKE(&work->pool, n * width, double);
  for (int64_t k = 0; k < n * width; ++k) {
    const double *x = &positions[k / width * d], phase = 6 * sve_random_uniform(seed, k % width);
    values[k] = scale * (sin(phase + (5 * x[0] + 9 * x[d - 1]) / work->mesh->region_diameter[0]) +
                         0.2 * sve_random_normal(seed + 1, k));
  }
  return values;
}

static void make_job(sve_context *context, const example *e, job *work)
{
  *work = (job){.n_frames = e->n_frames, .tolerance = SVE_FULL_TOLERANCE};
  const sve_mesh *mesh = work->mesh = make_mesh(context, &work->pool, e);
  const int d = mesh->dimension;
  work->lengths = SVE_TAKE(&work->pool, mesh->n_regions, double);
  for (int64_t region = 0; region < mesh->n_regions; ++region)
    work->lengths[region] = e->length * mesh->region_diameter[region];
  work->essential = SVE_TAKE(&work->pool, mesh->n_boundary_faces, int64_t);
  for (int64_t f = 0; e->outlet && f < mesh->n_boundary_faces; ++f)
    if (sve_mesh_face(mesh, f).center[0] > (double)e->counts[0] - 0.01)
      work->essential[work->n_essential++] = f;
  CHECK(e->outlet == (work->n_essential > 0));
  for (int k = 0; k < e->n_frames; ++k) {
    const double size = k == 2 ? 0 : pow(10, k % 5 * 3 - 6); /* Each frame must converge for itself. */
    double *moment = make_field(work, mesh->n_cells, mesh->centers, d * d, size, 100 + k);
    for (int64_t c = 0; c < mesh->n_cells * d * d; ++c)
      moment[c] *= 0.01 * pow(mesh->volumes[c / d / d], 1.0 / d);
    work->loads[k] = (sve_stress_load){
        make_field(work, mesh->n_cells, mesh->centers, d, 8 * size / mesh->region_diameter[0], 200 + k),
        make_field(work, mesh->n_cells, mesh->centers, d * d, size, 300 + k), k % 2 ? NULL : moment,
        make_field(work, work->n_essential, mesh->centers, d, size, 400 + k)};
  }
}

static void release_job(job *work)
{
  sve_mesh_destroy(work->mesh);
  sve_pool_release(&work->pool);
}

static void take_solutions(job *work, sve_stress_solution *solutions)
{
  const int64_t n = work->mesh->n_cells * work->mesh->dimension;
  for (int k = 0; k < work->n_frames; ++k)
    solutions[k] = (sve_stress_solution){SVE_TAKE(&work->pool, n * work->mesh->dimension, double),
                                         SVE_TAKE(&work->pool, n, double)};
}

static sve_status create(sve_context *context, const job *work, const sve_stress_method *const *methods,
                         sve_stress_system **system)
{
  return sve_stress_system_create_with(context, work->mesh, work->lengths, work->n_essential, work->essential,
                                       NULL, work->tolerance, methods, system);
}

static sve_status solve(sve_context *context, const job *work, const sve_stress_method *const *methods,
                        const sve_stress_solution *solutions)
{
  sve_stress_system *system;
  SVE_TRY(create(context, work, methods, &system));
  const sve_status status = sve_stress_system_solve(context, system, work->n_frames, work->loads, solutions);
  sve_stress_system_destroy(system);
  return status;
}

static bool applies(int method, const job *work)
{
  if (method == 2 && sve_mesh_is_grid(work->mesh)) /* Their last resort, and slow. */
    return work->mesh->n_cells < 1000;
  return method < FIRST_SINGLE || (method == N_METHODS - 1) == sve_mesh_is_grid(work->mesh);
}

/* Takes the multiple of I that is free out of each region with no essential face. */
static void level(job *work, double *stress)
{
  const sve_mesh *mesh = work->mesh;
  const int d = mesh->dimension;
  double *means = SVE_TAKE(&work->pool, mesh->n_regions, double);
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    means[mesh->cell_region[cell]] += mesh->volumes[cell] * sve_trace(d, &stress[cell * d * d]) / d;
  for (int64_t e = 0; e < work->n_essential; ++e)
    means[mesh->cell_region[mesh->face_cells[2 * work->essential[e]]]] = 0;
  for (int64_t row = 0; row < mesh->n_cells * d; ++row)
    stress[row * d + row % d] -=
        means[mesh->cell_region[row / d]] / mesh->region_volume[mesh->cell_region[row / d]];
}

/* Every cell counts alike, however small. */
static double difference(int64_t n, const double *values, const double *expected)
{
  double sum = 0;
  for (int64_t k = 0; k < n; ++k)
    sum += pow(values[k] - expected[k], 2);
  return sum == 0 ? 0 : sqrt(sum / sve_dot((int)n, expected, expected));
}

static void compare(job *work, const sve_stress_solution *found, const sve_stress_solution *expected,
                    double tolerance)
{
  const int64_t n = work->mesh->n_cells * work->mesh->dimension;
  for (int k = 0; k < work->n_frames; ++k) {
    level(work, found[k].stress);
    level(work, expected[k].stress);
    CHECK_BELOW(difference(n * work->mesh->dimension, found[k].stress, expected[k].stress), tolerance);
    CHECK_BELOW(difference(n, found[k].residual, expected[k].residual), tolerance);
  }
}

static bool count_iterations(void *count, const char *stage, double fraction)
{
  CHECK(fraction >= 0 && fraction <= 1);
  *(int *)count += strcmp(stage, "Iterating") == 0 || strcmp(stage, "Refining") == 0;
  return true;
}

static void methods_agree(sve_context *context, const example *e)
{
  job work;
  make_job(context, e, &work);
  sve_stress_solution expected[MAX_FRAMES], found[MAX_FRAMES];
  take_solutions(&work, expected);
  take_solutions(&work, found);
  for (int m = 0; m < N_METHODS; ++m) {
    if (!applies(m, &work))
      continue;
    int iterations = 0;
    sve_context_set_progress(context, count_iterations, &iterations);
    const sve_status status = solve(context, &work, alone[m], m == 0 ? expected : found);
    sve_context_set_progress(context, NULL, NULL);
    printf("%s, method %d: %d iterations\n", e->name, m, iterations);
    /* Slivers may be beyond single precision, which must then say so. */
    const bool excused = m >= FIRST_SINGLE && e->warp == SLIVERS;
    if (excused && status == SVE_ERR_CONVERGENCE)
      continue;
    CHECK_OK(status);
    const int most =
        (m >= FIRST_SINGLE ? (e->n_frames + 3) / 4 : (e->n_frames + 7) / 8) * (m == 2 ? 200 : 40);
    CHECK(e->warp == GRADED || excused || iterations <= most);
    if (m > 0)
      compare(&work, found, expected, 10 * SOLVED);
    if (m < FIRST_SINGLE || e->n_frames > 3) /* Many frames would add only time. */
      continue;
    for (int loose = 0; loose < 2; ++loose) {
      work.tolerance = loose ? SVE_MISFIT_TOLERANCE : SVE_LIFTED_TOLERANCE;
      CHECK_OK(solve(context, &work, alone[m], found));
      compare(&work, found, expected, 10 * work.tolerance);
    }
  }
  release_job(&work);
}

/* Solutions may be written over their loads, also by a method that takes over from one that failed. */
static void loads_may_be_overwritten(sve_context *context, const example *e)
{
  for (int m = 0; m < N_METHODS; ++m) {
    job work;
    make_job(context, e, &work);
    sve_stress_solution expected[MAX_FRAMES], found[MAX_FRAMES];
    take_solutions(&work, expected);
    for (int k = 0; k < work.n_frames; ++k)
      found[k] = (sve_stress_solution){(double *)work.loads[k].stress, (double *)work.loads[k].force};
    if (applies(m, &work)) {
      const sve_stress_method *const methods[] = {alone[m][0], m < FIRST_SINGLE ? NULL : alone[2][0], NULL};
      CHECK_OK(solve(context, &work, methods, expected));
      CHECK_OK(solve(context, &work, methods, found));
      compare(&work, found, expected, SOLVED);
    }
    release_job(&work);
  }
}

/* sigma_ij = c_ij + b_i x_j lies in the space, so with T = sigma^d and f = div sigma it is the solution. */
static void linear_stress_is_exact(sve_context *context, const example *e)
{
  static const double constant[9] = {3, -1, 2, 5, 0.5, -2, 1, 4, -3}, slope[3] = {0.3, -0.2, 0.5};
  job work;
  make_job(context, e, &work);
  const sve_mesh *mesh = work.mesh;
  const int d = mesh->dimension;
  sve_stress_solution exact, found;
  take_solutions(&work, &exact);
  take_solutions(&work, &found);
  double *force = (double *)work.loads->force, *stress = (double *)work.loads->stress,
         *moment = (double *)work.loads->moment, *traction = (double *)work.loads->traction;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    sve_rt0 element;
    mesh->cell_shape->rt0(mesh, cell, &element);
    double *sigma = &exact.stress[cell * d * d];
    for (int c = 0; c < d * d; ++c)
      sigma[c] = constant[c] + slope[c / d] * mesh->centers[cell * d + c % d];
    for (int c = 0; c < d * d; ++c) {
      const int i = c / d, j = c % d;
      force[cell * d + i] = d * slope[i];
      stress[cell * d * d + c] = sigma[c] - (i == j) * sve_trace(d, sigma) / d;
      moment[cell * d * d + c] =
          slope[i] * element.spread[j][j] - (i == j) * sve_dot(d, slope, element.spread[j]) / d;
    }
  }
  for (int64_t row = 0; row < work.n_essential * d; ++row) {
    const sve_face face = sve_mesh_face(mesh, work.essential[row / d]);
    traction[row] = sve_dot(d, &constant[row % d * d], face.normal) +
                    slope[row % d] * sve_dot(d, face.center, face.normal);
  }
  level(&work, exact.stress);
  for (int m = 0; m < N_METHODS; ++m) {
    if (!applies(m, &work))
      continue;
    CHECK_OK(solve(context, &work, alone[m], &found));
    level(&work, found.stress);
    CHECK_BELOW(difference(mesh->n_cells * d * d, found.stress, exact.stress), m == 0 ? ROUNDING : SOLVED);
    for (int64_t row = 0; row < mesh->n_cells * d; ++row)
      CHECK_BELOW(found.residual[row], m == 0 ? ROUNDING : 10 * SOLVED);
  }
  release_job(&work);
}

static double *reversed(job *work, int width, const double *values, double factor)
{
  const int64_t n = work->mesh->n_cells;
  double *copy = SVE_TAKE(&work->pool, n * width, double);
  for (int64_t k = 0; k < n * width; ++k)
    copy[k] = factor * values[(n - 1 - k / width) * width + k % width];
  return copy;
}

/* The same cells backwards, in millimetres and far from the origin, give the same stress. */
static void numbering_and_units_do_not_matter(sve_context *context, const example *e)
{
  job work, other;
  make_job(context, e, &work);
  make_job(context, e, &other);
  const sve_mesh *mesh = work.mesh;
  const int d = mesh->dimension;
  const int64_t n = mesh->n_cells;
  double *points = SVE_TAKE(&other.pool, mesh->n_points * d, double);
  int64_t *cells = SVE_TAKE(&other.pool, n * (d + 1), int64_t);
  for (int64_t k = 0; k < mesh->n_points * d; ++k)
    points[k] = 1024 * (mesh->points[k] + 64);
  for (int64_t k = 0; k < n * (d + 1); ++k)
    cells[k] = mesh->cell_points[n * (d + 1) - 1 - k];
  sve_mesh_destroy(other.mesh);
  CHECK_OK(sve_mesh_create_simplices(context, d, mesh->n_points, points, n, cells, &other.mesh));
  other.lengths[0] *= 1024;
  other.loads[0] = (sve_stress_load){reversed(&other, d, work.loads->force, 1.0 / 1024),
                                     reversed(&other, d * d, work.loads->stress, 1),
                                     reversed(&other, d * d, work.loads->moment, 1024), NULL};
  sve_stress_solution expected, found;
  take_solutions(&work, &expected);
  take_solutions(&work, &found);
  for (int m = 0; m < 2; ++m) {
    CHECK_OK(solve(context, &work, alone[m], &expected));
    CHECK_OK(solve(context, &other, alone[m], &found));
    compare(&work,
            &(sve_stress_solution){reversed(&work, d * d, found.stress, 1),
                                   reversed(&work, d, found.residual, 1.0 / 1024)},
            &expected, 1e-6);
  }
  release_job(&work);
  release_job(&other);
}

/* A frame alone on one thread, and in a block on three. Single precision would show any other order of a sum.
 */
static void threads_and_blocks_do_not_matter(sve_context *context, const example *e)
{
  job work;
  make_job(context, e, &work);
  work.tolerance = SVE_LIFTED_TOLERANCE;
  sve_stress_solution together[MAX_FRAMES], apart[MAX_FRAMES];
  take_solutions(&work, together);
  take_solutions(&work, apart);
  const int threads = omp_get_max_threads(), method = e->shape == SVE_BOX ? N_METHODS - 1 : FIRST_SINGLE;
  omp_set_num_threads(3);
  CHECK_OK(solve(context, &work, alone[method], together));
  omp_set_num_threads(1);
  work.n_frames = 2;
  CHECK_OK(solve(context, &work, alone[method], apart));
  omp_set_num_threads(threads);
  compare(&work, apart, together, 1e-13);
  release_job(&work);
}

int main(void)
{
  static const example examples[] = {
      {"bent triangles", 2, SVE_SIMPLEX, {90, 12}, 1, BLOCK, BENT, 1, false, MAX_FRAMES},
      {"graded triangles", 2, SVE_SIMPLEX, {30, 30}, 1, BLOCK, GRADED, 1, false, 1},
      {"sliver triangles", 2, SVE_SIMPLEX, {30, 21}, 1, BLOCK, SLIVERS, 1, true, 1},
      {"long length", 2, SVE_SIMPLEX, {30, 20}, 1, BLOCK, STRAIGHT, 1e7, false, 2},
      {"short length", 2, SVE_SIMPLEX, {30, 20}, 1, FORK, STRAIGHT, 0.01, true, 1},
      {"speckled pixels", 2, SVE_BOX, {60, 50}, 3, SPECKLED, STRAIGHT, 1, true, 3},
      {"one pixel", 2, SVE_BOX, {1, 1}, 2, BLOCK, STRAIGHT, 1, false, 1},
      {"forked tetrahedra", 3, SVE_SIMPLEX, {30, 10, 4}, 1, FORK, STRAIGHT, 1, true, 2},
      {"bent tetrahedra", 3, SVE_SIMPLEX, {30, 4, 4}, 1, BLOCK, BENT, 1, false, 5},
      {"graded tetrahedra", 3, SVE_SIMPLEX, {7, 7, 7}, 1, BLOCK, GRADED, 1, false, 1},
      {"sliver tetrahedra", 3, SVE_SIMPLEX, {10, 6, 6}, 1, BLOCK, SLIVERS, 1, false, 1},
      {"thin tetrahedra", 3, SVE_SIMPLEX, {10, 6, 6}, 1, BLOCK, THIN, 1, false, 1},
      {"speckled tetrahedra", 3, SVE_SIMPLEX, {8, 6, 6}, 1, SPECKLED, STRAIGHT, 1, false, 1},
      {"forked voxels", 3, SVE_BOX, {60, 15, 6}, 1, FORK, STRAIGHT, 1, true, 5},
      {"thick slices", 3, SVE_BOX, {24, 20, 5}, 5, BLOCK, STRAIGHT, 1, false, 1},
      {"uneven voxels", 3, SVE_BOX, {14, 12, 10}, 1, BLOCK, GRADED, 0.05, false, 2},
      {"speckled voxels", 3, SVE_BOX, {20, 14, 12}, 1, SPECKLED, STRAIGHT, 1, true, 3},
      {"chambers of voxels", 3, SVE_BOX, {30, 8, 8}, 1, CHAMBERS, STRAIGHT, 1, false, 1},
      {"chambers of tetrahedra", 3, SVE_SIMPLEX, {20, 4, 4}, 1, CHAMBERS, STRAIGHT, 1, false, 1},
      {"coil of voxels", 3, SVE_BOX, {40, 41, 2}, 1, COIL, STRAIGHT, 1, false, 1},
      {"coil of triangles", 2, SVE_SIMPLEX, {30, 31}, 1, COIL, STRAIGHT, 1, false, 1},
      {"flat tetrahedra", 3, SVE_SIMPLEX, {8, 6, 6}, 0.1, BLOCK, STRAIGHT, 1, false, 1},
      {"flat voxels", 3, SVE_BOX, {8, 8, 16}, 0.02, BLOCK, STRAIGHT, 1, false, 1},
  };
  sve_context *context = NULL;
  CHECK_OK(sve_context_create(&context));
  for (size_t k = 0; k < sizeof examples / sizeof *examples; ++k) {
    methods_agree(context, &examples[k]);
    if (examples[k].shape == SVE_SIMPLEX && examples[k].warp >= GRADED && !examples[k].outlet)
      numbering_and_units_do_not_matter(context, &examples[k]);
  }
  for (int k = 0; k < 8; ++k)
    loads_may_be_overwritten(context, &(example){"in place",
                                                 2 + k % 2,
                                                 k & 2 ? SVE_BOX : SVE_SIMPLEX,
                                                 {9, 5, 3},
                                                 1.5,
                                                 BLOCK,
                                                 STRAIGHT,
                                                 1,
                                                 k & 4,
                                                 11});
  loads_may_be_overwritten(context,
                           &(example){"slivers", 3, SVE_SIMPLEX, {10, 6, 6}, 1, BLOCK, SLIVERS, 1, false, 1});
  loads_may_be_overwritten(
      context, &(example){"refined", 2, SVE_SIMPLEX, {30, 20}, 1, BLOCK, STRAIGHT, 1e7, false, 2});
  for (int k = 0; k < 8; ++k)
    linear_stress_is_exact(context, &(example){"linear",
                                               2 + k % 2,
                                               k & 2 ? SVE_BOX : SVE_SIMPLEX,
                                               {6, 4, 3},
                                               1.5,
                                               BLOCK,
                                               STRAIGHT,
                                               1,
                                               k & 4,
                                               1});
  threads_and_blocks_do_not_matter(
      context, &(example){"voxels", 3, SVE_BOX, {30, 14, 12}, 1, SPECKLED, STRAIGHT, 1, true, 4});
  threads_and_blocks_do_not_matter(
      context, &(example){"tetrahedra", 3, SVE_SIMPLEX, {20, 5, 5}, 1, BLOCK, BENT, 1, false, 4});
  sve_context_destroy(context);
  return 0;
}
