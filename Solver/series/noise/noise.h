/* The noise of a window: its filter over frames, and noisy copies of it for error bars. */
#ifndef SVE_SERIES_NOISE_NOISE_H
#define SVE_SERIES_NOISE_NOISE_H

#include "conditioning/hats.h"
#include "series/window.h"

struct sve_window_noise {
  sve_noise_shape shape; /* As it was measured. */
  double time_correlation;
  double kept;                                 /* The part of its variance that the filter leaves. */
  const double *measured[SVE_WINDOW_CAPACITY]; /* The slots before the filter. */
  /* Only where many frames were looked at; else NULL. */
  sve_hats hats;
  double *factors; /* For each node: as sve_history_errors() gives them for the slots. */
  double *levels;  /* For each node: the noise's deviation there. */
};

/* filter.c. Measures the noise on voxels, and filters the slots in time as far as it calls for. */
sve_status sve_condition_window(sve_call *call, sve_series_window *window);

/* The window's values before that. */
sve_frame sve_measured_values(const sve_series_window *window);

/* For a tool without time derivatives: a frame's own velocity, filtered as an estimator would. */
sve_status sve_get_filtered_velocity(sve_call *call, int64_t index, const double **samples);

/* The noise of the window and of its terms as one model, and the windows' width, as notes. */
sve_status sve_note_noise(sve_context *context, const sve_series_window *window, const sve_terms *terms,
                          sve_data *notes);

/* copies.c */
bool sve_wants_error_bars(const sve_settings *settings);

/* What the copies of one window have in common. */
typedef struct {
  const sve_series_window *window;
  const sve_terms *terms;
  sve_noise_shape shape;
  double *deviations;                                       /* Of each sample and component [m/s]. */
  double mixing[SVE_WINDOW_CAPACITY * SVE_WINDOW_CAPACITY]; /* Between the slots, unless `by_nodes`. */
  bool by_nodes;
  uint64_t seed;
} sve_noise_source;

/* By the settings NoiseLevel, EstimateNoise, VelocityUncertainty and Seed of the call's series. `terms` are
 * the window's own. The source is lent to the call. */
sve_status sve_get_noise_source(sve_call *call, const sve_series_window *window, const sve_terms *terms,
                                sve_noise_source *source);

/* The window's values with noise sample `sample` added, as much of it as would have passed the filter. They
 * are lent to the call. */
sve_status sve_get_noisy_values(sve_call *call, const sve_noise_source *source, int sample,
                                sve_frame *values);

#endif
