/* Checks of a series' times and of its seam. */
#include "derived/checks/checker.h"

#include <math.h>

bool sve_times_only_count(int64_t n_frames, const double *times)
{
  if (!times)
    return false;
  for (int64_t k = 1; k < n_frames; ++k)
    if (times[k] != round(times[0]) + (double)k || times[k] != times[k - 1] + 1)
      return false;
  return n_frames > 1;
}

static double distance(const sve_checker *checker, const double *a, const double *b)
{
  double sum = 0;
  const int d = checker->mesh->dimension;
  for (int64_t k = 0; k < checker->n_samples * d; ++k)
    if (isfinite(a[k] - b[k]) && sve_owns(checker->mesh, checker->location, k / d))
      sum += (a[k] - b[k]) * (a[k] - b[k]);
  sve_sum_ranks(checker->mesh, 1, &sum);
  return sqrt(sum);
}

/* The step across the seam is next to nothing beside the steps before and after it. */
bool sve_checker_repeats_frame(const sve_checker *checker, const sve_window *window,
                               const double *const *velocity)
{
  if (!checker || !window || window->count > SVE_WINDOW_CAPACITY || !sve_all_given(window->count, velocity))
    return false;
  for (int first = 1; first < window->count; ++first) {
    if (window->frame[first] >= window->frame[first - 1])
      continue;
    /* A flow at rest before the seam has a step on one side only, so a wide window must see both. */
    if (window->count > 3 && (first < 2 || first + 1 == window->count))
      return false;
    double beside = INFINITY;
    if (first >= 2)
      beside = distance(checker, velocity[first - 2], velocity[first - 1]);
    if (first + 1 < window->count)
      beside = fmin(beside, distance(checker, velocity[first], velocity[first + 1]));
    return isfinite(beside) && distance(checker, velocity[first - 1], velocity[first]) < 0.02 * beside;
  }
  return false;
}
