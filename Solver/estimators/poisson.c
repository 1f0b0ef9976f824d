#include "estimators/poisson.h"

#include "base/dense.h"
#include "linalg/distributed/system.h"
#include "linalg/pinning.h"
#include "linalg/pressure_schur.h"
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
  double *conductances; /* On a grid: for each face; else NULL. */
  sve_spd_solver *solver;
  sve_distributed_system distributed; /* In its place, on a distributed mesh. */
};

SVE_KERNEL link link_across(int d, const sve_poisson *poisson, int64_t cell, int face)
{
  const sve_mesh *mesh = poisson->mesh;
  const int64_t other = sve_mesh_neighbour(mesh, cell, face);
  if (other < 0)
    return (link){cell, 0, 0};
  return (link){other, mesh->centers[other * d + face / 2] - mesh->centers[cell * d + face / 2],
                poisson->conductances[mesh->cell_faces[2 * d * cell + face]]};
}

static double conductance_of(const sve_poisson *poisson, int64_t cell, int face, link across)
{
  double size[3];
  sve_grid_size(poisson->mesh, cell, size);
  return fmin(poisson->weights[cell], poisson->weights[across.other]) * poisson->mesh->volumes[cell] /
         (size[face / 2] * fabs(across.step));
}

static void add_cell(sve_poisson *poisson, int64_t cell, sve_triplets *triplets)
{
  const sve_mesh *mesh = poisson->mesh;
  const int d = mesh->dimension;
  const int n = mesh->points_per_cell;
  const int64_t *points = &mesh->cell_points[cell * n];
  double hats[24], stiffness[64], mass[64];
  mesh->cell_shape->gradients(mesh, cell, hats);
  mesh->cell_shape->matrices(mesh, cell, stiffness, mass);
  memcpy(&poisson->hats[cell * n * d], hats, sizeof *hats * n * d);
  for (int k = 0; k < n * n; ++k)
    sve_triplets_add(triplets, points[k / n], points[k % n], poisson->weights[cell] * stiffness[k]);
}

static sve_status assemble_points(sve_context *context, sve_pool *pool, sve_poisson *poisson,
                                  sve_sparse *matrix)
{
  const int64_t n = poisson->n_unknowns;
  sve_triplets triplets = {0};
  for (int64_t cell = 0; cell < poisson->mesh->n_cells; ++cell)
    add_cell(poisson, cell, &triplets);
  for (int64_t p = 0; p < n; ++p)
    sve_triplets_add(&triplets, p, p, 0);
  return sve_triplets_compress(context, pool, &triplets, n, n, matrix);
}

static sve_status assemble_boxes(sve_context *context, sve_pool *pool, sve_poisson *poisson,
                                 sve_sparse *matrix)
{
  const sve_mesh *mesh = poisson->mesh;
  const int d = mesh->dimension;
#pragma omp parallel for if (mesh->n_cells > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    for (int face = 1; face < 2 * d; face += 2) {
      const link across = link_across(d, poisson, cell, face);
      if (across.other != cell)
        poisson->conductances[mesh->cell_faces[2 * d * cell + face]] =
            conductance_of(poisson, cell, face, across);
    }
  return sve_cell_laplacian(context, pool, mesh, poisson->conductances, matrix);
}

static sve_status set_up(sve_context *context, sve_pool *scratch, sve_poisson *poisson, const double *weights,
                         const sve_solver_options *options)
{
  const sve_mesh *mesh = poisson->mesh;
  const int d = mesh->dimension;
  const sve_location location = sve_mesh_is_grid(mesh) ? SVE_AT_CELLS : SVE_AT_POINTS;
  poisson->n_unknowns = sve_mesh_count(mesh, location);
  poisson->weights = SVE_TAKE(&poisson->pool, mesh->n_cells, double);
  if (location == SVE_AT_POINTS)
    poisson->hats = SVE_TAKE(&poisson->pool, mesh->n_cells * mesh->points_per_cell * d, double);
  else
    poisson->conductances = SVE_TAKE(&poisson->pool, mesh->n_faces, double);
  SVE_TRY(sve_pool_check(context, &poisson->pool));
  /* At full weight a sliver ties the pressure to a plane across it, and a thin cell's noise reaches all the
   * fluid. */
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    poisson->weights[cell] = mesh->trust[cell] * (weights ? weights[cell] : 1);
  sve_sparse matrix;
  SVE_TRY((poisson->conductances ? assemble_boxes : assemble_points)(context, scratch, poisson, &matrix));
  SVE_TRY(sve_pin_levels(context, scratch, mesh, location, &matrix));
  if (mesh->halo)
    return sve_distributed_create(context, &poisson->pool, mesh, location, NULL, &matrix,
                                  &poisson->distributed);
  if (location == SVE_AT_CELLS)
    return sve_spd_solver_create_on_grid(context, &matrix, mesh, options, &poisson->solver);
  return sve_spd_solver_create(context, &matrix, d, sve_mesh_positions(mesh, location), options,
                               &poisson->solver);
}

sve_status sve_poisson_create(sve_context *context, const sve_mesh *mesh, const double *weights,
                              const sve_solver_options *options, sve_poisson **poisson)
{
  *poisson = sve_object_create(context, sizeof **poisson);
  if (!*poisson)
    return SVE_ERR_MEMORY;
  (*poisson)->mesh = mesh;
  sve_pool scratch = {0};
  const sve_status status = set_up(context, &scratch, *poisson, weights, options);
  sve_pool_release(&scratch);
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
 * along the way. `sharp` gets that, as [cell][axis][frame]. */
SVE_KERNEL void sharpen_box(int d, const sve_poisson *poisson, int64_t cell, int width,
                            const sve_poisson_frame *frames, double *sharp)
{
  for (int axis = 0; axis < d; ++axis) {
    const link links[2] = {link_across(d, poisson, cell, 2 * axis),
                           link_across(d, poisson, cell, 2 * axis + 1)};
    const bool inner = links[0].other != cell && links[1].other != cell;
    const double low = inner ? links[1].step / (6 * (links[1].step - links[0].step)) : 0;
    const double high = inner ? 1.0 / 6 - low : 0;
    for (int k = 0; k < width; ++k) {
      const double *g = &frames[k].load[axis];
      sharp[(cell * d + axis) * width + k] = g[cell * d] - low * (g[links[0].other * d] - g[cell * d]) -
                                             high * (g[links[1].other * d] - g[cell * d]);
    }
  }
}

SVE_KERNEL void load_box(int d, const sve_poisson *poisson, int64_t cell, int width, const double *sharp,
                         double *x)
{
  for (int face = 0; face < 2 * d; ++face) {
    const link across = link_across(d, poisson, cell, face);
    for (int k = 0; k < width; ++k)
      x[cell * width + k] -=
          across.conductance * across.step / 2 *
          (sharp[(cell * d + face / 2) * width + k] + sharp[(across.other * d + face / 2) * width + k]);
  }
}

SVE_KERNEL void load_point(int d, const sve_poisson *poisson, int64_t point, int width,
                           const sve_poisson_frame *frames, double *x)
{
  const sve_mesh *mesh = poisson->mesh;
  for (int64_t entry = mesh->point_start[point]; entry < mesh->point_start[point + 1]; ++entry) {
    const int64_t cell = mesh->point_cells[entry];
    int64_t corner = cell * mesh->points_per_cell;
    while (mesh->cell_points[corner] != point)
      ++corner;
    const double scale = poisson->weights[cell] * mesh->volumes[cell];
    for (int k = 0; k < width; ++k)
      x[point * width + k] += scale * sve_dot(d, &poisson->hats[corner * d], &frames[k].load[cell * d]);
  }
}

/* The gradient is g less the mean misfit on the two faces, so it is g itself wherever g is a gradient.
 * In a thin cell g is too noisy for that, and the pressure's own slope is taken. */
SVE_KERNEL void unload_box(int d, const sve_poisson *poisson, int64_t cell, int width,
                           const sve_poisson_frame *frames, const double *sharp, const double *x)
{
  for (int k = 0; k < width; ++k)
    frames[k].pressure[cell] = x[cell * width + k];
  for (int axis = 0; axis < d; ++axis) {
    const link links[2] = {link_across(d, poisson, cell, 2 * axis),
                           link_across(d, poisson, cell, 2 * axis + 1)};
    const double share = links[0].other != cell && links[1].other != cell ? 0.5 : 1;
    for (int k = 0; k < width; ++k) {
      double load = 0, slope = 0;
      for (const link *across = links; across < links + 2; ++across)
        if (across->other != cell) {
          load += (sharp[(cell * d + axis) * width + k] + sharp[(across->other * d + axis) * width + k]) / 2;
          slope += (x[across->other * width + k] - x[cell * width + k]) / across->step;
        }
      frames[k].gradient[cell * d + axis] =
          share * slope + poisson->mesh->trust[cell] * (frames[k].load[cell * d + axis] - share * load);
    }
  }
}

SVE_KERNEL void unload_points(int d, const sve_poisson *poisson, int64_t cell, int width,
                              const sve_poisson_frame *frames, const double *x)
{
  const int n = poisson->mesh->points_per_cell;
  const int64_t *points = &poisson->mesh->cell_points[cell * n];
  const double *hats = &poisson->hats[cell * n * d], share = 1.0 / n;
  for (int k = 0; k < width; ++k) {
    double rise = 0, gradient[3] = {0};
    for (int a = 1; a < n; ++a) {
      const double difference = x[points[a] * width + k] - x[points[0] * width + k];
      rise += difference;
      for (int i = 0; i < d; ++i)
        gradient[i] += difference * hats[a * d + i];
    }
    frames[k].pressure[cell] = x[points[0] * width + k] + rise * share;
    for (int i = 0; i < d; ++i)
      frames[k].gradient[cell * d + i] = gradient[i];
  }
}

static sve_status solve_unknowns(sve_context *context, sve_poisson *poisson, int width, double *x)
{
  if (poisson->solver)
    return sve_spd_solver_solve(context, poisson->solver, width, x);
  for (int k = 0; k < width; ++k)
    SVE_TRY(sve_distributed_solve(context, &poisson->distributed, "Lifting across the ranks",
                                  distributed_tolerance, width, &x[k]));
  return SVE_OK;
}

static sve_status solve_block(sve_context *context, sve_pool *scratch, sve_poisson *poisson, int width,
                              const sve_poisson_frame *frames)
{
  const sve_mesh *mesh = poisson->mesh;
  double *x = SVE_TAKE(scratch, poisson->n_unknowns * width, double);
  const int64_t n_boxes = poisson->conductances ? mesh->n_cells : 0;
  double *sharp = SVE_TAKE(scratch, n_boxes * mesh->dimension * width, double);
  SVE_TRY(sve_pool_check(context, scratch));
#pragma omp parallel for if (n_boxes * width > 8192)
  for (int64_t cell = 0; cell < n_boxes; ++cell)
    SVE_IN_DIMENSION(mesh->dimension, sharpen_box, poisson, cell, width, frames, sharp);
#pragma omp parallel for if (poisson->n_unknowns * width > 8192)
  for (int64_t i = 0; i < poisson->n_unknowns; ++i)
    if (poisson->conductances)
      SVE_IN_DIMENSION(mesh->dimension, load_box, poisson, i, width, sharp, x);
    else
      SVE_IN_DIMENSION(mesh->dimension, load_point, poisson, i, width, frames, x);
  SVE_TRY(solve_unknowns(context, poisson, width, x));
#pragma omp parallel for if (mesh->n_cells * width > 8192)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    if (poisson->conductances)
      SVE_IN_DIMENSION(mesh->dimension, unload_box, poisson, cell, width, frames, sharp, x);
    else
      SVE_IN_DIMENSION(mesh->dimension, unload_points, poisson, cell, width, frames, x);
  for (int k = 0; k < width; ++k) {
    if (poisson->hats && frames[k].points) {
      for (int64_t point = 0; point < mesh->n_points; ++point)
        frames[k].points[point] = mesh->point_region[point] < 0 ? NAN : x[point * width + k];
      sve_fill_halo(mesh, SVE_AT_POINTS, 1, frames[k].points);
    }
    sve_fill_halo(mesh, SVE_AT_CELLS, 1, frames[k].pressure);
    sve_fill_halo(mesh, SVE_AT_CELLS, mesh->dimension, frames[k].gradient);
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
