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

/** "PrepareVelocity" on a series, which BackgroundPhase and UnwrapInTime need. */
typedef struct sve_preparation sve_preparation;

/** Reads every frame once, if the settings need that. They and `source` are copied. */
sve_status sve_preparation_create(sve_context *context, const sve_source *source,
                                  const sve_settings *settings, sve_preparation **preparation);
void sve_preparation_destroy(sve_preparation *preparation);

/** As sve_prepare_velocity(), for the source's frame of that index. It does not read the source. With a
 * background phase, it also adds BackgroundOffset, StillTissue and notes on the fit. */
sve_status sve_preparation_apply(sve_context *context, const sve_preparation *preparation, int64_t index,
                                 const sve_data *frame, sve_data *result);

/** The source's frames with all that added. They may outlive the preparation; this source may not. */
sve_source sve_preparation_source(sve_preparation *preparation);

/** For data that is prepared block by block: sets Velocity to the array that all blocks together offer. */
sve_status sve_prepare_choose_velocity(sve_context *context, const sve_data *whole, sve_settings *settings);

/** "FluidMask": FluidFraction on an image, from a mask on another image or from a closed surface or a
 * volume mesh. */
sve_status sve_prepare_mask(sve_context *context, const sve_data *image, const sve_data *source,
                            const sve_settings *settings, sve_data *result);

/** The frame of a moving mask that belongs to `frame` of the velocity: that of the same time; else, with a
 * warning, that of the same index if both have as many, or the nearest if they run on one clock; else it
 * fails. Times ascend, and NULL ones count 0, 1, 2. */
sve_status sve_prepare_mask_frame(sve_context *context, int64_t n_frames, const double *times,
                                  int64_t n_masks, const double *mask_times, int64_t frame,
                                  int64_t *mask_frame);

#ifdef __cplusplus
}
#endif
#endif
