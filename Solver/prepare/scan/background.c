/* The phase that eddy currents add to every voxel is smooth in space and constant in time. Where the tissue
 * is still, it is all that is measured. */
#include "base/dense.h"
#include "base/fit.h"
#include "base/vector.h"
#include "prepare/scan/phases.h"

#include <string.h>

enum { TERMS = SVE_FIT_MAX_TERMS, HIGHEST_ORDER = 3 };
/* Ten voxels for each term of a cubic; and enough that more would gain nothing. */
enum { FEWEST_VOXELS = 200, MOST_VOXELS = 100000 };
/* A random phase deviates by 0.29 turns. Above half that, wraps bias a voxel's mean. */
static const double AIR_DEVIATION = 0.15;
/* Still voxels vary by no more than this times the lower quartile, beyond the scatter of their estimates. */
static const double STILL_VARIATION = 1.2;
/* Tukey's weight falls to 0 at this many median residuals: 4.6 deviations of a normal vector's component. */
static const double OUTLIER = 3;
/* The F statistic at which a higher order is taken. It is near 1 by chance, or 2 to 4 in correlated noise. */
static const double SIGNIFICANT = 8;
/* Below the step of a phase of 12 bits: it stands for the noise of data that has none. */
static const double LEAST_NOISE = 1e-5;

typedef struct {
  vec3 mean, local; /* Over time, and then also over the neighbours. */
  double variance;
  double weight; /* 0 in air. */
  bool quiet, blank;
} voxel;

typedef struct {
  const sve_phases *phases;
  voxel *voxels;
  double *scratch;
  int64_t n_chosen, *chosen; /* The quiet voxels, or an even sample of them. */
  double limit;              /* Of the residual. */
  int order;
  double gram[TERMS][TERMS], inverse[TERMS][TERMS];
  vec3 moments[TERMS], coefficients[TERMS];
  double squares, n_fitted;
} fitting;

static double quantile(int64_t count, double *values, double share)
{
  sve_sort_ascending(count, values);
  return count ? values[(int64_t)(share * (double)(count - 1))] : 0;
}

static void sum_up_time(const sve_phases *phases, voxel *voxels)
{
  const double n = (double)phases->n_frames;
#pragma omp parallel for schedule(static)
  for (int64_t i = 0; i < phases->count; ++i) {
    voxel *v = &voxels[i];
    double squares = 0;
    bool fluid = false;
    for (int64_t t = 0; t < phases->n_frames; ++t) {
      const float *x = &phases->values[3 * (t * phases->count + i)];
      fluid |= phases->fluid && phases->fluid[t * phases->count + i];
      for (int c = 0; c < 3; ++c) {
        v->mean.at[c] += x[c] / n;
        squares += (double)x[c] * x[c];
      }
    }
    v->variance = fmax(squares - n * vec3_dot(v->mean, v->mean), 0) / (3 * (n - 1));
    v->variance = v->variance < LEAST_NOISE * LEAST_NOISE ? 0 : v->variance;
    v->blank = !(squares > 0);
    const bool signal = !v->blank && v->variance < AIR_DEVIATION * AIR_DEVIATION;
    v->weight = !signal ? 0 : phases->magnitude ? phases->magnitude[i] * phases->magnitude[i] : 1;
    v->quiet = v->weight > 0 && !fluid;
  }
}

/* Over an even sample of the quiet voxels: of their weights, or of those times their variances. */
static double quiet_quantile(const fitting *self, bool variation, double share)
{
  int64_t n = 0;
  for (int64_t i = 0; i < self->phases->count; i += self->phases->count / MOST_VOXELS | 1)
    if (self->voxels[i].quiet)
      self->scratch[n++] = self->voxels[i].weight * (variation ? self->voxels[i].variance : 1);
  return quantile(n, self->scratch, share);
}

/* High beside a vessel, where a voxel may hold a little of its flow. */
static double variation_around(const fitting *self, int64_t i)
{
  double sum = 0;
  for (int face = 0; face < 6; ++face) {
    const int64_t j = sve_phases_beyond(self->phases, i, face);
    sum += j >= 0 && self->voxels[j].weight > 0 ? self->voxels[j].weight * self->voxels[j].variance : 0;
  }
  return sum / 6;
}

/* The noise of a phase goes as 1 / magnitude, so variance x magnitude^2 is the same in all still tissue. */
static void choose_quiet(fitting *self)
{
  const int64_t count = self->phases->count;
  const double scatter = 1 / sqrt(6 * (double)(self->phases->n_frames - 1));
  const double most = quiet_quantile(self, true, 0.25) * pow(STILL_VARIATION + 2 * scatter, 2);
  int64_t n = 0;
  for (int64_t i = 0; i < count; ++i) {
    voxel *v = &self->voxels[i];
    n += v->quiet &= fmax(v->weight * v->variance, variation_around(self, i)) <= most;
  }
  /* Blood is bright, and a vein with a steady flow must not outweigh the tissue. */
  const double heaviest = quiet_quantile(self, false, 0.75);
  for (int64_t i = 0, k = 0; i < count; ++i) {
    self->voxels[i].weight = heaviest > 0 ? fmin(self->voxels[i].weight / heaviest, 1) : 0;
    if (self->voxels[i].quiet && k++ % (n / MOST_VOXELS + 1) == 0)
      self->chosen[self->n_chosen++] = i;
  }
}

/* Over seven voxels, slow flow stands out of the noise, and so do the voxels beside a vessel. */
static void average_locally(const sve_phases *phases, voxel *voxels)
{
#pragma omp parallel for schedule(static)
  for (int64_t i = 0; i < phases->count; ++i) {
    vec3 sum = {{0}};
    double weights = 0;
    for (int face = -1; voxels[i].quiet && face < 6; ++face) {
      const int64_t j = face < 0 ? i : sve_phases_beyond(phases, i, face);
      if (j >= 0 && voxels[j].weight > 0)
        sum = vec3_add(sum, voxels[j].weight, voxels[j].mean), weights += voxels[j].weight;
    }
    voxels[i].local = vec3_scale(weights > 0 ? 1 / weights : 0, sum);
  }
}

/* Returns the polynomial's value. The image spans -1 to 1. */
static vec3 evaluate(const fitting *self, int64_t i, double terms[TERMS])
{
  const int64_t *n = self->phases->size, index[3] = {i % n[0], i / n[0] % n[1], i / (n[0] * n[1])};
  double x[3];
  for (int a = 0; a < 3; ++a)
    x[a] = (double)(2 * index[a] + 1) / (double)n[a] - 1;
  sve_fit_terms(3, HIGHEST_ORDER, x, terms);
  vec3 sum = {{0}};
  for (int k = 0; k < TERMS; ++k)
    sum = vec3_add(sum, terms[k], self->coefficients[k]);
  return sum;
}

static double residual(const voxel *v, vec3 fitted)
{
  return vec3_norm(vec3_sub(v->local, fitted)) * sqrt(v->weight);
}

/* Sums the normal equations up to `order`, with Tukey's weights by the fit so far. The last pass
 * keeps his limit alone, since the taper costs a quarter of the precision. */
static void reweigh(fitting *self, int order, bool last)
{
  double terms[TERMS];
  for (int64_t k = 0; k < self->n_chosen; ++k)
    self->scratch[k] = residual(&self->voxels[self->chosen[k]], evaluate(self, self->chosen[k], terms));
  int64_t n = 0;
  for (int64_t k = 0; k < self->n_chosen; k += self->n_chosen / 2000 | 1)
    self->scratch[self->n_chosen + n++] = self->scratch[k];
  self->limit = OUTLIER * fmax(quantile(n, self->scratch + self->n_chosen, 0.5), LEAST_NOISE);
  memset(self->gram, 0, sizeof self->gram);
  memset(self->moments, 0, sizeof self->moments);
  self->squares = self->n_fitted = 0;
  const int m = sve_fit_term_count(3, order);
  for (int64_t k = 0; k < self->n_chosen; ++k) {
    const voxel *v = &self->voxels[self->chosen[k]];
    const double share = self->scratch[k] / self->limit,
                 w = v->weight * (last ? 1 : pow(1 - share * share, 2));
    if (share >= 1)
      continue;
    evaluate(self, self->chosen[k], terms);
    self->squares += w * vec3_dot(v->mean, v->mean);
    ++self->n_fitted;
    for (int a = 0; a < m; ++a) {
      self->moments[a] = vec3_add(self->moments[a], w * terms[a], v->mean);
      for (int b = 0; b < m; ++b)
        self->gram[a][b] += w * terms[a] * terms[b];
    }
  }
}

/* Returns the weighted sum of the squares that are left. */
static double solve(fitting *self, int order)
{
  double left = self->squares;
  sve_fit_invert(3, self->order = order, self->gram, self->inverse);
  for (int a = 0; a < TERMS; ++a) {
    self->coefficients[a] = (vec3){{0}};
    for (int b = 0; b < TERMS; ++b)
      self->coefficients[a] = vec3_add(self->coefficients[a], self->inverse[a][b], self->moments[b]);
    left -= vec3_dot(self->coefficients[a], self->moments[a]);
  }
  return fmax(left, self->n_fitted * LEAST_NOISE * LEAST_NOISE);
}

/* From the median through rising orders, so that no order can bend to a vein before that is left out.
 * Returns the variance of a component of unit weight. */
static double fit(fitting *self, int order)
{
  static const int orders[] = {1, 1, 2, 2, 2, 3, 3, 3};
  const int highest = order == SVE_AUTOMATIC_ORDER ? HIGHEST_ORDER : order;
  for (int c = 0; c < 3; ++c) {
    for (int64_t k = 0; k < self->n_chosen; ++k)
      self->scratch[k] = self->voxels[self->chosen[k]].local.at[c];
    self->coefficients[0].at[c] = quantile(self->n_chosen, self->scratch, 0.5);
  }
  double left = 0;
  for (size_t k = 0; k < sizeof orders / sizeof *orders; ++k) {
    reweigh(self, orders[k] < highest ? orders[k] : highest, k + 1 == sizeof orders / sizeof *orders);
    left = solve(self, orders[k] < highest ? orders[k] : highest);
  }
  const double variance = left / (3 * self->n_fitted);
  for (int lower = 1; order == SVE_AUTOMATIC_ORDER && lower <= highest; ++lower)
    if (solve(self, lower) - left <= SIGNIFICANT * variance * 3 * (TERMS - sve_fit_term_count(3, lower)))
      break;
  return variance;
}

/* In a scan that was masked, what varies least is the slow flow at the wall. Unlike tissue, most of that lies
 * beside blanked voxels, or varies in step with the voxels two further on, which noise does not. */
static bool is_like_flow(const fitting *self, const uint8_t *still)
{
  const sve_phases *phases = self->phases;
  double products = 0, squares = 0, at_wall = 0;
  for (int64_t k = 0; k < self->n_chosen; ++k) {
    const int64_t i = self->chosen[k], next = sve_phases_beyond(phases, i, (int)(k % 6));
    const int64_t j = next < 0 ? next : sve_phases_beyond(phases, next, (int)(k % 6));
    bool beside = false;
    for (int face = 0; face < 6; ++face) {
      const int64_t other = sve_phases_beyond(phases, i, face);
      beside |= other >= 0 && self->voxels[other].blank;
    }
    at_wall += beside;
    for (int64_t n = 0; j >= 0 && still[i] && still[j] && n < 3 * phases->n_frames; ++n) {
      const float *frame = &phases->values[n / 3 * 3 * phases->count + n % 3];
      const double a = frame[3 * i] - self->voxels[i].mean.at[n % 3],
                   b = frame[3 * j] - self->voxels[j].mean.at[n % 3];
      products += a * b;
      squares += (a * a + b * b) / 2 + LEAST_NOISE * LEAST_NOISE;
    }
  }
  return at_wall > (double)self->n_chosen / 2 || products > squares / 2;
}

static void describe(const fitting *self, double variance, sve_background *background)
{
  double terms[TERMS], spread = 0, n_moving = 0, variances = 0;
  const int m = sve_fit_term_count(3, self->order);
  for (int64_t i = 0; i < self->phases->count; ++i) {
    const voxel *v = &self->voxels[i];
    const vec3 offset = evaluate(self, i, terms);
    vec3_store(3, offset, background->offset, i);
    background->n_signal += v->weight > 0;
    background->n_still += background->still[i] = v->quiet && residual(v, offset) < self->limit;
    if (background->still[i]) {
      variances += v->weight * v->variance;
    } else if (v->weight > 0) {
      ++n_moving;
      for (int a = 0; a < m; ++a)
        spread += terms[a] * sve_dot(m, self->inverse[a], terms);
    }
  }
  const double noise = 3 * variances / (double)(background->n_still * self->phases->n_frames) / 7;
  background->order = self->order;
  background->misfit = sqrt(fmax(pow(self->limit / OUTLIER, 2) - noise, 0));
  background->uncertainty = sqrt(3 * variance * spread / fmax(n_moving, 1));
  background->like_flow = is_like_flow(self, background->still);
}

sve_status sve_fit_background(sve_context *context, const sve_phases *phases, int order,
                              sve_background *background)
{
  sve_pool pool = {0};
  fitting self = {.phases = phases,
                  .voxels = SVE_TAKE(&pool, phases->count, voxel),
                  .scratch = SVE_TAKE(&pool, 2 * phases->count, double),
                  .chosen = SVE_TAKE(&pool, phases->count, int64_t)};
  const sve_status status = sve_pool_check(context, &pool);
  if (status == SVE_OK) {
    sum_up_time(phases, self.voxels);
    choose_quiet(&self);
    average_locally(phases, self.voxels);
    if (self.n_chosen >= FEWEST_VOXELS)
      describe(&self, fit(&self, order), background);
  }
  sve_pool_release(&pool);
  return status;
}
