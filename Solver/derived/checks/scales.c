#include <sve/checks.h>

/* Kinematic viscosities [m^2/s]: mercury has 1.1e-7, water 1e-6, blood 3e-6 and air 1.5e-5. */
static const double THINNEST_FLUID = 5e-8, THICKEST_FLUID = 6e-5;
static const double LIGHTEST_LIQUID = 500;                   /* [kg/m^3] */
static const double LARGEST = 12, SMALLEST = 5e-4;           /* [m]; a box of side 2 pi measures 10.9. */
static const double FASTEST_LIQUID = 25, FASTEST_GAS = 1500; /* [m/s] */
static const double FASTEST_IN_MICROCHANNEL = 0.2;
/* The peak of a velocity that was divided by that of the stream or the inlet. */
static const double SLOWEST_SCALED = 0.5, FASTEST_SCALED = 5;

sve_scales_verdict sve_scales_judge(double size, double speed, double density, double viscosity)
{
  const bool dimensionless = density == 1 && speed > SLOWEST_SCALED && speed < FASTEST_SCALED;
  if (dimensionless || !(viscosity < THICKEST_FLUID * density))
    return SVE_SCALES_PLAUSIBLE;
  if (size > LARGEST)
    return SVE_SCALES_TOO_LARGE;
  if (speed > (density > LIGHTEST_LIQUID ? FASTEST_LIQUID : FASTEST_GAS))
    return SVE_SCALES_TOO_FAST;
  if (size < SMALLEST && speed > FASTEST_IN_MICROCHANNEL)
    return SVE_SCALES_TOO_SMALL;
  return viscosity < THINNEST_FLUID * density ? SVE_SCALES_TOO_INVISCID : SVE_SCALES_PLAUSIBLE;
}
