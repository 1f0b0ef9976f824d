#include "linalg/hybrid_system.h"

#include "base/dense.h"
#include "elements/rt0_hybrid.h"
#include "linalg/products.h"

static void describe(const sve_stress_problem *problem, int64_t cell, sve_hybrid *hybrid)
{
  sve_hybrid_cell(problem->mesh, cell, sve_length_squared(problem, cell), hybrid);
}

static void cell_stiffness(const void *problem, int64_t cell, double *matrix)
{
  sve_hybrid hybrid;
  describe(problem, cell, &hybrid);
  sve_hybrid_stiffness(&hybrid, matrix);
}

sve_status sve_hybrid_system_start(sve_context *context, sve_pool *pool, sve_pool *scratch,
                                   const sve_stress_problem *problem, sve_hybrid_system *system,
                                   sve_pool *matrix_pool, sve_sparse *stiffness)
{
  const sve_mesh *mesh = problem->mesh;
  system->problem = problem;
  system->face_volumes = SVE_TAKE(scratch, mesh->n_faces, double);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    for (int a = 0; a < mesh->faces_per_cell; ++a)
      system->face_volumes[mesh->cell_faces[cell * mesh->faces_per_cell + a]] +=
          mesh->volumes[cell] / mesh->faces_per_cell;
  SVE_TRY(sve_face_space_create(context, pool, mesh, problem->essential, true, &system->space));
  return sve_face_space_assemble(context, matrix_pool, &system->space, 1, cell_stiffness, problem, stiffness);
}

/* Counts a row of B while the matrix has no entries, and fills it once it has. */
static void put_row(const sve_face_space *space, int64_t cell, double sign, const double *values, int64_t row,
                    sve_sparse *matrix)
{
  const sve_mesh *mesh = space->mesh;
  int64_t count = 0;
  for (int a = 0; a < mesh->faces_per_cell; ++a) {
    const int64_t index = space->index[mesh->cell_faces[cell * mesh->faces_per_cell + a]];
    for (int i = 0; i < mesh->dimension && index >= 0; ++i) {
      const double value = sign * values[a * mesh->dimension + i];
      if (value != 0 && matrix->column) {
        matrix->column[matrix->start[row] + count] = index * mesh->dimension + i;
        matrix->value[matrix->start[row] + count] = value;
      }
      count += value != 0;
    }
  }
  if (!matrix->column)
    matrix->start[row + 1] = count;
}

static void put_rows(const sve_hybrid_system *system, const int64_t *first_slope, sve_sparse *matrix)
{
  const sve_mesh *mesh = system->space.mesh;
#pragma omp parallel for if (mesh->n_cells > SVE_PARALLEL_GRAIN / 8)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    sve_hybrid hybrid;
    describe(system->problem, cell, &hybrid);
    put_row(&system->space, cell, -1, hybrid.areas, cell, matrix);
    for (int s = 0; s < hybrid.n_slopes; ++s) {
      double row[SVE_RT0_MAX_UNKNOWNS];
      sve_hybrid_slope_row(&hybrid, s, row);
      put_row(&system->space, cell, 1, row, first_slope[cell] + s, matrix);
    }
  }
}

/* A face's volume is its area times the distance between its cells' centres, over d. */
double sve_hybrid_system_conductance(const sve_hybrid_system *system, const double *permeability,
                                     int64_t face, double area_squared)
{
  const sve_mesh *mesh = system->space.mesh;
  const double volume = system->face_volumes[face];
  const double least = fmin(volume * volume / area_squared,
                            sve_length_squared(system->problem, mesh->face_cells[2 * face]) / 2);
  return fmax(permeability[system->space.index[face]], least) * area_squared / (mesh->dimension * volume);
}

static void survey_cell(const sve_hybrid_system *system, const double *permeability, int64_t cell,
                        int64_t *n_slopes, double *conductances)
{
  const sve_mesh *mesh = system->space.mesh;
  const int d = mesh->dimension;
  sve_hybrid hybrid;
  describe(system->problem, cell, &hybrid);
  *n_slopes = hybrid.n_slopes;
  for (int a = 0; a < mesh->faces_per_cell; ++a) {
    const int64_t face = mesh->cell_faces[cell * mesh->faces_per_cell + a], index = system->space.index[face];
    if (index < 0 || mesh->face_cells[2 * face] != cell)
      continue;
    conductances[face] = sve_hybrid_system_conductance(
        system, permeability, face, sve_dot(d, &hybrid.areas[a * d], &hybrid.areas[a * d]));
  }
}

sve_status sve_hybrid_system_complete(sve_context *context, sve_pool *pool, sve_pool *scratch,
                                      const double *permeability, sve_hybrid_system *system)
{
  const sve_mesh *mesh = system->space.mesh;
  int64_t *first_slope = SVE_TAKE(scratch, mesh->n_cells + 1, int64_t);
  double *conductances = SVE_TAKE(scratch, mesh->n_faces, double);
  SVE_TRY(sve_pool_check(context, scratch));
  SVE_TRY(sve_progress(context, "Assembling", 0.5));
#pragma omp parallel for if (mesh->n_cells > SVE_PARALLEL_GRAIN / 8)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    survey_cell(system, permeability, cell, &first_slope[cell + 1], conductances);
  first_slope[0] = mesh->n_cells;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    first_slope[cell + 1] += first_slope[cell];
  sve_sparse *matrix = &system->constraints;
  *matrix =
      (sve_sparse){.n_rows = first_slope[mesh->n_cells], .n_columns = system->space.n * mesh->dimension};
  matrix->start = SVE_TAKE(pool, matrix->n_rows + 1, int64_t);
  SVE_TRY(sve_pool_check(context, pool));
  put_rows(system, first_slope, matrix);
  SVE_TRY(sve_sparse_allocate(context, pool, matrix));
  put_rows(system, first_slope, matrix);
  SVE_TRY(sve_sparse_transpose(context, pool, matrix, &system->transposed));
  return sve_pressure_schur_create(context, pool, system->problem, conductances, &system->schur);
}

static sve_cell_load cell_load(const sve_stress_load *load, int d, int64_t cell)
{
  return (sve_cell_load){&load->force[cell * d], &load->stress[cell * d * d],
                         load->moment ? &load->moment[cell * d * d] : NULL};
}

static void load_cell(const sve_hybrid_system *system, const sve_frames *frames, sve_range cells,
                      int64_t cell, double *w, double *c)
{
  const sve_mesh *mesh = system->space.mesh;
  const int d = mesh->dimension, width = frames->width;
  sve_hybrid hybrid;
  double b[SVE_KRYLOV_LANES][SVE_RT0_MAX_UNKNOWNS];
  describe(system->problem, cell, &hybrid);
  for (int k = 0; k < width; ++k) {
    const double trace =
        k < frames->n_frames ? sve_hybrid_load(&hybrid, cell_load(&frames->loads[k], d, cell), b[k]) : 0;
    if (c)
      c[cell * width + k] = trace;
  }
  for (int a = 0; a < mesh->faces_per_cell; ++a) {
    const int64_t index = system->space.index[mesh->cell_faces[cell * mesh->faces_per_cell + a]];
    const bool shared = sve_face_is_shared(mesh, cells, cell, a);
    for (int i = 0; i < d && index >= 0; ++i)
      for (int k = 0; k < frames->n_frames; ++k)
        sve_face_add(shared, &w[(index * d + i) * width + k], b[k][a * d + i]);
  }
}

void sve_hybrid_system_load(const sve_hybrid_system *system, const sve_frames *frames, double *w, double *c)
{
  const int64_t n_cells = system->space.mesh->n_cells;
#pragma omp parallel if (n_cells > SVE_PARALLEL_GRAIN / 8)
  {
    const sve_range cells = sve_thread_range(n_cells);
    for (int64_t cell = cells.begin; cell < cells.end; ++cell)
      load_cell(system, frames, cells, cell, w, c);
  }
}

void sve_hybrid_system_recover(const sve_hybrid_system *system, const sve_frames *frames, const double *w,
                               const double *q)
{
  const sve_mesh *mesh = system->space.mesh;
  const int d = mesh->dimension, width = frames->width;
#pragma omp parallel for if (mesh->n_cells > SVE_PARALLEL_GRAIN / 8)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    sve_hybrid hybrid;
    double local[SVE_KRYLOV_LANES][SVE_RT0_MAX_UNKNOWNS];
    for (int a = 0; a < mesh->faces_per_cell; ++a) {
      const int64_t index = system->space.index[mesh->cell_faces[cell * mesh->faces_per_cell + a]];
      for (int i = 0; i < d; ++i)
        for (int k = 0; k < frames->n_frames; ++k)
          local[k][a * d + i] = index < 0 ? 0 : w[(index * d + i) * width + k];
    }
    describe(system->problem, cell, &hybrid);
    for (int k = 0; k < frames->n_frames; ++k)
      sve_hybrid_recover(&hybrid, cell_load(&frames->loads[k], d, cell), local[k], q[cell * width + k],
                         &frames->solutions[k].stress[cell * d * d],
                         &frames->solutions[k].residual[cell * d]);
  }
}

void sve_hybrid_system_add_slopes(const sve_hybrid_system *system, int width, double sign, const double *q,
                                  double *y)
{
  const int64_t begin = system->space.mesh->n_cells * width, end = system->constraints.n_rows * width;
#pragma omp parallel for simd if (parallel : end - begin > SVE_PARALLEL_GRAIN)
  for (int64_t k = begin; k < end; ++k)
    y[k] += sign * q[k];
}

/* The slopes' own block lies between 1 and d / (d - 1). */
void sve_hybrid_system_precondition(const sve_hybrid_system *system, double scale, int width,
                                    const double *residual, double *z, double *work)
{
  const int64_t begin = system->space.mesh->n_cells * width, end = system->constraints.n_rows * width;
  sve_pressure_schur_precondition(&system->schur, scale, width, residual, z, work);
#pragma omp parallel for simd if (parallel : end - begin > SVE_PARALLEL_GRAIN)
  for (int64_t k = begin; k < end; ++k)
    z[k] = 0.75 * scale * residual[k];
}

double sve_hybrid_system_rows(const sve_mesh *mesh)
{
  return (double)mesh->n_cells * mesh->cell_shape->n_constraints;
}

double sve_hybrid_system_entries(const sve_mesh *mesh)
{
  return sve_hybrid_system_rows(mesh) * mesh->faces_per_cell * mesh->dimension / mesh->cell_shape->n_modes;
}
