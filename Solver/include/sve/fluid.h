/* The fluid: its density and the law of its viscosity. */
#ifndef SVE_FLUID_H
#define SVE_FLUID_H

#include <sve/context.h>

#ifdef __cplusplus
extern "C" {
#endif

/** With g = sqrt(2 D : D) the shear rate: */
typedef enum {
  SVE_NEWTONIAN = 0,   /**< mu = viscosity. */
  SVE_VISCOSITY_FIELD, /**< mu comes with each frame. */
  SVE_CARREAU_YASUDA,  /**< mu = mu_inf + (mu_0 - mu_inf) (1 + (lambda g)^a)^((n - 1) / a). */
  SVE_POWER_LAW,       /**< mu = K max(g, g_min)^(n - 1). */
  SVE_CASSON           /**< mu = (sqrt(mu_c) + sqrt(tau_y / max(g, g_min)))^2. */
} sve_viscosity_model;

typedef struct {
  double density; /**< [mass/length^3]; 0 is Stokes flow. */
  sve_viscosity_model model;
  double viscosity; /**< Dynamic [pressure time]. */
  struct {
    double zero_shear_viscosity, infinite_shear_viscosity, relaxation_time, transition, index;
  } carreau_yasuda;
  struct {
    double consistency, index;
  } power_law;
  struct {
    double viscosity, yield_stress;
  } casson;
  double minimum_shear_rate; /**< g_min [1/time], which bounds the last two laws. */
} sve_fluid;

/** Refuses a negative density, and parameters that make no positive, finite viscosity. */
sve_status sve_fluid_check(sve_context *context, const sve_fluid *fluid);
/** The viscosity at a shear rate [1/time]; NaN for SVE_VISCOSITY_FIELD. */
double sve_fluid_viscosity(const sve_fluid *fluid, double shear_rate);

#ifdef __cplusplus
}
#endif
#endif
