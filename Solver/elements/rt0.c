#include "elements/rt0.h"

double sve_rt0_mode_mass(const sve_rt0 *element, int m)
{
  double mass = 0;
  for (int j = 0; j < element->dimension; ++j)
    mass += element->mode[m][j] * element->mode[m][j] * element->spread[j][j];
  return mass;
}

/* sigma^d : tau^d = sigma : tau - tr sigma tr tau / d. */
double sve_rt0_mode_product(const sve_rt0 *element, int m, int i, int k)
{
  const double traces = element->mode[m][i] * element->mode[m][k] * element->spread[i][k];
  return (i == k ? sve_rt0_mode_mass(element, m) : 0.0) - traces / element->dimension;
}

void sve_rt0_matrix(const sve_rt0 *element, double length_squared, double *matrix)
{
  const int d = element->dimension, n = d * element->n_faces;
  const double per_volume = 1 / element->volume, per_dimension = 1.0 / d;
  double modes[3][3][3];
  for (int m = 0; m < element->n_modes; ++m)
    for (int i = 0; i < d; ++i)
      for (int k = 0; k < d; ++k)
        modes[m][i][k] = sve_rt0_mode_product(element, m, i, k);

  for (int a = 0; a < element->n_faces; ++a)
    for (int b = 0; b < element->n_faces; ++b) {
      const double *arm_a = element->arm[a], *arm_b = element->arm[b];
      const int m = element->face_mode[a];
      double same_row = length_squared;
      for (int j = 0; j < d; ++j)
        same_row += arm_a[j] * arm_b[j];
      for (int i = 0; i < d; ++i)
        for (int k = 0; k < d; ++k) {
          const double slopes = m == element->face_mode[b] ? modes[m][i][k] : 0.0;
          const double means = (i == k ? same_row : 0.0) - arm_a[i] * arm_b[k] * per_dimension;
          matrix[(a * d + i) * n + b * d + k] = (means + slopes) * per_volume;
        }
    }
}
