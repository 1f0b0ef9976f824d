/* Flows whose velocity, pressure and stress are known in closed form, to check an estimator against. */
#ifndef SVE_REFERENCE_FLOW_H
#define SVE_REFERENCE_FLOW_H

#include <sve/context.h>

#ifdef __cplusplus
extern "C" {
#endif

/** With L the length and U the speed, in the flow's own frame. Plane flows do not vary along z. */
typedef enum {
  /** Along x, in the channel |y| < L / 2 (2D) or the pipe of diameter L (3D); U on the centre line. */
  SVE_FLOW_POISEUILLE = 0,
  SVE_FLOW_WOMERSLEY,    /**< In the same ducts, with U cos(2 pi t / period) on the centre line. */
  SVE_FLOW_KOVASZNAY,    /**< Behind a grid of spacing L in a stream U. */
  SVE_FLOW_TAYLOR_GREEN, /**< Plane decaying vortices of wavelength L. */
  SVE_FLOW_BELTRAMI,     /**< Ethier and Steinman's decaying 3D flow; their cube is |x|, |y|, |z| < L / 2. */
  SVE_FLOW_STOKES,       /**< The paper's, on 0 < x, y < L; its body force takes up any inertia. */
  SVE_FLOW_ROTATION      /**< Rigid, about z, with U at the radius L / 2. */
} sve_reference_flow_kind;

typedef struct {
  sve_reference_flow_kind kind;
  int dimension;
  double density, viscosity;
  double length, speed;
  double period;    /**< For SVE_FLOW_WOMERSLEY. */
  double origin[3]; /**< Of the flow's frame. */
  double axis[3];   /**< The frame's x axis, of any length, reached by the shortest turn; zero is x. */
} sve_reference_flow;

/** In world axes, and always with three dimensions: in 2D the normal stress along z is -p. */
typedef struct {
  double velocity[3];
  double pressure;
  double stress[9]; /**< -p I + mu (grad u + grad u^T), by rows. */
  double body_force[3];
} sve_reference_state;

/** The functions below expect a flow that passes this check. */
sve_status sve_reference_flow_check(sve_context *context, const sve_reference_flow *flow);
/** The flow at a point (d coordinates). Beyond a duct's wall the formulas are continued. */
sve_reference_state sve_reference_flow_at(const sve_reference_flow *flow, const double *point, double time);
/** The distance to the duct's wall: negative in the solid, infinite for a flow without walls. */
double sve_reference_flow_wall_distance(const sve_reference_flow *flow, const double *point);
/** The mean over the fluid in an axis-aligned voxel, by quadrature; zero if it holds none.
 * @param[out] fluid_fraction The fluid's part of the voxel, to about 0.003. */
sve_reference_state sve_reference_flow_mean(const sve_reference_flow *flow, const double *center,
                                            const double *size, double time, double *fluid_fraction);
/** The directions of the flow's own x, y and z, one after the other. */
void sve_reference_flow_axes(const sve_reference_flow *flow, double axes[9]);

#ifdef __cplusplus
}
#endif
#endif
