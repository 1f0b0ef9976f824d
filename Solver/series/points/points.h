/* A series of scattered points owns an inner series of the same tool, on the image that they are fitted to.
 */
#ifndef SVE_SERIES_POINTS_H
#define SVE_SERIES_POINTS_H

#include "prepare/points/points.h"
#include "series/results.h"

/* gridded.c */

/* Tells whether the series is scattered, finds its acceleration or its tracks, and refuses what cannot go
 * with them. */
sve_status sve_resolve_points(sve_call *call, const sve_data *data, sve_settings *settings);

/* Brings the inner series up to date, with `frame` read first, and makes it the call's. Does nothing unless
 * the call's series is scattered. */
sve_status sve_go_to_grid(sve_call *call, int64_t frame);

static inline bool sve_gives_grid(const sve_series *series)
{
  return series->scattered && sve_settings_number(series->settings, "ResultsOn") == SVE_ON_GRID;
}

/* A frame that has points without cells, and its velocity on them. */
sve_status sve_get_points(sve_call *call, int64_t index, sve_series_frame **frame);
/* The axes of the series' points and the box round them, from a few frames. */
sve_status sve_survey_points(sve_call *call, sve_geometry *image, box3 *box);

/* fitting.c: grows `result` into a frame of the inner series. Each array has the name of its setting. */
sve_status sve_fit_frame(sve_call *call, int64_t index, const sve_geometry *image, sve_data *result);

/* The settings that name arrays which an inner series may read, up to NULL. */
extern const char *const sve_fitted_settings[];

/* results.c: sve_write_result() and sve_series_notes() for a scattered series. */
sve_status sve_point_result(sve_call *call, int64_t index, sve_result_kind kind, int components,
                            sve_values to);
sve_status sve_point_notes(sve_call *call, int64_t index, sve_data *notes);

/* bins.c: the geometry and the arrays of SnapshotStatistics with a BinSize. */
sve_status sve_average_bins(sve_call *call, sve_data *result);

#endif
