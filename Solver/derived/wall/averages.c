#include "base/dense.h"
#include "base/report.h"

#include <sve/wall.h>

sve_status sve_time_shares(sve_context *context, int64_t n_frames, const double *times, bool periodic,
                           double *weights)
{
  SVE_REQUIRE(weights && (times || n_frames <= 1));
  if (n_frames < 1)
    return sve_fail(context, SVE_ERR_INPUT, "A time average needs at least one frame.");
  weights[0] = 1;
  if (n_frames == 1)
    return SVE_OK;
  const int64_t last = n_frames - 1;
  const double span = times[last] - times[0], seam = periodic ? span / (double)last : 0;
  for (int64_t k = 0; k <= last; ++k) {
    if (k > 0 && !(times[k] > times[k - 1] && isfinite(span)))
      return sve_fail(context, SVE_ERR_INPUT,
                      "The time of frame %lld is not after that of the frame before. "
                      "Give finite, increasing times.",
                      (long long)k);
    const double before = k > 0 ? times[k] - times[k - 1] : seam;
    const double after = k < last ? times[k + 1] - times[k] : seam;
    weights[k] = (before + after) / (2 * (span + seam));
  }
  return SVE_OK;
}

void sve_shear_means_add(const sve_shear_means *means, double weight, const double *shear)
{
  if (!means || !means->mean || !means->magnitude || !shear)
    return;
  const int d = means->dimension;
  for (int64_t p = 0; p < means->n_points; ++p) {
    for (int i = 0; i < d; ++i)
      means->mean[p * d + i] += weight * shear[p * d + i];
    means->magnitude[p] += weight * sqrt(sve_dot(d, &shear[p * d], &shear[p * d]));
  }
}

void sve_shear_indices(const sve_shear_means *means, double *osi, double *rrt, double *ecap)
{
  if (!means || !means->mean || !means->magnitude || !osi || !rrt || !ecap)
    return;
  const int d = means->dimension;
  /* A floor under the shear, or the indices would be infinite or NaN where it vanishes. */
  double least = 1e-30;
  for (int64_t p = 0; p < means->n_points; ++p)
    least = fmax(least, 1e-6 * means->magnitude[p]);
  for (int64_t p = 0; p < means->n_points; ++p) {
    const double tawss = means->magnitude[p];
    const double net = fmin(sqrt(sve_dot(d, &means->mean[p * d], &means->mean[p * d])), tawss);
    osi[p] = tawss > least ? (1 - net / tawss) / 2 : 0;
    rrt[p] = 1 / fmax(net, least);
    ecap[p] = osi[p] / fmax(tawss, least);
  }
}
