#include "flow/kinematics.h"

#include "base/dense.h"
#include "flow/across.h"
#include "flow/nodal.h"
#include "flow/quadratic.h"
#include "flow/rate.h"
#include "flow/time_weights.h"
#include "flow/voxels/motion.h"
#include "mesh/halo/halo.h"

#include <string.h>

void sve_flow_cell_means(const sve_flow *flow, int width, const double *samples, double *means)
{
  if (flow->location == SVE_AT_POINTS)
    sve_nodal_means(flow->mesh, width, samples, means);
  else
    memcpy(means, samples, (size_t)flow->mesh->n_cells * width * sizeof *means);
}

vec3 sve_mean_velocity(const sve_mesh *mesh, sve_location location, const sve_frame *frame)
{
  const int n = location == SVE_AT_CELLS ? 1 : mesh->points_per_cell;
  struct {
    vec3 momentum;
    double volume;
  } sums = {0};
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    if (!sve_owns(mesh, SVE_AT_CELLS, cell))
      continue;
    const double ring =
        sve_is_round(&frame->axis) ? fabs(sve_radius(&frame->axis, &mesh->centers[2 * cell])) : 1;
    for (int a = 0; a < n; ++a)
      sums.momentum = vec3_add(sums.momentum, ring * mesh->volumes[cell] / n,
                               vec3_load(mesh->dimension, frame->velocity[frame->window.current],
                                         n == 1 ? cell : mesh->cell_points[cell * n + a]));
    sums.volume += ring * mesh->volumes[cell];
  }
  sve_sum_ranks(mesh, sizeof sums / sizeof(double), (double *)&sums);
  return vec3_scale(1 / sums.volume, sums.momentum);
}

static void to_points(const sve_flow *flow, const double *samples, double *points)
{
  const int d = flow->mesh->dimension;
  if (flow->location == SVE_AT_CELLS)
    sve_flow_recover(flow, d, samples, points);
  else
    memcpy(points, samples, (size_t)flow->mesh->n_points * d * sizeof *points);
}

static sve_status differentiate_in_space(sve_context *context, sve_pool *scratch, sve_terms *terms,
                                         const sve_frame *frame, const double *velocity, double *rate)
{
  if (terms->flow->voxels)
    return sve_voxel_kinematics(context, scratch, terms, frame, velocity, rate);
  const sve_flow *flow = terms->flow;
  double *point_rate = rate;
  if (flow->location == SVE_AT_CELLS) {
    point_rate = SVE_TAKE(scratch, flow->mesh->n_points * flow->mesh->dimension, double);
    SVE_TRY(sve_pool_check(context, scratch));
    to_points(flow, rate, point_rate);
  }
  to_points(flow, velocity, terms->point_velocity);
  const bool quadratic = !frame->plain && flow->mesh->cell_shape->linear;
  if (quadratic && flow->location == SVE_AT_POINTS) {
    SVE_TRY(sve_quadratic_complete(context, scratch, terms, terms->point_velocity));
    if (sve_window_is_unsteady(&frame->window))
      SVE_TRY(sve_quadratic_complete(context, scratch, terms, point_rate));
  }
  if (quadratic)
    return sve_quadratic_kinematics(context, scratch, terms, frame, point_rate);
  sve_nodal_kinematics(terms, terms->point_velocity, point_rate);
  return SVE_OK;
}

/* Along samples that move with the velocity w, the rate at a fixed place is rate - w . grad u. */
static sve_status remove_sample_motion(sve_context *context, sve_pool *scratch, sve_terms *terms,
                                       const sve_frame *frame, double *rate)
{
  const sve_flow *flow = terms->flow;
  const int d = flow->mesh->dimension;
  const int64_t n = sve_mesh_count(flow->mesh, flow->location);
  double *motion = SVE_TAKE(scratch, n * d, double), *gradient = SVE_TAKE(scratch, n * d * d, double);
  SVE_TRY(sve_pool_check(context, scratch));
  sve_rate_evaluate(flow, frame, frame->position, sve_time_order(frame->window.scheme), motion, gradient);
  const sve_frame plain = {.plain = true};
  SVE_TRY(
      differentiate_in_space(context, scratch, terms, &plain, frame->velocity[frame->window.current], rate));
  sve_terms_get(terms, SVE_TERM_GRADIENT, flow->location, gradient);
  for (int64_t k = 0; k < n * d; ++k)
    rate[k] -= sve_dot(d, &gradient[k * d], &motion[k / d * d]);
  return SVE_OK;
}

/* The mean of this frame and the one before it, where that is valid. */
static void average_with_previous(const sve_flow *flow, const sve_frame *frame, double *mean)
{
  const int d = flow->mesh->dimension;
  const double *now = frame->velocity[frame->window.current];
  const double *before = frame->velocity[frame->window.current - 1];
  for (int64_t k = 0; k < d * sve_mesh_count(flow->mesh, flow->location); k += d) {
    const bool valid = sve_first_not_finite(d, &before[k]) < 0;
    for (int i = 0; i < d; ++i)
      mean[k + i] = valid ? (now[k + i] + before[k + i]) / 2 : now[k + i];
  }
}

sve_status sve_kinematics_evaluate(sve_context *context, sve_pool *scratch, sve_terms *terms,
                                   const sve_frame *frame)
{
  const sve_flow *flow = terms->flow;
  const sve_window *window = &frame->window;
  const int d = flow->mesh->dimension;
  const int64_t n = sve_mesh_count(flow->mesh, flow->location);
  const double *velocity = frame->velocity[window->current];
  double *rate =
      sve_window_is_unsteady(window) ? SVE_ROOM(scratch, n * d, double) : SVE_TAKE(scratch, n * d, double);
  double *spare = SVE_ROOM(scratch, n * d, double);
  SVE_TRY(sve_pool_check(context, scratch));

  terms->borrowed_rates = 0;
  terms->noise = (sve_noise){0};
  const bool carried = window->scheme == SVE_TIME_TAYLOR;
  for (int i = 0; i < 3; ++i)
    terms->convection[i] = carried && i < d ? frame->convection[i] : 0;
  if (carried) { /* The flow is steady for one who moves with it. */
    for (int64_t k = 0; k < n * d; ++k)
      spare[k] = velocity[k] - frame->convection[k % d];
    velocity = spare;
  }
  if (sve_window_is_unsteady(window)) {
    terms->borrowed_rates =
        sve_rate_evaluate(flow, frame, frame->velocity, sve_time_order(window->scheme), rate, spare);
    if (frame->position[window->current])
      SVE_TRY(remove_sample_motion(context, scratch, terms, frame, rate));
  }
  if (window->scheme != SVE_TIME_BDF2_MIDPOINT || window->current == 0)
    return differentiate_in_space(context, scratch, terms, frame, velocity, rate);
  average_with_previous(flow, frame, spare);
  SVE_TRY(differentiate_in_space(context, scratch, terms, frame, spare, rate));
  sve_flow_cell_means(flow, d, velocity, terms->velocity);
  if (terms->point_velocity)
    to_points(flow, velocity, terms->point_velocity);
  return SVE_OK;
}
