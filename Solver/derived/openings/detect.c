/* From the evidence to openings. Faces with clear flow through them form cores; each core that is more than
 * noise then grows over the cap that it lies on, which takes in the slow rim and any backflow.
 * Every threshold is a ratio of two local quantities, so that a slow branch is found as a fast one is. */
#include "derived/openings/openings.h"

#include <math.h>
#include <stdlib.h>

/* The values are tuned. Pairs are for a face with its own normal and for a step, whose normal is an estimate
 * and lets flow along the wall seem to cross it. */

/* Through-flow over speed, at each face of a core and at one of them at least. Without the second, a wall
 * whose normals are slightly off would open. */
static const double CORE_RATIO[2] = {0.2, 0.35}, PEAK_RATIO[2] = {0.25, 0.55};
static const double CAP_COSINE[2] = {
    0.95, 0.75}; /* A cap ends where the boundary turns, or it would take the wall. */
/* Least flow at a core, over that two cells further in. A jet that strikes a wall slows down before it. */
static const double PERSISTENCE = 0.45;
static const double SEALED_RATIO = 0.05; /* Below this share of the speed a face is plainly a wall. */
/* Of the fluid's root mean square speed, and of the greatest opening's flow. In dead water the ratios above
 * are those of errors. */
static const double LEAST_SPEED = 0.02, LEAST_FLOW = 0.002;
static const double MINOR_FLOW =
    0.2; /* Of the greatest opening's. Only a lesser core may be taken for a bump. */
static const double BUMP_COSINE = 0.6;
enum { BUMP_RINGS = 4, FAR_FROM_CORE = 256 /* times its faces */ };
/* Of a cap's area, area and flow. Without them a port would open the whole flat wall around it, and an inlet
 * and an outlet in one plane would become one opening with no net flow. */
static const double LEAST_CORE_SHARE = 0.2, MOST_SEALED_SHARE = 0.2, LEAST_NET_SHARE = 0.2;

typedef struct {
  double normal[3];    /* The integral of n. */
  double outer, inner; /* Integrals of the root mean square of u . n. */
  bool has_peak, waiting;
  bool has_inside; /* Not every face lies at the edge of a flat part, as where a moving lid ends. */
  int64_t owner;   /* The core whose opening this one is part of. */
} core;

typedef struct {
  const sve_openings *openings;
  const sve_boundary *boundary;
  int64_t *core_of; /* For each face; a core is named by its first face. */
  core *cores;
  sve_candidate *candidates;
  const sve_candidate **turns;
  double *work;
  int64_t *queue, *visit, n_visits;
  int *ring;
  bool *on_body;
  int64_t *set;
} detector;

static bool exceeds(const sve_openings *openings, int64_t f, const double ratio[2])
{
  const sve_evidence *evidence = &openings->evidence[f];
  return evidence->through > pow(ratio[openings->boundary.stepped[f]], 2) * evidence->speed;
}

/* By the face's own flow, with no smoothing. */
static bool is_below(const sve_openings *openings, int64_t f, double ratio)
{
  return openings->evidence[f].own <= ratio * ratio * openings->evidence[f].speed;
}

static bool is_sealed(const sve_openings *openings, int64_t f)
{
  return is_below(openings, f, SEALED_RATIO);
}

static bool touches_crease(const sve_boundary *boundary, int64_t f)
{
  for (int64_t k = boundary->link_start[f]; k < boundary->link_start[f + 1]; ++k)
    if (boundary->links[boundary->face_links[k]].crease)
      return true;
  return false;
}

/* A hole in the fluid that gives back what it takes in is a body, or a gap in the data, and no opening. */
static void find_bodies(detector *self)
{
  const sve_boundary *boundary = self->boundary;
  const int64_t n = boundary->n_faces;
  int64_t *shell = self->queue;
  sve_sets_start(n, shell);
  for (int64_t l = 0; l < boundary->n_links; ++l)
    sve_sets_join(shell, boundary->links[l].a, boundary->links[l].b);
  for (int64_t f = 0; f < n; ++f)
    shell[f] = sve_sets_find(shell, f);
  sve_measure_candidates(self->openings, shell, n, self->candidates, self->work);
  double *volume = self->work;
  for (int64_t f = 0; f < n; ++f) {
    const sve_face *face = &boundary->faces[f];
    volume[f] = 0;
    volume[shell[f]] += face->area * (sve_dot(3, face->normal, face->center) -
                                      sve_dot(3, face->normal, boundary->faces[shell[f]].center));
  }
  for (int64_t f = 0; f < n; ++f) {
    const sve_candidate *whole = &self->candidates[shell[f]];
    self->on_body[f] = volume[shell[f]] < 0 && whole->rms_flow < CORE_RATIO[0] * whole->speed;
  }
}

static void find_cores(detector *self)
{
  const sve_openings *openings = self->openings;
  const sve_boundary *boundary = self->boundary;
  for (int64_t f = 0; f < boundary->n_faces; ++f) {
    const bool open = exceeds(openings, f, CORE_RATIO) && (boundary->stepped[f] || !is_sealed(openings, f));
    self->core_of[f] = open && !boundary->stray[f] && !self->on_body[f] ? f : -1;
  }
  for (int64_t l = 0; l < boundary->n_links; ++l) {
    const sve_link *link = &boundary->links[l];
    if (self->core_of[link->a] >= 0 && self->core_of[link->b] >= 0 && openings->agreement[l] > 0)
      sve_sets_join(self->core_of, link->a, link->b);
  }
  for (int64_t f = 0; f < boundary->n_faces; ++f) {
    if (self->core_of[f] < 0)
      continue;
    self->core_of[f] = sve_sets_find(self->core_of, f);
    core *home = &self->cores[self->core_of[f]];
    const sve_face *face = &boundary->faces[f];
    for (int i = 0; i < 3; ++i)
      home->normal[i] += face->area * face->normal[i];
    home->outer += face->area * sqrt(openings->evidence[f].outer);
    home->inner += face->area * sqrt(openings->evidence[f].inner);
    home->has_inside |=
        boundary->stepped[f] || (!touches_crease(boundary, f) && !is_below(openings, f, CORE_RATIO[0]));
    home->has_peak |= exceeds(openings, f, PEAK_RATIO);
  }
}

static void start_flood(detector *self, int64_t c)
{
  self->visit[self->queue[0] = c] = ++self->n_visits;
}

/* The flow also passes through a bump of a rough mask. But the boundary around a bump faces across the flow,
 * while the sides of a branch cancel and leave the normal of its end. */
static bool is_bump(detector *self, int64_t c)
{
  const sve_boundary *boundary = self->boundary;
  double around[3] = {0};
  start_flood(self, c);
  self->ring[c] = 0;
  for (int64_t next = 0, n = 1; next < n; ++next) {
    const int64_t f = self->queue[next];
    for (int i = 0; i < 3; ++i)
      around[i] += boundary->faces[f].area * boundary->faces[f].normal[i];
    for (int64_t k = boundary->link_start[f]; self->ring[f] < BUMP_RINGS && k < boundary->link_start[f + 1];
         ++k) {
      const int64_t g = sve_link_other(&boundary->links[boundary->face_links[k]], f);
      if (self->visit[g] != self->n_visits) {
        self->visit[self->queue[n++] = g] = self->n_visits;
        self->ring[g] = self->core_of[g] == c ? 0 : self->ring[f] + 1;
      }
    }
  }
  const double *normal = self->cores[c].normal;
  return sve_dot(3, around, normal) <
         BUMP_COSINE * sqrt(sve_dot(3, around, around) * sve_dot(3, normal, normal));
}

static void judge_cores(detector *self)
{
  const sve_openings *openings = self->openings;
  const int64_t n = self->boundary->n_faces;
  sve_measure_candidates(openings, self->core_of, n, self->candidates, self->work);
  const double least_speed = LEAST_SPEED * sqrt(openings->energy / (double)openings->n_frames);
  double greatest = 0;
  for (int64_t c = 0; c < n; ++c) {
    const sve_candidate *candidate = &self->candidates[c];
    core *it = &self->cores[c];
    it->owner = -1;
    it->waiting = it->has_peak && it->outer > PERSISTENCE * it->inner &&
                  candidate->rms_flow > least_speed * candidate->area &&
                  sve_is_significant(openings, candidate);
    if (it->waiting)
      greatest = fmax(greatest, candidate->rms_flow);
  }
  for (int64_t c = 0; c < n; ++c)
    if (self->cores[c].waiting && self->candidates[c].rms_flow < MINOR_FLOW * greatest)
      self->cores[c].waiting = self->candidates[c].rms_flow > LEAST_FLOW * greatest && !is_bump(self, c);
}

/* Not if the queued faces are a wall with a port in it, or hold an inlet and an outlet side by side. */
static bool is_cap(const detector *self, int64_t n)
{
  double area = 0, in_cores = 0, sealed = 0, net = 0, gross = 0;
  for (int64_t k = 0; k < n; ++k) {
    const int64_t f = self->queue[k];
    const double part = self->boundary->faces[f].area;
    area += part;
    in_cores += self->core_of[f] >= 0 ? part : 0;
    sealed += is_sealed(self->openings, f) ? part : 0;
  }
  for (const sve_flux_frame *frame = self->openings->first; frame; frame = frame->next) {
    double sum = 0;
    for (int64_t k = 0; k < n; ++k) {
      sum += frame->flux[self->queue[k]];
      gross += fabs(frame->flux[self->queue[k]]);
    }
    net += fabs(sum);
  }
  return in_cores >= LEAST_CORE_SHARE * area && sealed <= MOST_SEALED_SHARE * area &&
         net >= LEAST_NET_SHARE * gross;
}

/* Queues a core and the free faces around it that face its way, and returns their number. Far from the core
 * it goes on only while they make a cap, or each port of a sieve would cross the whole plate. */
static int64_t flood_cap(detector *self, int64_t c, bool stop_at_sealed)
{
  const sve_boundary *boundary = self->boundary;
  const double *normal = self->cores[c].normal, length = sqrt(sve_dot(3, normal, normal));
  int64_t n = 1, far = FAR_FROM_CORE * self->candidates[c].n_faces;
  start_flood(self, c);
  for (int64_t next = 0; next < n; ++next) {
    if (n > far && !is_cap(self, n))
      break;
    far *= n > far ? 2 : 1;
    const int64_t f = self->queue[next];
    for (int64_t k = boundary->link_start[f]; k < boundary->link_start[f + 1]; ++k) {
      const int64_t g = sve_link_other(&boundary->links[boundary->face_links[k]], f);
      if (self->visit[g] == self->n_visits || self->set[g] >= 0)
        continue;
      const bool aligned =
          sve_dot(3, boundary->normals[g], normal) > CAP_COSINE[boundary->stepped[g]] * length;
      if (self->core_of[g] == c || (aligned && !(stop_at_sealed && is_sealed(self->openings, g))))
        self->visit[self->queue[n++] = g] = self->n_visits;
    }
  }
  return n;
}

static void grow(detector *self, int64_t c)
{
  int64_t n = flood_cap(self, c, false);
  const bool fills_cap = is_cap(self, n);
  if (!fills_cap && !self->cores[c].has_inside) {
    self->cores[c].waiting = false;
    return;
  }
  if (!fills_cap)
    n = flood_cap(self, c, true);
  const bool whole = is_cap(self, n);
  for (int64_t k = 0; k < n; ++k) {
    const int64_t f = self->queue[k], met = self->core_of[f];
    if (!whole && met != c)
      continue;
    self->set[f] = c;
    if (met >= 0 && self->cores[met].waiting) {
      self->cores[met].waiting = false;
      self->cores[met].owner = c;
    }
  }
}

static int stronger_first(const void *first, const void *second)
{
  const sve_candidate *a = *(const sve_candidate *const *)first, *b = *(const sve_candidate *const *)second;
  return a->rms_flow != b->rms_flow ? (a->rms_flow < b->rms_flow) - (a->rms_flow > b->rms_flow)
                                    : (a > b) - (a < b);
}

static void grow_cores(detector *self)
{
  size_t count = 0;
  for (int64_t c = 0; c < self->boundary->n_faces; ++c)
    if (self->cores[c].waiting)
      self->turns[count++] = &self->candidates[c];
  qsort(self->turns, count, sizeof(const sve_candidate *), stronger_first);
  for (size_t k = 0; k < count; ++k)
    if (self->cores[self->turns[k] - self->candidates].waiting)
      grow(self, self->turns[k] - self->candidates);
}

sve_status sve_detect_openings(sve_context *context, const sve_openings *openings, int64_t *set)
{
  const int64_t n = openings->boundary.n_faces;
  sve_pool pool = {0};
  detector self = {.openings = openings,
                   .boundary = &openings->boundary,
                   .core_of = SVE_TAKE(&pool, n, int64_t),
                   .cores = SVE_TAKE(&pool, n, core),
                   .candidates = SVE_TAKE(&pool, n, sve_candidate),
                   .turns = SVE_TAKE(&pool, n, const sve_candidate *),
                   .work = SVE_TAKE(&pool, n, double),
                   .queue = SVE_TAKE(&pool, n, int64_t),
                   .visit = SVE_TAKE(&pool, n, int64_t),
                   .ring = SVE_TAKE(&pool, n, int),
                   .on_body = SVE_TAKE(&pool, n, bool),
                   .set = set};
  const sve_status status = sve_pool_check(context, &pool);
  if (status == SVE_OK) {
    find_bodies(&self);
    for (int64_t f = 0; f < n; ++f)
      set[f] = -1;
    find_cores(&self);
    judge_cores(&self);
    grow_cores(&self);
    for (int64_t f = 0; f < n; ++f)
      if (set[f] < 0 && self.core_of[f] >= 0)
        set[f] = self.cores[self.core_of[f]].owner;
  }
  sve_pool_release(&pool);
  return status;
}
