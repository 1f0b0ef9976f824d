#include <sve/spread.h>

#include <math.h>

/* Welford's update, which loses no digits when the mean is large beside the scatter. */
void sve_spread_add(sve_spread *spread, const double *sample)
{
  if (!spread || !spread->mean || !spread->squares || !sample)
    return;
  const double weight = 1.0 / (double)++spread->count;
  for (int64_t i = 0; i < spread->n; ++i) {
    const double step = sample[i] - spread->mean[i];
    spread->mean[i] += weight * step;
    spread->squares[i] += (1 - weight) * step * step;
  }
}

void sve_spread_deviation(const sve_spread *spread, double *deviation)
{
  if (!spread || !spread->squares || !deviation)
    return;
  for (int64_t i = 0; i < spread->n; ++i)
    deviation[i] = spread->count > 1 ? sqrt(spread->squares[i] / (double)(spread->count - 1)) : NAN;
}
