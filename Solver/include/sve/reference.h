/* "ReferenceFlow": the flows of sve/reference_flow.h as frames, in SI, on an image or a mesh. */
#ifndef SVE_REFERENCE_H
#define SVE_REFERENCE_H

#include <sve/settings.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  int64_t n_times; /**< 0 for a steady flow. */
  double span;     /**< Frame k has the time span * k / n_times [s]. */
  /** Of every frame: a whole image, or of a mesh the kind alone. */
  sve_geometry geometry;
} sve_reference_plan;

sve_status sve_reference_describe(sve_context *context, const sve_settings *settings,
                                  sve_reference_plan *plan);

/** The flow at any time: Velocity, ExactPressure, ExactStress, BodyForce and FluidFraction where they apply,
 * and the record of its fluid. `frame` starts as {0}, and is released by the caller. */
sve_status sve_reference_frame(sve_context *context, const sve_settings *settings, double time,
                               sve_data *frame);

#ifdef __cplusplus
}
#endif
#endif
