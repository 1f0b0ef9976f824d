#include "prepare/points/tracks.h"

#include "base/kernel.h"
#include "base/vector.h"

#include <stdlib.h>
#include <string.h>

enum { TRIALS = 2000, LEAST_REACH = 2 };

typedef struct {
  double id;
  int64_t index;
} label;

typedef struct {
  int n_frames, current;
  const sve_track_frame *frames;
  int32_t *places; /* For each particle and frame: its index there plus 1, or 0. */
} links;

static int compare_labels(const void *first, const void *second)
{
  const double a = ((const label *)first)->id, b = ((const label *)second)->id;
  return (a > b) - (a < b);
}

static sve_status link_frames(sve_context *context, sve_pool *pool, links *l)
{
  const sve_track_frame *now = &l->frames[l->current];
  label *labels = SVE_TAKE(pool, now->count, label);
  l->places = SVE_TAKE(pool, now->count * l->n_frames, int32_t);
  SVE_TRY(sve_pool_check(context, pool));
  int64_t n = 0;
  for (int64_t i = 0; i < now->count; ++i)
    if (now->ids[i] >= 0)
      labels[n++] = (label){now->ids[i], i};
  qsort(labels, n, sizeof *labels, compare_labels);
  for (int k = 0; k < l->n_frames; ++k)
    for (int64_t i = 0; i < l->frames[k].count && i < INT32_MAX; ++i) {
      const label wanted = {l->frames[k].ids[i], i};
      const label *found =
          wanted.id >= 0 ? bsearch(&wanted, labels, n, sizeof *labels, compare_labels) : NULL;
      if (!found || sve_first_not_finite(3, &l->frames[k].values[3 * i]) >= 0)
        continue;
      int32_t *place = &l->places[found->index * l->n_frames + k];
      if (*place)
        return sve_fail(
            context, SVE_ERR_INPUT,
            "Two particles at time %g have the track's id %.15g. Give each track an id of its own, "
            "and particles on no track -1.",
            l->frames[k].time, wanted.id);
      *place = (int32_t)i + 1;
    }
  return SVE_OK;
}

static vec3 sample_of(const links *l, int64_t particle, int frame)
{
  return vec3_load(3, l->frames[frame].values, l->places[particle * l->n_frames + frame] - 1);
}

/* The change from the current sample, and two derivatives. Returns how many samples there were. */
static int fit_track(const links *l, int64_t particle, int reach, bool with_current, vec3 derivatives[3])
{
  const int32_t *places = &l->places[particle * l->n_frames];
  const int first = (int)sve_first_track_frame(l->n_frames, l->current, reach);
  const int last = first + 2 * reach < l->n_frames ? first + 2 * reach : l->n_frames - 1;
  const double now = l->frames[l->current].time, span = l->frames[last].time - l->frames[first].time;
  double rows[4][SVE_TRACK_FRAMES], series[4][4] = {{1}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}};
  vec3 samples[SVE_TRACK_FRAMES];
  int n = 0, before = 0, after = 0;
  for (int k = first; k <= last && places[l->current]; ++k)
    if (places[k] && (with_current || k != l->current)) {
      const double t = (l->frames[k].time - now) / span;
      for (int p = 0; p < 4; ++p)
        rows[p][n] = p ? rows[p - 1][n] * t : 1;
      samples[n++] = vec3_sub(sample_of(l, particle, k), sample_of(l, particle, l->current));
      before += k < l->current;
      after += k > l->current;
    }
  /* At the end of a track a fit is far less certain. Only the ends of the recording have nothing better. */
  if (n < 3 || (!before && l->current > 0) || (!after && l->current + 1 < l->n_frames))
    return 0;
  memset(derivatives, 0, 3 * sizeof *derivatives);
  for (int p = 0; p < (n > 3 ? 4 : 3); ++p) { /* Gram-Schmidt; `series` holds each row's powers of t. */
    for (int q = 0; q < p; ++q) {
      const double part = sve_dot(n, rows[p], rows[q]) / sve_dot(n, rows[q], rows[q]);
      for (int k = 0; k < n; ++k)
        rows[p][k] -= part * rows[q][k];
      for (int k = 0; k < 4; ++k)
        series[p][k] -= part * series[q][k];
    }
    vec3 amount = {{0}};
    for (int k = 0; k < n; ++k)
      amount = vec3_add(amount, rows[p][k], samples[k]);
    const double scales[] = {1, 1 / span, 2 / (span * span)}, norm = sve_dot(n, rows[p], rows[p]);
    for (int k = 0; k < 3; ++k)
      derivatives[k] = vec3_add(derivatives[k], scales[k] * series[p][k] / norm, amount);
  }
  return n;
}

/* Widens the window as long as that predicts better, on the tracks that fill both windows. */
static int choose_reach(const links *l)
{
  const int64_t count = l->frames[l->current].count;
  int reach = LEAST_REACH;
  for (double gain = 1; gain > 0 && 2 * reach + 3 <= l->n_frames; reach += gain > 0) {
    gain = 0;
    for (int64_t i = 0; i < count; i += count / TRIALS + 1) {
      vec3 narrow[3], wide[3];
      if (fit_track(l, i, reach + 1, false, wide) == 2 * reach + 2 && fit_track(l, i, reach, false, narrow))
        gain += vec3_dot(narrow[0], narrow[0]) - vec3_dot(wide[0], wide[0]);
    }
  }
  return reach;
}

sve_status sve_fit_tracks(sve_context *context, sve_pool *pool, int n_frames, const sve_track_frame *frames,
                          int current, int *window, double *first, double *second)
{
  if (*window > 0 && (*window < 3 || *window % 2 == 0))
    return sve_fail(context, SVE_ERR_INPUT, "TrackWindow is %d. Give an odd number from 3 to %d, or 0.",
                    *window, SVE_TRACK_FRAMES);
  if (n_frames < 3)
    return sve_fail(context, SVE_ERR_INPUT,
                    "A fit along tracks needs three frames or more. Open the whole series.");
  links l = {n_frames, current, frames, NULL};
  SVE_TRY(sve_progress(context, "Fitting the tracks", 0));
  SVE_TRY(link_frames(context, pool, &l));
  const int reach = *window > 0 ? *window / 2 : choose_reach(&l);
  *window = 2 * reach + 1;
#pragma omp parallel for if (frames[current].count > SVE_PARALLEL_CELLS)
  for (int64_t i = 0; i < frames[current].count; ++i) {
    vec3 derivatives[3];
    if (!fit_track(&l, i, reach, true, derivatives))
      derivatives[1] = derivatives[2] = (vec3){{NAN, NAN, NAN}};
    if (first)
      vec3_store(3, derivatives[1], first, i);
    if (second)
      vec3_store(3, derivatives[2], second, i);
  }
  return SVE_OK;
}
