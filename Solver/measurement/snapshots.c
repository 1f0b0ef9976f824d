#include "base/dense.h"

#include <sve/statistics.h>

/* Welford's update, which loses no digits when the fluctuations are small beside the mean. */
void sve_snapshot_statistics_add(const sve_snapshot_statistics *statistics, const double *velocity)
{
  if (!statistics || !statistics->count || !statistics->mean || !statistics->covariance || !velocity)
    return;
  static const int pairs[6][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {1, 2}, {0, 2}};
  for (int64_t site = 0; site < statistics->n; ++site) {
    if (sve_first_not_finite(3, &velocity[3 * site]) >= 0)
      continue;
    const double share = 1 / (double)++statistics->count[site];
    double *mean = &statistics->mean[3 * site], *covariance = &statistics->covariance[6 * site], step[3];
    for (int i = 0; i < 3; ++i) {
      step[i] = velocity[3 * site + i] - mean[i];
      mean[i] += share * step[i];
    }
    for (int k = 0; k < 6; ++k)
      covariance[k] = (1 - share) * (covariance[k] + share * step[pairs[k][0]] * step[pairs[k][1]]);
  }
}
