#include "linalg/grid_lines.h"

#include "base/kernel.h"
#include "elements/rt0.h"

#include <string.h>

/* The lines of a sheet along axis j, factored in double precision. That takes less time than to read it. */
typedef struct {
  int j;
  int64_t n_steps, n_lines;
  sve_line_step *steps;
  struct exact_step {
    double length, pivots[2];
  } * exact;
  double (*last_pivots)[2];
  double *rest; /* Of the work. */
} sheet;

/* While a sheet is factored, `last_pivots` holds what each line has added to its next face. */
static sheet factor_sheet(const sve_grid_lines *lines, int j, int64_t index, double *work)
{
  const sve_mesh *mesh = lines->problem->mesh;
  const struct sve_axis_lines *axis = &lines->axes[j];
  sheet s = {.j = j,
             .n_steps = axis->first_step[index + 1] - axis->first_step[index],
             .n_lines = axis->first_line[index + 1] - axis->first_line[index],
             .steps = axis->steps + axis->first_step[index],
             .exact = (struct exact_step *)work};
  s.last_pivots = memset(s.exact + s.n_steps, 0, (size_t)s.n_lines * sizeof *s.last_pivots);
  s.rest = (double *)(s.last_pivots + s.n_lines);
  const int64_t stride = j == 0   ? 1
                         : j == 1 ? mesh->grid.counts[0]
                                  : mesh->grid.counts[0] * mesh->grid.counts[1];
  for (int64_t k = 0; k < s.n_steps; ++k) {
    const int64_t cell = s.steps[k].cell;
    const double *edges = &mesh->grid.edges[j][mesh->grid.cell_index[cell] / stride % mesh->grid.counts[j]];
    const double length = s.exact[k].length = edges[1] - edges[0];
    const int closed = lines->closed[cell] >> 2 * j;
    for (int own_row = 0; own_row < 2; ++own_row) {
      double *next = &s.last_pivots[s.steps[k].line][own_row];
      const double off_diagonal = length * sve_line_coupling(mesh->dimension, own_row),
                   diagonal = length / 2 - off_diagonal;
      const double pivot = s.exact[k].pivots[own_row] = closed & 1 ? 0 : 1 / (*next + diagonal);
      *next = closed & 2 ? 0 : diagonal - off_diagonal * off_diagonal * pivot;
    }
  }
  for (int64_t k = 0; k < 2 * s.n_lines; ++k)
    s.last_pivots[k / 2][k % 2] = s.last_pivots[k / 2][k % 2] == 0 ? 0 : 1 / s.last_pivots[k / 2][k % 2];
  return s;
}

typedef struct {
  const sve_stress_problem *problem;
  sve_frames frames;
  const double *r, *p;
  double *r_out, *p_out;
} balance;

/* Thomas' algorithm. `carried` holds a line's load on the next face, and on the way back sigma on the last.
 */
SVE_SPECIALISED void eliminate(const int d, const balance *job, const sheet *s, int64_t k, double *carried,
                               double *kept)
{
  const int j = s->j, width = job->frames.width;
  const int64_t cell = s->steps[k].cell;
  const struct exact_step step = s->exact[k];
  for (int w = 0; w < job->frames.n_frames; ++w) {
    const sve_stress_load load = job->frames.loads[w];
    const double pressure = job->p[cell * width + w];
    SVE_EACH (i, d) {
      const int64_t row = cell * d + i;
      const double even = step.length / 2 * (load.stress[row * d + j] - (i == j ? pressure : 0));
      const double odd = (load.moment ? load.moment[row * d + j] : 0) - job->r[row * width + w];
      const double low = kept[w * d + i] = (carried[w * d + i] + (even - odd)) * step.pivots[i == j];
      carried[w * d + i] = (even + odd) - sve_line_coupling(d, i == j) * step.length * low;
    }
  }
}

/* The first axis starts the sums. */
SVE_SPECIALISED void substitute(const int d, const balance *job, const sheet *s, int64_t k, double *carried,
                                const double *kept)
{
  const int j = s->j, width = job->frames.width;
  const int64_t cell = s->steps[k].cell;
  const struct exact_step step = s->exact[k];
  const double volume = job->problem->mesh->volumes[cell], area = volume / step.length;
  const double reaction = j == 0 ? volume / sve_length_squared(job->problem, cell) : 0;
  for (int w = 0; w < job->frames.n_frames; ++w) {
    const sve_stress_solution *solution = job->frames.solutions ? &job->frames.solutions[w] : NULL;
    SVE_EACH (i, d) {
      const int64_t row = cell * d + i;
      double *out = &job->r_out[row * width + w];
      const double high = carried[w * d + i];
      const double low = carried[w * d + i] =
          kept[w * d + i] - sve_line_coupling(d, i == j) * step.length * step.pivots[i == j] * high;
      if (j == 0)
        *out = -volume * job->frames.loads[w].force[row] - reaction * job->r[row * width + w];
      if (solution && j == 0)
        solution->residual[row] = job->r[row * width + w];
      *out += area * (high - low);
      if (solution)
        solution->stress[row * d + j] = (high + low) / 2;
      if (i == j)
        job->p_out[cell * width + w] = (j == 0 ? 0 : job->p_out[cell * width + w]) +
                                       volume * (job->p[cell * width + w] + (high + low) / 2);
    }
  }
}

SVE_SPECIALISED void solve_sheet(const int d, const int j, balance job, sheet s)
{
  s.j = j; /* A constant from here on. */
  const int size = d * job.frames.n_frames;
  double *carried = memset(s.rest, 0, (size_t)s.n_lines * size * sizeof *carried),
         *kept = carried + s.n_lines * size;
  for (int64_t k = 0; k < s.n_steps; ++k)
    eliminate(d, &job, &s, k, carried + (int64_t)s.steps[k].line * size, kept + k * size);
  for (int64_t line = 0; line < s.n_lines; ++line)
    for (int w = 0; w < size; ++w)
      carried[line * size + w] *= s.last_pivots[line][w % d == j];
  for (int64_t k = s.n_steps - 1; k >= 0; --k)
    substitute(d, &job, &s, k, carried + (int64_t)s.steps[k].line * size, kept + k * size);
}

/* The rows of a sheet serve each frame once, and its factor once more. */
int64_t sve_grid_lines_work(const sve_grid_lines *lines, int width)
{
  return lines->work_rows * (width + 1) * omp_get_max_threads();
}

void sve_grid_lines_balance(const sve_grid_lines *lines, const sve_frames *frames, const double *x,
                            double *residual, double *work)
{
  const int d = lines->problem->mesh->dimension;
  const int64_t split = lines->problem->mesh->n_cells * d * frames->width;
  const balance job = {lines->problem, *frames, x, x + split, residual, residual + split};
#pragma omp parallel if (split > SVE_PARALLEL_GRAIN / 4)
  for (int first = 0; first < d; first += d - 1) { /* All axes but the last share their sheets. */
    double *own_work = work + omp_get_thread_num() * lines->work_rows * (frames->width + 1);
#pragma omp for schedule(guided)
    for (int64_t index = 0; index < lines->axes[first].n_sheets; ++index)
      for (int j = first; j < (first == 0 ? d - 1 : d); ++j) {
        const sheet s = factor_sheet(lines, j, index, own_work);
        j == 0   ? SVE_IN_DIMENSION(d, solve_sheet, 0, job, s)
        : j == 1 ? SVE_IN_DIMENSION(d, solve_sheet, 1, job, s)
                 : solve_sheet(3, 2, job, s);
      }
  }
}

static sve_status plan_axis(sve_context *context, sve_pool *pool, sve_grid_lines *lines, int j,
                            uint32_t *sheet_of, uint32_t *line_of)
{
  const sve_mesh *mesh = lines->problem->mesh;
  const int across = j == mesh->dimension - 1 ? j - 1 : mesh->dimension - 1;
  struct sve_axis_lines *axis = &lines->axes[j];
  axis->n_sheets = mesh->grid.counts[across];
  axis->first_step = SVE_TAKE(pool, axis->n_sheets + 2, int64_t);
  axis->first_line = SVE_TAKE(pool, axis->n_sheets + 1, int64_t);
  axis->steps = SVE_TAKE(pool, mesh->n_cells, sve_line_step);
  SVE_TRY(sve_pool_check(context, pool));
#pragma omp parallel for if (mesh->n_cells > SVE_PARALLEL_GRAIN)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    int64_t place[3];
    sve_grid_place(mesh, cell, place);
    sheet_of[cell] = (uint32_t)place[across];
    line_of[cell] = (uint32_t)(sve_mesh_neighbour(mesh, cell, 2 * j) + 1); /* For now 1 + the cell before. */
  }
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    ++axis->first_step[sheet_of[cell] + 2];
    line_of[cell] =
        line_of[cell] ? line_of[line_of[cell] - 1] : (uint32_t)axis->first_line[sheet_of[cell] + 1]++;
  }
  for (int64_t index = 0; index < axis->n_sheets; ++index) {
    const int64_t rows = (mesh->dimension + 1) * (axis->first_step[index + 2] + axis->first_line[index + 1]);
    lines->work_rows = rows > lines->work_rows ? rows : lines->work_rows;
    axis->first_step[index + 2] += axis->first_step[index + 1];
    axis->first_line[index + 1] += axis->first_line[index];
  }
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    axis->steps[axis->first_step[sheet_of[cell] + 1]++] =
        (sve_line_step){.cell = (uint32_t)cell, .line = line_of[cell]};
  axis->ends = SVE_TAKE(pool, axis->first_line[axis->n_sheets], sve_line_ends);
  return sve_pool_check(context, pool);
}

static void round_sheet(sve_grid_lines *lines, int j, int64_t index, double unit, double *work)
{
  const sve_mesh *mesh = lines->problem->mesh;
  const double per_area = mesh->dimension == 3 ? 1 / (unit * unit) : 1 / unit;
  const sheet s = factor_sheet(lines, j, index, work);
  sve_line_ends *ends = lines->axes[j].ends + lines->axes[j].first_line[index];
  for (int64_t k = s.n_steps - 1; k >= 0; --k) {
    sve_line_step *step = &s.steps[k];
    ends[step->line].first_cell = s.exact[k].pivots[0] == 0 ? (uint32_t)mesh->n_cells : step->cell;
    const double volume = mesh->volumes[step->cell];
    step->length = (float)(s.exact[k].length / unit);
    step->area = (float)(volume / s.exact[k].length * per_area);
    for (int own_row = 0; own_row < 2; ++own_row)
      step->pivots[own_row] = (float)(s.exact[k].pivots[own_row] * unit);
    if (j == 0)
      lines->reactions[step->cell] =
          (float)(volume * per_area * unit / sve_length_squared(lines->problem, step->cell));
  }
  for (int64_t k = 0; k < 2 * s.n_lines; ++k)
    ends[k / 2].last_pivots[k % 2] = (float)(s.last_pivots[k / 2][k % 2] * unit);
}

sve_status sve_grid_lines_create(sve_context *context, sve_pool *pool, sve_pool *scratch,
                                 const sve_stress_problem *problem, double unit, sve_grid_lines *lines)
{
  const sve_mesh *mesh = problem->mesh;
  uint32_t *by_cell = SVE_TAKE(scratch, 2 * mesh->n_cells, uint32_t);
  *lines = (sve_grid_lines){.problem = problem,
                            .reactions = SVE_TAKE(pool, mesh->n_cells, float),
                            .closed = SVE_TAKE(pool, mesh->n_cells, uint8_t)};
  SVE_TRY(sve_pool_check(context, scratch));
  for (int j = 0; j < mesh->dimension; ++j)
    SVE_TRY(plan_axis(context, pool, lines, j, by_cell, by_cell + mesh->n_cells));
  for (int64_t face = 0; face < mesh->n_boundary_faces; ++face)
    if (problem->essential[face])
      lines->closed[mesh->face_cells[2 * face]] |=
          1 << sve_rt0_local_face(mesh, mesh->face_cells[2 * face], face);
  double *work = SVE_TAKE(scratch, sve_grid_lines_work(lines, 0), double);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int j = 0; j < mesh->dimension; ++j) {
#pragma omp parallel for if (mesh->n_cells > SVE_PARALLEL_GRAIN)
    for (int64_t index = 0; index < lines->axes[j].n_sheets; ++index)
      round_sheet(lines, j, index, unit, work + omp_get_thread_num() * lines->work_rows);
  }
  return SVE_OK;
}
