/* Judges a mask by a sample of its wall, which costs little however large it is. */
#include "base/random.h"
#include "prepare/segment/patch.h"
#include "prepare/segment/wall.h"

enum { MOST_PROBES = 300, LEAST_PROBES = 12, N_SIDES = 6, WHOLE = N_SIDES };
/* The second serves if the first finds no wall. If it finds none either, the mask is a window on a larger
 * flow, or the wall slides. */
static const sve_search SEARCHES[] = {{5, 0.3, SVE_PLAIN}, {5, 0.42, SVE_PLAIN}};
/* A patch counts if the profile explains this part of its velocity, and a side if it has this part of them.
 */
static const double LEAST_EXPLAINED = 0.6, LEAST_SIDE = 0.1;

typedef struct {
  double count, cost[SVE_MOST_TRIALS];
} votes;

/* NaN for a wall at the outer end of the search. */
static double shift_of(votes v, sve_search search)
{
  double deviation;
  for (int k = 0; k < SVE_MOST_TRIALS; ++k)
    v.cost[k] /= v.count;
  const double shift = sve_best_shift(v.cost, search, &deviation);
  return shift < search.half * search.step - 1e-9 ? shift : NAN;
}

/* false if the patch has no vote. */
static bool try_patch(const sve_scan *scan, const sve_patch *patch, sve_search search, sve_trials *trials)
{
  if (scan->magnitude) {
    *trials = sve_try_magnitude(scan, patch, search);
    if (sve_step_is_clear(scan, trials->explained))
      return true;
  }
  *trials = sve_try_velocity(scan, patch, search);
  return trials->explained > LEAST_EXPLAINED && !sve_patch_is_opening(scan, patch, 0);
}

/* Returns false if the wall lies beyond the search. */
static bool judge(const sve_outline *outline, double share, sve_search search, sve_mask_report *report)
{
  const sve_scan *scan = outline->scan;
  votes sides[N_SIDES + 1] = {{0}};
  double tried = 0, variance = 0, roughness = 0;
  for (int64_t i = 0; i < scan->count; ++i) {
    sve_patch patch;
    sve_trials trials;
    if (!outline->rim[i] || sve_random_uniform(0, (uint64_t)i) > share || !sve_fit_patch(outline, i, &patch))
      continue;
    ++tried;
    if (!try_patch(scan, &patch, search, &trials))
      continue;
    const int axis = vec3_main_axis(patch.normal);
    votes *side = &sides[2 * axis + (patch.normal.at[axis] > 0)];
    for (int k = 0; k < SVE_MOST_TRIALS; ++k) {
      side->cost[k] += trials.cost[k];
      sides[WHOLE].cost[k] += trials.cost[k];
    }
    ++side->count;
    ++sides[WHOLE].count;
    double deviation;
    sve_best_shift(trials.cost, search, &deviation);
    variance += deviation * deviation;
    roughness += patch.roughness;
  }
  const double n = sides[WHOLE].count;
  *report = (sve_mask_report){.judged = n >= fmax(LEAST_PROBES, LEAST_SIDE * tried)};
  if (!report->judged)
    return true;
  report->shift = report->sides[0] = report->sides[1] = shift_of(sides[WHOLE], search);
  for (int side = 0; side < N_SIDES; ++side)
    if (sides[side].count >= fmax(LEAST_PROBES, LEAST_SIDE * n)) {
      report->sides[0] = fmin(report->sides[0], shift_of(sides[side], search));
      report->sides[1] = fmax(report->sides[1], shift_of(sides[side], search));
    }
  report->error = sqrt(variance / n);
  report->roughness = roughness / n;
  return report->judged = !isnan(report->shift);
}

sve_status sve_judge_mask(sve_context *context, sve_pool *pool, const sve_scan *scan, const double *level,
                          sve_mask_report *report)
{
  const sve_outline outline = {scan, level, SVE_TAKE(pool, scan->count, uint8_t)};
  SVE_TRY(sve_pool_check(context, pool));
  const double share = MOST_PROBES / fmax((double)sve_find_rim(&outline), 1);
  if (!judge(&outline, share, SEARCHES[0], report))
    judge(&outline, share, SEARCHES[1], report);
  return SVE_OK;
}
