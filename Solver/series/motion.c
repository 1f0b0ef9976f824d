/* The motion of a mesh whose points move from frame to frame. */
#include "flow/time_weights.h"
#include "series/window.h"

/* A wall that turns by this angle seems crossed by a tenth of the flow along it, half of what makes an
 * opening. */
static const double MOST_TURN = 0.1;

/* Points in single precision give a rigid mesh far less than this part of its speed as deformation. */
static const double LEAST_DEFORMATION = 1e-3;

static vec3 point_of(const sve_series_frame *frame, int64_t p)
{
  vec3 x = {{0}};
  sve_geometry_point(&frame->data.geometry, p, x.at);
  return x;
}

/* The velocity of frame `index`'s points [m/s], at the samples of `domain`; NULL if they stay. A mesh seldom
 * returns to its start exactly, so the series counts as not periodic. */
static sve_status mesh_velocity(sve_call *call, int64_t index, const sve_domain *domain, double **samples)
{
  const sve_series *series = call->series;
  sve_series_frame *frame, *frames[SVE_WINDOW_CAPACITY];
  sve_window window;
  *samples = NULL;
  SVE_TRY(sve_get_digest(call, index, &frame));
  if (frame->data.geometry.kind < SVE_CURVED || sve_number(call, "TimeScheme") >= SVE_TIME_STEADY)
    return SVE_OK;
  SVE_TRY(sve_window_select(call->context, SVE_TIME_CENTRAL, series->source.n_frames, series->seconds, false,
                            index, &window));
  unsigned valid = 0, moved = 0;
  for (int slot = 0; slot < window.count; ++slot) {
    SVE_TRY(sve_get_digest(call, window.frame[slot], &frames[slot]));
    const sve_relation relation = sve_relate(frame, frames[slot]);
    valid |= (unsigned)(relation != SVE_UNRELATED) << slot;
    moved |= relation == SVE_MOVED;
  }
  if (!moved)
    return SVE_OK;
  double weights[SVE_WINDOW_CAPACITY];
  sve_time_weights(&window, window.count - 1, valid, weights);
  const int64_t n = sve_geometry_count(&frame->data.geometry, SVE_AT_POINTS);
  const sve_field w = {SVE_AT_POINTS, 3, n, SVE_TAKE(&call->pool, 3 * n, double)};
  SVE_TRY(sve_call_check(call));
  for (int slot = 0; slot < window.count; ++slot)
    for (int64_t p = 0; p < n && valid >> slot & 1; ++p)
      vec3_store(3,
                 vec3_add(vec3_load(3, w.values, p), weights[slot],
                          vec3_sub(point_of(frames[slot], p), point_of(frame, p))),
                 w.values, p);
  return sve_domain_gather(call->context, &call->pool, domain, &w, SVE_VECTOR, domain->location,
                           series->unit.length, samples);
}

/* By the chords from the first point, as a root mean square. */
static bool has_turned(const sve_series_frame *a, const sve_series_frame *b)
{
  double change = 0, size = 0;
  for (int64_t p = 1; p < sve_geometry_count(&a->data.geometry, SVE_AT_POINTS); ++p) {
    const vec3 from = vec3_sub(point_of(a, p), point_of(a, 0)), to = vec3_sub(point_of(b, p), point_of(b, 0));
    change += pow(vec3_norm(vec3_cross(from, to)), 2);
    size += vec3_dot(from, from) * vec3_dot(to, to);
  }
  return change > MOST_TURN * MOST_TURN * size;
}

sve_status sve_get_relative_velocity(sve_call *call, int64_t index, int64_t on, const double **samples)
{
  sve_series_frame *target, *frame;
  sve_layout *layout;
  SVE_TRY(sve_get_velocity(call, index, on, samples));
  SVE_TRY(sve_get_layout(call, on, &target, &layout));
  SVE_TRY(sve_get_digest(call, index, &frame));
  const sve_relation relation = sve_relate(frame, target);
  double *w = NULL;
  if (relation == SVE_MOVED && has_turned(frame, target))
    *samples = NULL;
  else if (relation != SVE_UNRELATED)
    SVE_TRY(mesh_velocity(call, index, layout->domain, &w));
  for (int64_t k = 0; w && k < layout->domain->dimension * layout->domain->n_samples; ++k)
    w[k] = (*samples)[k] - w[k];
  *samples = w ? w : *samples;
  return SVE_OK;
}

sve_status sve_get_carried_velocity(sve_call *call, int64_t index, const double **samples, bool *deforms)
{
  sve_series_frame *frame;
  sve_layout *layout;
  double *w;
  SVE_TRY(sve_get_velocity(call, index, index, samples));
  SVE_TRY(sve_get_layout(call, index, &frame, &layout));
  SVE_TRY(mesh_velocity(call, index, layout->domain, &w));
  *deforms = false;
  if (!w)
    return SVE_OK;
  /* The least-squares fit of w = drift + spin x r about the samples' mean: inertia spin = sum of r x w. */
  const sve_domain *domain = layout->domain;
  const int d = domain->dimension;
  const double *x = sve_mesh_positions(domain->mesh, domain->location);
  const int64_t *regions = sve_mesh_regions(domain->mesh, domain->location);
  vec3 center = {{0}}, drift = {{0}}, momentum = {{0}}, inertia[3] = {{{0}}};
  for (int64_t i = 0, n = 0; i < domain->n_samples; ++i)
    if (regions[i] >= 0) {
      center = vec3_add(center, 1 / (double)++n, vec3_sub(vec3_load(d, x, i), center));
      drift = vec3_add(drift, 1 / (double)n, vec3_sub(vec3_load(d, w, i), drift));
    }
  for (int64_t i = 0; i < domain->n_samples; ++i) {
    const vec3 r = vec3_sub(vec3_load(d, x, i), center);
    for (int a = 0; regions[i] >= 0 && a < 3; ++a) {
      inertia[a] = vec3_add(inertia[a], -r.at[a], r);
      inertia[a].at[a] += vec3_dot(r, r);
      momentum.at[a] += vec3_cross(r, vec3_load(d, w, i)).at[a];
    }
  }
  vec3 spin;
  for (int a = 0; a < 3; ++a) {
    const vec3 cofactors = vec3_cross(inertia[(a + 1) % 3], inertia[(a + 2) % 3]);
    spin.at[a] = vec3_dot(cofactors, momentum) / vec3_dot(cofactors, inertia[a]);
  }
  double whole = 0, left = 0;
  for (int64_t i = 0; i < domain->n_samples; ++i) {
    const vec3 own = vec3_load(d, w, i),
               rigid = vec3_add(drift, 1, vec3_cross(spin, vec3_sub(vec3_load(d, x, i), center)));
    whole += regions[i] >= 0 ? vec3_dot(own, own) : 0;
    left += regions[i] >= 0 ? pow(vec3_norm(vec3_sub(own, rigid)), 2) : 0;
    vec3_store(d, vec3_sub(vec3_load(d, *samples, i), rigid), w, i);
  }
  *deforms = left > LEAST_DEFORMATION * LEAST_DEFORMATION * whole;
  *samples = w;
  return SVE_OK;
}
