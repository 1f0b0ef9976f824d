#include "linalg/grid_lines.h"

#include "base/kernel.h"

#include <string.h>

enum { LOOK_AHEAD = 16 };

/* A cell on its line. Pivots are inverted, zero on essential faces, and kept for the rows i != j and i = j.
 */
struct sve_line_step {
  uint32_t cell, line; /* Multigrid takes no more. */
  double length;
  double pivots[2]; /* Of the low face. */
};

/* A cell's matrix is h [diagonal, coupling; coupling, diagonal], and the two add up to 1/2. */
static inline double coupling(int d, bool own_row)
{
  return (own_row ? 2 + 1.0 / d : 2) / 12;
}

/* Along one axis, for `lanes` neighbouring sides of a block. A load and a solution go with a single lane. */
typedef struct {
  const sve_grid_lines *lines;
  int axis, width;
  const double *r, *p;
  double *r_out, *p_out;
  const sve_stress_load *load;
  double *stress;
} sweep;

/* Thomas' algorithm. `carried` holds a line's load on the next face, and on the way back sigma on the last.
 * Each row is read whole before it is written, so that the compiler may treat its lanes as one vector. */
SVE_SPECIALISED void eliminate(const int d, const int lanes, const sweep *job, struct sve_line_step step,
                               double *carried, double *kept)
{
  const int64_t cell = step.cell;
  SVE_EACH (i, d) {
    const bool own_row = i == job->axis;
    const int64_t row = cell * d + i;
    const double pivot = own_row ? step.pivots[1] : step.pivots[0],
                 off_diagonal = coupling(d, own_row) * step.length;
    const double pressure_weight = own_row ? -step.length / 2 : 0;
    double low[SVE_MAX_WIDTH], high[SVE_MAX_WIDTH];
    SVE_EACH (k, lanes) {
      double even = pressure_weight * job->p[cell * job->width + k], odd = -job->r[row * job->width + k];
      if (job->load) {
        even += step.length / 2 * job->load->stress[row * d + job->axis];
        odd += job->load->moment ? job->load->moment[row * d + job->axis] : 0;
      }
      low[k] = (carried[i * lanes + k] + (even - odd)) * pivot;
      high[k] = (even + odd) - off_diagonal * low[k];
    }
    sve_store(lanes, low, kept + i * lanes);
    sve_store(lanes, high, carried + i * lanes);
  }
}

/* The first axis starts the sums, with the term r / l^2. */
SVE_SPECIALISED void substitute(const int d, const int lanes, const bool starts, const sweep *job,
                                struct sve_line_step step, double *carried, const double *kept)
{
  const int64_t cell = step.cell;
  const double volume = job->lines->problem->mesh->volumes[cell], area = volume / step.length;
  const double reaction = starts ? volume / sve_length_squared(job->lines->problem, cell) : 0;
  double *p_out = job->p_out + cell * job->width, trace[SVE_MAX_WIDTH];
  SVE_EACH (k, lanes)
    trace[k] = (starts ? 0 : p_out[k]) - volume * job->p[cell * job->width + k];
  SVE_EACH (i, d) {
    const bool own_row = i == job->axis;
    const int64_t row = cell * d + i;
    const double factor = coupling(d, own_row) * step.length * (own_row ? step.pivots[1] : step.pivots[0]);
    const double trace_weight = own_row ? volume / 2 : 0;
    double low[SVE_MAX_WIDTH], balance[SVE_MAX_WIDTH];
    SVE_EACH (k, lanes) {
      const double high = carried[i * lanes + k];
      low[k] = kept[i * lanes + k] - factor * high;
      balance[k] = (starts ? reaction * job->r[row * job->width + k] : job->r_out[row * job->width + k]) -
                   area * (high - low[k]);
      trace[k] -= trace_weight * (high + low[k]);
      if (job->stress)
        job->stress[row * d + job->axis] = (high + low[k]) / 2;
    }
    sve_store(lanes, low, carried + i * lanes);
    sve_store(lanes, balance, job->r_out + row * job->width);
  }
  sve_store(lanes, trace, p_out);
}

SVE_SPECIALISED void solve_sheet(const int d, const int lanes, const sweep *job, int64_t sheet, double *work)
{
  const struct sve_axis_lines *axis = &job->lines->axes[job->axis];
  const struct sve_line_step *steps = axis->steps + axis->first_step[sheet];
  const int64_t n_steps = axis->first_step[sheet + 1] - axis->first_step[sheet],
                n_lines = axis->first_line[sheet + 1] - axis->first_line[sheet];
  const int size = d * lanes;
  double *carried = memset(work, 0, (size_t)n_lines * size * sizeof *work), *kept = work + n_lines * size;
  for (int64_t s = 0; s < n_steps; ++s) {
    const int64_t soon = (int64_t)steps[s + LOOK_AHEAD < n_steps ? s + LOOK_AHEAD : s].cell * job->width;
    sve_prefetch(job->r, soon * d, size);
    sve_prefetch(job->p, soon, lanes);
    eliminate(d, lanes, job, steps[s], carried + (int64_t)steps[s].line * size, kept + s * size);
  }
  for (int64_t line = 0; line < n_lines; ++line)
    SVE_EACH (w, size)
      carried[line * size + w] *= axis->last_pivots[axis->first_line[sheet] + line][w / lanes == job->axis];
  for (int64_t s = n_steps - 1; s >= 0; --s) {
    const int64_t soon = (int64_t)steps[s >= LOOK_AHEAD ? s - LOOK_AHEAD : s].cell * job->width;
    sve_prefetch(job->r_out, soon * d, size);
    sve_prefetch(job->p_out, soon, lanes);
    if (job->axis == 0)
      substitute(d, lanes, true, job, steps[s], carried + (int64_t)steps[s].line * size, kept + s * size);
    else
      substitute(d, lanes, false, job, steps[s], carried + (int64_t)steps[s].line * size, kept + s * size);
  }
}

SVE_SPECIALISED void solve_all_lanes(const int width, const sweep *job, int64_t sheet, double *work)
{
  solve_sheet(3, width,
              &(sweep){job->lines, job->axis, width, job->r, job->p, job->r_out, job->p_out, NULL, NULL},
              sheet, work);
}

/* The inner loop of a 3D solve. */
SVE_CLONED void solve_block(const sweep *job, int64_t sheet, double *work)
{
  job->width == 1   ? solve_all_lanes(1, job, sheet, work)
  : job->width == 2 ? solve_all_lanes(2, job, sheet, work)
                    : solve_all_lanes(4, job, sheet, work);
}

static void solve_lane_by_lane(sweep job, const sve_frames *frames, int64_t sheet, double *work)
{
  for (int k = 0; k < job.width; ++k, ++job.r, ++job.p, ++job.r_out, ++job.p_out) {
    const bool loaded = frames && k < frames->n_frames;
    job.load = loaded ? &frames->loads[k] : NULL;
    job.stress = loaded ? frames->solutions[k].stress : NULL;
    SVE_IN_DIMENSION(job.lines->problem->mesh->dimension, solve_sheet, 1, &job, sheet, work);
  }
}

void sve_grid_lines_apply(const sve_grid_lines *lines, int width, const sve_frames *frames, const double *x,
                          double *y, double *work)
{
  const sve_mesh *mesh = lines->problem->mesh;
  const int d = mesh->dimension;
  const int64_t split = mesh->n_cells * d * width;
#pragma omp parallel if (split > SVE_PARALLEL_GRAIN)
  for (int first = 0; first < d; first += d - 1) { /* All axes but the last share their sheets. */
    double *own_work = work + omp_get_thread_num() * lines->work_rows * width;
#pragma omp for schedule(guided)
    for (int64_t sheet = 0; sheet < lines->axes[first].n_sheets; ++sheet)
      for (int axis = first; axis < (first == 0 ? d - 1 : d); ++axis) {
        const sweep job = {lines, axis, width, x, x + split, y, y + split, NULL, NULL};
        if (d == 3 && !frames)
          solve_block(&job, sheet, own_work);
        else
          solve_lane_by_lane(job, frames, sheet, own_work);
      }
  }
}

static bool is_essential(const sve_stress_problem *problem, int64_t cell, int local_face)
{
  const sve_mesh *mesh = problem->mesh;
  const int64_t face = mesh->cell_faces[cell * mesh->faces_per_cell + local_face];
  return face < mesh->n_boundary_faces && problem->essential[face];
}

/* While a sheet is factored, `last_pivots` holds what each line has added to its next face. */
static void factor_sheet(const sve_stress_problem *problem, int j, struct sve_axis_lines *axis, int64_t sheet,
                         int64_t *line_of_cell)
{
  const sve_mesh *mesh = problem->mesh;
  int64_t n_lines = 0;
  for (int64_t s = axis->first_step[sheet]; s < axis->first_step[sheet + 1]; ++s) {
    struct sve_line_step *step = &axis->steps[s];
    const int64_t cell = step->cell, before = sve_mesh_neighbour(mesh, cell, 2 * j);
    double size[3];
    sve_grid_size(mesh, cell, size);
    line_of_cell[cell] = before < 0 ? n_lines++ : line_of_cell[before];
    step->line = (uint32_t)line_of_cell[cell];
    step->length = size[j];

    for (int own_row = 0; own_row < 2; ++own_row) {
      double *next = &axis->last_pivots[axis->first_line[sheet] + step->line][own_row];
      const double off_diagonal = size[j] * coupling(mesh->dimension, own_row),
                   diagonal = size[j] / 2 - off_diagonal;
      step->pivots[own_row] = is_essential(problem, cell, 2 * j) ? 0 : 1 / (*next + diagonal);
      *next = diagonal - off_diagonal * off_diagonal * step->pivots[own_row];
      if (sve_mesh_neighbour(mesh, cell, 2 * j + 1) < 0)
        *next = is_essential(problem, cell, 2 * j + 1) ? 0 : 1 / *next;
    }
  }
}

static sve_status plan_axis(sve_context *context, sve_pool *pool, sve_grid_lines *lines, int j,
                            int64_t *by_cell)
{
  const sve_mesh *mesh = lines->problem->mesh;
  const int across = j == mesh->dimension - 1 ? j - 1 : mesh->dimension - 1;
  struct sve_axis_lines *axis = &lines->axes[j];
  axis->n_sheets = mesh->grid.counts[across];
  axis->first_step = SVE_TAKE(pool, axis->n_sheets + 2, int64_t);
  axis->first_line = SVE_TAKE(pool, axis->n_sheets + 1, int64_t);
  axis->steps = SVE_TAKE(pool, mesh->n_cells, struct sve_line_step);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    int64_t place[3];
    sve_grid_place(mesh, cell, place);
    by_cell[cell] = place[across];
    ++axis->first_step[place[across] + 2];
    axis->first_line[place[across] + 1] += sve_mesh_neighbour(mesh, cell, 2 * j) < 0;
  }
  for (int64_t sheet = 0; sheet < axis->n_sheets; ++sheet) {
    const int64_t rows = mesh->dimension * (axis->first_step[sheet + 2] + axis->first_line[sheet + 1]);
    lines->work_rows = rows > lines->work_rows ? rows : lines->work_rows;
    axis->first_step[sheet + 2] += axis->first_step[sheet + 1];
    axis->first_line[sheet + 1] += axis->first_line[sheet];
  }
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    axis->steps[axis->first_step[by_cell[cell] + 1]++].cell = (uint32_t)cell;
  axis->last_pivots = sve_pool_take(pool, axis->first_line[axis->n_sheets], sizeof *axis->last_pivots);
  SVE_TRY(sve_pool_check(context, pool));
#pragma omp parallel for if (mesh->n_cells > SVE_PARALLEL_GRAIN)
  for (int64_t sheet = 0; sheet < axis->n_sheets; ++sheet)
    factor_sheet(lines->problem, j, axis, sheet, by_cell);
  return SVE_OK;
}

sve_status sve_grid_lines_create(sve_context *context, sve_pool *pool, sve_pool *scratch,
                                 const sve_stress_problem *problem, sve_grid_lines *lines)
{
  int64_t *by_cell = SVE_TAKE(scratch, problem->mesh->n_cells, int64_t);
  SVE_TRY(sve_pool_check(context, scratch));
  *lines = (sve_grid_lines){.problem = problem};
  for (int j = 0; j < problem->mesh->dimension; ++j)
    SVE_TRY(plan_axis(context, pool, lines, j, by_cell));
  return SVE_OK;
}
