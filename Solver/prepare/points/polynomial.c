/* The local fit for dense or noisy points: the polynomial p that minimises
 *   sum of w_i |p(x_i) - value_i|^2 + smoothing (|p|^2 + coupling |div p or curl p|^2).
 * |p|^2 sums the squared derivatives of second and higher order at the centre, as the norm of a Gaussian
 * process does. */
#include "prepare/points/patch.h"

#include <string.h>

/* The patch's radius in correlation lengths of the Gaussian process. */
static const double REACH = 1.5;
/* Keeps the system definite where the points do not span all linear functions. */
static const double LEAST_RIDGE = 1e-9;

void sve_polynomial_prepare(sve_patch_problem *problem)
{
  const int d = problem->cloud->dimension, degree = d == 3 ? 4 : 5;
  memset(problem->terms, 0, sizeof problem->terms);
  int n = 1;
  for (int t = 0; t < n; ++t) {
    const int *power = problem->terms[t].power;
    for (int a = 0; a < d && power[0] + power[1] + power[2] < degree; ++a) {
      int wanted[3] = {power[0], power[1], power[2]}, found = 0;
      ++wanted[a];
      while (found < n && memcmp(problem->terms[found].power, wanted, sizeof wanted) != 0)
        ++found;
      problem->terms[t].raised[a] = found;
      if (found < n)
        continue;
      memcpy(problem->terms[n].power, wanted, sizeof wanted);
      problem->terms[n].parent = t;
      problem->terms[n].axis = a;
      problem->terms[n++].factor = REACH / sqrt(wanted[a]);
    }
  }
  problem->n_terms = n;
}

/* Returns the weight of a point there. */
static double take_terms(const sve_patch_problem *problem, const sve_patch *patch, vec3 x, double *terms)
{
  x = vec3_scale(1 / patch->radius, vec3_sub(x, patch->centre));
  terms[0] = 1;
  for (int t = 1; t < problem->n_terms; ++t)
    terms[t] = terms[problem->terms[t].parent] * x.at[problem->terms[t].axis] * problem->terms[t].factor;
  const double rest = 1 - vec3_dot(x, x);
  return rest > 0 ? rest * rest * rest : 0;
}

vec3 sve_polynomial_value(const sve_patch_problem *problem, const sve_patch *patch, vec3 x)
{
  double terms[SVE_MOST_TERMS];
  take_terms(problem, patch, x, terms);
  vec3 value = {{0}};
  for (int c = 0; c < problem->width; ++c)
    value.at[c] = patch_dot(problem->n_terms, terms, &patch->coefficients[(ptrdiff_t)c * problem->n_terms]);
  return value;
}

/* Adds the square of a sum of derivatives: of component[k] along axis[k], with sign[k]. */
static void penalise(const sve_patch_problem *problem, double weight, int n, const int *component,
                     const int *axis, const int *sign, sve_patch_matrix system)
{
  for (int t = 0; t < problem->n_terms && problem->terms[t].raised[0]; ++t) {
    const int *power = problem->terms[t].power, *raised = problem->terms[t].raised;
    for (int k = 0; k < n * n; ++k) {
      const int i = k / n, j = k % n;
      system[component[i] * problem->n_terms + raised[axis[i]]]
            [component[j] * problem->n_terms + raised[axis[j]]] +=
          weight * sign[i] * sign[j] * sqrt((power[axis[i]] + 1) * (power[axis[j]] + 1));
    }
  }
}

static void assemble(const sve_patch_problem *problem, sve_fit_choice choice, sve_patch *patch,
                     sve_patch_matrix system)
{
  const sve_cloud *cloud = problem->cloud;
  const int n = problem->n_terms, d = cloud->dimension;
  sve_neighbour nearest[SVE_MOST_NEIGHBOURS];
  const int count = sve_tree_nearest(cloud->n, cloud->points, patch->centre, (int)choice.neighbours, nearest);
  patch->radius = fmax(1.01 * sqrt(nearest[0].squared), 1e-150); /* The farthest counts too. */
  memset(patch->coefficients, 0, sizeof patch->coefficients);
  for (int i = 0; i < n * problem->width; ++i)
    memset(system[i], 0, sizeof **system * n * problem->width);
  enum { BATCH = 64 };
  for (int first = 0; first < count; first += BATCH) {
    const int size = count - first < BATCH ? count - first : BATCH;
    double columns[SVE_MOST_TERMS + 3][BATCH], terms[SVE_MOST_TERMS];
    for (int k = 0; k < size; ++k) {
      const int64_t place = nearest[first + k].place;
      const double root = sqrt(take_terms(problem, patch, cloud->points[place].x, terms));
      for (int t = 0; t < n + problem->width; ++t)
        columns[t][k] = root * (t < n ? terms[t] : problem->values[place * problem->width + t - n]);
    }
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j <= i; ++j)
        system[i][j] += patch_dot(size, columns[i], columns[j]);
      for (int c = 0; c < problem->width; ++c)
        patch->coefficients[c * n + i] += patch_dot(size, columns[i], columns[n + c]);
    }
  }
  const double least = LEAST_RIDGE * system[0][0];
  for (int i = 0; i < n; ++i) {
    system[i][i] += i > d ? choice.smoothing + least : i > 0 ? least : 0;
    for (int c = 1; c < problem->width; ++c)
      memcpy(&system[c * n + i][(ptrdiff_t)c * n], system[i], (i + 1) * sizeof **system);
  }
  const double weight = choice.smoothing * choice.coupling;
  if (problem->law == SVE_NO_DIVERGENCE)
    penalise(problem, weight, d, (int[]){0, 1, 2}, (int[]){0, 1, 2}, (int[]){1, 1, 1}, system);
  for (int a = 0; problem->law == SVE_NO_CURL && a < (d == 3 ? 3 : 1); ++a)
    penalise(problem, weight, 2, (int[]){a, (a + 1) % 3}, (int[]){(a + 1) % 3, a}, (int[]){1, -1}, system);
}

double sve_polynomial_fit(const sve_patch_problem *problem, sve_fit_choice choice, int n_tested,
                          const sve_neighbour *tested, sve_patch *patch)
{
  const int n = problem->n_terms * problem->width;
  sve_patch_matrix system;
  assemble(problem, choice, patch, system);
  double *x = patch->coefficients, sum = 0;
  sve_patch_solve(n, system, x);
  /* Leaving a value out divides its residual by one less its leverage. */
  for (int k = 0; k < n_tested * problem->width; ++k) {
    const int64_t place = tested[k / problem->width].place;
    const int c = k % problem->width, first = c * problem->n_terms;
    double row[SVE_MOST_UNKNOWNS] = {0};
    const double weight = take_terms(problem, patch, problem->cloud->points[place].x, &row[first]);
    const double residual = problem->values[place * problem->width + c] - patch_dot(n, row, x);
    const double error = residual / fmax(1 - weight * sve_patch_form(n, system, first, row), 1e-12);
    sum += error * error;
  }
  return sum;
}
