/* With a the slopes, Q the products of the modes and r = l^2 (div sigma - f), each cell solves
 *
 *   mean of sigma = (T + grad w)^d - p I,       r + Q a = w + t,       div sigma = sum of a over the modes.
 *
 * Q is the modes' mass less one term of rank one for each principal axis of the cell, so its inverse follows
 * from Sherman and Morrison's formula. No term grows with l, so any length scale is safe. */
#include "elements/rt0_hybrid.h"

#include "base/dense.h"
#include "base/kernel.h"

#include <string.h>

/* S is left out if it changes the term w / l^2, itself the least in K, by less than this part. */
static const double negligible = 3e-6;

/* The inverse of diag(mass) + l^2 1 1^T. */
static void find_compliance(sve_hybrid *hybrid, double length_squared)
{
  const int n_modes = hybrid->element.n_modes;
  double inverse[3], total = 1 / length_squared;
  for (int m = 0; m < n_modes; ++m) {
    hybrid->mode_mass[m] = sve_rt0_mode_mass(&hybrid->element, m);
    total += inverse[m] = 1 / hybrid->mode_mass[m];
  }
  for (int m = 0; m < n_modes; ++m) {
    double others = 1 / length_squared;
    hybrid->pull[m] = inverse[m] / total;
    for (int n = 0; n < n_modes; ++n) {
      hybrid->compliance[m][n] = -hybrid->pull[m] * inverse[n];
      others += n == m ? 0 : inverse[n];
    }
    hybrid->compliance[m][m] = hybrid->pull[m] * others;
  }
}

static void find_slopes(sve_hybrid *hybrid)
{
  const sve_rt0 *element = &hybrid->element;
  const int d = element->dimension, n_modes = element->n_modes;
  double axes[9], spreads[3];
  for (int i = 0; i < d; ++i) {
    spreads[i] = element->spread[i][i];
    for (int j = 0; j < d; ++j)
      axes[i * d + j] = n_modes == 1 ? element->spread[i][j] : i == j;
  }
  if (n_modes == 1)
    sve_symmetric_eigen(d, axes, spreads);
  for (int s = 0; s < d; ++s) {
    double *weight = hybrid->slopes[s].weight, *response = hybrid->slopes[s].response;
    memcpy(hybrid->slopes[s].direction, &axes[s * d], d * sizeof *axes);
    for (int m = 0; m < n_modes; ++m)
      weight[m] = element->mode[m][s];
    for (int m = 0; m < n_modes; ++m)
      response[m] = sve_dot(n_modes, hybrid->compliance[m], weight);
    const double loss = fmax(spreads[s], 0) / d,
                 root = sqrt(loss / (1 - loss * sve_dot(n_modes, weight, response)));
    for (int m = 0; m < n_modes; ++m) {
      weight[m] *= root;
      response[m] *= root;
    }
  }
}

void sve_hybrid_cell(const sve_mesh *mesh, int64_t cell, double length_squared, sve_hybrid *hybrid)
{
  const int d = mesh->dimension;
  mesh->cell_shape->rt0(mesh, cell, &hybrid->element);
  mesh->cell_shape->areas(mesh, cell, hybrid->areas);
  find_compliance(hybrid, length_squared);
  const bool coupled = hybrid->element.n_modes > 1 || hybrid->mode_mass[0] > negligible * d * length_squared;
  hybrid->n_slopes = coupled ? d : 0;
  if (coupled)
    find_slopes(hybrid);
}

/* A face's part in the mean of w over its mode's faces. */
static double share(const sve_rt0 *element)
{
  return (double)element->n_modes / element->n_faces;
}

void sve_hybrid_stiffness(const sve_hybrid *hybrid, double *matrix)
{
  const sve_rt0 *element = &hybrid->element;
  const int d = element->dimension, n = element->n_faces;
  const double weight = element->volume * share(element) * share(element), per_volume = 1 / element->volume;
  for (int a = 0; a < n; ++a)
    for (int b = 0; b < n; ++b)
      matrix[a * n + b] = sve_dot(d, &hybrid->areas[a * d], &hybrid->areas[b * d]) * per_volume +
                          weight * hybrid->compliance[element->face_mode[a]][element->face_mode[b]];
}

void sve_hybrid_slope_row(const sve_hybrid *hybrid, int s, double *row)
{
  const sve_rt0 *element = &hybrid->element;
  const double weight = sqrt(element->volume) * share(element);
  for (int a = 0; a < element->n_faces; ++a)
    for (int i = 0; i < element->dimension; ++i)
      row[a * element->dimension + i] =
          weight * hybrid->slopes[s].direction[i] * hybrid->slopes[s].response[element->face_mode[a]];
}

/* Adds t to `drive`, which holds the means of w by row and mode, and finds the slopes. */
SVE_SPECIALISED void solve_slopes(const int d, const int n_modes, const sve_hybrid *hybrid,
                                  sve_cell_load load, double drive[3][3], double slopes[3][3])
{
  double apart[3][3];
  for (int i = 0; i < d; ++i) {
    for (int m = 0; m < n_modes && load.moment; ++m)
      drive[i][m] += sve_dot(d, hybrid->element.mode[m], &load.moment[i * d]);
    for (int m = 0; m < n_modes; ++m)
      slopes[i][m] = apart[i][m] =
          sve_dot(n_modes, hybrid->compliance[m], drive[i]) + hybrid->pull[m] * load.force[i];
  }
  if (hybrid->n_slopes == 0) { /* The first term of the series is then enough. */
    for (int i = 0; i < d; ++i)
      for (int k = 0; k < d; ++k)
        slopes[i][0] +=
            hybrid->compliance[0][0] * (1.0 / (d * d * d)) * hybrid->element.spread[i][k] * apart[k][0];
    return;
  }
  for (int s = 0; s < d; ++s) {
    double amount = 0;
    for (int i = 0; i < d; ++i)
      amount += hybrid->slopes[s].direction[i] * sve_dot(n_modes, hybrid->slopes[s].weight, apart[i]);
    for (int i = 0; i < d; ++i)
      for (int m = 0; m < n_modes; ++m)
        slopes[i][m] += amount * hybrid->slopes[s].direction[i] * hybrid->slopes[s].response[m];
  }
}

/* b is minus the flux of sigma at w = 0 and p = 0. */
SVE_SPECIALISED double find_load(const int d, const int n_faces, const int n_modes, const sve_hybrid *hybrid,
                                 sve_cell_load load, double *restrict b)
{
  double drive[3][3] = {{0}}, slopes[3][3];
  solve_slopes(d, n_modes, hybrid, load, drive, slopes);
  const double weight = hybrid->element.volume * ((double)n_modes / n_faces);
  for (int a = 0; a < n_faces; ++a)
    for (int i = 0; i < d; ++i)
      b[a * d + i] =
          -sve_dot(d, &hybrid->areas[a * d], &load.stress[i * d]) - weight * slopes[i][a * n_modes / n_faces];
  return hybrid->element.volume * sve_trace(d, load.stress);
}

double sve_hybrid_load(const sve_hybrid *hybrid, sve_cell_load load, double *b)
{
  return SVE_WITH_SHAPE(hybrid->element.dimension, hybrid->element.n_faces, find_load, hybrid, load, b);
}

SVE_SPECIALISED void recover(const int d, const int n_faces, const int n_modes, const sve_hybrid *hybrid,
                             sve_cell_load load, const double *w, double p, double *restrict stress,
                             double *restrict residual)
{
  const sve_rt0 *element = &hybrid->element;
  const double per_volume = 1 / element->volume;
  double drive[3][3] = {{0}}, slopes[3][3], sum[9];
  for (int i = 0; i < d; ++i) {
    for (int j = 0; j < d; ++j) {
      double gradient = 0;
      for (int a = 0; a < n_faces; ++a)
        gradient += w[a * d + i] * hybrid->areas[a * d + j];
      sum[i * d + j] = load.stress[i * d + j] + gradient * per_volume;
    }
    for (int a = 0; a < n_faces; ++a)
      drive[i][a * n_modes / n_faces] += w[a * d + i] * ((double)n_modes / n_faces);
  }
  solve_slopes(d, n_modes, hybrid, load, drive, slopes);
  const double isotropic = sve_trace(d, sum) / d + p;
  for (int i = 0; i < d; ++i) {
    residual[i] = drive[i][0] - hybrid->mode_mass[0] * slopes[i][0];
    for (int j = 0; j < d; ++j) {
      stress[i * d + j] = sum[i * d + j] - (i == j ? isotropic : 0);
      residual[i] +=
          element->mode[0][i] * element->mode[0][j] * element->spread[i][j] * (1.0 / d) * slopes[j][0];
    }
  }
}

void sve_hybrid_recover(const sve_hybrid *hybrid, sve_cell_load load, const double *w, double p,
                        double *stress, double *residual)
{
  SVE_WITH_SHAPE(hybrid->element.dimension, hybrid->element.n_faces, recover, hybrid, load, w, p, stress,
                 residual);
}
