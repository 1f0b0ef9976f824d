/* The arrays that an estimator's series gives. */
#ifndef SVE_SERIES_RESULTS_H
#define SVE_SERIES_RESULTS_H

#include "data/selection.h"
#include "series/series.h"

/* The setting Results numbers them so. */
typedef enum {
  SVE_NO_RESULT = 0,
  SVE_RESULT_PRESSURE,
  SVE_RESULT_STRESS,
  SVE_RESULT_VISCOUS_STRESS,
  SVE_RESULT_CORRECTION,
  SVE_RESULT_CORRECTED,
  SVE_RESULT_DIVERGENCE,
  SVE_RESULT_COEFFICIENT,
  SVE_RESULT_UNCERTAINTY,
  SVE_RESULT_SAMPLES,
  SVE_RESULTS_END
} sve_result_kind;

/* The choices of the setting ResultsOn. */
enum { SVE_ON_INPUT = 0, SVE_ON_GRID, SVE_ON_FLUID };

/* results.c */
sve_result_kind sve_result_kind_of(const char *name);

/* Refuses Results that the other settings do not give, and sets series->listed. */
sve_status sve_list_results(sve_call *call);

/* Describes a result that the series can give, listed or not, in the precision of the settings. */
bool sve_offers_result(const sve_series *series, sve_result_kind kind, sve_location location,
                       sve_array *result);

/* values.c: writes such a result to some entries of the series' frame, or with this count to all. */
enum { SVE_ALL_ENTRIES = -1 };
sve_status sve_write_result(sve_call *call, int64_t index, sve_result_kind kind, sve_location location,
                            sve_values to);

/* alone.c: a frame's fluid as cells of its own, for the ResultsOn 'Fluid'. It is lent to the call. */
typedef struct {
  sve_shared shared;
  sve_geometry geometry;
  sve_selection taken[2]; /* The frame's points and cells that it has. */
} sve_fluid_alone;

sve_status sve_get_fluid_alone(sve_call *call, int64_t index, sve_fluid_alone **alone);

/* Grows `data`, which has that geometry, by the frame's arrays, and by where each entry came from. */
sve_status sve_add_fluid_arrays(sve_call *call, const sve_fluid_alone *alone, const sve_data *frame,
                                sve_data *data);

/* Refuses a frame that those two have made of voxels. */
sve_status sve_refuse_fluid_alone(sve_context *context, const sve_data *frame);

static inline bool sve_gives_fluid_alone(const sve_series *series)
{
  return sve_settings_number(series->settings, "ResultsOn") == SVE_ON_FLUID;
}

#endif
