/* Each round fits a smooth patch at each voxel of the rim, tries it further in and out, and makes a new level
 * from the moved patches. */
#include "prepare/segment/wall.h"

#include "base/dense.h"
#include "prepare/segment/patch.h"

#include <string.h>

/* A profile that steepens, from a wall half a voxel too far out, fits nearly as well as the true one. So one
 * round forbids that, and only the last two, with short steps, allow a thin layer. The very last is short
 * since a parabola through the costs is off by a sixth of a step. A round is repeated while it moves a part
 * of the wall nearly as far as it can. */
static const sve_search ROUNDS[] = {{5, 0.3, SVE_PLAIN},
                                    {4, 0.25, SVE_CONCAVE},
                                    {2, 0.2, SVE_PLAIN},
                                    {2, 0.12, SVE_LAYERED},
                                    {2, 0.06, SVE_LAYERED}};
enum { MOST_REPEATS = 3, MOST_TRIMS = 3 };
static const double UNSETTLED_PART = 0.05;
/* Neighbouring patches share their costs, with Gaussian weights of this width. */
static const double POOL_WIDTH = 1.2;
enum { POOL_REACH = 3, LEVEL_REACH = 2, OPENING_REACH = 5 };

typedef struct {
  sve_patch patch;
  sve_trials magnitude, velocity;
  bool fitted, bright, crossed, opening;
  double shift, deviation;
} site;

typedef struct {
  sve_outline outline;
  int64_t n_sites;
  site *sites;
  int64_t *site_at; /* For each voxel of the rim. */
} wall;

static sve_status find_sites(sve_context *context, sve_pool *pool, wall *w)
{
  w->n_sites = sve_find_rim(&w->outline);
  w->sites = SVE_TAKE(pool, w->n_sites, site);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t i = 0, n = 0; i < w->outline.scan->count; ++i)
    if (w->outline.rim[i])
      w->sites[w->site_at[i] = n++].patch.voxel = i;
#pragma omp parallel for schedule(dynamic, 64) if (w->n_sites > 1024)
  for (int64_t k = 0; k < w->n_sites; ++k)
    w->sites[k].fitted = sve_fit_patch(&w->outline, w->sites[k].patch.voxel, &w->sites[k].patch);
  return SVE_OK;
}

/* Marks the patches that the flow crosses and the magnitude does not close, if many around them are such. A
 * few are a corner, or the tip of a vessel that leaves the image at a slant. */
static void find_openings(const wall *w, double speed)
{
  const sve_scan *scan = w->outline.scan;
  for (site *s = w->sites; s < w->sites + w->n_sites; ++s)
    s->crossed = s->fitted && sve_patch_is_opening(scan, &s->patch, speed) &&
                 !(scan->magnitude &&
                   sve_step_is_clear(scan, 2 * sve_try_magnitude(scan, &s->patch, ROUNDS[0]).explained));
  for (site *s = w->sites; s < w->sites + w->n_sites; ++s) {
    int around = 0, crossed = 0;
    if (s->crossed)
      SVE_EACH_NEAR (near, scan, s->patch.voxel, 2) {
        around += w->outline.rim[near.voxel] != 0;
        crossed += w->outline.rim[near.voxel] && w->sites[w->site_at[near.voxel]].crossed;
      }
    s->opening = crossed > 1 && 3 * crossed > around;
  }
}

/* A mask may reach past the end of the data's flow, so the voxels of an opening go if they have under 0.3 of
 * the velocity two voxels further in. Returns whether any did. */
static bool trim_openings(const wall *w, double speed, double *level)
{
  const sve_scan *scan = w->outline.scan;
  bool trimmed = false;
  find_openings(w, speed);
  for (const site *s = w->sites; s < w->sites + w->n_sites; ++s) {
    if (!s->opening)
      continue;
    double shared = 0, inner = 0;
    SVE_EACH_NEAR (near, scan, s->patch.voxel, 2)
      if (vec3_norm(vec3_add(sve_near_offset(&near), -2, s->patch.normal)) < 0.9)
        for (int k = 0; k < 3 * scan->n_modes; ++k) {
          shared += sve_scan_modes(scan, near.voxel)[k] * sve_scan_modes(scan, s->patch.voxel)[k];
          inner += pow(sve_scan_modes(scan, near.voxel)[k], 2);
        }
    if (shared < 0.3 * inner) {
      level[s->patch.voxel] = -0.5;
      trimmed = true;
    }
  }
  return trimmed;
}

/* In a wide cone, which also takes the corner where the wall meets the opening. */
static void hide_beyond_openings(const wall *w, sve_scan *scan)
{
  const double least_cosine = 0.35;
  for (const site *s = w->sites; s < w->sites + w->n_sites; ++s)
    if (s->opening)
      SVE_EACH_NEAR (near, scan, s->patch.voxel, OPENING_REACH) {
        const vec3 offset = sve_near_offset(&near);
        if (w->outline.level[near.voxel] < 0 &&
            -vec3_dot(offset, s->patch.normal) > least_cosine * vec3_norm(offset))
          scan->known[near.voxel] = 0;
      }
}

/* The weighted sum of the trials of the patches around that face the same way. Returns the weights' sum. */
static double pool_trials(const wall *w, const site *own, bool of_magnitude, sve_trials *sum)
{
  double total = 0;
  *sum = (sve_trials){0};
  SVE_EACH_NEAR (near, w->outline.scan, own->patch.voxel, POOL_REACH) {
    const site *s = w->outline.rim[near.voxel] ? &w->sites[w->site_at[near.voxel]] : NULL;
    if (!s || !s->fitted || vec3_dot(s->patch.normal, own->patch.normal) <= 0)
      continue;
    const vec3 x = vec3_add(vec3_sub(sve_near_offset(&near), own->patch.foot), 1, s->patch.foot);
    const double weight = exp(-vec3_dot(x, x) / (2 * POOL_WIDTH * POOL_WIDTH));
    const sve_trials *trials = of_magnitude ? &s->magnitude : &s->velocity;
    for (int k = 0; k < SVE_MOST_TRIALS; ++k)
      sum->cost[k] += weight * trials->cost[k];
    sum->explained += weight * trials->explained;
    total += weight;
  }
  return total;
}

/* For each of the six directions, the mean costs of the patches that face it. */
typedef struct {
  double cost[6][SVE_MOST_TRIALS];
} sides;

static int side_of(const site *s, int axis)
{
  return 2 * axis + (s->patch.normal.at[axis] > 0);
}

static sides pool_sides(const wall *w)
{
  sides mean = {{{0}}};
  double total[6] = {0};
  for (const site *s = w->sites; s < w->sites + w->n_sites; ++s)
    for (int axis = 0; s->fitted && axis < 3; ++axis) {
      const double weight = pow(s->patch.normal.at[axis], 2),
                   *cost = (s->bright ? &s->magnitude : &s->velocity)->cost;
      const int side = side_of(s, axis);
      total[side] += weight;
      for (int k = 0; weight > 0 && k < SVE_MOST_TRIALS; ++k)
        mean.cost[side][k] += weight / total[side] * (cost[k] - mean.cost[side][k]);
    }
  return mean;
}

/* The patches overlap, so it is the mean of their costs that has the meaning of one. */
static void shift_site(const wall *w, sve_search search, const sides *common, site *s)
{
  sve_trials sum;
  const double total = pool_trials(w, s, s->bright, &sum);
  for (int k = 0; k < SVE_MOST_TRIALS; ++k) {
    sum.cost[k] /= total;
    for (int axis = 0; axis < 3; ++axis)
      sum.cost[k] += pow(s->patch.normal.at[axis], 2) * common->cost[side_of(s, axis)][k];
  }
  s->shift = sve_best_shift(sum.cost, search, &s->deviation);
}

/* A mask is mostly too wide, too narrow or shifted as a whole. So in the `first` rounds, the whole side of
 * the vessel has as much say as a patch's own neighbours. That also moves the wall where the flow is slow. */
static void move_sites(const wall *w, sve_search search, bool first)
{
  const sve_scan *scan = w->outline.scan;
#pragma omp parallel if (w->n_sites > 1024)
  {
#pragma omp for schedule(dynamic, 64)
    for (int64_t k = 0; k < w->n_sites; ++k)
      if (scan->magnitude && w->sites[k].fitted)
        w->sites[k].magnitude = sve_try_magnitude(scan, &w->sites[k].patch, search);
#pragma omp for schedule(dynamic, 64)
    for (int64_t k = 0; k < w->n_sites; ++k) {
      site *s = &w->sites[k];
      sve_trials sum;
      if (s->fitted && scan->magnitude) {
        const double total = pool_trials(w, s, true, &sum);
        s->bright = sve_step_is_clear(scan, sum.explained / total);
      }
      if (s->fitted && !s->bright)
        s->velocity = sve_try_velocity(scan, &s->patch, search);
    }
  }
  const sides common = first ? pool_sides(w) : (sides){{{0}}};
#pragma omp parallel for schedule(dynamic, 64) if (w->n_sites > 1024)
  for (int64_t k = 0; k < w->n_sites; ++k)
    if (w->sites[k].fitted)
      shift_site(w, search, &common, &w->sites[k]);
}

/* Sums over the patches near a voxel, of which the nearest count most. */
typedef struct {
  float weight, depth, sag, tissue, normal[3];
} blend;

static void blend_sites(const wall *w, blend *blends)
{
  const double width = 0.7, widest = 2;
  memset(blends, 0, (size_t)w->outline.scan->count * sizeof *blends);
  for (const site *s = w->sites; s < w->sites + w->n_sites; ++s)
    if (s->fitted)
      SVE_EACH_NEAR (near, w->outline.scan, s->patch.voxel, LEVEL_REACH + (fabs(s->shift) > 0.3)) {
        const vec3 x = vec3_sub(sve_near_offset(&near), s->patch.foot);
        if (vec3_dot(x, x) - pow(vec3_dot(x, s->patch.normal), 2) > widest * widest)
          continue;
        const double weight = exp(-vec3_dot(x, x) / (2 * width * width));
        blend *b = &blends[near.voxel];
        b->weight += (float)weight;
        b->depth += (float)(weight * (sve_patch_depth(&s->patch, sve_near_offset(&near)) + s->shift));
        b->sag += (float)(weight * sve_patch_sag(&s->patch));
        b->tissue += (float)(weight * (s->bright ? s->magnitude.tissue : 1));
        for (int a = 0; a < 3; ++a)
          b->normal[a] += (float)(weight * s->patch.normal.at[a]);
      }
}

static sve_wall_report sum_up(const wall *w, sve_search search)
{
  sve_wall_report sums = {0};
  for (const site *s = w->sites; s < w->sites + w->n_sites; ++s) {
    sums.by_magnitude += s->bright;
    sums.error += s->deviation * s->deviation;
    sums.unsettled += fabs(s->shift) > (search.half - 0.5) * search.step;
  }
  const double n = fmax((double)w->n_sites, 1);
  return (sve_wall_report){sums.by_magnitude / n, sqrt(sums.error / n), sums.unsettled / n};
}

static sve_status run_round(sve_context *context, sve_pool *pool, wall *w, int round, blend *blends,
                            double *level, sve_wall_report *report)
{
  SVE_TRY(find_sites(context, pool, w));
  move_sites(w, ROUNDS[round], round < 2);
  *report = sum_up(w, ROUNDS[round]);
  blend_sites(w, blends);
  for (int64_t i = 0; i < w->outline.scan->count; ++i)
    if (blends[i].weight > 0 && w->outline.scan->known[i])
      level[i] = blends[i].depth / blends[i].weight;
  return SVE_OK;
}

sve_status sve_place_wall(sve_context *context, sve_pool *pool, sve_scan *scan, double speed,
                          double *fraction, double *weight, sve_wall_report *report)
{
  const int64_t n = scan->count;
  const int n_rounds = sizeof ROUNDS / sizeof *ROUNDS;
  double *level = SVE_TAKE(pool, n, double);
  blend *blends = SVE_TAKE(pool, n, blend);
  wall w = {{scan, level, SVE_TAKE(pool, n, uint8_t)}, .site_at = SVE_TAKE(pool, n, int64_t)};
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t i = 0; i < n; ++i)
    level[i] = fraction[i] - 0.5;

  int trims = 0;
  do
    SVE_TRY(find_sites(context, pool, &w));
  while (trim_openings(&w, speed, level) && ++trims < MOST_TRIMS);
  hide_beyond_openings(&w, scan);
  for (int round = 0, repeats = 0; round < n_rounds;) {
    SVE_TRY(sve_progress(context, "Placing the wall", (double)round / n_rounds));
    sve_pool scratch = {0};
    const sve_status status = run_round(context, &scratch, &w, round, blends, level, report);
    sve_pool_release(&scratch);
    SVE_TRY(status);
    repeats = report->unsettled > UNSETTLED_PART && round + 1 < n_rounds ? (repeats + 1) % MOST_REPEATS : 0;
    round += repeats == 0;
  }
  for (int64_t i = 0; i < n; ++i) {
    const blend *b = &blends[i];
    const vec3 normal = vec3_unit_or((vec3){{b->normal[0], b->normal[1], b->normal[2]}}, (vec3){{1, 0, 0}});
    const bool cut = b->weight > 0 && scan->known[i] && fabs(level[i]) < 1;
    const double part = cut ? sve_voxel_moment(normal, level[i] - b->sag / b->weight, 0) : level[i] >= 0;
    fraction[i] = part < 1e-3 ? 0 : part > 1 - 1e-3 ? 1 : part;
    weight[i] = cut ? 1 - (1 - fraction[i]) * (1 - b->tissue / b->weight) : 1;
  }
  return SVE_OK;
}
