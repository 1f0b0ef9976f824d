/* From a scan as the scanner wrote it to what an estimator needs: PrepareVelocity, then SegmentVessel. */
#ifndef SVE_WORKUP_H
#define SVE_WORKUP_H

#include <sve/settings.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The note by which frames are known to come from a scanner: its three directions of encoding. */
#define SVE_SCANNER_NOTE "EncodingAxes"

/** Whether a frame comes from a scanner, and neither stage has worked on it. */
bool sve_is_raw_scan(const sve_data *frame);

typedef struct sve_workup sve_workup;

/** Goes through all frames, to correct them and to find the vessel. `source` must outlive the workup.
 *
 * The settings are completed where they are not set. A raw scan gets BackgroundPhase Automatic, UndoAliasing
 * and the Preset Blood. The estimator's Velocity goes to the first stage, and its Mask to SegmentVessel,
 * which refines it; the estimator is then set to their results.
 * @param[in,out] preparation, segmentation NULL leaves that stage out. */
sve_status sve_workup_create(sve_context *context, const sve_source *source, sve_settings *preparation,
                             sve_settings *segmentation, sve_settings *estimator, sve_workup **workup);
void sve_workup_destroy(sve_workup *workup);

/** The frames with the arrays and notes of the stages. Velocity is their result, and RawVelocity an array
 * that had that name. They may outlive the workup; this source may not. */
sve_source sve_workup_source(sve_workup *workup);

#ifdef __cplusplus
}
#endif
#endif
