/* Which frames a time derivative needs. */
#ifndef SVE_TIME_H
#define SVE_TIME_H

#include <sve/context.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
  SVE_TIME_CENTRAL = 0,
  SVE_TIME_CENTRAL_4,
  SVE_TIME_BDF1,
  SVE_TIME_BDF2,
  SVE_TIME_BDF2_MIDPOINT, /**< BDF2, with convection and viscosity at the mean of two frames. */
  SVE_TIME_STEADY,
  SVE_TIME_TAYLOR /**< One frame, which is carried unchanged: du/dt = -convection . grad u. */
} sve_time_scheme;

enum { SVE_WINDOW_CAPACITY = 7 };

/** Consecutive frames around the one to solve. All zero is a steady frame. */
typedef struct {
  sve_time_scheme scheme;
  int count;
  int current;                        /**< The slot of the frame to solve. */
  int64_t frame[SVE_WINDOW_CAPACITY]; /**< Each slot's index in the series. */
  double time[SVE_WINDOW_CAPACITY];   /**< Increasing, also across the seam of a cycle. */
} sve_window;

/** The window of frame `index`. At the ends of a series it shifts, so that the scheme keeps its order
 * where there are enough frames.
 * @param[in] times    n_frames increasing times.
 * @param[in] periodic The first frame follows the last, after the mean step. */
sve_status sve_window_select(sve_context *context, sve_time_scheme scheme, int64_t n_frames,
                             const double *times, bool periodic, int64_t index, sve_window *window);

/** The time of the frame that a request means: a frame's own if the request misses it by under a thousandth
 * of the step to its neighbour, as rounding and typing with few digits do; else the request. */
double sve_time_snap(int64_t n_frames, const double *times, double time);

#ifdef __cplusplus
}
#endif
#endif
