/* Numbers the openings, found or labelled by the user: the inlet, then the others by falling flow. */
#include "derived/openings/openings.h"

#include <math.h>
#include <stdlib.h>

static const double LABEL_RATIO = 0.15; /* Least flow through a labelled opening, over its speed. */
static const double STEADY_SHARE = 0.1; /* A mean inflow below this share of the flow is an oscillation. */

typedef struct {
  double flow;
  int64_t set;
} rank;

typedef struct {
  const sve_openings *openings;
  int64_t n_faces, n_sets;
  int64_t *set, *found, *names;
  sve_candidate *candidates;
  rank *ranks;
  double *work;
} numbering;

static int compare_labels(const void *left, const void *right)
{
  const int64_t a = *(const int64_t *)left, b = *(const int64_t *)right;
  return (a > b) - (a < b);
}

static int compare_ranks(const void *left, const void *right)
{
  const rank *a = left, *b = right;
  return a->flow != b->flow ? (a->flow < b->flow) - (a->flow > b->flow) : compare_labels(&a->set, &b->set);
}

/* Makes sets 0, 1, ... of the distinct labels that are not negative. `labels` may be self->set. */
static void make_sets(numbering *self, const int64_t *labels)
{
  int64_t n = 0;
  for (int64_t f = 0; f < self->n_faces; ++f)
    if (labels[f] >= 0)
      self->names[n++] = labels[f];
  qsort(self->names, (size_t)n, sizeof *self->names, compare_labels);
  self->n_sets = 0;
  for (int64_t k = 0; k < n; ++k)
    if (self->n_sets == 0 || self->names[k] != self->names[self->n_sets - 1])
      self->names[self->n_sets++] = self->names[k];
  for (int64_t f = 0; f < self->n_faces; ++f) {
    const int64_t *name =
        bsearch(&labels[f], self->names, (size_t)self->n_sets, sizeof *name, compare_labels);
    self->set[f] = name ? name - self->names : -1;
  }
  sve_measure_candidates(self->openings, self->set, self->n_sets, self->candidates, self->work);
}

/* A label is an opening if most of it was found to be one, or if fluid passes through it as a whole. */
static void drop_wall_labels(numbering *self)
{
  double *open_area = self->work;
  for (int64_t s = 0; s < self->n_sets; ++s)
    open_area[s] = 0;
  for (int64_t f = 0; f < self->n_faces; ++f)
    if (self->set[f] >= 0 && self->found[f] >= 0)
      open_area[self->set[f]] += self->openings->boundary.faces[f].area;
  for (int64_t f = 0; f < self->n_faces; ++f) {
    if (self->set[f] < 0)
      continue;
    const sve_candidate *label = &self->candidates[self->set[f]];
    const bool passes =
        label->rms_flow > LABEL_RATIO * label->speed && sve_is_significant(self->openings, label);
    if (!passes && open_area[self->set[f]] < 0.5 * label->area)
      self->set[f] = -1;
  }
  make_sets(self, self->set);
}

static int64_t nearest_set(const numbering *self, const double *point)
{
  int64_t best = 0;
  double least = INFINITY;
  for (int64_t f = 0; f < self->n_faces; ++f) {
    const double distance =
        sve_distance(self->openings->mesh->dimension, self->openings->boundary.faces[f].center, point);
    if (self->set[f] >= 0 && distance < least) {
      least = distance;
      best = self->set[f];
    }
  }
  return best;
}

/* The greatest mean inflow; in an oscillation, the greatest inflow of the first frame with a strong one. */
static int64_t find_inlet(const numbering *self)
{
  int64_t inlet = 0;
  double greatest = 0;
  for (int64_t s = 0; s < self->n_sets; ++s) {
    greatest = fmax(greatest, self->candidates[s].flow);
    if (self->candidates[s].mean_outflow < self->candidates[inlet].mean_outflow)
      inlet = s;
  }
  if (-self->candidates[inlet].mean_outflow > STEADY_SHARE * greatest)
    return inlet;
  for (const sve_flux_frame *frame = self->openings->first; frame; frame = frame->next) {
    sve_sum_flux(self->openings, frame, self->set, self->n_sets, self->work);
    int64_t best = 0;
    for (int64_t s = 0; s < self->n_sets; ++s)
      if (self->work[s] < self->work[best])
        best = s;
    if (-self->work[best] > 0.5 * greatest)
      return best;
  }
  return inlet;
}

static void number_sets(numbering *self, const double *inlet_point, int *patches)
{
  const int64_t inlet = self->n_sets == 0 ? -1
                        : inlet_point     ? nearest_set(self, inlet_point)
                                          : find_inlet(self);
  for (int64_t s = 0; s < self->n_sets; ++s)
    self->ranks[s] = (rank){s == inlet ? INFINITY : self->candidates[s].flow, s};
  qsort(self->ranks, (size_t)self->n_sets, sizeof *self->ranks, compare_ranks);
  for (int64_t k = 0; k < self->n_sets; ++k)
    self->names[self->ranks[k].set] = SVE_INLET + k;
  for (int64_t f = 0; f < self->n_faces; ++f)
    patches[f] = self->set[f] < 0 ? SVE_WALL : (int)self->names[self->set[f]];
}

sve_status sve_openings_label(sve_context *context, const sve_openings *openings,
                              const sve_patch_options *options, int *patches, int *n_openings)
{
  SVE_REQUIRE(openings && patches && n_openings);
  const sve_patch_options chosen = options ? *options : (sve_patch_options){0};
  *n_openings = 0;
  if (openings->n_frames == 0)
    return sve_fail(context, SVE_ERR_INPUT, "Openings are found from the flow: add a frame first.");
  if (chosen.inlet_point &&
      !isfinite(sve_dot(openings->mesh->dimension, chosen.inlet_point, chosen.inlet_point)))
    return sve_fail(context, SVE_ERR_INPUT, "The inlet point is not finite. Put it near the inlet.");
  const int64_t n = openings->boundary.n_faces;
  sve_pool pool = {0};
  numbering self = {.openings = openings,
                    .n_faces = n,
                    .set = SVE_TAKE(&pool, n, int64_t),
                    .found = SVE_TAKE(&pool, n, int64_t),
                    .names = SVE_TAKE(&pool, n, int64_t),
                    .candidates = SVE_TAKE(&pool, n, sve_candidate),
                    .ranks = SVE_TAKE(&pool, n, rank),
                    .work = SVE_TAKE(&pool, n, double)};
  sve_status status = sve_pool_check(context, &pool);
  if (status == SVE_OK)
    status = sve_detect_openings(context, openings, self.found);
  if (status == SVE_OK) {
    make_sets(&self, chosen.labels ? chosen.labels : self.found);
    if (chosen.labels && !chosen.labels_are_openings)
      drop_wall_labels(&self);
    number_sets(&self, chosen.inlet_point, patches);
    *n_openings = (int)self.n_sets;
  }
  sve_pool_release(&pool);
  return status;
}
