/* Which frame of a moving mask belongs to a frame of the velocity. */
#include "base/report.h"

#include <math.h>
#include <sve/prepare.h>

/* In steps between frames. Times that were printed with three digits still agree. */
static const double SAME_TIME_WITHIN = 0.05;

typedef struct {
  int64_t count;
  const double *times;
} timeline;

static double time_of(timeline line, int64_t frame)
{
  return line.times ? line.times[frame] : (double)frame;
}

static double span_of(timeline line)
{
  return time_of(line, line.count - 1) - time_of(line, 0);
}

/* Infinite for a single frame. */
static double mean_step(timeline line)
{
  return line.count > 1 ? span_of(line) / (double)(line.count - 1) : INFINITY;
}

/* Searches on from `frame`, since times ascend. */
static int64_t nearest(timeline line, int64_t frame, double time)
{
  while (frame + 1 < line.count && time_of(line, frame + 1) - time < time - time_of(line, frame))
    ++frame;
  return frame;
}

sve_status sve_prepare_mask_frame(sve_context *context, int64_t n_frames, const double *times,
                                  int64_t n_masks, const double *mask_times, int64_t frame,
                                  int64_t *mask_frame)
{
  if (!mask_frame || frame < 0 || frame >= n_frames)
    return sve_fail(context, SVE_ERR_INPUT, "Give one of the velocity's frames, and a place for the mask's.");
  *mask_frame = 0;
  if (n_masks <= 1)
    return SVE_OK;
  const timeline flow = {n_frames, times}, mask = {n_masks, mask_times};
  double miss = 0; /* The greatest time from a frame to its nearest mask. */
  for (int64_t k = 0, m = 0; k < n_frames; ++k) {
    m = nearest(mask, m, time_of(flow, k));
    const double distance = fabs(time_of(mask, m) - time_of(flow, k));
    miss = distance <= miss ? miss : distance;
    *mask_frame = k == frame ? m : *mask_frame;
  }
  if (miss <= SAME_TIME_WITHIN * fmin(mean_step(flow), mean_step(mask)))
    return SVE_OK;

  char text[SVE_MESSAGE_SIZE] = "";
  sve_append(text, sizeof text,
             "The mask's times (%lld frames, from %g to %g) differ from the velocity's (%lld, from %g to %g)",
             (long long)n_masks, time_of(mask, 0), time_of(mask, n_masks - 1), (long long)n_frames,
             time_of(flow, 0), time_of(flow, n_frames - 1));
  if (n_masks == n_frames) {
    *mask_frame = frame;
    return sve_warn(
        context, "mask times", SVE_NO_FRAME,
        "%s, so their frames are paired in order. If that is not meant, give both the same times.", text);
  }
  /* A mask whose times only count its frames may enclose the velocity's too, and would stand still. So on one
   * clock means: near to every frame, and over a like span unless it is the finer of the two. */
  if (miss <= mean_step(mask) &&
      (2 * span_of(flow) >= span_of(mask) || (n_frames > 1 && mean_step(mask) <= mean_step(flow))))
    return sve_warn(context, "mask times", SVE_NO_FRAME,
                    "%s, so each frame takes the nearest mask, up to %g away. Give a mask for each frame.",
                    text, miss);
  return sve_fail(
      context, SVE_ERR_INPUT,
      "%s, so their frames cannot be paired. Give both the same times or the same number of frames, or give "
      "a single mask.",
      text);
}
