#include "base/fit.h"

#include "base/dense.h"

enum { M = SVE_FIT_MAX_TERMS };

/* A combination of terms is dropped if under this part of its square is new to the lower degrees. */
static const double independent_part = 1e-8;

int sve_fit_term_count(int dimension, int degree)
{
  int count = 1;
  for (int k = 1; k <= dimension; ++k)
    count = count * (degree + k) / k;
  return count;
}

void sve_fit_terms(int dimension, int degree, const double *x, double *terms)
{
  *terms++ = 1;
  for (int i = 0; i < dimension && degree >= 1; ++i)
    *terms++ = x[i];
  for (int i = 0; i < dimension && degree >= 2; ++i)
    for (int j = i; j < dimension; ++j)
      *terms++ = x[i] * x[j];
  for (int i = 0; i < dimension && degree >= 3; ++i)
    for (int j = i; j < dimension; ++j)
      for (int k = j; k < dimension; ++k)
        *terms++ = x[i] * x[j] * x[k];
}

/* Extends the generalised inverse H of gram[:m, :m] by the next n terms. With B their coupling to the first
 * m, X = H B and S = C - B^T X, it gains v v^T / s for each eigenpair (s, e) of S, where v = (-X e, e).
 * Returns whether every eigenpair was kept. */
static bool extend_inverse(int m, int n, double gram[M][M], double inverse[M][M])
{
  double x[M][M], schur[M * M], values[M], size = 0;
  for (int a = 0; a < n; ++a) {
    size = fmax(size, gram[m + a][m + a]);
    for (int i = 0; i < m; ++i)
      x[a][i] = sve_dot(m, inverse[i], gram[m + a]);
    for (int b = 0; b < n; ++b)
      schur[a * n + b] = gram[m + a][m + b] - sve_dot(m, x[a], gram[m + b]);
  }
  sve_symmetric_eigen(n, schur, values);
  int kept = 0;
  for (int e = 0; e < n; ++e) {
    if (!(values[e] > independent_part * size))
      continue;
    ++kept;
    double v[M] = {0};
    for (int a = 0; a < n; ++a) {
      v[m + a] = schur[e * n + a];
      for (int i = 0; i < m; ++i)
        v[i] -= x[a][i] * v[m + a];
    }
    for (int i = 0; i < m + n; ++i)
      for (int j = 0; j < m + n; ++j)
        inverse[i][j] += v[i] * v[j] / values[e];
  }
  return kept == n;
}

int sve_fit_invert(int dimension, int degree, double gram[M][M], double inverse[M][M])
{
  for (int i = 0; i < M; ++i)
    for (int j = 0; j < M; ++j)
      inverse[i][j] = 0;
  int exact = -1;
  for (int k = 0, done = 0; k <= degree; ++k) {
    const int count = sve_fit_term_count(dimension, k);
    if (extend_inverse(done, count - done, gram, inverse) && exact == k - 1)
      exact = k;
    done = count;
  }
  return exact;
}

/* Each degree is judged against its own size, so the offsets' unit does not matter. */
int sve_fit_stencil(int dimension, int degree, int n, const double *offsets, const double *weights,
                    double *stencil)
{
  const int m = sve_fit_term_count(dimension, degree);
  double gram[M][M] = {{0}}, inverse[M][M], terms[M] = {0};
  for (int s = 0; s < n; ++s) {
    sve_fit_terms(dimension, degree, &offsets[s * dimension], terms);
    for (int i = 0; i < m; ++i)
      for (int j = 0; j < m; ++j)
        gram[i][j] += weights[s] * terms[i] * terms[j];
  }
  const int exact = sve_fit_invert(dimension, degree, gram, inverse);
  for (int s = 0; s < n; ++s) {
    sve_fit_terms(dimension, degree, &offsets[s * dimension], terms);
    for (int i = 0; i < m; ++i)
      stencil[i * n + s] = weights[s] * sve_dot(m, inverse[i], terms);
  }
  return exact;
}
