/* The matrix and the preconditioner of system.h. */
#ifndef SVE_LINALG_SINGLE_OPERATORS_H
#define SVE_LINALG_SINGLE_OPERATORS_H

#include "linalg/single/cycle.h"

/* From x to y. */
typedef struct {
  const sve_single_system *system;
  int d;
  const lanes *w, *p;
  lanes *w_out, *p_out;
} mapping;

static mapping map_block(const sve_single_system *system, const lanes *x, lanes *y)
{
  const int d = system->dimension;
  return (mapping){system, d, x, x + system->n_w * d, y, y + system->n_w * d};
}

/* Thomas' algorithm on all lines of a sheet, as in grid_lines.c but with no load. In the row i = j it solves
 * for sigma plus the pressure before the face, so that only the steps of p enter: in a long vessel p itself
 * would take all digits. A line carries that pressure after its d rows. The first axis starts the sums. */
SVE_SPECIALISED void solve_sheet(const int d, const int j, mapping job, int64_t sheet, lanes *carried)
{
  const sve_grid_lines *lines = &job.system->lines;
  const struct sve_axis_lines *axis = &lines->axes[j];
  const sve_line_step *steps = axis->steps + axis->first_step[sheet];
  const sve_line_ends *ends = axis->ends + axis->first_line[sheet];
  const int64_t n_steps = axis->first_step[sheet + 1] - axis->first_step[sheet],
                n_lines = axis->first_line[sheet + 1] - axis->first_line[sheet], size = d + 1;
  lanes *kept = carried + n_lines * size;
  for (int64_t line = 0; line < n_lines; ++line)
    SVE_EACH (i, d + 1)
      carried[line * size + i] = i == d ? job.p[ends[line].first_cell] : zero;
  for (int64_t s = 0; s < n_steps; ++s) {
    const sve_line_step step = steps[s];
    const int64_t cell = step.cell;
    lanes *next = carried + step.line * size;
    const lanes rise = kept[s * size + d] = job.p[cell] - next[d];
    next[d] = job.p[cell];
    SVE_EACH (i, d) {
      const float coupling = (float)sve_line_coupling(d, i == j) * step.length;
      const lanes w = job.w[cell * d + i];
      const lanes low = kept[s * size + i] =
          (next[i] + (i == j ? w - (0.5F * step.length - coupling) * rise : w)) * step.pivots[i == j];
      next[i] = (i == j ? -w - coupling * rise : -w) - coupling * low;
    }
  }
  for (int64_t line = 0; line < n_lines; ++line) {
    lanes *last = carried + line * size;
    SVE_EACH (i, d)
      last[i] = i == j && ends[line].last_pivots[1] == 0 ? last[d] : ends[line].last_pivots[i == j] * last[i];
  }
  for (int64_t s = n_steps - 1; s >= 0; --s) {
    const sve_line_step step = steps[s];
    const int64_t cell = step.cell;
    const float reaction = j == 0 ? lines->reactions[cell] : 0;
    lanes *last = carried + step.line * size;
    SVE_EACH (i, d) {
      const lanes high = last[i];
      last[i] =
          kept[s * size + i] - (float)sve_line_coupling(d, i == j) * step.length * step.pivots[i == j] * high;
      const lanes low = i == j ? last[i] + kept[s * size + d] : last[i];
      job.w_out[cell * d + i] =
          (j == 0 ? reaction * job.w[cell * d + i] : job.w_out[cell * d + i]) - step.area * (high - low);
      if (i == j)
        job.p_out[cell] = (j == 0 ? zero : job.p_out[cell]) - 0.5F * step.area * step.length * (high + low);
    }
  }
}

SVE_CLONED void solve_lines(const mapping *job, int j, int64_t sheet, lanes *work)
{
  j == 0   ? SVE_IN_DIMENSION(job->d, solve_sheet, 0, *job, sheet, work)
  : j == 1 ? SVE_IN_DIMENSION(job->d, solve_sheet, 1, *job, sheet, work)
           : solve_sheet(3, 2, *job, sheet, work);
}

SVE_SPECIALISED void add_differences(const int d, const sve_rows *matrix, int64_t row, const lanes *x,
                                     lanes *sum)
{
  for (uint32_t k = matrix->start[row]; k < matrix->start[row + 1]; ++k)
    SVE_EACH (i, d)
      sum[i] += matrix->entries[k].value * (x[(int64_t)matrix->entries[k].column * d + i] - x[row * d + i]);
}

/* The rows of a range of cells, and of the faces that are numbered alongside them. */
SVE_SPECIALISED void multiply_simplices(const int d, mapping job, sve_range cells)
{
  const sve_single_system *system = job.system;
  const sve_level *stiffness = system->laplacian.levels;
  const int64_t n_cells = system->n_p, end = cells.end * system->n_w / n_cells;
  for (int64_t cell = cells.begin, row = cells.begin * system->n_w / n_cells; cell < cells.end; ++cell) {
    const sve_single_cell *shape = &system->cells[cell];
    lanes sum[3];
    SVE_EACH (i, d) {
      sum[i] = zero;
      SVE_EACH (a, d + 1)
        sum[i] -= shape->areas[a][i] * job.w[(int64_t)shape->faces[a] * d + i];
    }
    job.p_out[cell] = d == 2 ? sum[0] + sum[1] : sum[0] + sum[1] + sum[2];
    for (; row < end && (system->faces[row].cells[0] <= cell || cell + 1 == cells.end); ++row) {
      const sve_single_face *face = &system->faces[row];
      const lanes jump = job.p[face->cells[1]] - job.p[face->cells[0]];
      SVE_EACH (i, d)
        sum[i] = face->row_sum * job.w[row * d + i];
      add_differences(d, &stiffness->earlier, row, job.w, sum);
      add_differences(d, &stiffness->later, row, job.w, sum);
      SVE_EACH (i, d)
        job.w_out[row * d + i] = sum[i] + face->area[i] * jump;
    }
  }
}

SVE_CLONED void multiply_chunk(const void *job, sve_range cells, lanes *sums)
{
  (void)sums;
  SVE_IN_DIMENSION(((const mapping *)job)->d, multiply_simplices, *(const mapping *)job, cells);
}

static void multiply(const sve_single_block *block, const lanes *x, lanes *y)
{
  const sve_single_system *system = block->system;
  const mapping job = map_block(system, x, y);
  if (system->cells) {
    for_chunks(multiply_chunk, &job, system->n_p, 0, NULL);
    return;
  }
#pragma omp parallel if (is_large(block->n))
  for (int first = 0; first < job.d; first += job.d - 1) { /* All axes but the last share their sheets. */
    lanes *work = (lanes *)block->work + omp_get_thread_num() * system->lines.work_rows;
#pragma omp for schedule(guided)
    for (int64_t sheet = 0; sheet < system->lines.axes[first].n_sheets; ++sheet)
      for (int j = first; j < (first == 0 ? job.d - 1 : job.d); ++j)
        solve_lines(&job, j, sheet, work);
  }
}

/* Turns D^-1 p into -S^-1 p. */
SVE_CLONED void finish_pressure(const void *data, sve_range cells, lanes *energy)
{
  const mapping job = *(const mapping *)data;
  const float scale = -job.system->pressure_scale;
  lanes total = zero;
  for (int64_t cell = cells.begin; cell < cells.end; ++cell) {
    const lanes local = job.system->per_volume[cell] * job.p[cell];
    total += local * job.p[cell];
    job.p_out[cell] = scale * (job.p_out[cell] + local);
  }
  *energy = total;
}

SVE_SPECIALISED void subtract_gradients(const int d, mapping job, sve_range rows)
{
  const lanes *p = job.p_out;
  for (int64_t row = rows.begin; row < rows.end && job.system->faces; ++row) {
    const sve_single_face *face = &job.system->faces[row];
    const lanes jump = p[face->cells[1]] - p[face->cells[0]];
    SVE_EACH (i, d)
      job.w_out[row * d + i] = job.w[row * d + i] - face->area[i] * jump;
  }
  for (int64_t row = rows.begin; row < rows.end && job.system->sides; ++row)
    SVE_EACH (i, d) {
      const sve_entry *sides = &job.system->sides[(row * d + i) * 2];
      job.w_out[row * d + i] = job.w[row * d + i] - sides[0].value * (p[sides[0].column] - p[row]) -
                               sides[1].value * (p[sides[1].column] - p[row]);
    }
}

SVE_CLONED void subtract_chunk(const void *job, sve_range rows, lanes *sums)
{
  (void)sums;
  SVE_IN_DIMENSION(((const mapping *)job)->d, subtract_gradients, *(const mapping *)job, rows);
}

/* Also gives the residual's square in the norm of the two diagonal blocks, which is about that of the error
 * of the stress. */
static void precondition(const sve_single_block *block, const lanes *residual, lanes *z, lanes *energy)
{
  const sve_single_system *system = block->system;
  const mapping job = map_block(system, residual, z);
  *energy = z[block->n] = zero;
  run_cycle(&system->darcy, 1, job.p, job.p_out, block->work, energy, NULL);
  for_chunks(finish_pressure, &job, system->n_p, 1, energy);
  for_chunks(subtract_chunk, &job, system->n_w, 0, NULL);
  run_cycle(&system->laplacian, job.d, job.w_out, job.w_out, block->work, energy, NULL);
}

#endif
