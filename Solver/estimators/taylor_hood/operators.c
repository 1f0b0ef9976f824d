/* Matrices are built row by row: a list of entries would take 30 kB for each voxel. */
#include "estimators/taylor_hood/operators.h"

#include "base/kernel.h"
#include "linalg/products.h"

/* Row i lists the places in unknowns->of_cell that hold unknown i. */
static sve_status find_uses(sve_context *context, sve_pool *scratch, const sve_th_unknowns *unknowns,
                            int64_t n_slots, sve_sparse *uses)
{
  int64_t *start = uses->start = SVE_TAKE(scratch, unknowns->count + 2, int64_t);
  uses->column = SVE_TAKE(scratch, n_slots, int64_t);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t slot = 0; slot < n_slots; ++slot)
    if (unknowns->of_cell[slot] >= 0)
      ++start[unknowns->of_cell[slot] + 2];
  for (int64_t i = 0; i < unknowns->count; ++i)
    start[i + 2] += start[i + 1];
  for (int64_t slot = 0; slot < n_slots; ++slot)
    if (unknowns->of_cell[slot] >= 0)
      uses->column[start[unknowns->of_cell[slot] + 1]++] = slot;
  return SVE_OK;
}

typedef struct {
  const sve_th_space *space;
  sve_th_form form;
  const double *weights;
  const sve_th_unknowns *rows, *columns;
  int components; /* Rows of the matrix for each unknown. */
  sve_sparse uses;
} assembly;

/* Row a of a cell's matrix, for one component. Returns its length. */
static int cell_row(const assembly *job, int64_t cell, int a, int component, double row[SVE_TH_SHAPES])
{
  const sve_th_space *space = job->space;
  const sve_th_basis *basis = &space->basis;
  const int d = space->mesh->dimension;
  const double volume = space->mesh->volumes[cell];
  if (job->form == SVE_TH_LAPLACIAN || job->form == SVE_TH_DARCY) {
    const bool velocity = job->form == SVE_TH_LAPLACIAN;
    const int count = velocity ? sve_th_shape_count(space, cell) : basis->n_corners;
    sve_th_cell_stiffness(space, cell, count, velocity ? basis->stiffness[a] : basis->pressure_stiffness[a],
                          row);
    return count;
  }
  for (int q = 0; q < basis->n_corners; ++q) {
    row[q] = job->form == SVE_TH_MASS ? volume * basis->pressure_mass[a][q] : 0;
    for (int k = 0; job->form == SVE_TH_GRADIENT && k < d; ++k)
      row[q] += volume * basis->divergence[q][a][k] * space->inverse_jacobian[(cell * d + k) * d + component];
  }
  return basis->n_corners;
}

/* Counts the rows' entries while the matrix has no columns, and fills them once it has. `latest` starts at
 * zero, and is 1 + the place of each column's latest entry. On boxes most of the gradient is exactly zero. */
static void trace_rows(const assembly *job, sve_range rows, int64_t *latest, sve_sparse *matrix)
{
  const bool by_value = job->form == SVE_TH_GRADIENT;
  int64_t next = matrix->column ? matrix->start[rows.begin] : 0;
  for (int64_t i = rows.begin; i < rows.end; ++i) {
    const int64_t first = next, unknown = i / job->components;
    for (int64_t k = job->uses.start[unknown]; k < job->uses.start[unknown + 1]; ++k) {
      const int64_t cell = job->uses.column[k] / job->rows->per_cell;
      const int a = (int)(job->uses.column[k] % job->rows->per_cell);
      const int64_t *columns = sve_th_cell_unknowns(job->columns, cell);
      double row[SVE_TH_SHAPES] = {0};
      const int count = matrix->column || by_value ? cell_row(job, cell, a, (int)(i % job->components), row)
                                                   : job->columns->per_cell;
      for (int b = 0; b < count; ++b) {
        const int64_t j = columns[b];
        if (j < 0 || j >= matrix->n_columns || (by_value && row[b] == 0))
          continue;
        if (latest[j] <= first)
          latest[j] = ++next;
        if (matrix->column) {
          matrix->column[latest[j] - 1] = j;
          matrix->value[latest[j] - 1] += (job->weights ? job->weights[cell] : 1) * row[b];
        }
      }
    }
    if (!matrix->column)
      matrix->start[i + 1] = next - first;
  }
}

static sve_status trace_in_parts(sve_context *context, sve_pool *scratch, const assembly *job,
                                 sve_sparse *matrix)
{
  const int n_parts = matrix->n_rows > SVE_PARALLEL_GRAIN ? omp_get_max_threads() : 1;
  int64_t *latest = SVE_TAKE(scratch, n_parts * matrix->n_columns, int64_t);
  SVE_TRY(sve_pool_check(context, scratch));
#pragma omp parallel for if (n_parts > 1)
  for (int part = 0; part < n_parts; ++part)
    trace_rows(job, sve_range_part(matrix->n_rows, part, n_parts), latest + part * matrix->n_columns, matrix);
  return SVE_OK;
}

static sve_status assemble(sve_context *context, sve_pool *pool, sve_pool *scratch, assembly *job,
                           sve_sparse *matrix)
{
  matrix->start = SVE_TAKE(pool, matrix->n_rows + 1, int64_t);
  SVE_TRY(sve_pool_check(context, pool));
  SVE_TRY(
      find_uses(context, scratch, job->rows, job->space->mesh->n_cells * job->rows->per_cell, &job->uses));
  SVE_TRY(trace_in_parts(context, scratch, job, matrix));
  SVE_TRY(sve_sparse_allocate(context, pool, matrix));
  return trace_in_parts(context, scratch, job, matrix);
}

sve_status sve_th_assemble(sve_context *context, sve_pool *pool, const sve_th_space *space, sve_th_form form,
                           const double *weights, sve_sparse *matrix)
{
  const bool in_columns = form == SVE_TH_LAPLACIAN, in_rows = in_columns || form == SVE_TH_GRADIENT;
  assembly job = {space,
                  form,
                  weights,
                  in_rows ? &space->velocity : &space->pressure,
                  in_columns ? &space->velocity : &space->pressure,
                  .components = form == SVE_TH_GRADIENT ? space->mesh->dimension : 1};
  *matrix = (sve_sparse){.n_rows = in_rows ? job.components * space->n_free : space->pressure.count,
                         .n_columns = in_columns ? space->n_free : space->pressure.count};
  sve_pool scratch = {0};
  const sve_status status = assemble(context, pool, &scratch, &job, matrix);
  sve_pool_release(&scratch);
  return status;
}
