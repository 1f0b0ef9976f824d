/* The cycle of hierarchy.h, for 1 to 3 components. */
#ifndef SVE_LINALG_SINGLE_CYCLE_H
#define SVE_LINALG_SINGLE_CYCLE_H

#include "linalg/single/lanes.h"

typedef enum { SWEEP_FORWARD, RESTRICT, SWEEP_BACKWARD } cycle_step;

typedef struct {
  const sve_level *level;
  int d;
  const lanes *b;
  lanes *x, *coarse, *upper;
} cycle_job;

/* The processor does not foresee a sweep that reads long rows forwards, one before the other. */
SVE_SPECIALISED void prefetch_before(const sve_rows *matrix, int64_t row)
{
#ifdef SVE_LONG_ROWS
  enum { LOOK_AHEAD = 384 };
  _Static_assert(sizeof(sve_entry) == sizeof(double), "The prefetch counts in doubles");
  sve_prefetch((const void *)matrix->entries, (int64_t)matrix->start[row] - LOOK_AHEAD,
               (int)(matrix->start[row + 1] - matrix->start[row]));
#else
  (void)matrix, (void)row;
#endif
}

SVE_SPECIALISED void take_step(const int d, cycle_job job, cycle_step step, sve_range rows, lanes *energy)
{
  const sve_level *level = job.level;
  lanes sum[3], total = zero;
  if (step == SWEEP_FORWARD) {
    for (int64_t row = rows.begin; row < rows.end; ++row) {
      SVE_EACH (i, d)
        sum[i] = job.b[row * d + i];
      add_row(d, &level->earlier, row, true, job.x, sum);
      const float inverse = level->inverse_pivots[row];
      lanes square = zero;
      SVE_EACH (i, d)
        square += sum[i] * (job.x[row * d + i] = inverse * sum[i]);
      total += square;
    }
    *energy = total;
  } else if (step == RESTRICT)
    for (int64_t row = rows.begin; row < rows.end; ++row) {
      SVE_EACH (i, d)
        sum[i] = zero;
      add_row(d, &level->down, row, false, job.x, sum);
      SVE_EACH (i, d)
        job.coarse[row * d + i] = sum[i];
    }
  else
    for (int64_t row = rows.end - 1; row >= rows.begin; --row) {
      SVE_EACH (i, d)
        sum[i] = zero;
      prefetch_before(&level->later, row);
      prefetch_before(&level->up, row);
      add_row(d, &level->later, row, true, job.x, sum);
      if (job.upper)
        SVE_EACH (i, d)
          job.upper[row * d + i] -= sum[i];
      add_row(d, &level->up, row, false, job.coarse, sum);
      const float inverse = level->inverse_pivots[row];
      SVE_EACH (i, d)
        job.x[row * d + i] += inverse * sum[i];
    }
}

SVE_CLONED void step_rows(const cycle_job *job, cycle_step step, sve_range rows, lanes *energy)
{
  job->d == 1 ? take_step(1, *job, step, rows, energy)
              : SVE_IN_DIMENSION(job->d, take_step, *job, step, rows, energy);
}

/* For all threads of a team. */
static void sweep(const cycle_job *job, cycle_step step, lanes *energies)
{
  const sve_level *level = job->level;
  for (int turn = 0; turn < 2; ++turn) {
#pragma omp for
    for (int part = step == SWEEP_FORWARD ? turn : 1 - turn; part < level->n_parts; part += 2)
      step_rows(job, step, (sve_range){level->part_start[part], level->part_start[part + 1]},
                &energies[part]);
  }
}

/* x = cycle(b), where x may be b. Adds b . x, which the forward sweeps give, to `energy`, and the first
 * level's U x to `upper` unless that is NULL. */
static void run_cycle(const sve_hierarchy *hierarchy, int d, const lanes *b, lanes *x, lanes *work,
                      lanes *energy, lanes *upper)
{
  cycle_job jobs[SVE_MAX_LEVELS];
  lanes energies[SVE_MAX_PARTS], *mended = work, *result = x;
  const sve_level patch = {.down = hierarchy->patch}; /* Its product is that of a restriction. */
  work += hierarchy->n_patched * d;
#pragma omp parallel if (is_large(hierarchy->n_patched * d))
  step_rows(&(cycle_job){&patch, d, NULL, (lanes *)b, mended, NULL}, RESTRICT,
            sve_thread_range(hierarchy->n_patched), NULL);
  for (int64_t k = 0; k < hierarchy->n_patched; ++k)
    for (int i = 0; i < d; ++i)
      *energy += mended[k * d + i] * b[(int64_t)hierarchy->patched[k] * d + i];
  for (int depth = 0; depth < hierarchy->n_levels; ++depth) {
    const sve_level *level = &hierarchy->levels[depth];
    jobs[depth] = (cycle_job){level, d, b, x, work, depth == 0 ? upper : NULL};
#pragma omp parallel if (level->n_parts > 2 && is_large(level->n * d))
    {
      sweep(&jobs[depth], SWEEP_FORWARD, energies);
      step_rows(&jobs[depth], RESTRICT, sve_thread_range(level[1].n), NULL);
    }
    for (int part = 0; part < level->n_parts; ++part)
      *energy += energies[part];
    b = x = work;
    work += level[1].n * d;
  }
  for (int depth = hierarchy->n_levels - 1; depth >= 0; --depth) {
#pragma omp parallel if (jobs[depth].level->n_parts > 2 && is_large(jobs[depth].level->n * d))
    sweep(&jobs[depth], SWEEP_BACKWARD, energies);
  }
  for (int64_t k = 0; k < hierarchy->n_patched; ++k)
    for (int i = 0; i < d; ++i)
      result[(int64_t)hierarchy->patched[k] * d + i] += mended[k * d + i];
}

#endif
