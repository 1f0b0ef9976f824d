/* The matrix and the preconditioner of multigrid.h, for one width. */
#ifndef SVE_TAYLOR_HOOD_LANES_H
#define SVE_TAYLOR_HOOD_LANES_H

#define SVE_LONG_ROWS
#include "estimators/taylor_hood/multigrid.h"
#include "linalg/single/iteration.h"

/* From x to y. */
typedef struct {
  const sve_th_multigrid *system;
  const lanes *w, *p;
  lanes *w_out, *p_out;
  lanes *upper;       /* B^T p + U w: the part of the product that the preconditioner finds on its way. */
  const lanes *guess; /* Of M^-1 p; NULL for zero. */
  lanes *better;
  float step;
} mapping;

static mapping map_block(const sve_single_block *block, const lanes *x, lanes *y)
{
  const int64_t split = block->system->n_w * block->system->dimension;
  return (mapping){(const sve_th_multigrid *)block->system,
                   x,
                   x + split,
                   y,
                   y + split,
                   .upper = (lanes *)block->work + sve_th_work_rows(block->system) - split};
}

SVE_SPECIALISED void multiply_velocity(const int d, mapping job, sve_range rows)
{
  const sve_level *stiffness = job.system->single.laplacian.levels;
  for (int64_t row = rows.begin; row < rows.end; ++row) {
    lanes sum[3];
    const float diagonal = 1 / stiffness->inverse_pivots[row];
    SVE_EACH (i, d)
      sum[i] = job.upper[row * d + i] + diagonal * job.w[row * d + i];
    add_row(d, &stiffness->earlier, row, false, job.w, sum);
    SVE_EACH (i, d)
      job.w_out[row * d + i] = sum[i];
  }
}

SVE_CLONED void multiply_velocities(const void *data, sve_range rows, lanes *sums)
{
  (void)sums;
  const mapping job = *(const mapping *)data;
  SVE_IN_DIMENSION(job.system->single.dimension, multiply_velocity, job, rows);
}

SVE_CLONED void multiply_pressures(const void *data, sve_range rows, lanes *sums)
{
  (void)sums;
  const mapping job = *(const mapping *)data;
  for (int64_t row = rows.begin; row < rows.end; ++row) {
    lanes sum = zero;
    add_row(1, &job.system->divergence, row, false, job.w, &sum);
    job.p_out[row] = sum;
  }
}

static void multiply(const sve_single_block *block, const lanes *x, lanes *y)
{
  const mapping job = map_block(block, x, y);
  for_chunks(multiply_velocities, &job, block->system->n_w, 0, NULL);
  for_chunks(multiply_pressures, &job, block->system->n_p, 0, NULL);
}

SVE_CLONED void relax_mass(const void *data, sve_range rows, lanes *sums)
{
  (void)sums;
  const mapping job = *(const mapping *)data;
  for (int64_t row = rows.begin; row < rows.end; ++row) {
    lanes residual = job.p[row];
    if (job.guess)
      add_row(1, &job.system->mass, row, true, job.guess, &residual);
    job.better[row] =
        (job.guess ? job.guess[row] : zero) + job.step * job.system->single.per_volume[row] * residual;
  }
}

/* Turns D^-1 p into -S^-1 p. */
SVE_CLONED void finish_pressure(const void *data, sve_range rows, lanes *energy)
{
  const mapping job = *(const mapping *)data;
  lanes total = zero;
  for (int64_t row = rows.begin; row < rows.end; ++row) {
    total += job.guess[row] * job.p[row];
    job.p_out[row] = -job.system->single.pressure_scale * (job.p_out[row] + job.guess[row]);
  }
  *energy = total;
}

/* A row of B^T sums to zero. So only the steps of p enter: in a long vessel p itself would take all digits.
 */
SVE_CLONED void subtract_gradients(const void *data, sve_range rows, lanes *sums)
{
  (void)sums;
  const mapping job = *(const mapping *)data;
  const sve_rows gradient = job.system->gradient;
  for (int64_t row = rows.begin; row < rows.end; ++row) {
    const sve_entry *first = gradient.entries + gradient.start[row],
                    *end = gradient.entries + gradient.start[row + 1];
    lanes sum = zero;
    for (const sve_entry *entry = first + 1; entry < end; ++entry)
      sum += entry->value * (job.p_out[entry->column] - job.p_out[first->column]);
    job.upper[row] = sum;
    job.w_out[row] = job.w[row] - sum;
  }
}

/* Also gives the residual's square in the norm of the two diagonal blocks. */
static void precondition(const sve_single_block *block, const lanes *residual, lanes *z, lanes *energy)
{
  const sve_single_system *system = block->system;
  mapping job = map_block(block, residual, z);
  *energy = zero;
  run_cycle(&system->darcy, 1, job.p, job.p_out, block->work, energy, NULL);
  for (int k = 0; k < SVE_TH_MASS_STEPS; ++k, job.guess = job.better) {
    job.better = (lanes *)block->work + k % SVE_TH_MASS_VECTORS * system->n_p;
    job.step = job.system->mass_steps[k];
    for_chunks(relax_mass, &job, system->n_p, 0, NULL);
  }
  for_chunks(finish_pressure, &job, system->n_p, 1, energy);
  for_chunks(subtract_gradients, &job, system->n_w * system->dimension, 0, NULL);
  run_cycle(&system->laplacian, system->dimension, job.w_out, job.w_out, block->work, energy, job.upper);
}

#endif
