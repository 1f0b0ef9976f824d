/* Mends what the instrument did, one frame at a time. Each call adds the arrays of the tool named to
 * `result`, which starts as {0}, takes a view of the frame's geometry, and is released by the caller. */
#ifndef SVE_PREPARE_H
#define SVE_PREPARE_H

#include <sve/settings.h>

#ifdef __cplusplus
extern "C" {
#endif

/** "PrepareVelocity": PreparedVelocity and VectorStatus. */
sve_status sve_prepare_velocity(sve_context *context, const sve_data *frame, const sve_settings *settings,
                                sve_data *result);

/** For data that is prepared block by block: sets Velocity to the array that all blocks together offer. */
sve_status sve_prepare_choose_velocity(sve_context *context, const sve_data *whole, sve_settings *settings);

/** "FluidMask": FluidFraction on an image, from a mask on another image or from a closed surface or a
 * volume mesh. */
sve_status sve_prepare_mask(sve_context *context, const sve_data *image, const sve_data *source,
                            const sve_settings *settings, sve_data *result);

#ifdef __cplusplus
}
#endif
#endif
