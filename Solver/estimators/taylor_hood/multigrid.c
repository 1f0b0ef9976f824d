#include "estimators/taylor_hood/multigrid.h"

#include "base/kernel.h"
#include "estimators/taylor_hood/stokes.h"
#include "linalg/products.h"

#include <math.h>

/* Each leaves an error of under a tenth of it in the pressure. */
static const double fine_tolerance = 1e-6, coarse_tolerance = 5e-5;
/* A usual solve takes two passes. After this many the factor is the quicker way, if it fits. */
enum { PATIENT_PASSES = 4 };

/* The corners of the edge, face or cell whose middle a node is, as bits. */
static unsigned corners_around(const sve_th_space *space, int node)
{
  unsigned corners = (1U << space->basis.n_corners) - 1;
  for (int face = 0; face < space->mesh->faces_per_cell; ++face)
    corners &= space->basis.on_face[face][node] ? space->mesh->cell_shape->face_points[face] : ~0U;
  return corners;
}

/* From the linear elements that are zero on the boundary. A bubble takes nothing. */
static sve_status interpolate(sve_context *context, sve_pool *scratch, const sve_th_space *space,
                              sve_sparse *prolongation)
{
  const sve_th_basis *basis = &space->basis;
  int64_t *vertex = SVE_TAKE(scratch, space->n_free, int64_t),
          n_vertices = 0; /* From 1; 0 for other nodes. */
  bool *done = SVE_TAKE(scratch, space->n_free, bool);
  SVE_TRY(sve_pool_check(context, scratch));
  int node_at[SVE_TH_CORNERS] = {0};
  for (int a = 0; a < basis->n_nodes; ++a)
    if (basis->ends[a][0] == basis->ends[a][1])
      node_at[basis->ends[a][0]] = a;
  for (int64_t k = 0; k < space->mesh->n_cells * basis->n_corners; ++k) {
    const int64_t node =
        sve_th_cell_unknowns(&space->velocity, k / basis->n_corners)[node_at[k % basis->n_corners]];
    if (node < space->n_free)
      vertex[node] = 1;
  }
  for (int64_t node = 0; node < space->n_free; ++node)
    vertex[node] = vertex[node] ? ++n_vertices : 0;
  sve_triplets entries = {0};
  for (int64_t cell = 0; cell < space->mesh->n_cells; ++cell) {
    const int64_t *nodes = sve_th_cell_unknowns(&space->velocity, cell);
    for (int a = 0; a < basis->n_nodes; ++a) {
      if (nodes[a] >= space->n_free || done[nodes[a]])
        continue;
      done[nodes[a]] = true;
      const unsigned corners = corners_around(space, a);
      for (int q = 0; q < basis->n_corners; ++q)
        if (corners >> q & 1 && nodes[node_at[q]] < space->n_free)
          sve_triplets_add(&entries, nodes[a], vertex[nodes[node_at[q]]] - 1,
                           1.0 / __builtin_popcount(corners));
    }
  }
  return sve_triplets_compress(context, scratch, &entries, space->n_free, n_vertices, prolongation);
}

/* For a matrix that grows with that power of the length. */
static void to_unit(const sve_th_multigrid *self, int power, sve_sparse *matrix)
{
  const double factor = pow(self->unit, -power);
  for (int64_t k = 0; k < matrix->start[matrix->n_rows]; ++k)
    matrix->value[k] *= factor;
}

static sve_status round_rows(sve_context *context, sve_pool *pool, const sve_sparse *matrix, sve_rows *rows)
{
  const int64_t count = matrix->start[matrix->n_rows]; /* Fewer than K has, which the cycle has taken. */
  *rows = (sve_rows){SVE_TAKE(pool, matrix->n_rows + 1, uint32_t), SVE_TAKE(pool, count + 1, sve_entry)};
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t row = 0; row <= matrix->n_rows; ++row)
    rows->start[row] = (uint32_t)matrix->start[row];
  for (int64_t k = 0; k < count; ++k)
    rows->entries[k] = (sve_entry){(uint32_t)matrix->column[k], (float)matrix->value[k]};
  return SVE_OK;
}

static sve_status prepare_velocity(sve_context *context, sve_pool *scratch, const sve_th_space *space,
                                   sve_th_multigrid *self)
{
  sve_pool *pool = &self->single.pool;
  const int d = space->mesh->dimension;
  sve_coarse_space linear = {.weight = 1};
  SVE_TRY(interpolate(context, scratch, space, &linear.prolongation));
  SVE_TRY(sve_th_assemble(context, pool, space, SVE_TH_LAPLACIAN, NULL, &self->exact.laplacian));
  to_unit(self, d - 2, &self->exact.laplacian);
  SVE_TRY(sve_hierarchy_create(context, pool, &self->exact.laplacian, &linear, &self->single.laplacian));
  if (self->single.laplacian.n_levels < 2) /* The one level may hold factors in place of K. */
    return sve_fail(context, SVE_ERR_SINGULAR, "The mesh is too small or too thin for multigrid.");
  SVE_TRY(sve_th_assemble(context, pool, space, SVE_TH_GRADIENT, NULL, &self->exact.gradient));
  if (self->exact.gradient.start[d * space->n_free] >= UINT32_MAX)
    return sve_fail(context, SVE_ERR_INPUT, "Multigrid takes at most 2^32 couplings. Crop the data.");
  to_unit(self, d - 1, &self->exact.gradient);
  SVE_TRY(sve_sparse_transpose(context, pool, &self->exact.gradient, &self->exact.divergence));
  SVE_TRY(round_rows(context, pool, &self->exact.gradient, &self->gradient));
  return round_rows(context, pool, &self->exact.divergence, &self->divergence);
}

/* Over its diagonal, M has its eigenvalues within those of one cell's matrix (Wathen). */
static sve_status prepare_mass(sve_context *context, sve_pool *scratch, const sve_th_space *space,
                               sve_th_multigrid *self)
{
  const int d = space->mesh->dimension;
  const bool simplex = space->basis.n_corners == d + 1;
  const double low = simplex ? 0.5 : pow(0.5, d), high = simplex ? 1 + d / 2.0 : pow(1.5, d);
  for (int k = 0; k < SVE_TH_MASS_STEPS; ++k)
    self->mass_steps[k] =
        (float)(2 / (high + low + (high - low) * cos(acos(-1.0) * (k + 0.5) / SVE_TH_MASS_STEPS)));
  sve_sparse mass;
  self->single.per_volume = SVE_TAKE(&self->single.pool, space->pressure.count, float);
  SVE_TRY(sve_th_assemble(context, scratch, space, SVE_TH_MASS, NULL, &mass));
  to_unit(self, d, &mass);
  SVE_TRY(round_rows(context, &self->single.pool, &mass, &self->mass));
  for (int64_t row = 0; row < mass.n_rows; ++row)
    for (int64_t k = mass.start[row]; k < mass.start[row + 1]; ++k)
      if (mass.column[k] == row)
        self->single.per_volume[row] = (float)(1 / mass.value[k]);
  return SVE_OK;
}

static sve_status prepare_darcy(sve_context *context, sve_pool *scratch, const sve_th_space *space,
                                sve_th_multigrid *self)
{
  const int d = space->mesh->dimension;
  const double volume = pow(self->unit, d);
  double *permeability = SVE_TAKE(scratch, space->n_free, double);
  float *rounded = SVE_TAKE(scratch, space->n_free, float);
  SVE_TRY(sve_pool_check(context, scratch));
  sve_stokes_add_unit_load(space, permeability);
  for (int64_t node = 0; node < space->n_free; ++node)
    rounded[node] = (float)(permeability[node] / volume);
  SVE_TRY(sve_single_permeability(context, scratch, &self->single, rounded));
  for (int64_t node = 0; node < space->n_free; ++node)
    permeability[node] = rounded[node] * self->unit * self->unit;
  sve_sparse darcy;
  SVE_TRY(sve_stokes_assemble_darcy(context, scratch, space, permeability, &darcy));
  to_unit(self, d, &darcy);
  return sve_hierarchy_create(context, &self->single.pool, &darcy, NULL, &self->single.darcy);
}

static sve_status set_up(sve_context *context, sve_pool *scratch, const int64_t *faces, sve_stokes *stokes)
{
  (void)faces;
  sve_th_multigrid *self = stokes->state;
  const sve_th_space *space = &stokes->space;
  self->unit = sve_single_unit(space->mesh);
  self->single.unit = 1;
  self->single.dimension = space->mesh->dimension;
  self->single.n_w = space->n_free;
  self->single.n_p = space->pressure.count;
  self->single.pressure_scale = 2; /* The iterations are fewest from 1.4 to 3. */
  self->region_sums = SVE_TAKE(&self->single.pool, space->mesh->n_regions * (SVE_TH_MAX_WIDTH + 1), double);
  SVE_TRY(prepare_velocity(context, scratch, space, self));
  SVE_TRY(prepare_mass(context, scratch, space, self));
  return prepare_darcy(context, scratch, space, self);
}

typedef struct {
  const sve_stokes *stokes;
  int width;
  const double *given;
} problem;

static void find_residual(const void *data, const sve_single_block *block, int pass)
{
  const problem *job = data;
  const sve_th_multigrid *self = job->stokes->state;
  const int d = self->single.dimension, width = job->width;
  const int64_t split = self->single.n_w * d * width;
  double *residual = block->residual;
  if (pass > 0) {
    sve_block_product(&self->exact.laplacian, d * width, block->solution, false, residual);
    sve_block_product(&self->exact.gradient, width, block->solution + split, true, residual);
    sve_block_product(&self->exact.divergence, width, block->solution, false, residual + split);
  }
  const double factors[2] = {pow(self->unit, 1 - d), pow(self->unit, -d)};
#pragma omp parallel for if (split > SVE_PARALLEL_GRAIN)
  for (int64_t k = 0; k < block->n * width; ++k)
    residual[k] = factors[k >= split] * job->given[k] - (pass > 0 ? residual[k] : 0);
  sve_stokes_balance_regions(&job->stokes->space, width, self->region_sums, residual + split);
}

static sve_status solve(sve_context *context, sve_stokes *stokes, int width, bool with_velocity,
                        double *values)
{
  sve_th_multigrid *self = stokes->state;
  const sve_single_task task = {.steps = width == 1   ? &sve_th_steps_1
                                         : width == 4 ? &sve_th_steps_4
                                                      : &sve_th_steps_8,
                                .n_frames = width,
                                .tolerance = stokes->coarse ? coarse_tolerance : fine_tolerance,
                                .most_passes = stokes->has_stand_in ? PATIENT_PASSES : SVE_SINGLE_PASSES,
                                .work = sve_th_work_rows(&self->single) * width / 2 + 1,
                                .find_residual = find_residual,
                                .data = &(problem){stokes, width, values}};
  sve_single_block block;
  SVE_TRY(sve_single_refine(context, &self->single, &task, &block));
  const int64_t split = self->single.n_w * self->single.dimension * width;
  for (int64_t k = with_velocity ? 0 : split; k < block.n * width; ++k)
    values[k] = (k < split ? self->unit : 1) * block.solution[k];
  return SVE_OK;
}

const sve_stokes_method sve_stokes_multigrid = {sizeof(sve_th_multigrid), set_up, solve, sve_single_release};
