/* The cell-centred form of grid_lines.h by MINRES, with no matrix. For the residual r it is a compact scheme
 * for the Laplacian, which one multigrid cycle on the seven-point scheme preconditions. */
#include "linalg/face_space.h"
#include "linalg/grid_lines.h"
#include "linalg/memory.h"
#include "linalg/pressure_schur.h"

#include <math.h>

/* The widest block that the grid lines take. With no matrix to share, a wider one would be no faster. */
enum { MOST_FRAMES = 4 };
static const double pressure_scale = 0.25; /* Balances the two blocks of the preconditioner. */

typedef struct {
  sve_pool pool;
  sve_grid_lines lines;
  sve_multigrid *multigrid;
  sve_pressure_schur schur;
  sve_workspace workspace;
  double *work;
} voxel_multigrid;

static void apply(void *state, int width, const double *x, double *y)
{
  const voxel_multigrid *self = state;
  sve_grid_lines_apply(&self->lines, width, NULL, x, y, self->work);
}

static void precondition(void *state, int width, const double *residual, double *z)
{
  const voxel_multigrid *self = state;
  const sve_mesh *mesh = self->lines.problem->mesh;
  const int64_t split = mesh->n_cells * mesh->dimension * width;
  sve_multigrid_cycle(self->multigrid, mesh->dimension * width, residual, z, self->work);
  sve_pressure_schur_precondition(&self->schur, pressure_scale, width, residual + split, z + split,
                                  self->work);
}

/* Turns the left-hand side at r = 0 and p = 0 into the right-hand side. */
static void finish_load(const sve_mesh *mesh, const sve_frames *frames, double *x)
{
  const int d = mesh->dimension, width = frames->width;
#pragma omp parallel for if (mesh->n_cells > SVE_PARALLEL_GRAIN)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    for (int k = 0; k < frames->n_frames; ++k) {
      x[(mesh->n_cells * d + cell) * width + k] *= -1;
      for (int64_t row = cell * d; row < (cell + 1) * d; ++row)
        x[row * width + k] = -x[row * width + k] - mesh->volumes[cell] * frames->loads[k].force[row];
    }
}

static int64_t greater(int64_t a, int64_t b)
{
  return a > b ? a : b;
}

static sve_status solve(sve_context *context, void *state, int n_frames, const sve_stress_load *loads,
                        const sve_stress_solution *solutions)
{
  voxel_multigrid *self = state;
  const sve_mesh *mesh = self->lines.problem->mesh;
  const int d = mesh->dimension, width = sve_krylov_width(n_frames);
  const sve_frames frames = {n_frames, width, loads, solutions};
  const int64_t n = mesh->n_cells * (d + 1);
  const int64_t cycle_rows =
      greater(sve_multigrid_work_rows(self->multigrid) * d, sve_multigrid_work_rows(self->schur.darcy));
  const int64_t work_rows = greater(cycle_rows, self->lines.work_rows * omp_get_max_threads());
  SVE_TRY(sve_workspace_reserve(context, &self->workspace, (SVE_MINRES_VECTORS * n + work_rows) * width));
  double *x = self->workspace.data, *other = x + n * width;
  self->work = x + SVE_MINRES_VECTORS * n * width;
  sve_zero(n * width, other);
  sve_grid_lines_apply(&self->lines, width, &frames, other, x, self->work);
  finish_load(mesh, &frames, x);
  sve_krylov krylov = {n, width, self, apply, .precondition = precondition};
  sve_pressure_schur_balance(&self->schur, x + mesh->n_cells * d * width, &krylov);
  SVE_TRY(sve_minres(context, &krylov, x));
  sve_grid_lines_apply(&self->lines, width, &frames, x, other, self->work);
#pragma omp parallel for if (mesh->n_cells > SVE_PARALLEL_GRAIN)
  for (int64_t row = 0; row < mesh->n_cells * d; ++row)
    for (int k = 0; k < n_frames; ++k)
      solutions[k].residual[row] = x[row * width + k];
  sve_workspace_trim(&self->workspace);
  return SVE_OK;
}

/* Area over distance for each face. r is zero on natural faces, and free on essential ones. */
static void find_conductances(const sve_stress_problem *problem, const double *permeability,
                              double *conductances)
{
  const sve_mesh *mesh = problem->mesh;
#pragma omp parallel for if (mesh->n_cells > SVE_PARALLEL_GRAIN)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    double size[3];
    sve_grid_size(mesh, cell, size);
    for (int a = 0; a < mesh->faces_per_cell; ++a) {
      const int64_t face = mesh->cell_faces[cell * mesh->faces_per_cell + a],
                    other = mesh->face_cells[2 * face + 1];
      if (other == cell)
        continue;
      const double h = size[a / 2], area = mesh->volumes[cell] / h;
      const double distance = (h + (other < 0 ? 0 : mesh->volumes[other] / area)) / 2;
      const bool open = other >= 0 || problem->essential[face] == (permeability != NULL);
      const double least = fmin(h * h / 12, sve_length_squared(problem, cell) / 2);
      const double weight =
          permeability ? fmax(least, (permeability[cell] + permeability[other < 0 ? cell : other]) / 2) : 1;
      conductances[face] = open ? weight * area / distance : 0;
    }
  }
}

static sve_status set_up_cycles(sve_context *context, voxel_multigrid *self,
                                const sve_stress_problem *problem, sve_pool *matrix_pool,
                                double *conductances, double *permeability)
{
  const sve_mesh *mesh = problem->mesh;
  sve_sparse laplacian;
  find_conductances(problem, NULL, conductances);
  SVE_TRY(sve_cell_laplacian(context, matrix_pool, mesh, conductances, &laplacian));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    laplacian.value[laplacian.start[cell]] += mesh->volumes[cell] / sve_length_squared(problem, cell);
  SVE_TRY(sve_multigrid_create(context, &laplacian, &self->multigrid));
  SVE_TRY(sve_multigrid_solve(context, self->multigrid, &laplacian, SVE_PERMEABILITY_TOLERANCE,
                              &self->workspace, 1, 1, permeability));
  sve_pool_release(matrix_pool);
  find_conductances(problem, permeability, conductances);
  return sve_pressure_schur_create(context, &self->pool, problem, conductances, &self->schur);
}

static sve_status set_up(sve_context *context, void *state, sve_pool *scratch,
                         const sve_stress_problem *problem, const sve_dissection *faces)
{
  (void)faces;
  voxel_multigrid *self = state;
  const sve_mesh *mesh = problem->mesh;
  double *conductances = SVE_TAKE(scratch, mesh->n_faces, double),
         *permeability = SVE_COPY(scratch, mesh->volumes, mesh->n_cells, double);
  SVE_TRY(sve_progress(context, "Assembling", 0));
  SVE_TRY(sve_pool_check(context, scratch));
  sve_pool matrix_pool = {0};
  const sve_status status = set_up_cycles(context, self, problem, &matrix_pool, conductances, permeability);
  sve_pool_release(&matrix_pool);
  SVE_TRY(status);
  return sve_grid_lines_create(context, &self->pool, scratch, problem, &self->lines);
}

static void release(void *state)
{
  voxel_multigrid *self = state;
  sve_multigrid_destroy(self->multigrid);
  sve_multigrid_destroy(self->schur.darcy);
  sve_pool_release(&self->workspace.pool);
}

static sve_stress_cost predict(const sve_mesh *mesh, const sve_dissection *faces, double n_frames)
{
  (void)faces;
  const double n = (double)mesh->n_cells;
  return (sve_stress_cost){sve_mesh_is_grid(mesh) ? n * (3e-6 + 2.7e-6 * (n_frames + 1)) : INFINITY, 1000 * n,
                           8 * (SVE_MINRES_VECTORS + 1.5) * n * (mesh->dimension + 1)};
}

const sve_stress_method sve_stress_voxel_multigrid = {true,    false,  MOST_FRAMES, sizeof(voxel_multigrid),
                                                      predict, set_up, solve,       release};
