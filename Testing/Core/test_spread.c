#include "support/check.h"

#include <sve/spread.h>

#include <math.h>

/* 1, 2, ..., 9 have the mean 5 and the variance 7.5, whatever is added to them all. */
int main(void)
{
  double mean[3] = {0}, squares[3] = {0}, deviation[3];
  sve_spread spread = {.n = 3, .mean = mean, .squares = squares};
  for (int k = 1; k <= 9; ++k) {
    const double sample[3] = {k, 1e9 + k, k == 4 ? NAN : 1.0};
    sve_spread_add(&spread, sample);
    sve_spread_deviation(&spread, deviation);
    CHECK((bool)isnan(deviation[0]) == (k == 1));
  }
  CHECK_NEAR(mean[0], 5, 1e-14);
  CHECK_NEAR(deviation[0], sqrt(7.5), 1e-14);
  CHECK_NEAR(deviation[1], sqrt(7.5), ROUNDING);
  CHECK(isnan(deviation[2]));
  return 0;
}
