/* Phase contrast wraps a component from +VENC to -VENC. So aliased data has neighbours that differ by more
 * than the component's greatest magnitude, which no resolved flow, wall or dropout has. */
#include "derived/checks/checker.h"

#include "base/kernel.h"
#include "derived/samples.h"

#include <math.h>

static const double JUMP_OVER_PEAK = 1.3, JUMP_OVER_NOISE = 10;
enum { FEWEST_JUMPS = 3 };

static inline double component(const double *velocity, int d, int64_t sample, const double direction[3])
{
  const double *u = &velocity[sample * d];
  return u[0] * direction[0] + u[1] * direction[1] + (d == 3 ? u[2] * direction[2] : 0);
}

static void find_extremes_along(const sve_checker *checker, const double *velocity, const double direction[3],
                                double extremes[2])
{
  const int d = checker->mesh->dimension;
  double low = 0, high = 0;
#pragma omp parallel for reduction(min                                                                       \
                                   : low)                                                                    \
    reduction(max                                                                                            \
              : high) if (checker->n_samples > 2LL * SVE_PARALLEL_CELLS)
  for (int64_t s = 0; s < checker->n_samples; ++s) {
    const double value = component(velocity, d, s, direction);
    low = value < low ? value : low;
    high = value > high ? value : high;
  }
  extremes[0] = high;
  extremes[1] = -low;
  sve_max_ranks(checker->mesh, 2, extremes);
}

static void count_jumps(const sve_checker *checker, const double *velocity, const double direction[3],
                        const double extremes[2], sve_velocity_report *report)
{
  const int d = checker->mesh->dimension;
  const double peak = fmax(extremes[0], extremes[1]);
  const double jump = fmax(JUMP_OVER_PEAK * peak, JUMP_OVER_NOISE * report->noise);
  if (extremes[0] + extremes[1] <= jump ||
      peak < 0.25 * report->peak_speed) /* A component that wraps is a strong one. */
    return;
  double jumps = 0;
  for (int64_t s = 0; s < checker->n_samples; ++s) {
    const double value = component(velocity, d, s, direction);
    if (!(fabs(value) > jump / 2) || !sve_owns(checker->mesh, checker->location, s))
      continue;
    int64_t neighbours[SVE_MAX_NEIGHBOURS];
    const int n = sve_sample_neighbours(checker->mesh, checker->location, s, neighbours);
    for (int k = 0; k < n; ++k) { /* Each pair counts at its larger end. */
      const double other = component(velocity, d, neighbours[k], direction);
      jumps += fabs(value - other) > jump && (value > 0 ? value >= -other : -value > other);
    }
  }
  sve_sum_ranks(checker->mesh, 1, &jumps);
  if ((int64_t)jumps > report->jumps) {
    report->jumps = (int64_t)jumps;
    report->jump_limit = peak;
  }
}

/* In an oblique image the components that wrapped may be the image's or the world's. */
void sve_check_aliasing(const sve_checker *checker, const double *velocity, const double *extremes,
                        sve_velocity_report *report)
{
  const int d = checker->mesh->dimension;
  for (int j = 0; j < d; ++j)
    count_jumps(checker, velocity, (const double[3]){j == 0, j == 1, j == 2}, &extremes[2 * j], report);
  for (int w = 0; w < 3; ++w) {
    double direction[3] = {0}, largest = 0, length = 0;
    for (int j = 0; j < d; ++j) {
      direction[j] = checker->axes[j][w];
      largest = fmax(largest, fabs(direction[j]));
      length += direction[j] * direction[j];
    }
    if (largest < 0.999 && length > 0.999) {
      double along[2];
      find_extremes_along(checker, velocity, direction, along);
      count_jumps(checker, velocity, direction, along, report);
    }
  }
  report->aliased = report->jumps >= FEWEST_JUMPS;
}
