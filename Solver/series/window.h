/* Frames as the flow terms take them: on one frame's domain, in the mesh's axes and in SI. All that these
 * functions give is lent to the call. */
#ifndef SVE_SERIES_WINDOW_H
#define SVE_SERIES_WINDOW_H

#include "series/series.h"

/* velocity.c */
typedef enum {
  SVE_SAME_PLACES, /* The mask may differ. */
  SVE_MOVED,       /* The same cells, with points elsewhere. */
  SVE_UNRELATED    /* Values must be interpolated from one to the other. */
} sve_relation;

sve_relation sve_relate(const sve_series_frame *a, const sve_series_frame *b);

/* The velocity of frame `index` at the samples of frame `on`: NaN where the former has no fluid. */
sve_status sve_get_velocity(sve_call *call, int64_t index, int64_t on, const double **samples);

/* A velocity, or one component, from the entries that `frame` holds to the samples of a domain of its grid,
 * whose fluid lies within `read`. */
sve_status sve_gather_held(sve_call *call, sve_pool *pool, const sve_domain *domain, sve_selection read,
                           const sve_series_frame *frame, int components, const double *packed,
                           double **samples);

/* 0 unless the velocity is projected onto voxels; else a hash of how. */
uint64_t sve_projection_key(const sve_series *series);

/* motion.c: frames whose points move. Each gives the plain velocity if they do not. */

/* The velocity of frame `index` relative to its own mesh, at the samples of frame `on`: what crosses the
 * boundary. NULL if the mesh has turned or bent so far between the two that its walls face other ways. */
sve_status sve_get_relative_velocity(sve_call *call, int64_t index, int64_t on, const double **samples);

/* A frame's velocity less the rigid part of its mesh's motion, which has the same strain. `deforms` tells
 * whether the mesh has any other motion. */
sve_status sve_get_carried_velocity(sve_call *call, int64_t index, const double **samples, bool *deforms);

/* window.c */
typedef struct sve_window_noise sve_window_noise; /* See noise/noise.h. */

typedef struct {
  int64_t index;
  sve_series_frame *frame; /* Perhaps a digest. */
  sve_layout *layout;
  sve_frame values;
  sve_window_noise *noise; /* NULL unless it was measured, on voxels. */
} sve_series_window;

/* What sve_get_velocity() would make of these values, were they the `packed` velocity of the window's frame.
 */
sve_status sve_to_samples(sve_call *call, const sve_series_window *window, const double *packed,
                          double **samples);

/* A frame with its fluid, and unless `alone` with the forces and its neighbours by the time scheme. Those
 * are then filtered in time, as far as their noise calls for. */
sve_status sve_get_window(sve_call *call, int64_t index, bool alone, sve_series_window *window);

/* The stencils for that window's terms. They belong to its layout. */
sve_status sve_get_flow(sve_call *call, const sve_series_window *window, const sve_flow **flow);

#endif
