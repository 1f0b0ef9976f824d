/* The local fit for points that barely resolve the flow: the mean of a Gaussian process. The field is the
 * curl or the gradient of a potential with Matern's covariance of order 9/2, plus 1 / coupling times a field
 * with no law, plus white noise of the variance `smoothing`. */
#include "prepare/points/patch.h"

/* The patch's radius in correlation lengths, so that the process varies on the scale of the points' spacing.
 * Smoother fields go to the polynomials. */
static const double REACH = 5;
static const double MEAN_VARIANCE = 10; /* Leaves the patch's mean as good as free. */

/* The covariance at a distance r is isotropic I + dyadic r r^T, but `third` for a component out of the plane.
 */
typedef struct {
  double isotropic, dyadic, third;
} covariance;

static inline covariance covariance_at(const sve_patch_problem *problem, const sve_patch *patch, vec3 step)
{
  const double s = vec3_dot(step, step), r = sqrt(s), decay = exp(-r) / 15,
               across = problem->cloud->dimension - 1;
  const double p = (15 + 15 * r + (6 + r) * s) * decay, q = (3 + 3 * r + s) * decay; /* q = -p' / r */
  const double whole = (1 + patch->free_part) * p + MEAN_VARIANCE;
  if (problem->law == SVE_NO_DIVERGENCE)
    return (covariance){whole - s * q / across, q / across, whole};
  return (covariance){whole, problem->law == SVE_NO_CURL ? -q : 0, whole};
}

static inline double diagonal_of(const sve_patch_problem *problem, covariance k, int component)
{
  return component < problem->cloud->dimension ? k.isotropic : k.third;
}

static vec3 place_in(const sve_patch *patch, vec3 x)
{
  return vec3_scale(REACH / patch->radius, vec3_sub(x, patch->centre));
}

vec3 sve_kriging_value(const sve_patch_problem *problem, const sve_patch *patch, vec3 x)
{
  const int width = problem->width;
  vec3 value = patch->mean;
  x = place_in(patch, x);
  for (int i = 0; i < patch->count; ++i) {
    const double *weights = &patch->coefficients[(ptrdiff_t)i * width];
    const vec3 step = vec3_sub(x, patch->places[i]);
    const covariance k = covariance_at(problem, patch, step);
    const double along = k.dyadic * sve_dot(width, step.at, weights);
    for (int c = 0; c < width; ++c)
      value.at[c] += diagonal_of(problem, k, c) * weights[c] + along * step.at[c];
  }
  return value;
}

static void assemble(const sve_patch_problem *problem, double noise, const sve_patch *patch,
                     sve_patch_matrix system)
{
  const int width = problem->width;
  for (int i = 0; i < patch->count; ++i)
    for (int j = 0; j <= i; ++j) {
      const vec3 step = vec3_sub(patch->places[i], patch->places[j]);
      const covariance k = covariance_at(problem, patch, step);
      for (int a = 0; a < width; ++a) {
        double *row = &system[i * width + a][(ptrdiff_t)j * width];
        for (int b = 0; b < width; ++b)
          row[b] = k.dyadic * step.at[a] * step.at[b];
        row[a] += diagonal_of(problem, k, a) + (i == j ? noise : 0);
      }
    }
}

double sve_kriging_fit(const sve_patch_problem *problem, sve_fit_choice choice, int n_tested,
                       const sve_neighbour *tested, sve_patch *patch)
{
  const sve_cloud *cloud = problem->cloud;
  const int width = problem->width;
  sve_neighbour nearest[SVE_KRIGING_NEIGHBOURS];
  patch->count = sve_tree_nearest(cloud->n, cloud->points, patch->centre, (int)choice.neighbours, nearest);
  patch->radius = fmax(sqrt(nearest[0].squared), 1e-150);
  patch->free_part = 1 / choice.coupling;
  patch->mean = (vec3){{0}};
  const int n = patch->count * width;
  for (int i = 0; i < patch->count; ++i)
    patch->places[i] = place_in(patch, cloud->points[nearest[i].place].x);
  for (int k = 0; k < n; ++k) {
    patch->coefficients[k] = problem->values[nearest[k / width].place * width + k % width];
    patch->mean.at[k % width] += patch->coefficients[k] / patch->count;
  }
  for (int k = 0; k < n; ++k)
    patch->coefficients[k] -= patch->mean.at[k % width];
  sve_patch_matrix system;
  assemble(problem, choice.smoothing, patch, system);
  sve_patch_solve(n, system, patch->coefficients);

  /* The error in a value that is left out is its coefficient over its entry on the inverse's diagonal. */
  double sum = 0;
  for (int t = 0; t < n_tested; ++t) {
    const int64_t place = tested[t].place;
    int i = 0;
    while (i < patch->count && nearest[i].place != place)
      ++i;
    for (int c = 0; c < width; ++c) {
      double unit[SVE_MOST_UNKNOWNS + 3] = {0};
      unit[i * width + c] = 1;
      const double error =
          i < patch->count
              ? patch->coefficients[i * width + c] / sve_patch_form(n, system, i * width + c, unit)
              : problem->values[place * width + c] -
                    sve_kriging_value(problem, patch, cloud->points[place].x).at[c];
      sum += error * error;
    }
  }
  return sum;
}
