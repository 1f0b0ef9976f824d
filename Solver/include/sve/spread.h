/* The scatter of a field over repeated samples, such as the pressures from noisy copies of a frame. */
#ifndef SVE_SPREAD_H
#define SVE_SPREAD_H

#include <sve/context.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The caller's arrays of n entries. They and `count` are zero before the first sample. */
typedef struct {
  int64_t n;
  int64_t count;
  double *mean;
  double *squares; /**< The sum of squared distances from the mean. */
} sve_spread;

/** Takes in n values. An entry that is NaN in any sample stays NaN. */
void sve_spread_add(sve_spread *spread, const double *sample);
/** Writes each entry's standard deviation, with count - 1 as the divisor; NaN before the second sample. */
void sve_spread_deviation(const sve_spread *spread, double *deviation);

#ifdef __cplusplus
}
#endif
#endif
