/* "SegmentVessel": finds a vessel in the frames of a scan, or refines a mask of it. */
#ifndef SVE_SEGMENT_H
#define SVE_SEGMENT_H

#include <sve/settings.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Reads all frames, which must be one image, and gives what holds for all of them. `vessel` starts as {0},
 * and is released by the caller. It gets the image, and where the velocity lies the arrays FluidFraction,
 * Angiogram and VelocityWeight. Its notes, whose names start with "Segment", tell what was found. */
sve_status sve_segment_vessel(sve_context *context, const sve_source *source, const sve_settings *settings,
                              sve_data *vessel);

/** VesselVelocity: a frame's velocity times the VelocityWeight of `vessel`. A scanner weighs the parts of a
 * voxel by their signal; this is the plain mean over the voxel, which belongs with FluidFraction.
 * `result` starts as {0}, takes a view of the frame's geometry, and is released by the caller. */
sve_status sve_segment_velocity(sve_context *context, const sve_data *frame, const sve_data *vessel,
                                const sve_settings *settings, sve_data *result);

#ifdef __cplusplus
}
#endif
#endif
