#include "base/report.h"

#include <math.h>
#include <sve/fluid.h>

static sve_status require_positive(sve_context *context, const char *name, double value)
{
  if (value > 0 && isfinite(value))
    return SVE_OK;
  return sve_fail(context, SVE_ERR_INPUT, "The %s is %g. It must be positive and finite.", name, value);
}

static sve_status require_not_negative(sve_context *context, const char *name, double value)
{
  if (value >= 0 && isfinite(value))
    return SVE_OK;
  return sve_fail(context, SVE_ERR_INPUT, "The %s is %g. It must be finite and not negative.", name, value);
}

sve_status sve_fluid_check(sve_context *context, const sve_fluid *fluid)
{
  SVE_REQUIRE(fluid);
  SVE_TRY(require_not_negative(context, "density", fluid->density));
  switch (fluid->model) {
  case SVE_NEWTONIAN:
    return require_positive(context, "viscosity", fluid->viscosity);
  case SVE_VISCOSITY_FIELD:
    return SVE_OK;
  case SVE_CARREAU_YASUDA:
    SVE_TRY(require_positive(context, "zero-shear viscosity", fluid->carreau_yasuda.zero_shear_viscosity));
    SVE_TRY(require_not_negative(context, "infinite-shear viscosity",
                                 fluid->carreau_yasuda.infinite_shear_viscosity));
    SVE_TRY(require_not_negative(context, "relaxation time", fluid->carreau_yasuda.relaxation_time));
    SVE_TRY(require_positive(context, "transition exponent", fluid->carreau_yasuda.transition));
    return require_positive(context, "power index", fluid->carreau_yasuda.index);
  case SVE_POWER_LAW:
    SVE_TRY(require_positive(context, "consistency", fluid->power_law.consistency));
    SVE_TRY(require_positive(context, "power index", fluid->power_law.index));
    return require_positive(context, "minimum shear rate", fluid->minimum_shear_rate);
  case SVE_CASSON:
    SVE_TRY(require_positive(context, "Casson viscosity", fluid->casson.viscosity));
    SVE_TRY(require_not_negative(context, "yield stress", fluid->casson.yield_stress));
    return require_positive(context, "minimum shear rate", fluid->minimum_shear_rate);
  }
  return sve_fail(context, SVE_ERR_INPUT, "Viscosity model %d is unknown.", (int)fluid->model);
}

static double carreau_yasuda(const sve_fluid *fluid, double shear_rate)
{
  const double low = fluid->carreau_yasuda.infinite_shear_viscosity, a = fluid->carreau_yasuda.transition;
  const double base = 1 + pow(fluid->carreau_yasuda.relaxation_time * shear_rate, a);
  return low + (fluid->carreau_yasuda.zero_shear_viscosity - low) *
                   pow(base, (fluid->carreau_yasuda.index - 1) / a);
}

double sve_fluid_viscosity(const sve_fluid *fluid, double shear_rate)
{
  if (!fluid)
    return NAN;
  const double bounded = shear_rate < fluid->minimum_shear_rate ? fluid->minimum_shear_rate : shear_rate;
  switch (fluid->model) {
  case SVE_NEWTONIAN:
    return fluid->viscosity;
  case SVE_CARREAU_YASUDA:
    return carreau_yasuda(fluid, shear_rate);
  case SVE_POWER_LAW:
    return fluid->power_law.consistency * pow(bounded, fluid->power_law.index - 1);
  case SVE_CASSON:
    return pow(sqrt(fluid->casson.viscosity) + sqrt(fluid->casson.yield_stress / bounded), 2);
  case SVE_VISCOSITY_FIELD:
    break;
  }
  return NAN;
}
