/* Each round fits a smooth patch at each voxel of the rim, tries it further in and out, and makes a new level
 * from the moved patches. */
#include "prepare/segment/wall.h"

#include "base/dense.h"
#include "prepare/segment/patch.h"

#include <string.h>

/* A round moves the wall by two steps at most [voxels]. */
static const double STEPS[] = {0.6, 0.5, 0.35, 0.2, 0.15, 0.12};
/* Neighbouring patches share their costs, with Gaussian weights of this width. */
enum { POOL_REACH = 3, LEVEL_REACH = 2, OPENING_REACH = 5 };
#define POOL_WIDTH 1.2
/* The step in the magnitude places the wall if it explains this part of the variation there: it is then four
 * times the scatter. It needs no model of the boundary layer, so the velocity gets no vote. */
static const double CLEAR_STEP = 0.75;
/* The deviation of the belief that the wall is where it was [voxels]. */
static const double PRIOR_DEVIATION = 0.5;

typedef struct {
  sve_patch patch;
  sve_trials magnitude, velocity;
  bool fitted, bright;
  double shift, information;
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

/* In a wide cone, which also takes the corner where the wall meets the opening. */
static void hide_beyond_openings(const wall *w, sve_scan *scan, double speed)
{
  const double least_cosine = 0.35;
  for (site *s = w->sites; s < w->sites + w->n_sites; ++s)
    s->fitted = s->fitted && sve_patch_is_opening(scan, &s->patch, speed);
  for (const site *s = w->sites; s < w->sites + w->n_sites; ++s)
    if (s->fitted)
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
  const double width = POOL_WIDTH;
  *sum = (sve_trials){0};
  SVE_EACH_NEAR (near, w->outline.scan, own->patch.voxel, POOL_REACH) {
    const site *s = w->outline.rim[near.voxel] ? &w->sites[w->site_at[near.voxel]] : NULL;
    if (!s || !s->fitted || vec3_dot(s->patch.normal, own->patch.normal) <= 0)
      continue;
    const vec3 x = vec3_add(vec3_sub(sve_near_offset(&near), own->patch.foot), 1, s->patch.foot);
    const double weight = exp(-vec3_dot(x, x) / (2 * width * width));
    const sve_trials *trials = of_magnitude ? &s->magnitude : &s->velocity;
    for (int k = 0; k < SVE_N_TRIALS; ++k)
      sum->cost[k] += weight * trials->cost[k];
    sum->explained += weight * trials->explained;
    total += weight;
  }
  return total;
}

/* The patches overlap, so it is the mean of their costs that has the meaning of one. */
static void shift_site(const wall *w, double step, site *s)
{
  sve_trials sum;
  const double total = pool_trials(w, s, s->bright, &sum), prior = 1 / (PRIOR_DEVIATION * PRIOR_DEVIATION);
  for (int k = 0; k < SVE_N_TRIALS; ++k)
    sum.cost[k] = sum.cost[k] / total + prior * pow((k - 2) * step, 2);
  s->shift = sve_best_shift(sum.cost, step, &s->information);
  s->information = fmax(s->information - prior, 0);
}

static void move_sites(const wall *w, double step)
{
  const sve_scan *scan = w->outline.scan;
#pragma omp parallel if (w->n_sites > 1024)
  {
#pragma omp for schedule(dynamic, 64)
    for (int64_t k = 0; k < w->n_sites; ++k)
      if (scan->magnitude && w->sites[k].fitted)
        w->sites[k].magnitude = sve_try_magnitude(scan, &w->sites[k].patch, step);
#pragma omp for schedule(dynamic, 64)
    for (int64_t k = 0; k < w->n_sites; ++k) {
      site *s = &w->sites[k];
      sve_trials sum;
      if (s->fitted && scan->magnitude) {
        const double total = pool_trials(w, s, true, &sum);
        s->bright = sum.explained > CLEAR_STEP * total;
      }
      if (s->fitted && !s->bright)
        s->velocity = sve_try_velocity(scan, &s->patch, step);
    }
#pragma omp for schedule(dynamic, 64)
    for (int64_t k = 0; k < w->n_sites; ++k)
      if (w->sites[k].fitted)
        shift_site(w, step, &w->sites[k]);
  }
}

/* Sums over the patches near a voxel, of which the nearest count most. */
typedef struct {
  float weight, depth, tissue, normal[3];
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
        b->tissue += (float)(weight * (s->bright ? s->magnitude.tissue : 1));
        for (int a = 0; a < 3; ++a)
          b->normal[a] += (float)(weight * s->patch.normal.at[a]);
      }
}

static sve_status sum_up(sve_context *context, sve_pool *pool, const wall *w, sve_wall_report *report)
{
  double *errors = SVE_TAKE(pool, w->n_sites, double);
  SVE_TRY(sve_pool_check(context, pool));
  *report = (sve_wall_report){0};
  for (int64_t k = 0; k < w->n_sites; ++k) {
    errors[k] = 1 / sqrt(fmax(w->sites[k].information, 1));
    report->by_magnitude += w->sites[k].bright / (double)w->n_sites;
    report->unplaced += (errors[k] > PRIOR_DEVIATION) / (double)w->n_sites;
  }
  sve_sort_ascending(w->n_sites, errors);
  report->error = w->n_sites ? errors[w->n_sites / 2] : 0;
  return SVE_OK;
}

static sve_status run_round(sve_context *context, sve_pool *pool, wall *w, double step, blend *blends,
                            double *level, sve_wall_report *report)
{
  SVE_TRY(find_sites(context, pool, w));
  move_sites(w, step);
  blend_sites(w, blends);
  for (int64_t i = 0; i < w->outline.scan->count; ++i)
    if (blends[i].weight > 0 && w->outline.scan->known[i])
      level[i] = blends[i].depth / blends[i].weight;
  return sum_up(context, pool, w, report);
}

sve_status sve_place_wall(sve_context *context, sve_pool *pool, sve_scan *scan, double speed,
                          double *fraction, double *weight, sve_wall_report *report)
{
  const int64_t n = scan->count;
  const int n_rounds = sizeof STEPS / sizeof *STEPS;
  double *level = SVE_TAKE(pool, n, double);
  blend *blends = SVE_TAKE(pool, n, blend);
  wall w = {{scan, level, SVE_TAKE(pool, n, uint8_t)}, .site_at = SVE_TAKE(pool, n, int64_t)};
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t i = 0; i < n; ++i)
    level[i] = fraction[i] - 0.5;
  SVE_TRY(find_sites(context, pool, &w));
  hide_beyond_openings(&w, scan, speed);
  for (int round = 0; round < n_rounds; ++round) {
    SVE_TRY(sve_progress(context, "Placing the wall", (double)round / n_rounds));
    sve_pool scratch = {0};
    const sve_status status = run_round(context, &scratch, &w, STEPS[round], blends, level, report);
    sve_pool_release(&scratch);
    SVE_TRY(status);
  }
  for (int64_t i = 0; i < n; ++i) {
    const blend *b = &blends[i];
    const vec3 normal = vec3_unit_or((vec3){{b->normal[0], b->normal[1], b->normal[2]}}, (vec3){{1, 0, 0}});
    const bool cut = b->weight > 0 && scan->known[i] && fabs(level[i]) < 1;
    const double part = cut              ? sve_voxel_moment(normal, level[i], 0)
                        : scan->known[i] ? level[i] >= 0
                                         : fraction[i];
    fraction[i] = part < 1e-3 ? 0 : part > 1 - 1e-3 ? 1 : part;
    weight[i] = cut ? 1 - (1 - fraction[i]) * (1 - b->tissue / b->weight) : 1;
  }
  return SVE_OK;
}
