/* The hybrid form of elements/rt0_hybrid.h, with the preconditioner of linalg/pressure_schur.h. */
#include "linalg/distributed/stress.h"

#include "base/dense.h"
#include "elements/rt0_hybrid.h"
#include "linalg/distributed/system.h"
#include "linalg/hybrid_system.h"
#include "linalg/memory.h"
#include "linalg/pinning.h"
#include "linalg/products.h"

static const double tolerance = 1e-8;
/* At the least, for the matrices, the multigrid hierarchy and the Krylov vectors. */
static const double bytes_per_face = 800;

struct sve_distributed_stress {
  sve_pool pool;
  sve_stress_problem problem;
  sve_hybrid_system local; /* Only its faces are numbered: it loads and recovers. */
  sve_distributed_system faces;
  sve_unknowns cells;
  double *w, *p; /* On all of this rank's faces and cells. */
  double *own;   /* Its rows of w, and then of p. */
  double *region_sums;
};

static void put_row(const sve_distributed_stress *self, int64_t cell, double sign, const double *values,
                    sve_sparse *matrix)
{
  const sve_mesh *mesh = self->problem.mesh;
  const int d = mesh->dimension;
  int64_t end = matrix->start[matrix->n_rows];
  for (int a = 0; a < mesh->faces_per_cell; ++a) {
    const int64_t index = self->local.space.index[mesh->cell_faces[cell * mesh->faces_per_cell + a]];
    for (int i = 0; i < d && index >= 0; ++i)
      if (values[a * d + i] != 0) {
        matrix->column[end] = self->faces.unknowns.global[index] * d + i;
        matrix->value[end++] = sign * values[a * d + i];
      }
  }
  matrix->start[++matrix->n_rows] = end;
}

/* A matrix with no rows yet, and room for `count`. */
static sve_sparse open_rows(const sve_distributed_stress *self, sve_pool *pool, int64_t count)
{
  const sve_mesh *mesh = self->problem.mesh;
  const int64_t entries = count * mesh->faces_per_cell * mesh->dimension / mesh->cell_shape->n_modes;
  return (sve_sparse){0, self->faces.unknowns.n_own * mesh->dimension, SVE_TAKE(pool, count + 1, int64_t),
                      SVE_TAKE(pool, entries, int64_t), SVE_TAKE(pool, entries, double)};
}

static void describe(const sve_distributed_stress *self, int64_t cell, sve_hybrid *hybrid)
{
  sve_hybrid_cell(self->problem.mesh, cell, sve_length_squared(&self->problem, cell), hybrid);
}

static sve_status assemble_rows(sve_context *context, sve_pool *scratch, const sve_distributed_stress *self,
                                sve_constraints *constraints)
{
  sve_hybrid hybrid;
  int64_t n_slopes = 0;
  for (int64_t k = 0; k < self->cells.n_own; ++k) {
    describe(self, self->cells.own[k], &hybrid);
    n_slopes += hybrid.n_slopes;
  }
  constraints->divergence = open_rows(self, scratch, self->cells.n_own);
  constraints->slopes = open_rows(self, scratch, n_slopes);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t k = 0; k < self->cells.n_own; ++k) {
    describe(self, self->cells.own[k], &hybrid);
    put_row(self, self->cells.own[k], -1, hybrid.areas, &constraints->divergence);
    for (int s = 0; s < hybrid.n_slopes; ++s) {
      double row[SVE_RT0_MAX_UNKNOWNS];
      sve_hybrid_slope_row(&hybrid, s, row);
      put_row(self, self->cells.own[k], 1, row, &constraints->slopes);
    }
  }
  return SVE_OK;
}

static sve_status assemble_darcy(sve_context *context, sve_pool *scratch, sve_distributed_stress *self,
                                 sve_sparse *darcy)
{
  const sve_mesh *mesh = self->problem.mesh;
  const int64_t *index = self->local.space.index;
  double *permeability = self->w, *conductances = SVE_TAKE(scratch, mesh->n_faces, double);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t face = mesh->n_boundary_faces; face < mesh->n_faces; ++face)
    permeability[index[face]] = self->local.face_volumes[face];
  SVE_TRY(sve_distributed_solve(context, &self->faces, "Finding the permeability", SVE_PERMEABILITY_TOLERANCE,
                                1, permeability));
  for (int64_t face = mesh->n_boundary_faces; face < mesh->n_faces; ++face)
    conductances[face] = sve_hybrid_system_conductance(&self->local, permeability, face,
                                                       pow(sve_mesh_face(mesh, face).area, 2));
  sve_sparse all;
  SVE_TRY(sve_cell_laplacian(context, scratch, mesh, conductances, &all));
  SVE_TRY(sve_pin_levels(context, scratch, mesh, SVE_AT_CELLS, &all));
  return sve_unknowns_rows(context, scratch, &self->cells, &all, darcy);
}

static sve_status set_up_faces(sve_context *context, sve_pool *scratch, sve_distributed_stress *self)
{
  sve_pool matrix_pool = {0};
  sve_sparse stiffness;
  sve_status status = sve_hybrid_system_start(context, &self->pool, scratch, &self->problem, &self->local,
                                              &matrix_pool, &stiffness);
  if (status == SVE_OK)
    status = sve_distributed_create(context, &self->pool, self->problem.mesh, SVE_AT_FACES,
                                    self->local.space.index, &stiffness, &self->faces);
  sve_pool_release(&matrix_pool);
  return status;
}

static sve_status set_up(sve_context *context, sve_pool *scratch, sve_distributed_stress *self)
{
  const sve_mesh *mesh = self->problem.mesh;
  SVE_TRY(sve_pool_check(context, &self->pool));
  SVE_TRY(sve_require_memory(context, bytes_per_face * (double)mesh->n_faces, "One rank's solver",
                             "Use more machines, or crop or mask the data."));
  SVE_TRY(set_up_faces(context, scratch, self));
  SVE_TRY(sve_unknowns_create(context, &self->pool, mesh, SVE_AT_CELLS, NULL, &self->cells));
  self->w = SVE_TAKE(&self->pool, self->local.space.n * mesh->dimension, double);
  self->p = SVE_TAKE(&self->pool, mesh->n_cells, double);
  self->own = SVE_TAKE(&self->pool, self->faces.unknowns.n_own * mesh->dimension + self->cells.n_own, double);
  self->region_sums = SVE_TAKE(&self->pool, mesh->n_regions, double);
  SVE_TRY(sve_pool_check(context, &self->pool));
  sve_constraints constraints = {.volumes = self->own};
  sve_unknowns_pack(&self->cells, 1, mesh->volumes, self->own);
  SVE_TRY(assemble_darcy(context, scratch, self, &constraints.darcy));
  SVE_TRY(assemble_rows(context, scratch, self, &constraints));
  return sve_distributed_constrain(context, &self->faces, &constraints);
}

sve_status sve_distributed_stress_create(sve_context *context, const sve_mesh *mesh, double *length_scales,
                                         sve_distributed_stress **system)
{
  sve_distributed_stress *self = *system = sve_object_create(context, sizeof *self);
  if (!self)
    return SVE_ERR_MEMORY;
  self->problem.mesh = mesh;
  self->problem.length_scales = length_scales;
  self->problem.essential = SVE_TAKE(&self->pool, mesh->n_boundary_faces, bool);
  sve_pool scratch = {0};
  const sve_status status = set_up(context, &scratch, self);
  sve_pool_release(&scratch);
  return status;
}

void sve_distributed_stress_destroy(sve_distributed_stress *system)
{
  if (!system)
    return;
  sve_distributed_release(&system->faces);
  sve_pool_release(&system->pool);
}

/* Takes out of c, on the own cells, the multiple of their volumes that no w can balance. */
static void balance(const sve_distributed_stress *self, double *c)
{
  const sve_mesh *mesh = self->problem.mesh;
  const int64_t *own = self->cells.own;
  sve_zero(mesh->n_regions, self->region_sums);
  for (int64_t k = 0; k < self->cells.n_own; ++k)
    self->region_sums[mesh->cell_region[own[k]]] += c[k];
  sve_sum_ranks(mesh, mesh->n_regions, self->region_sums);
  for (int64_t k = 0; k < self->cells.n_own; ++k) {
    const int64_t region = mesh->cell_region[own[k]];
    c[k] -= mesh->volumes[own[k]] / mesh->region_volume[region] * self->region_sums[region];
  }
}

sve_status sve_distributed_stress_solve(sve_context *context, sve_distributed_stress *self, int64_t n_frames,
                                        const sve_stress_load *loads, const sve_stress_solution *solutions)
{
  const sve_mesh *mesh = self->problem.mesh;
  const int d = mesh->dimension;
  double *own_p = self->own + self->faces.unknowns.n_own * d;
  for (int64_t k = 0; k < n_frames; ++k) {
    const sve_frames frame = {1, 1, &loads[k], &solutions[k]};
    sve_zero(self->local.space.n * d, self->w);
    sve_hybrid_system_load(&self->local, &frame, self->w, self->p);
    sve_unknowns_pack(&self->faces.unknowns, d, self->w, self->own);
    sve_unknowns_pack(&self->cells, 1, self->p, own_p);
    for (int pass = 0; pass < 2; ++pass) /* The first leaves its rounding, which may be all that is left. */
      balance(self, own_p);
    SVE_TRY(sve_distributed_iterate(context, &self->faces, "Solving across the ranks", tolerance, self->own));
    sve_unknowns_unpack(&self->faces.unknowns, d, self->own, self->w);
    sve_unknowns_unpack(&self->cells, 1, own_p, self->p);
    sve_hybrid_system_recover(&self->local, &frame, self->w, self->p);
    sve_fill_halo(mesh, SVE_AT_CELLS, d * d, solutions[k].stress);
    sve_fill_halo(mesh, SVE_AT_CELLS, d, solutions[k].residual);
  }
  return SVE_OK;
}
