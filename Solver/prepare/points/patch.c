/* The small dense systems of the local fits, by Cholesky. The factor's diagonal is stored as its inverse. */
#include "prepare/points/patch.h"

/* Column by column, four rows at a time: they share their loads, and do not wait for each other. */
static void factorise(int n, sve_patch_matrix system)
{
  const double rounding = 1e-14; /* An unknown whose pivot is lost in it stays at zero. */
  for (int j = 0; j < n; ++j) {
    double *row = system[j];
    const double pivot = row[j] - patch_dot(j, row, row);
    row[j] = pivot > rounding * row[j] ? 1 / sqrt(pivot) : 0;
    int i = j + 1;
    for (; i + 4 <= n; i += 4) {
      double a = 0, b = 0, c = 0, d = 0;
#pragma omp simd reduction(+ : a, b, c, d)
      for (int k = 0; k < j; ++k) {
        a += system[i][k] * row[k];
        b += system[i + 1][k] * row[k];
        c += system[i + 2][k] * row[k];
        d += system[i + 3][k] * row[k];
      }
      const double sums[] = {a, b, c, d};
      for (int k = 0; k < 4; ++k)
        system[i + k][j] = (system[i + k][j] - sums[k]) * row[j];
    }
    for (; i < n; ++i)
      system[i][j] = (system[i][j] - patch_dot(j, system[i], row)) * row[j];
  }
}

double sve_patch_form(int n, sve_patch_matrix factor, int first, double *x)
{
  for (int i = first; i < n; ++i)
    x[i] = (x[i] - patch_dot(i - first, &factor[i][first], &x[first])) * factor[i][i];
  return patch_dot(n, x, x);
}

void sve_patch_solve(int n, sve_patch_matrix system, double *x)
{
  factorise(n, system);
  sve_patch_form(n, system, 0, x);
  for (int i = n - 1; i >= 0; --i) {
    x[i] *= system[i][i];
    for (int j = 0; j < i; ++j)
      x[j] -= system[i][j] * x[i];
  }
}
