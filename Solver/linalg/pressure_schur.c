#include "linalg/pressure_schur.h"

#include "base/kernel.h"
#include "linalg/products.h"

#include <math.h>
#include <string.h>

static const double rounding = 1e-12;
/* One cycle finds only a part of the longest waves. The iterations are fewest from 2 to 4. */
static const double cycle_boost = 3;

void sve_cell_laplacian_fill(const sve_mesh *mesh, const double *conductances, sve_sparse *matrix)
{
  const int64_t n = mesh->n_cells;
#pragma omp parallel for if (n > SVE_PARALLEL_GRAIN)
  for (int64_t cell = 0; cell < n; ++cell) {
    int64_t next = matrix->start[cell];
    matrix->value[next] = 0;
    matrix->column[next++] = cell;
    for (int a = 0; a < mesh->faces_per_cell; ++a) {
      const double conductance = conductances[mesh->cell_faces[cell * mesh->faces_per_cell + a]];
      const int64_t neighbour = sve_mesh_neighbour(mesh, cell, a);
      matrix->value[matrix->start[cell]] += conductance;
      if (neighbour >= 0) {
        matrix->column[next] = neighbour;
        matrix->value[next++] = -conductance;
      }
    }
  }
}

sve_status sve_cell_laplacian(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                              const double *conductances, sve_sparse *matrix)
{
  const int64_t n = mesh->n_cells;
  *matrix = (sve_sparse){.n_rows = n, .n_columns = n, .start = SVE_TAKE(pool, n + 1, int64_t)};
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t cell = 0; cell < n; ++cell)
    matrix->start[cell + 1] = 1 + mesh->faces_per_cell;
  for (int64_t face = 0; face < mesh->n_boundary_faces; ++face)
    --matrix->start[mesh->face_cells[2 * face] + 1];
  SVE_TRY(sve_sparse_allocate(context, pool, matrix));
  sve_cell_laplacian_fill(mesh, conductances, matrix);
  return SVE_OK;
}

sve_status sve_hold_floating_regions(sve_context *context, sve_pool *scratch,
                                     const sve_stress_problem *problem, const int64_t *cell_at,
                                     sve_sparse *matrix)
{
  const sve_mesh *mesh = problem->mesh;
  double **pins = SVE_TAKE(scratch, mesh->n_regions, double *), largest = 0;
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t row = 0; row < mesh->n_cells; ++row) {
    double **pin = &pins[mesh->cell_region[cell_at ? cell_at[row] : row]],
           *diagonal = &matrix->value[matrix->start[row]];
    *pin = !*pin || *diagonal > **pin ? diagonal : *pin;
    largest = *diagonal > largest ? *diagonal : largest;
  }
  for (int64_t region = 0; region < mesh->n_regions; ++region)
    if (problem->floating[region]) /* A lone cell has nothing to balance, and any spring will do. */
      *pins[region] += *pins[region] > 0 ? *pins[region] : largest > 0 ? largest : 1;
  return SVE_OK;
}

static sve_status build_darcy(sve_context *context, sve_pool *scratch, const double *conductances,
                              sve_pressure_schur *schur)
{
  sve_sparse matrix;
  SVE_TRY(sve_cell_laplacian(context, scratch, schur->problem->mesh, conductances, &matrix));
  SVE_TRY(sve_hold_floating_regions(context, scratch, schur->problem, NULL, &matrix));
  return sve_multigrid_create(context, &matrix, &schur->darcy);
}

sve_status sve_pressure_schur_create(sve_context *context, sve_pool *pool, const sve_stress_problem *problem,
                                     const double *conductances, sve_pressure_schur *schur)
{
  *schur = (sve_pressure_schur){problem, NULL,
                                SVE_TAKE(pool, SVE_KRYLOV_LANES * problem->mesh->n_regions, double)};
  SVE_TRY(sve_pool_check(context, pool));
  sve_pool scratch = {0};
  const sve_status status = build_darcy(context, &scratch, conductances, schur);
  sve_pool_release(&scratch);
  return status;
}

void sve_pressure_schur_precondition(const sve_pressure_schur *schur, double scale, int width,
                                     const double *residual, double *z, double *work)
{
  const sve_mesh *mesh = schur->problem->mesh;
  sve_multigrid_cycle(schur->darcy, width, residual, z, work);
#pragma omp parallel for if (mesh->n_cells * width > SVE_PARALLEL_GRAIN)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    const double per_volume = scale / mesh->volumes[cell];
    for (int w = 0; w < width; ++w)
      z[cell * width + w] =
          scale * cycle_boost * z[cell * width + w] + per_volume * residual[cell * width + w];
  }
}

void sve_pressure_schur_balance(const sve_pressure_schur *schur, double *right_side, sve_krylov *system)
{
  const sve_mesh *mesh = schur->problem->mesh;
  const int width = system->width;
  double *sums = memset(schur->region_sums, 0, (size_t)mesh->n_regions * width * sizeof *sums),
         squares[SVE_KRYLOV_LANES] = {0};
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    for (int w = 0; w < width; ++w) {
      sums[mesh->cell_region[cell] * width + w] += right_side[cell * width + w];
      squares[w] += right_side[cell * width + w] * right_side[cell * width + w] / mesh->volumes[cell];
    }
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    const int64_t region = mesh->cell_region[cell];
    const double share =
        schur->problem->floating[region] ? mesh->volumes[cell] / mesh->region_volume[region] : 0;
    for (int w = 0; w < width; ++w)
      right_side[cell * width + w] -= share * sums[region * width + w];
  }
  system->tolerance = schur->problem->tolerance;
  for (int w = 0; w < width; ++w)
    system->floor[w] = rounding * sqrt(squares[w]);
}
