/* The normalised median test. */
#include "base/dense.h"
#include "base/pool.h"
#include "prepare/lattice/lattice.h"

static double median(int n, double *values)
{
  sve_sort_ascending(n, values);
  return (values[(n - 1) / 2] + values[n / 2]) / 2;
}

/* The crest of a jet or a vortex is far from the median too, but its row or column leads to it. Each rule
 * gives the vector from those at these steps: lines and cubics from both sides, and from one at an edge. */
static const struct {
  bool at_edge;
  int steps[4];
  double weights[4];
} rules[] = {{false, {-1, 1}, {0.5, 0.5}},
             {false, {-1, 1, -2, 2}, {2.0 / 3, 2.0 / 3, -1.0 / 6, -1.0 / 6}},
             {true, {1, 2}, {2, -1}},
             {true, {1, 2, 3}, {3, -3, 1}}};
/* A vector stays if a rule leaves less than this part of its distance from the median. Of two outliers side
 * by side, the cubic leaves a third. */
static const double most_unexplained = 0.3;

/* NULL if there is no valid vector so many steps along the axis. */
static const double *vector_at(const sve_lattice *lattice, const double *velocity, int64_t sample, int axis,
                               int steps)
{
  const int64_t stride = (axis > 0 ? lattice->size[0] : 1) * (axis > 1 ? lattice->size[1] : 1);
  const int64_t place = sample / stride % lattice->size[axis] + steps, other = sample + steps * stride;
  return place >= 0 && place < lattice->size[axis] && sve_lattice_is_valid(lattice, velocity, other)
             ? &velocity[3 * other]
             : NULL;
}

static bool is_explained(const sve_lattice *lattice, const double *velocity, int64_t sample, double distance)
{
  for (int way = 0; way < 6; ++way)
    for (size_t r = 0; r < sizeof rules / sizeof *rules; ++r) {
      const int axis = way / 2, sign = way % 2 ? -1 : 1;
      if (rules[r].at_edge && vector_at(lattice, velocity, sample, axis, -sign))
        continue;
      double guess[3] = {0};
      for (int k = 0; k < 4 && rules[r].steps[k] != 0; ++k) {
        const double *u = vector_at(lattice, velocity, sample, axis, sign * rules[r].steps[k]);
        for (int c = 0; c < 3; ++c)
          guess[c] += u ? rules[r].weights[k] * u[c] : NAN;
      }
      if (sve_distance(3, guess, &velocity[3 * sample]) < most_unexplained * distance)
        return true;
    }
  return false;
}

static bool is_outlier(const sve_lattice *lattice, const double *velocity, int64_t sample, double threshold,
                       double noise)
{
  int64_t neighbours[SVE_LATTICE_BLOCK];
  const int n = sve_lattice_valid_block(lattice, velocity, sample, 1, neighbours);
  if (n < 3)
    return false;
  int block = 1;
  for (int a = 0; a < 3; ++a)
    block *= lattice->size[a] > 1 ? 3 : 1;
  /* From one side only, a plain gradient puts the sample a step from the median and most neighbours on it.
   * There the largest distance takes the place of the median one. */
  const bool one_sided = 4 * n < 3 * (block - 1);
  double sum = 0, squares = 0, values[SVE_LATTICE_BLOCK];
  for (int c = 0; c < 3; ++c) {
    for (int s = 0; s < n; ++s)
      values[s] = velocity[3 * neighbours[s] + c];
    const double centre = median(n, values);
    for (int s = 0; s < n; ++s)
      values[s] = fabs(values[s] - centre);
    const double scatter = median(n, values);
    sum += pow((velocity[3 * sample + c] - centre) / ((one_sided ? values[n - 1] : scatter) + noise), 2);
    squares += pow(velocity[3 * sample + c] - centre, 2);
  }
  return sqrt(sum) > threshold && !is_explained(lattice, velocity, sample, sqrt(squares));
}

sve_status sve_lattice_reject_outliers(sve_context *context, const sve_lattice *lattice, double threshold,
                                       double noise, double *velocity)
{
  SVE_REQUIRE(lattice && velocity);
  int64_t count;
  SVE_TRY(sve_lattice_count(context, lattice, &count));
  if (!(threshold > 0 && noise >= 0 && isfinite(threshold + noise)))
    return sve_fail(context, SVE_ERR_INPUT,
                    "The median test has threshold %g and noise %g. Give a threshold above 0 (2 is usual) "
                    "and a noise of 0 or more.",
                    threshold, noise);
  sve_pool pool = {0};
  double *work = SVE_TAKE(&pool, count, double);
  const sve_status status = sve_pool_check(context, &pool);
  if (status == SVE_OK) {
    if (noise == 0)
      noise = sve_lattice_usual_noise(lattice, count, velocity, work);
    for (int64_t i = 0; i < count; ++i)
      work[i] =
          sve_lattice_is_valid(lattice, velocity, i) && is_outlier(lattice, velocity, i, threshold, noise);
    for (int64_t i = 0; i < count; ++i)
      if (work[i] != 0)
        velocity[3 * i] = velocity[3 * i + 1] = velocity[3 * i + 2] = NAN;
  }
  sve_pool_release(&pool);
  return status;
}
