/* Unwraps in space and time at once: the whole turns that make the sum of weight x step^2 over all links
 * least. The sum is convex, so moves of one turn, each the best by a minimum cut, reach its least. No single
 * link decides anything, so noise does not spread. */
#include "prepare/scan/cut.h"
#include "prepare/scan/phases.h"

#include <math.h>

/* The mean step of a random phase is 1/4 turn. A voxel above two thirds of that, both in space and in time,
 * is air. */
static const float AIR_ROUGHNESS = 0.17F;
/* Among phases within a quarter turn of 0, no step is half a turn. */
static const float QUIET = 0.25F;
/* A link's weight is the inverse of its mean square step, plus this squared: so that of a wall, across which
 * the velocity may jump, counts for little, and none counts for everything. */
static const float USUAL_STEP = 0.1F;
/* Where the fluid ends, the velocity beyond counts as 0, with this share of the weight: it sets the level. */
static const float WALL_SHARE = 0.1F;
/* Capacities are whole numbers, so that the search ends. */
static const float RESOLUTION = 1e4F;
enum { MOST_MOVES = 8, LATER = 7, AIR = -1, TISSUE = -2 };

typedef struct {
  const sve_phases *phases;
  int8_t *turns;
  int component;
  uint8_t *signal;       /* For each voxel. */
  int32_t *places;       /* For each voxel, its place among the free ones, or AIR, or TISSUE. */
  int32_t n_free, *free; /* A node is a free voxel in one frame, and the frames run fastest. */
  float (*weights)[SVE_CUT_LINKS];
  sve_cut_node *nodes;
  int32_t *side, *path;
  bool anchored;
} unwrapping;

static float wrapped(float step)
{
  return step - rintf(step);
}

/* NaN outside the fluid. */
static float phase_at(const sve_phases *phases, int64_t frame, int64_t voxel, int c)
{
  const int64_t i = frame * phases->count + voxel;
  return phases->fluid && !phases->fluid[i] ? NAN : phases->values[3 * i + c];
}

static bool has_signal(const sve_phases *phases, int64_t voxel)
{
  float sums[2] = {0}, counts[2] = {0}; /* In time, and in space. */
  bool blank = true;
  for (int face = -1; face < 6; ++face) {
    const int64_t other = face < 0 ? voxel : sve_phases_beyond(phases, voxel, face);
    for (int64_t t = 0; other >= 0 && t < phases->n_frames; ++t)
      for (int c = 0; c < 3; ++c) {
        const float own = phase_at(phases, t, voxel, c);
        const float step = own - phase_at(phases, face < 0 ? (t ? t - 1 : 1) : t, other, c);
        blank &= !(fabsf(own) > 0);
        if (!isnan(step))
          sums[face >= 0] += fabsf(wrapped(step)), ++counts[face >= 0];
      }
    if (blank || phases->fluid || sums[0] < AIR_ROUGHNESS * counts[0])
      return !blank;
  }
  return sums[1] < AIR_ROUGHNESS * counts[1];
}

/* Gives the mark `to` to the piece of voxels marked `from` that holds `start`, and returns its size. */
static int32_t flood(unwrapping *self, int32_t start, int32_t from, int32_t to)
{
  int32_t n = 0;
  self->places[self->free[n++] = start] = to;
  for (int32_t k = 0; k < n; ++k)
    for (int face = 0; face < 6; ++face) {
      const int64_t j = sve_phases_beyond(self->phases, self->free[k], face);
      if (j >= 0 && self->places[j] == from)
        self->places[self->free[n++] = (int32_t)j] = to;
    }
  return n;
}

/* Whether the quiet piece that was flooded last is tissue, and not the core of a steady flow of 2 VENC: it is
 * most of the body, or a fair part of it whose phases do not fill the quiet range. */
static bool is_tissue(const unwrapping *self, int32_t size, int32_t n_signal)
{
  double sum = 0;
  for (int32_t k = 0; k < size; ++k)
    sum += fabsf(phase_at(self->phases, 0, self->free[k], self->component));
  return size > n_signal / 2 || (size > n_signal / 50 && sum < (double)size * QUIET / 3);
}

/* With no mask, the tissue keeps its phase, which saves most of the work. */
static void choose_free(unwrapping *self)
{
  enum { LOUD, UNSEEN, SEEN };
  const sve_phases *phases = self->phases;
  int32_t n_signal = 0;
  for (int32_t i = 0; i < phases->count; ++i) {
    n_signal += self->signal[i];
    self->places[i] = !self->signal[i] ? AIR : phases->fluid ? LOUD : UNSEEN;
  }
  for (int64_t t = 0; t < phases->n_frames; ++t)
    for (int32_t i = 0; i < phases->count; ++i)
      if (self->places[i] == UNSEEN && !(fabsf(phase_at(phases, t, i, self->component)) < QUIET))
        self->places[i] = LOUD;
  for (int32_t i = 0; i < phases->count; ++i)
    if (self->places[i] == UNSEEN && is_tissue(self, flood(self, i, UNSEEN, SEEN), n_signal))
      flood(self, i, SEEN, TISSUE);
  self->n_free = 0;
  for (int32_t i = 0; i < phases->count; ++i)
    if (self->places[i] >= 0)
      self->free[self->places[i] = self->n_free++] = i;
}

static void weigh_links(unwrapping *self, int32_t place)
{
  const sve_phases *phases = self->phases;
  const int64_t voxel = self->free[place], n = phases->n_frames;
  for (int l = 0; l < SVE_CUT_LINKS; ++l) {
    const int64_t other = l < 6 ? sve_phases_beyond(phases, voxel, l) : voxel;
    const int shift = l < 6 ? 0 : l == LATER ? 1 : -1;
    float squares = 0;
    for (int64_t t = 0; t < n; ++t) {
      const bool within = other >= 0 && t + shift >= 0 && t + shift < n;
      const float own = phase_at(phases, t, voxel, self->component);
      const float step = within && self->places[other] != AIR
                             ? wrapped(own - phase_at(phases, t + shift, other, self->component))
                             : NAN;
      squares += isnan(step) ? 0 : step * step;
      self->nodes[place * n + t].neighbours[l] =
          isnan(step) || self->places[other] < 0 ? -1 : (int32_t)(self->places[other] * n + t + shift);
    }
    self->weights[place][l] =
        other < 0 ? 0 : RESOLUTION / (1 + squares / (float)n / (USUAL_STEP * USUAL_STEP));
  }
}

static int8_t *turns_of(const unwrapping *self, int64_t frame, int64_t voxel)
{
  return &self->turns[3 * (frame * self->phases->count + voxel) + self->component];
}

static float unwrapped(const unwrapping *self, int64_t frame, int64_t voxel)
{
  return phase_at(self->phases, frame, voxel, self->component) + (float)*turns_of(self, frame, voxel);
}

/* A node that moves by `sign` without a neighbour that lies `step` behind it costs weight (1 + 2 sign step).
 * Where that is negative, the node gains by moving, and the neighbour loses as much. */
static void price_moves(unwrapping *self, int32_t place, float sign)
{
  const int64_t voxel = self->free[place], n = self->phases->n_frames;
  for (int l = 0; l < SVE_CUT_LINKS; ++l) {
    const int64_t other = l < 6 ? sve_phases_beyond(self->phases, voxel, l) : voxel;
    const float weight = self->weights[place][l];
    for (int64_t t = 0; t < n; ++t) {
      sve_cut_node *node = &self->nodes[place * n + t];
      const float own = unwrapped(self, t, voxel);
      node->excess = l ? node->excess : 0;
      node->capacities[l] = 0;
      if (node->neighbours[l] >= 0) {
        const float step = sign * (own - unwrapped(self, l < 6 ? t : l == LATER ? t + 1 : t - 1, other));
        const int32_t alone = (int32_t)(weight * (1 + 2 * step)), left = (int32_t)(weight * (1 - 2 * step));
        node->capacities[l] = alone < 0 ? 0 : left < 0 ? alone + left : alone;
        node->excess += alone < 0 ? -alone : left < 0 ? left : 0;
      } else if (l < 6 && other >= 0 && !isnan(own)) {
        const bool tissue = self->places[other] == TISSUE;
        const float step = sign * (own - (tissue ? unwrapped(self, t, other) : 0));
        node->excess -= (int32_t)((tissue ? 1 : WALL_SHARE) * weight * (1 + 2 * step));
        self->anchored = true;
      }
    }
  }
}

static int32_t move(unwrapping *self, int sign)
{
  const int32_t n = (int32_t)self->phases->n_frames;
  for (int32_t place = 0; place < self->n_free; ++place)
    price_moves(self, place, (float)sign);
  const int32_t moved = sve_minimum_cut(self->n_free * n, self->nodes, self->side, self->path);
  for (int32_t k = 0; k < moved; ++k) {
    int8_t *turns = turns_of(self, self->side[k] % n, self->free[self->side[k] / n]);
    *turns = (int8_t)(*turns + sign);
  }
  return moved;
}

/* Fluid that fills the image has no wall to set its level: most of it keeps its phase. */
static void level(const unwrapping *self)
{
  const int64_t n = self->phases->n_frames;
  int64_t votes[2 * MOST_MOVES + 1] = {0}, *vote = votes + MOST_MOVES;
  int most = 0;
  for (int64_t k = 0; k < self->n_free * n; ++k) {
    const int turns = (int)*turns_of(self, k % n, self->free[k / n]);
    most = ++vote[turns] > vote[most] ? turns : most;
  }
  for (int64_t k = 0; k < self->n_free * n; ++k) {
    int8_t *turns = turns_of(self, k % n, self->free[k / n]);
    *turns = (int8_t)(*turns - most);
  }
}

static sve_status unwrap_component(sve_context *context, sve_pool *pool, unwrapping *self)
{
  choose_free(self);
  const int64_t count = self->n_free * self->phases->n_frames;
  if (count > INT32_MAX)
    return sve_fail(context, SVE_ERR_INPUT,
                    "The series is too large to unwrap at once. Turn UnwrapInTime off.");
  self->weights = sve_pool_take(pool, self->n_free, sizeof *self->weights);
  self->nodes = SVE_TAKE(pool, count, sve_cut_node);
  self->side = SVE_TAKE(pool, count, int32_t);
  self->path = SVE_TAKE(pool, count, int32_t);
  SVE_TRY(sve_pool_check(context, pool));
  for (int32_t place = 0; place < self->n_free; ++place)
    weigh_links(self, place);
  self->anchored = false;
  for (int sign = 1; sign >= -1; sign -= 2)
    for (int k = 0; k < MOST_MOVES; ++k) {
      SVE_TRY(sve_progress(context, "Unwrapping", (self->component + (sign < 0) / 2.0) / 3));
      if (!move(self, sign))
        break;
    }
  if (!self->anchored)
    level(self);
  return SVE_OK;
}

sve_status sve_unwrap_series(sve_context *context, const sve_phases *phases, int8_t *turns)
{
  sve_pool pool = {0};
  unwrapping self = {.phases = phases,
                     .signal = SVE_TAKE(&pool, phases->count, uint8_t),
                     .places = SVE_TAKE(&pool, phases->count, int32_t),
                     .free = SVE_TAKE(&pool, phases->count, int32_t)};
  self.turns = turns;
  sve_status status = sve_pool_check(context, &pool);
#pragma omp parallel for schedule(static)
  for (int64_t i = 0; i < (status == SVE_OK ? phases->count : 0); ++i)
    self.signal[i] = has_signal(phases, i);
  for (; status == SVE_OK && self.component < 3; ++self.component) {
    sve_pool graph = {0};
    status = unwrap_component(context, &graph, &self);
    sve_pool_release(&graph);
  }
  sve_pool_release(&pool);
  return status;
}
