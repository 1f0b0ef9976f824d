/* The stress system as it stands, for the fluxes through the faces, by one Cholesky factor.
 *
 * Rounding costs about (l / h)^2 units in the last place. Where that matters the factor holds a capped length
 * l_K <= l, and further passes correct sigma and r = l^2 (div sigma - f), as an augmented Lagrangian does:
 *
 *   r' = r + l_K^2 (div sigma - f - r / l^2),   then solve for the load (T - sigma^d, tau) - (r', div tau).
 *
 * The first pass is this step from sigma = 0 and r = 0. */
#include "base/dense.h"
#include "linalg/frame_group.h"
#include "linalg/memory.h"
#include "linalg/stress_method.h"
#include "mesh/halo/halo.h"

#include <string.h>

enum { MAX_PASSES = 30, TILE = 64, LANES = SVE_GROUP_LANES };
static const double harmless_ratio = 3e7, greatest_ratio = 1e11; /* Of l^2 / h^2. */
static const double tolerance = 1e-8;

typedef struct {
  sve_pool pool;
  const sve_stress_problem *problem;
  sve_face_space space;
  sve_cholesky *cholesky;
  double *capped;      /* l_K^2. */
  double *mean_traces; /* Of T, over d, for each frame and region; zero unless the region floats. */
  /* What every pass reads of each cell: see placed_cell. The links are its slots, and then its lowest and
   * highest neighbour, with -1 for the lowest if a face has no unknown. */
  int64_t *links;
  double *shapes;
  bool refines;
  sve_workspace workspace;
} direct;

typedef struct {
  int n_frames, width;
  const sve_stress_load *loads;
  const sve_stress_solution *solutions;
  double *step;   /* The load, and then the change of the fluxes. */
  double *fluxes; /* Their sum so far; NULL in the first pass. */
} block;

static double orientation(const sve_mesh *mesh, int64_t cell, int a)
{
  return mesh->face_cells[2 * mesh->cell_faces[cell * mesh->faces_per_cell + a]] == cell ? 1 : -1;
}

/* A cell with its unknowns. The flux of row i out of face a is signs[a] times unknown slots[a] + i, and the
 * sign is 0 if it has none. The element's arms have that sign too; a box keeps only the one along each face's
 * axis. */
typedef struct {
  const int64_t *slots;
  double *signs, *arms, *per_volume;
  int n_arms;
} placed_cell;

SVE_SPECIALISED int shape_size(const int d, const int n_faces)
{
  return 1 + n_faces * (n_faces == d + 1 ? 1 + d : 2);
}

SVE_SPECIALISED placed_cell place(const int d, const int n_faces, const direct *self, int64_t cell)
{
  double *shape = &self->shapes[cell * shape_size(d, n_faces)];
  return (placed_cell){&self->links[cell * (n_faces + 2)], shape + 1, shape + 1 + n_faces, shape,
                       n_faces == d + 1 ? d : 1};
}

/* Of arm k of face a. */
SVE_SPECIALISED int axis_of(placed_cell placed, int a, int k)
{
  return placed.n_arms == 1 ? a / 2 : k;
}

static void describe_cell(const direct *self, int64_t cell)
{
  const sve_mesh *mesh = self->space.mesh;
  const int d = mesh->dimension, n_faces = mesh->faces_per_cell;
  const placed_cell placed = place(d, n_faces, self, cell);
  int64_t *links = &self->links[cell * (n_faces + 2)], low = cell, high = cell;
  sve_rt0 element;
  mesh->cell_shape->rt0(mesh, cell, &element);
  *placed.per_volume = 1 / mesh->volumes[cell];
  for (int a = 0; a < n_faces; ++a) {
    const int64_t index = self->space.index[mesh->cell_faces[cell * n_faces + a]],
                  other = sve_mesh_neighbour(mesh, cell, a);
    links[a] = index < 0 ? 0 : self->cholesky->slot[index * d];
    placed.signs[a] = index < 0 ? 0 : orientation(mesh, cell, a);
    low = index < 0 ? -1 : other >= 0 && other < low ? other : low;
    high = other > high ? other : high;
    for (int k = 0; k < placed.n_arms; ++k)
      placed.arms[a * placed.n_arms + k] = placed.signs[a] * element.arm[a][axis_of(placed, a, k)];
  }
  links[n_faces] = low;
  links[n_faces + 1] = high;
}

/* 1 - l_K^2 / l^2. */
static double kept_part(const direct *self, int64_t cell)
{
  return 1 - self->capped[cell] / sve_length_squared(self->problem, cell);
}

/* The kernels below take four frames at once. */
typedef struct {
  int first;
  sve_frame_group lanes;
  const double *mean_traces[LANES];
} frame_group;

static frame_group group_frames(const direct *self, const block *frames, int first)
{
  frame_group group = {
      .first = first,
      .lanes = sve_group_frames(frames->n_frames - first, frames->loads + first, frames->solutions + first)};
  for (int lane = 0; lane < LANES; ++lane)
    group.mean_traces[lane] = &self->mean_traces[(first + lane) * self->space.mesh->n_regions];
  return group;
}

typedef struct {
  sve_four mean[9], slope[3][3], divergence[3];
} cell_stress;

/* A narrow block's spare lanes read the next rows. */
SVE_SPECIALISED void evaluate(const int d, const int n_faces, const int n_modes, placed_cell placed,
                              int64_t width, const double *x, cell_stress *sigma)
{
  SVE_EACH (i, d) {
    SVE_EACH (a, n_faces) {
      const sve_four flux = *placed.per_volume * *(const sve_four *)&x[(placed.slots[a] + i) * width];
      const int mode = a * n_modes / n_faces;
      const bool first = a == mode * n_faces / n_modes;
      sigma->slope[i][mode] = first ? placed.signs[a] * flux : sigma->slope[i][mode] + placed.signs[a] * flux;
      SVE_EACH (k, placed.n_arms) {
        sve_four *mean = &sigma->mean[i * d + axis_of(placed, a, k)];
        *mean = first ? flux * placed.arms[a * placed.n_arms + k]
                      : *mean + flux * placed.arms[a * placed.n_arms + k];
      }
    }
    sigma->divergence[i] = sigma->slope[i][0];
    SVE_EACH (m, n_modes - 1)
      sigma->divergence[i] += sigma->slope[i][m + 1];
  }
}

/* The load for a flux of 1 in row i out of face a is stress_i . arm[a] + by_mode[i][the face's mode]. Most
 * cells are `plain`: it is the first pass, the group is full, each face has its unknown, and no other thread
 * adds to it. */
SVE_SPECIALISED void add_load(const int d, const int n_faces, const int n_modes, const bool plain,
                              const direct *self, const block *frames, const frame_group *group, int64_t cell,
                              bool shared)
{
  const placed_cell placed = place(d, n_faces, self, cell);
  sve_four stress[9], moment[9], by_mode[3][3], force[3], residual[3], mean_trace;
  sve_read_frames(d * d, group->lanes.load, cell, stress);
  sve_read_frames(d, group->lanes.force, cell, force);
  sve_read_frames(1, group->mean_traces, self->space.mesh->cell_region[cell], &mean_trace);
  SVE_EACH (i, d) {
    stress[i * d + i] -= mean_trace;
    SVE_EACH (m, n_modes)
      by_mode[i][m] = self->capped[cell] * force[i];
  }
  if (!plain && frames->fluxes) {
    cell_stress sigma;
    evaluate(d, n_faces, n_modes, placed, frames->width, frames->fluxes + group->first, &sigma);
    sve_rt0 element;
    self->space.mesh->cell_shape->rt0(self->space.mesh, cell, &element);
    const sve_four trace = SVE_TRACES(d, sigma.mean);
    sve_read_frames(d, (const double *const *)group->lanes.residual, cell, residual);
    SVE_EACH (i, d) {
      SVE_EACH (m, n_modes)
        by_mode[i][m] =
            -(kept_part(self, cell) * residual[i] + self->capped[cell] * (sigma.divergence[i] - force[i]));
      SVE_EACH (j, d) {
        stress[i * d + j] -= sigma.mean[i * d + j] - (i == j ? 1.0 / d : 0) * trace;
        SVE_EACH (m, n_modes)
          by_mode[i][m] -= sve_rt0_mode_product(&element, m, i, j) * sigma.slope[j][m];
      }
    }
  }
  if (group->lanes.has_moment) {
    sve_read_moments(d, &group->lanes, cell, moment);
    SVE_EACH (k, d * d) /* A simplex's mode is x / d, and a box has one along each axis. */
      by_mode[k / d][k % d % n_modes] += (n_modes == 1 ? 1.0 / d : 1) * moment[k];
  }
  SVE_EACH (a, n_faces)
    if (plain || placed.signs[a] != 0) {
      sve_four values[3];
      SVE_EACH (i, d) {
        values[i] = placed.signs[a] * by_mode[i][a * n_modes / n_faces];
        SVE_EACH (k, placed.n_arms)
          values[i] += stress[i * d + axis_of(placed, a, k)] * placed.arms[a * placed.n_arms + k];
      }
      sve_add_to_face(d, frames->width, plain ? LANES : group->lanes.count, shared, values,
                      &frames->step[placed.slots[a] * frames->width + group->first]);
    }
}

/* r takes the divergence of the old fluxes as the load did, rounding and all, and then that of the step. */
SVE_SPECIALISED void add_step(const int d, const int n_faces, const int n_modes, const direct *self,
                              const block *frames, const frame_group *group, int64_t cell)
{
  const placed_cell placed = place(d, n_faces, self, cell);
  cell_stress step;
  sve_four force[3], residual[3];
  sve_read_frames(d, group->lanes.force, cell, force);
  evaluate(d, n_faces, n_modes, placed, frames->width, frames->step + group->first, &step);
  if (frames->fluxes) {
    cell_stress sigma;
    evaluate(d, n_faces, n_modes, placed, frames->width, frames->fluxes + group->first, &sigma);
    SVE_EACH (c, d * d)
      step.mean[c] += sigma.mean[c];
    sve_read_frames(d, (const double *const *)group->lanes.residual, cell, residual);
    SVE_EACH (i, d)
      residual[i] = kept_part(self, cell) * residual[i] +
                    self->capped[cell] * (sigma.divergence[i] - force[i]) +
                    self->capped[cell] * step.divergence[i];
  } else
    SVE_EACH (i, d)
      residual[i] = self->capped[cell] * (step.divergence[i] - force[i]);
  sve_write_frames(d, &group->lanes, cell, step.mean, residual);
}

/* A tile's elements serve all frames, and each frame's arrays are read in runs. */
SVE_SPECIALISED void visit_tiles(const int d, const int n_faces, const int n_modes, const direct *self,
                                 const block *frames, sve_range cells, bool loading)
{
  frame_group groups[SVE_MAX_WIDTH / LANES];
  const int n_groups = (frames->n_frames + LANES - 1) / LANES;
  for (int g = 0; g < n_groups; ++g)
    groups[g] = group_frames(self, frames, g * LANES);
  for (int64_t first = cells.begin; first < cells.end; first += TILE)
    for (const frame_group *group = groups; group < groups + n_groups; ++group)
      for (int64_t cell = first; cell < first + TILE && cell < cells.end; ++cell) {
        const int64_t *links = &self->links[cell * (n_faces + 2)];
        if (cell + TILE < cells.end) /* The groups share the work of fetching the next tile's unknowns. */
          SVE_EACH (a, n_faces)
            sve_prefetch(frames->step, links[TILE * (n_faces + 2) + a] * frames->width + d * group->first,
                         d * LANES);
        const bool shared = links[n_faces] < cells.begin || links[n_faces + 1] >= cells.end;
        if (!loading)
          add_step(d, n_faces, n_modes, self, frames, group, cell);
        else if (!shared && group->lanes.count == LANES && !frames->fluxes)
          add_load(d, n_faces, n_modes, true, self, frames, group, cell, false);
        else
          add_load(d, n_faces, n_modes, false, self, frames, group, cell, shared);
      }
}

SVE_CLONED void visit_cells(const direct *self, const block *frames, sve_range cells, bool loading)
{
  SVE_WITH_SHAPE(self->space.mesh->dimension, self->space.mesh->faces_per_cell, visit_tiles, self, frames,
                 cells, loading);
}

static void take_pass(const direct *self, const block *frames)
{
  const int64_t n_cells = self->space.mesh->n_cells;
  sve_zero(self->cholesky->factor.n * frames->width, frames->step);
#pragma omp parallel if (n_cells * frames->n_frames > SVE_PARALLEL_GRAIN / 8)
  visit_cells(self, frames, sve_thread_range(n_cells), true);
  sve_substitute(&self->cholesky->factor, frames->width, frames->step);
#pragma omp parallel if (n_cells * frames->n_frames > SVE_PARALLEL_GRAIN / 8)
  visit_cells(self, frames, sve_thread_range(n_cells), false);
}

static void find_mean_traces(const direct *self, const sve_stress_load *load, double *means)
{
  const sve_mesh *mesh = self->space.mesh;
  const int d = mesh->dimension;
  sve_integrate_traces(mesh, d, load->stress, means);
  for (int64_t region = 0; region < mesh->n_regions; ++region)
    means[region] = self->problem->floating[region] ? means[region] / (d * mesh->region_volume[region]) : 0;
}

/* Adds the step to the fluxes. Returns the greatest change of a frame, as a part of its fluxes. */
static double accumulate(int64_t n, const block *frames)
{
  double changes[SVE_MAX_WIDTH] = {0}, sizes[SVE_MAX_WIDTH] = {0}, worst = 0;
  for (int64_t row = 0; row < n * frames->width; row += frames->width)
    for (int k = 0; k < frames->n_frames; ++k) {
      frames->fluxes[row + k] += frames->step[row + k];
      changes[k] += fabs(frames->step[row + k]);
      sizes[k] += fabs(frames->fluxes[row + k]);
    }
  for (int k = 0; k < frames->n_frames; ++k)
    worst = fmax(worst, changes[k] / sizes[k]);
  return worst;
}

static sve_status solve(sve_context *context, void *state, int n_frames, const sve_stress_load *loads,
                        const sve_stress_solution *solutions)
{
  direct *self = state;
  const int width = sve_block_width(n_frames);
  const int64_t n = self->cholesky->factor.n, size = self->cholesky->factor.n_slots * width + LANES;
  SVE_TRY(sve_workspace_reserve(context, &self->workspace, size * (1 + self->refines)));
#pragma omp parallel for if (n_frames > 1 && n > SVE_PARALLEL_GRAIN)
  for (int k = 0; k < n_frames; ++k)
    find_mean_traces(self, &loads[k], &self->mean_traces[k * self->space.mesh->n_regions]);
  block frames = {n_frames, width, loads, solutions, self->workspace.data, NULL};
  take_pass(self, &frames);
  if (!self->refines)
    return SVE_OK;
  frames.fluxes = memcpy(frames.step + size, frames.step, (size_t)size * sizeof(double));
  for (int pass = 1; pass < MAX_PASSES; ++pass) {
    SVE_TRY(sve_progress(context, "Refining", (double)pass / MAX_PASSES));
    take_pass(self, &frames);
    if (accumulate(n, &frames) <= tolerance)
      return SVE_OK;
  }
  return sve_fail(context, SVE_ERR_CONVERGENCE,
                  "The direct solver did not converge: rounding is too strong on this mesh. Check it for "
                  "cells that are nearly flat.");
}

static void cell_matrix(const void *data, int64_t cell, double *matrix)
{
  const direct *self = data;
  const sve_mesh *mesh = self->space.mesh;
  const int d = mesh->dimension, n = d * mesh->faces_per_cell;
  sve_rt0 element;
  mesh->cell_shape->rt0(mesh, cell, &element);
  sve_rt0_matrix(&element, self->capped[cell], matrix);
  for (int a = 0; a < mesh->faces_per_cell; ++a)
    if (orientation(mesh, cell, a) < 0)
      for (int r = a * d; r < (a + 1) * d; ++r)
        for (int c = 0; c < n; ++c) {
          matrix[r * n + c] *= -1;
          matrix[c * n + r] *= -1;
        }
}

/* The div term l^2 / V competes with the neighbours' mass h^(2 - d), for the cell's greatest extent h. */
static void cap_lengths(direct *self)
{
  const sve_mesh *mesh = self->space.mesh;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    double size_squared = mesh->volumes[cell];
    if (mesh->dimension == 3) {
      sve_rt0 element;
      mesh->cell_shape->rt0(mesh, cell, &element);
      size_squared /= sqrt(12 * (element.spread[0][0] + element.spread[1][1] + element.spread[2][2]));
    }
    self->capped[cell] = fmin(sve_length_squared(self->problem, cell), greatest_ratio * size_squared);
    self->refines |= self->capped[cell] > harmless_ratio * size_squared;
  }
}

/* A spring holds the largest boundary flux of sigma = I in each floating region. No load stretches it. */
static sve_status pin_regions(sve_context *context, sve_pool *scratch, const direct *self, sve_sparse *matrix)
{
  const sve_mesh *mesh = self->space.mesh;
  const int d = mesh->dimension;
  struct {
    double flux;
    int64_t diagonal;
  } *pins = sve_pool_take(scratch, mesh->n_regions, sizeof *pins);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t f = 0; f < mesh->n_boundary_faces; ++f) {
    const sve_face face = sve_mesh_face(mesh, f);
    const int64_t region = mesh->cell_region[face.cell];
    for (int i = 0; i < d && self->problem->floating[region]; ++i)
      if (fabs(face.area * face.normal[i]) > pins[region].flux) {
        pins[region].flux = fabs(face.area * face.normal[i]);
        pins[region].diagonal = matrix->start[self->space.index[f] * d + i] + i;
      }
  }
  for (int64_t region = 0; region < mesh->n_regions; ++region)
    if (self->problem->floating[region])
      matrix->value[pins[region].diagonal] *= 2;
  return SVE_OK;
}

static sve_status set_up(sve_context *context, void *state, sve_pool *scratch,
                         const sve_stress_problem *problem, const sve_dissection *faces)
{
  direct *self = state;
  const sve_mesh *mesh = problem->mesh;
  self->problem = problem;
  self->capped = SVE_TAKE(&self->pool, mesh->n_cells, double);
  self->mean_traces = SVE_TAKE(&self->pool, SVE_MAX_WIDTH * mesh->n_regions, double);
  SVE_TRY(sve_face_space_create(context, &self->pool, mesh, problem->essential, false, &self->space));
  cap_lengths(self);
  sve_sparse matrix;
  SVE_TRY(
      sve_face_space_assemble(context, scratch, &self->space, mesh->dimension, cell_matrix, self, &matrix));
  SVE_TRY(pin_regions(context, scratch, self, &matrix));
  SVE_TRY(sve_face_space_factor(context, scratch, &self->space, mesh->dimension, &matrix, faces,
                                &self->cholesky));
  self->links = SVE_TAKE(&self->pool, mesh->n_cells * (mesh->faces_per_cell + 2), int64_t);
  self->shapes =
      SVE_TAKE(&self->pool, mesh->n_cells * shape_size(mesh->dimension, mesh->faces_per_cell), double);
  SVE_TRY(sve_pool_check(context, &self->pool));
#pragma omp parallel for if (mesh->n_cells > SVE_PARALLEL_GRAIN / 8)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    describe_cell(self, cell);
  return SVE_OK;
}

static void release(void *state)
{
  direct *self = state;
  sve_cholesky_destroy(self->cholesky);
  sve_pool_release(&self->workspace.pool);
}

static bool works_in_place(const void *state)
{
  return !((const direct *)state)->refines;
}

static sve_stress_cost predict(const sve_stress_problem *problem, const sve_dissection *faces,
                               double n_frames)
{
  const sve_mesh *mesh = problem->mesh;
  const int d = mesh->dimension;
  const double n = (double)mesh->n_faces * d, matrix_entries = n * d * (2 * mesh->faces_per_cell - 1);
  const sve_cost factor = sve_cholesky_cost(faces, d, n_frames);
  return (sve_stress_cost){factor.seconds + 3e-8 * matrix_entries + 5e-9 * n * n_frames,
                           factor.bytes + 18 * matrix_entries, 16 * n};
}

const sve_stress_method sve_stress_direct = {.factors = true,
                                             .most_frames = SVE_MAX_WIDTH,
                                             .size = sizeof(direct),
                                             predict,
                                             set_up,
                                             solve,
                                             release,
                                             works_in_place};
