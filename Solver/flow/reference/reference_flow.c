/* Places the closed forms in the world, and averages them over voxels. */
#include "base/report.h"
#include "flow/reference/closed_forms.h"

#include <math.h>

static bool is_positive(double value)
{
  return value > 0 && isfinite(value);
}

static sve_status check_geometry(sve_context *context, const sve_reference_flow *flow)
{
  if (flow->dimension != 3 && (flow->dimension != 2 || flow->kind == SVE_FLOW_BELTRAMI))
    return sve_fail(context, SVE_ERR_INPUT, "The dimension must be 2 or 3, and 3 for the Beltrami flow.");
  for (int i = 0; i < 3; ++i)
    if (!isfinite(flow->origin[i]) || !isfinite(flow->axis[i]))
      return sve_fail(context, SVE_ERR_INPUT, "The flow's origin and axis must be finite.");
  if (flow->dimension == 2 && flow->axis[2] != 0)
    return sve_fail(context, SVE_ERR_INPUT, "The axis of a 2D flow lies in its plane: set its z to 0.");
  return SVE_OK;
}

sve_status sve_reference_flow_check(sve_context *context, const sve_reference_flow *flow)
{
  if (!flow || (unsigned)flow->kind > SVE_FLOW_ROTATION)
    return sve_fail(context, SVE_ERR_INPUT, "There is no such reference flow.");
  SVE_TRY(check_geometry(context, flow));
  if (!is_positive(flow->length) || !is_positive(flow->speed) || !is_positive(flow->viscosity))
    return sve_fail(context, SVE_ERR_INPUT, "The flow's length, speed and viscosity must be above 0.");
  const bool decays = flow->kind == SVE_FLOW_TAYLOR_GREEN || flow->kind == SVE_FLOW_BELTRAMI;
  if (!is_positive(flow->density) && (decays || flow->density != 0))
    return sve_fail(context, SVE_ERR_INPUT, "The density must be %s.",
                    decays ? "above 0 for a decaying flow" : "0 or more");
  if (flow->kind == SVE_FLOW_WOMERSLEY && !is_positive(flow->period))
    return sve_fail(context, SVE_ERR_INPUT, "The period must be above 0.");
  if (sve_womersley_number(flow) > SVE_MAX_WOMERSLEY_NUMBER)
    return sve_fail(context, SVE_ERR_INPUT,
                    "The Womersley number is %.3g, and at most %d is supported. Lengthen the period, narrow "
                    "the duct or raise the viscosity.",
                    sve_womersley_number(flow), SVE_MAX_WOMERSLEY_NUMBER);
  return SVE_OK;
}

/* Rodrigues' formula for the turn about x cross axis; about z if the axis is along x. */
static const sve_reference_state no_state = {.velocity = {NAN, NAN, NAN}, .pressure = NAN};

static bool can_evaluate(const sve_reference_flow *flow)
{
  return flow && (unsigned)flow->kind <= SVE_FLOW_ROTATION && (flow->dimension == 2 || flow->dimension == 3);
}

void sve_reference_flow_axes(const sve_reference_flow *flow, double axes[9])
{
  if (!flow || !axes)
    return;
  const double *axis = flow->axis, across = hypot(axis[1], axis[2]), norm = hypot(axis[0], across);
  const double c = norm > 0 ? axis[0] / norm : 1, s = norm > 0 ? across / norm : 0;
  const double y = across > 0 ? axis[1] / across : 1, z = across > 0 ? axis[2] / across : 0;
  const double turned[3][3] = {{c, s * y, s * z},
                               {-s * y, 1 + (c - 1) * y * y, (c - 1) * y * z},
                               {-s * z, (c - 1) * y * z, 1 + (c - 1) * z * z}};
  for (int k = 0; k < 9; ++k)
    axes[k] = turned[k / 3][k % 3];
}

/* Gives the frame's axes, and the point's coordinates along them. */
static void enter_frame(const sve_reference_flow *flow, const double *point, double axes[9], double x[3])
{
  sve_reference_flow_axes(flow, axes);
  for (int a = 0; a < 3; ++a) {
    x[a] = 0;
    for (int i = 0; i < flow->dimension; ++i)
      x[a] += axes[3 * a + i] * (point[i] - flow->origin[i]);
  }
}

static void add_form(double weight, const sve_closed_form *form, sve_closed_form *sum)
{
  sum->pressure += weight * form->pressure;
  for (int a = 0; a < 3; ++a) {
    sum->velocity[a] += weight * form->velocity[a];
    sum->body_force[a] += weight * form->body_force[a];
    for (int b = 0; b < 3; ++b)
      sum->gradient[a][b] += weight * form->gradient[a][b];
  }
}

static sve_reference_state leave_frame(const sve_closed_form *form, double viscosity, const double axes[9])
{
  sve_reference_state state = {.pressure = form->pressure};
  for (int i = 0; i < 3; ++i) {
    state.stress[4 * i] -= form->pressure;
    for (int a = 0; a < 3; ++a) {
      state.velocity[i] += axes[3 * a + i] * form->velocity[a];
      state.body_force[i] += axes[3 * a + i] * form->body_force[a];
      for (int b = 0; b < 3; ++b)
        for (int j = 0; j < 3; ++j)
          state.stress[3 * i + j] +=
              axes[3 * a + i] * axes[3 * b + j] * viscosity * (form->gradient[a][b] + form->gradient[b][a]);
    }
  }
  return state;
}

sve_reference_state sve_reference_flow_at(const sve_reference_flow *flow, const double *point, double time)
{
  if (!can_evaluate(flow) || !point)
    return no_state;
  double axes[9], x[3];
  enter_frame(flow, point, axes, x);
  const sve_closed_form form = sve_closed_form_at(flow, x, time);
  return leave_frame(&form, flow->viscosity, axes);
}

double sve_reference_flow_wall_distance(const sve_reference_flow *flow, const double *point)
{
  if (!can_evaluate(flow) || !point)
    return NAN;
  if (flow->kind != SVE_FLOW_POISEUILLE && flow->kind != SVE_FLOW_WOMERSLEY)
    return INFINITY;
  double axes[9], x[3];
  enter_frame(flow, point, axes, x);
  return flow->length / 2 - hypot(x[1], x[2]);
}

/* Point k of the three-point Gauss rule on `panels` equal parts of -1/2 .. 1/2; returns its weight. */
static double gauss_point(int k, int panels, double *position)
{
  const int panel = k / 3, side = k % 3 - 1;
  *position = (panel + 0.5 + side * sqrt(0.15)) / panels - 0.5;
  return (side == 0 ? 8 : 5) / (18.0 * panels);
}

/* Narrows the range of t to where x + t step lies in the duct. */
static void clip_to_duct(double radius, const double x[3], const double step[3], double range[2])
{
  const double a = step[1] * step[1] + step[2] * step[2], b = x[1] * step[1] + x[2] * step[2];
  const double c = x[1] * x[1] + x[2] * x[2] - radius * radius, root = sqrt(fmax(b * b - a * c, 0));
  range[0] = fmax(range[0], (-b - root) / a);
  range[1] = fmin(range[1], (-b + root) / a);
}

/* Swaps to the front the voxel's edge that is steepest to the wall at x. */
static void lead_with_steepest(int dimension, const double x[3], double edges[3][3])
{
  int best = 0;
  double best_slope = -1;
  for (int i = 0; i < dimension; ++i) {
    const double slope = fabs(x[1] * edges[i][1] + x[2] * edges[i][2]) +
                         (edges[i][1] * edges[i][1] + edges[i][2] * edges[i][2]) / 4;
    if (slope > best_slope) {
      best_slope = slope;
      best = i;
    }
  }
  for (int a = 0; a < 3; ++a) {
    const double first = edges[0][a];
    edges[0][a] = edges[best][a];
    edges[best][a] = first;
  }
}

/* The voxel is a bundle of lines along its first edge, each cut exactly at the wall. */
sve_reference_state sve_reference_flow_mean(const sve_reference_flow *flow, const double *center,
                                            const double *size, double time, double *fluid_fraction)
{
  if (!can_evaluate(flow) || !center || !size || !fluid_fraction)
    return no_state;
  double axes[9], middle[3], edges[3][3] = {{0}}, reach = 0, fraction = 0;
  enter_frame(flow, center, axes, middle);
  for (int i = 0; i < flow->dimension; ++i) {
    reach = hypot(reach, size[i] / 2);
    for (int a = 0; a < 3; ++a)
      edges[i][a] = axes[3 * a + i] * size[i];
  }
  const double distance = sve_reference_flow_wall_distance(flow, center);
  const bool cut = distance < reach;
  if (cut)
    lead_with_steepest(flow->dimension, middle, edges);
  const int panels = cut ? 3 : 1, n = 3 * panels;
  const int n_lines = distance < -reach ? 0 : (flow->dimension == 3 ? n * n : n);

  sve_closed_form sum = {0}, mean = {0};
  for (int line = 0; line < n_lines; ++line) {
    double s, t = 0, r, x[3], range[2] = {-0.5, 0.5};
    const double area =
        gauss_point(line % n, panels, &s) * (flow->dimension == 3 ? gauss_point(line / n, panels, &t) : 1);
    for (int a = 0; a < 3; ++a)
      x[a] = middle[a] + s * edges[1][a] + t * edges[2][a];
    if (cut)
      clip_to_duct(flow->length / 2, x, edges[0], range);
    for (int k = 0; k < 3 && range[1] > range[0]; ++k) {
      const double weight = area * (range[1] - range[0]) * gauss_point(k, 1, &r);
      r = range[0] + (r + 0.5) * (range[1] - range[0]);
      const double y[3] = {x[0] + r * edges[0][0], x[1] + r * edges[0][1], x[2] + r * edges[0][2]};
      const sve_closed_form form = sve_closed_form_at(flow, y, time);
      add_form(weight, &form, &sum);
      fraction += weight;
    }
  }
  if (fraction > 0)
    add_form(1 / fraction, &sum, &mean);
  *fluid_fraction = fraction > 1 - 1e-12 ? 1 : fraction;
  return leave_frame(&mean, flow->viscosity, axes);
}
