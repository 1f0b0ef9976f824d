#include "estimators/poisson.h"

#include "base/dense.h"
#include "elements/bubbles.h"
#include "estimators/estimator.h"
#include "linalg/distributed/system.h"
#include "linalg/pinning.h"
#include "linalg/pressure_schur.h"
#include "linalg/products.h"
#include "linalg/spd_solver.h"

#include <string.h>

enum { BLOCK_WIDTH = 32 };
static const double distributed_tolerance = 1e-9;

/* A face between two boxes, seen from one of them. At the boundary it leads back, and conducts nothing. */
typedef struct {
  int64_t other;
  double step;        /* From this centre to the other, along the face's axis. */
  double conductance; /* w area / |step|. */
} link;

/* The unknowns are the centres of the boxes of a grid, and the points of any other mesh. */
struct sve_poisson {
  sve_pool pool;
  const sve_mesh *mesh;
  int64_t n_unknowns;
  double *weights;
  double *hats;         /* At points: the mean gradients of each cell's hat functions; else NULL. */
  sve_stencils *voxels; /* On a grid, once a frame has brought none. */
  sve_solver_options options;
  sve_spd_solver *solver;             /* NULL between the solves of a transient one. */
  sve_distributed_system distributed; /* In its place, on a distributed mesh. */
};

SVE_KERNEL link link_across(int d, const sve_poisson *poisson, int64_t cell, int face)
{
  const sve_mesh *mesh = poisson->mesh;
  const int64_t other = sve_mesh_neighbour(mesh, cell, face), *corners = &mesh->cell_points[cell << d];
  if (other < 0)
    return (link){cell, 0, 0};
  const int j = face / 2;
  const double step = mesh->centers[other * d + j] - mesh->centers[cell * d + j],
               width = mesh->points[d * corners[1 << j] + j] - mesh->points[d * corners[0] + j];
  const double weight = poisson->weights[poisson->weights[cell] < poisson->weights[other] ? cell : other];
  return (link){other, step, weight * mesh->volumes[cell] / (width * fabs(step))};
}

/* Counts the entries of the rows while the matrix has no room for them, and fills them once it has. `places`
 * has 1 + the place of each point's latest entry. */
static void fill_rows(const sve_poisson *poisson, int64_t *places, sve_sparse *matrix)
{
  const sve_mesh *mesh = poisson->mesh;
  const int d = mesh->dimension, n = d + 1;
  for (int64_t row = 0, next = 0; row < matrix->n_rows; ++row) {
    const int64_t first = next;
    places[row] = ++next;
    if (matrix->column)
      matrix->column[first] = row;
    for (int64_t k = mesh->point_start[row]; k < mesh->point_start[row + 1]; ++k) {
      const int64_t cell = mesh->point_cells[k], *points = &mesh->cell_points[cell * n];
      const double *hats = &poisson->hats[cell * n * d], *own = hats;
      for (int a = 0; points[a] != row; ++a)
        own += d;
      for (int b = 0; b < n; ++b) {
        places[points[b]] = places[points[b]] > first ? places[points[b]] : ++next;
        if (matrix->column) {
          matrix->column[places[points[b]] - 1] = points[b];
          matrix->value[places[points[b]] - 1] +=
              poisson->weights[cell] * mesh->volumes[cell] * sve_dot(d, own, &hats[b * d]);
        }
      }
    }
    if (!matrix->column)
      matrix->start[row + 1] = next - first;
  }
}

static sve_status assemble_points(sve_context *context, sve_pool *pool, sve_poisson *poisson,
                                  sve_sparse *matrix)
{
  const sve_mesh *mesh = poisson->mesh;
  const int64_t n = poisson->n_unknowns;
  *matrix = (sve_sparse){.n_rows = n, .n_columns = n, .start = SVE_TAKE(pool, n + 1, int64_t)};
  int64_t *places = SVE_TAKE(pool, 2 * n, int64_t);
  SVE_TRY(sve_pool_check(context, pool));
#pragma omp parallel for if (mesh->n_cells > SVE_PARALLEL_CELLS)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    double hats[24];
    mesh->cell_shape->gradients(mesh, cell, hats);
    memcpy(&poisson->hats[cell * mesh->points_per_cell * mesh->dimension], hats,
           sizeof *hats * mesh->points_per_cell * mesh->dimension);
  }
  fill_rows(poisson, places, matrix);
  SVE_TRY(sve_sparse_allocate(context, pool, matrix));
  fill_rows(poisson, places + n, matrix);
  return SVE_OK;
}

static sve_status assemble_boxes(sve_context *context, sve_pool *pool, sve_poisson *poisson,
                                 sve_sparse *matrix)
{
  const sve_mesh *mesh = poisson->mesh;
  const int d = mesh->dimension;
  double *conductances = SVE_TAKE(pool, mesh->n_faces, double);
  SVE_TRY(sve_pool_check(context, pool));
#pragma omp parallel for if (mesh->n_cells > SVE_PARALLEL_CELLS)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    for (int face = 1; face < 2 * d; face += 2) {
      const link across = link_across(d, poisson, cell, face);
      if (across.other != cell)
        conductances[mesh->cell_faces[2 * d * cell + face]] = across.conductance;
    }
  return sve_cell_laplacian(context, pool, mesh, conductances, matrix);
}

static sve_status assemble(sve_context *context, sve_pool *scratch, sve_poisson *poisson)
{
  const sve_mesh *mesh = poisson->mesh;
  const sve_location location = poisson->hats ? SVE_AT_POINTS : SVE_AT_CELLS;
  sve_sparse matrix;
  SVE_TRY((poisson->hats ? assemble_points : assemble_boxes)(context, scratch, poisson, &matrix));
  SVE_TRY(sve_pin_levels(context, scratch, mesh, location, &matrix));
  if (mesh->halo)
    return sve_distributed_create(context, &poisson->pool, mesh, location, NULL, &matrix,
                                  &poisson->distributed);
  if (location == SVE_AT_CELLS)
    return sve_spd_solver_create_on_grid(context, &matrix, mesh, &poisson->options, &poisson->solver);
  return sve_spd_solver_create(context, &matrix, mesh->dimension, sve_mesh_positions(mesh, location),
                               &poisson->options, &poisson->solver);
}

static sve_status make_solver(sve_context *context, sve_poisson *poisson)
{
  sve_pool scratch = {0};
  const sve_status status = assemble(context, &scratch, poisson);
  sve_pool_release(&scratch);
  return status;
}

static sve_status set_up(sve_context *context, sve_poisson *poisson, const double *weights)
{
  const sve_mesh *mesh = poisson->mesh;
  const int d = mesh->dimension;
  const sve_location location = sve_mesh_is_grid(mesh) ? SVE_AT_CELLS : SVE_AT_POINTS;
  poisson->n_unknowns = sve_mesh_count(mesh, location);
  poisson->weights = SVE_TAKE(&poisson->pool, mesh->n_cells, double);
  if (location == SVE_AT_POINTS)
    poisson->hats = SVE_TAKE(&poisson->pool, mesh->n_cells * mesh->points_per_cell * d, double);
  SVE_TRY(sve_pool_check(context, &poisson->pool));
  /* At full weight a sliver ties the pressure to a plane across it, and a thin cell's noise reaches all the
   * fluid. */
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    poisson->weights[cell] = mesh->trust[cell] * (weights ? weights[cell] : 1);
  return make_solver(context, poisson);
}

sve_status sve_poisson_create(sve_context *context, const sve_mesh *mesh, const double *weights,
                              const sve_solver_options *options, sve_poisson **poisson)
{
  *poisson = sve_object_create(context, sizeof **poisson);
  if (!*poisson)
    return SVE_ERR_MEMORY;
  (*poisson)->mesh = mesh;
  (*poisson)->options = options ? *options : (sve_solver_options){0};
  const sve_status status = set_up(context, *poisson, weights);
  return SVE_DELIVER(status, *poisson, poisson, sve_poisson_destroy);
}

void sve_poisson_destroy(sve_poisson *poisson)
{
  if (!poisson)
    return;
  sve_spd_solver_destroy(poisson->solver);
  sve_distributed_release(&poisson->distributed);
  sve_pool_release(&poisson->pool);
}

/* The trapezoidal rule between two centres is of fourth order for g less a twelfth of its second difference
 * along the way. `sharp` gets that. */
SVE_KERNEL void sharpen_boxes(int d, sve_voxel_run run, const double *g, double *sharp)
{
  double weights[6];
  SVE_EACH (face, 2 * d)
    weights[face] = run.step[face][0] && run.step[face ^ 1][0]
                        ? run.gap[face ^ 1] / (6 * (run.gap[face] + run.gap[face ^ 1]))
                        : 0;
#pragma omp simd
  for (int64_t cell = run.first; cell < run.end; ++cell)
    SVE_EACH (j, d) {
      const double own = g[cell * d + j];
      sharp[cell * d + j] = own - weights[2 * j] * (g[(cell + run.step[2 * j][0]) * d + j] - own) -
                            weights[2 * j + 1] * (g[(cell + run.step[2 * j + 1][0]) * d + j] - own);
    }
}

/* Of a face in the mean over those of its axis that have a box beyond them. */
SVE_KERNEL double face_share(const sve_voxel_run *run, int face)
{
  return !run->step[face][0] ? 0 : run->step[face ^ 1][0] ? 0.5 : 1;
}

/* The gradient is g less the mean misfit on the two faces, so it is g itself wherever g is a gradient. In a
 * thin cell g is too noisy for that, and the pressure's own slope is taken. This leaves all but that slope in
 * the frame's gradient, and the right-hand side in its pressure. */
SVE_KERNEL void load_boxes(int d, sve_voxel_run run, const sve_poisson *poisson, const double *sharp,
                           sve_poisson_frame frame)
{
  const double trust = poisson->mesh->trust[run.first];
  double flux[6], share[6];
  SVE_EACH (face, 2 * d) {
    const link across = link_across(d, poisson, run.first, face);
    flux[face] = across.conductance * across.step / 2;
    share[face] = face_share(&run, face) / 2;
  }
#pragma omp simd
  for (int64_t cell = run.first; cell < run.end; ++cell) {
    double sum = 0;
    SVE_EACH (j, d) {
      const double low = sharp[cell * d + j] + sharp[(cell + run.step[2 * j][0]) * d + j],
                   high = sharp[cell * d + j] + sharp[(cell + run.step[2 * j + 1][0]) * d + j];
      sum -= flux[2 * j] * low + flux[2 * j + 1] * high;
      frame.gradient[cell * d + j] =
          trust * (frame.load[cell * d + j] - share[2 * j] * low - share[2 * j + 1] * high);
    }
    frame.pressure[cell] = sum;
  }
}

SVE_KERNEL void add_slopes(int d, sve_voxel_run run, const double *pressure, double *gradient)
{
  double weights[6];
  SVE_EACH (face, 2 * d)
    weights[face] = run.step[face][0] ? face_share(&run, face) / run.gap[face] : 0;
#pragma omp simd
  for (int64_t cell = run.first; cell < run.end; ++cell)
    SVE_EACH (j, d)
      gradient[cell * d + j] +=
          weights[2 * j + 1] * (pressure[cell + run.step[2 * j + 1][0]] - pressure[cell]) -
          weights[2 * j] * (pressure[cell + run.step[2 * j][0]] - pressure[cell]);
}

typedef struct {
  const sve_poisson *poisson;
  const sve_stencils *voxels;
  const sve_poisson_frame *frames;
} grid_block;

SVE_CLONED void load_grid(const grid_block *block, const sve_poisson_frame *frame, double *sharp)
{
  const sve_stencils *voxels = block->voxels;
#pragma omp parallel for if (voxels->parallel)
  for (int64_t r = 0; r < voxels->n_runs; ++r)
    SVE_IN_DIMENSION(voxels->mesh->dimension, sharpen_boxes, voxels->runs[r], frame->load, sharp);
#pragma omp parallel for if (voxels->parallel)
  for (int64_t r = 0; r < voxels->n_runs; ++r)
    SVE_IN_DIMENSION(voxels->mesh->dimension, load_boxes, voxels->runs[r], block->poisson, sharp, *frame);
}

static sve_status load_frame(sve_context *context, void *data, int64_t k)
{
  const grid_block *block = data;
  sve_pool scratch = sve_frame_scratch(context);
  double *sharp = SVE_ROOM(&scratch, block->voxels->mesh->n_cells * block->voxels->mesh->dimension, double);
  SVE_TRY(sve_pool_check(context, &scratch));
  load_grid(block, &block->frames[k], sharp);
  sve_pool_release(&scratch);
  return SVE_OK;
}

static sve_status unload_frame(sve_context *context, void *data, int64_t k)
{
  (void)context;
  const sve_stencils *voxels = ((const grid_block *)data)->voxels;
  const sve_poisson_frame *frame = &((const grid_block *)data)->frames[k];
#pragma omp parallel for if (voxels->parallel)
  for (int64_t r = 0; r < voxels->n_runs; ++r)
    SVE_IN_DIMENSION(voxels->mesh->dimension, add_slopes, voxels->runs[r], frame->pressure, frame->gradient);
  return SVE_OK;
}

/* Between the frames' own arrays and the block that holds them side by side. */
static void interleave(const sve_poisson *poisson, int width, const sve_poisson_frame *frames, bool back,
                       double *x)
{
  enum { TILE = 256 };
  const sve_mesh *mesh = poisson->mesh;
  const int64_t n = poisson->n_unknowns;
#pragma omp parallel for if (n * width > SVE_PARALLEL_GRAIN)
  for (int64_t first = 0; first < n; first += TILE)
    for (int k = 0; k < width; ++k) {
      double *own = poisson->hats ? frames[k].points : frames[k].pressure;
      for (int64_t i = first; own && i < first + TILE && i < n; ++i)
        if (back)
          own[i] = poisson->hats && mesh->point_region[i] < 0 ? NAN : x[i * width + k];
        else
          x[i * width + k] = own[i];
    }
}

/* The two kernels below take four frames at once. Spare lanes repeat the last frame, or read the next rows.
 */
enum { LANES = 4 };

/* Each thread sums the loads of its own points, from the cells that have any. */
SVE_KERNEL void load_points(int d, int n, const sve_poisson *poisson, int width,
                            const sve_poisson_frame *frames, sve_range range, double *x)
{
  const sve_mesh *mesh = poisson->mesh;
  const int64_t *cell_points = mesh->cell_points;
  const double *hats = poisson->hats, *weights = poisson->weights, *volumes = mesh->volumes,
               *loads[BLOCK_WIDTH];
  for (int k = 0; k < BLOCK_WIDTH; ++k)
    loads[k] = frames[k < width ? k : width - 1].load;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    const int64_t *points = &cell_points[cell * n];
    bool own[8], any = false;
    SVE_EACH (a, n)
      any |= own[a] = points[a] >= range.begin && points[a] < range.end;
    for (int first = 0; any && first < width; first += LANES) {
      const double *const *g = &loads[first];
      sve_four load[3];
      sve_load_fours(
          d, (const double *const[]){g[0] + cell * d, g[1] + cell * d, g[2] + cell * d, g[3] + cell * d},
          load);
      SVE_EACH (i, d)
        load[i] *= weights[cell] * volumes[cell];
      SVE_EACH (a, n) {
        sve_four sum = {0};
        SVE_EACH (i, d)
          sum += hats[(cell * n + a) * d + i] * load[i];
        if (own[a] && first + LANES <= width)
          *(sve_four *)&x[points[a] * width + first] += sum;
        else
          for (int k = first; own[a] && k < width; ++k)
            x[points[a] * width + k] += sum[k - first];
      }
    }
  }
}

SVE_KERNEL void unload_points(int d, int n, const sve_poisson *poisson, int width,
                              const sve_poisson_frame *frames, sve_range cells, const double *x)
{
  enum { TILE = 128 }; /* So that each frame's arrays are written in runs. */
  for (int64_t tile = cells.begin; tile < cells.end; tile += TILE)
    for (int first = 0; first < width; first += LANES)
      for (int64_t cell = tile; cell < tile + TILE && cell < cells.end; ++cell) {
        const int64_t *points = &poisson->mesh->cell_points[cell * n];
        const sve_four base = *(const sve_four *)&x[points[0] * width + first];
        sve_four mean = base, gradient[3] = {{0}};
        SVE_EACH (a, n - 1) {
          const sve_four rise = *(const sve_four *)&x[points[a + 1] * width + first] - base;
          mean += 1.0 / n * rise;
          SVE_EACH (i, d)
            gradient[i] += poisson->hats[(cell * n + a + 1) * d + i] * rise;
        }
        SVE_EACH (lane, LANES)
          if (first + lane < width) {
            frames[first + lane].pressure[cell] = mean[lane];
            SVE_EACH (i, d)
              frames[first + lane].gradient[cell * d + i] = gradient[i][lane];
          }
      }
}

SVE_CLONED void visit_points(const sve_poisson *poisson, int width, const sve_poisson_frame *frames,
                             bool back, double *x)
{
  const sve_mesh *mesh = poisson->mesh;
#pragma omp parallel if (mesh->n_cells * width > SVE_PARALLEL_GRAIN)
  if (back)
    SVE_WITH_POINTS(mesh, unload_points, poisson, width, frames, sve_thread_range(mesh->n_cells), x);
  else
    SVE_WITH_POINTS(mesh, load_points, poisson, width, frames, sve_thread_range(mesh->n_points), x);
}

static sve_status solve_unknowns(sve_context *context, sve_poisson *poisson, int width, double *x)
{
  if (!poisson->mesh->halo) {
    if (!poisson->solver)
      SVE_TRY(make_solver(context, poisson));
    const sve_status status = sve_spd_solver_solve(context, poisson->solver, width, x);
    if (sve_spd_solver_is_transient(poisson->solver)) {
      sve_spd_solver_destroy(poisson->solver);
      poisson->solver = NULL;
    }
    return status;
  }
  for (int k = 0; k < width; ++k)
    SVE_TRY(sve_distributed_solve(context, &poisson->distributed, "Lifting across the ranks",
                                  distributed_tolerance, width, &x[k]));
  return SVE_OK;
}

static sve_status solve_block(sve_context *context, sve_pool *scratch, sve_poisson *poisson, int width,
                              const sve_poisson_frame *frames)
{
  const sve_mesh *mesh = poisson->mesh;
  double *x = SVE_TAKE(scratch, poisson->n_unknowns * width + LANES, double);
  SVE_TRY(sve_pool_check(context, scratch));
  if (!poisson->hats && !frames->voxels && !poisson->voxels) {
    sve_stencils *voxels;
    poisson->pool.refused_bytes = 0; /* An earlier try may have failed. */
    SVE_TRY(sve_stencils_create(context, &poisson->pool, mesh, false, &voxels));
    poisson->voxels = voxels;
  }
  grid_block block = {poisson, frames->voxels ? frames->voxels : poisson->voxels, frames};
  if (poisson->hats) {
    visit_points(poisson, width, frames, false, x);
  } else {
    SVE_TRY(sve_for_each_frame(context, mesh, width, load_frame, &block));
    interleave(poisson, width, frames, false, x);
  }
  SVE_TRY(solve_unknowns(context, poisson, width, x));
  interleave(poisson, width, frames, true, x);
  if (poisson->hats && frames->pressure)
    visit_points(poisson, width, frames, true, x);
  else if (!poisson->hats)
    SVE_TRY(sve_for_each_frame(context, mesh, width, unload_frame, &block));
  for (int k = 0; k < width; ++k) {
    if (poisson->hats && frames[k].points)
      sve_fill_halo(mesh, SVE_AT_POINTS, 1, frames[k].points);
    sve_fill_halo(mesh, SVE_AT_CELLS, 1, frames[k].pressure);
    sve_fill_halo(mesh, SVE_AT_CELLS, mesh->dimension, frames->pressure ? frames[k].gradient : NULL);
  }
  return SVE_OK;
}

sve_status sve_poisson_solve(sve_context *context, sve_poisson *poisson, int64_t n_frames,
                             const sve_poisson_frame *frames)
{
  for (int64_t first = 0; first < n_frames; first += BLOCK_WIDTH) {
    sve_pool scratch = sve_frame_scratch(context);
    const int width = n_frames - first < BLOCK_WIDTH ? (int)(n_frames - first) : BLOCK_WIDTH;
    const sve_status status = solve_block(context, &scratch, poisson, width, &frames[first]);
    sve_pool_release(&scratch);
    SVE_TRY(status);
  }
  return SVE_OK;
}
