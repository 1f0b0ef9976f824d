/* The cell-centred form of grid_lines.h in single precision, with no matrix. For the residual r it is a
 * compact scheme for the Laplacian, which one multigrid cycle on the seven-point scheme preconditions. */
#include "base/kernel.h"
#include "linalg/pressure_schur.h"
#include "linalg/single/system.h"

#include <math.h>

static void balance(const sve_single_system *system, const sve_frames *frames, const double *x,
                    double *residual, void *work)
{
  sve_grid_lines_balance(&system->lines, frames, x, residual, work);
}

/* Area over distance for each face. r is zero on natural faces, and free on essential ones. */
static void find_conductances(const sve_single_system *system, const float *permeability,
                              double *conductances)
{
  const sve_stress_problem *problem = system->problem;
  const sve_mesh *mesh = problem->mesh;
  const double unit_area = system->unit * system->unit, scale = mesh->dimension == 3 ? 1 / system->unit : 1;
#pragma omp parallel for if (mesh->n_cells > SVE_PARALLEL_GRAIN / 4)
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
      const double weight = permeability
                                ? fmax(fmin(h * h / 12, sve_length_squared(problem, cell) / 2) / unit_area,
                                       (permeability[cell] + permeability[other < 0 ? cell : other]) / 2)
                                : 1;
      conductances[face] = open ? scale * weight * area / distance : 0;
    }
  }
}

static sve_status coarsen(sve_context *context, sve_single_system *system, sve_pool *scratch)
{
  const sve_mesh *mesh = system->problem->mesh;
  double *conductances = SVE_TAKE(scratch, mesh->n_faces, double);
  float *permeability = SVE_TAKE(scratch, mesh->n_cells, float);
  SVE_TRY(sve_pool_check(context, scratch));
  sve_sparse matrix;
  sve_coarse_space boxes;
  find_conductances(system, NULL, conductances);
  SVE_TRY(sve_cell_laplacian(context, scratch, mesh, conductances, &matrix));
#pragma omp parallel for if (mesh->n_cells > SVE_PARALLEL_GRAIN)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    permeability[cell] = 1 / system->per_volume[cell];
    matrix.value[matrix.start[cell]] +=
        permeability[cell] * system->unit * system->unit / sve_length_squared(system->problem, cell);
  }
  SVE_TRY(sve_coarsen_grid(context, scratch, mesh, &matrix, &boxes));
  SVE_TRY(sve_hierarchy_create(context, &system->pool, &matrix, &boxes, &system->laplacian));
  SVE_TRY(sve_single_permeability(context, scratch, system, permeability));
  find_conductances(system, permeability, conductances);
  sve_cell_laplacian_fill(mesh, conductances, &matrix);
  SVE_TRY(sve_hold_floating_regions(context, scratch, system->problem, NULL, &matrix));
  boxes.long_waves = sve_is_wide(mesh);
  return sve_hierarchy_create(context, &system->pool, &matrix, &boxes, &system->darcy);
}

/* On a face the pressure is the mean of both cells' by volume; it is zero on an essential one. */
static sve_status find_sides(sve_context *context, sve_single_system *system)
{
  const sve_mesh *mesh = system->problem->mesh;
  const double per_area = pow(system->unit, 1 - mesh->dimension);
  system->sides = SVE_TAKE(&system->pool, mesh->n_cells * mesh->faces_per_cell, sve_entry);
  SVE_TRY(sve_pool_check(context, &system->pool));
#pragma omp parallel for if (mesh->n_cells > SVE_PARALLEL_GRAIN / 4)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    double size[3];
    sve_grid_size(mesh, cell, size);
    for (int a = 0; a < mesh->faces_per_cell; ++a) {
      const int64_t side = cell * mesh->faces_per_cell + a, other = sve_mesh_neighbour(mesh, cell, a);
      const double share = other < 0 ? system->problem->essential[mesh->cell_faces[side]]
                                     : mesh->volumes[other] / (mesh->volumes[cell] + mesh->volumes[other]);
      system->sides[side] =
          (sve_entry){(uint32_t)(other < 0 ? mesh->n_cells : other),
                      (float)((a % 2 ? share : -share) * per_area * mesh->volumes[cell] / size[a / 2])};
    }
  }
  return SVE_OK;
}

static sve_status set_up(sve_context *context, void *state, sve_pool *scratch,
                         const sve_stress_problem *problem, const sve_dissection *faces)
{
  (void)faces;
  sve_single_system *system = state;
  system->n_w = problem->mesh->n_cells;
  system->balance = balance;
  system->pressure_scale = 1.3F; /* The iterations are fewest from 1.1 to 1.6. */
  SVE_TRY(sve_progress(context, "Assembling", 0));
  SVE_TRY(sve_single_start(context, problem, system));
  sve_pool matrices = {0}; /* They are gone before the rest takes its room. */
  const sve_status status = coarsen(context, system, &matrices);
  sve_pool_release(&matrices);
  SVE_TRY(status);
  SVE_TRY(find_sides(context, system));
  return sve_grid_lines_create(context, &system->pool, scratch, problem, system->unit, &system->lines);
}

static sve_stress_cost predict(const sve_stress_problem *problem, const sve_dissection *faces,
                               double n_frames)
{
  (void)faces;
  const sve_mesh *mesh = problem->mesh;
  const double n = (double)mesh->n_cells, digits = -log10(problem->tolerance);
  const double per_digit =
      mesh->dimension == 2 ? 2.5e-7 : 1e-7; /* Planes are more cells across, and take longer. */
  return (sve_stress_cost){sve_mesh_is_grid(mesh) ? n * (1e-6 + per_digit * digits * (n_frames + 2))
                                                  : INFINITY,
                           500 * n, (8 + 4 * SVE_SINGLE_VECTORS) * n * (mesh->dimension + 1)};
}

static bool works_in_place(const void *state)
{
  (void)state;
  return true;
}

const sve_stress_method sve_stress_voxel_multigrid = {
    true,          false,  SVE_SINGLE_LANES, sizeof(sve_single_system),
    predict,       set_up, sve_single_solve, sve_single_release,
    works_in_place};
