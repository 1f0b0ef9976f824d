/* A vessel's centre line, and the flow and pressure in sections across it. These are derived results:
 * `series` and `settings` are as series.h says, and each result starts as {0} and is released by the caller.
 */
#ifndef SVE_VESSEL_H
#define SVE_VESSEL_H

#include <sve/series.h>

#ifdef __cplusplus
extern "C" {
#endif

/** "CenterLine": line segments along the net flow, in the first frame's fluid. Their points have Radius and
 * Distance in the length unit, Branch, MainPath and Tangent. */
sve_status sve_series_center_line(sve_context *context, sve_series *series, const sve_settings *settings,
                                  sve_data *lines);

/** "VesselSections". A result that is not wanted may be NULL. Each column's name ends in its unit.
 * @param[out] curves  A row for each frame, with columns for each section and for the whole vessel.
 * @param[out] summary A row for each section. The note "Section" has the names for the column of that name.
 * @param[out] planes  The sections as polygons, or in 2D as lines.
 * @param[out] profile A row for each frame and point of the centre line; the points run fastest. */
sve_status sve_series_vessel_sections(sve_context *context, sve_series *series, const sve_settings *settings,
                                      sve_data *curves, sve_data *summary, sve_data *planes,
                                      sve_data *profile);

#ifdef __cplusplus
}
#endif
#endif
