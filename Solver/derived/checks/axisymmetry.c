/* Is this a plane through the axis of a round flow? With r the distance from the axis and v the velocity away
 * from it, the divergence in that plane is -v / r. Parallel flow has neither, and only its profile hints. */
#include "derived/checks/checker.h"
#include "flow/across.h"

/* A divergence or a v / r under this part of the gradient may be an error of the fits. */
static const double LEAST_DIVERGENCE = 1e-3;
/* The part of the divergence's energy by which a later line must beat a plainer one. */
static const double BETTER_BY = 0.02;
/* Flow is parallel if what crosses its main direction is under this part of it. */
static const double CROSS_FLOW = 0.1;
static const double PEAK_OVER_NOISE = 10; /* Under it, noise alone can pass for a profile. */
/* Across the flow s runs from 0 at the axis to 1 at the wall, and speeds are parts of the greatest. A pipe's
 * profile 1 - s^2 has no slope at the axis, has lost 0.25 half way, and meets the wall with a slope of 2. */
static const double CORE = 0.6, NEAR_WALL = 0.85;
static const double SLOPE_AT_AXIS = 0.25; /* An axis half a sample off, with five across, gives 0.2. */
static const double LOST_HALF_WAY = 0.05; /* The free stream over a boundary layer has lost nothing. */
static const double SPEED_AT_WALL = 0.25, SLOPE_AT_WALL = 0.5;

typedef struct {
  vec3 normal;
  double offset; /* r = normal . x - offset. */
} axis_line;

typedef struct {
  double planar, round; /* The sums of the squares of div u, and of div u + v / r. */
  double noise, floor;  /* What noise gives each, and what the errors of fits and of rounding may. */
} residuals;

/* Both are damped within a probe's length of the axis, and completed so that noise has the same share in
 * each. */
static residuals find_residuals(const sve_checker *checker, const sve_readings *readings, axis_line axis)
{
  residuals sums = {0};
  for (const sve_reading *at = readings->at; at < readings->end; ++at) {
    const double r = vec3_dot(axis.normal, at->x) - axis.offset, length = at->probe->length;
    const double weight = at->trust / (r * r + length * length), planar = r * sve_reading_divergence(at);
    sums.planar += weight * (planar * planar + length * length * at->misfit);
    sums.round += weight * pow(planar + length * vec3_dot(axis.normal, at->u), 2);
    sums.noise += at->trust * at->misfit;
    const double gradient = sve_dot(2, at->fit[0], at->fit[0]) + sve_dot(2, at->fit[1], at->fit[1]);
    sums.floor += at->trust * (pow(LEAST_DIVERGENCE, 2) * gradient +
                               pow(SVE_SINGLE_PRECISION, 2) * vec3_dot(at->u, at->u));
  }
  sve_sum_ranks(checker->mesh, sizeof sums / sizeof(double), (double *)&sums);
  return sums;
}

/* A fit of two numbers to n independent values takes 2 / n of their energy by chance. */
static bool is_clearly_less(const sve_checker *checker, const sve_readings *readings, const residuals *sums,
                            double less, double more)
{
  const double chance = 2 * SVE_DEVIATIONS_OF_CHANCE * SVE_DEVIATIONS_OF_CHANCE / readings->independent;
  return more > sums->floor && more > (1 + chance) * less &&
         sve_explains_divergence(checker, more, less, sums->noise);
}

/* The eigenvector of the lesser eigenvalue of a symmetric 2 x 2 matrix. */
static vec3 least_direction(double xx, double xy, double yy)
{
  const double angle = atan2(2 * xy, xx - yy) / 2;
  return (vec3){{-sin(angle), cos(angle), 0}};
}

/* r div u + v = 0 reads normal . a - offset div u = 0, with a = x div u + u: least squares give the line. The
 * noise's share is taken from the sums, or it would draw the axis to the middle of the data. */
static bool fit_axis(const sve_checker *checker, const sve_readings *readings, vec3 center, vec3 across_flow,
                     axis_line *axis)
{
  double sums[3][3] = {{0}};
  for (const sve_reading *at = readings->at; at < readings->end; ++at) {
    const double length = at->probe->length, divergence = sve_reading_divergence(at);
    vec3 x = vec3_sub(at->x, center), a = vec3_add(vec3_scale(divergence, x), length, at->u);
    x.at[2] = 1;
    a.at[2] = divergence;
    for (int i = 0; i < 3; ++i)
      for (int j = 0; j < 3; ++j)
        sums[i][j] += at->trust * (a.at[i] * a.at[j] - at->misfit * x.at[i] * x.at[j]);
  }
  sve_sum_ranks(checker->mesh, 9, *sums);
  if (!(sums[2][2] > 0))
    return false;
  const vec3 lever = {{sums[0][2] / sums[2][2], sums[1][2] / sums[2][2], 0}};
  /* In a cone every line through the apex fits, so plainer directions than the fitted one come first. */
  const bool upright = vec3_main_axis(across_flow) == 0;
  const vec3 normals[] = {{{upright, !upright, 0}},
                          across_flow,
                          {{!upright, upright, 0}},
                          least_direction(sums[0][0] - lever.at[0] * sums[0][2],
                                          sums[0][1] - lever.at[0] * sums[1][2],
                                          sums[1][1] - lever.at[1] * sums[1][2])};
  double least = INFINITY;
  for (size_t k = 0; k < sizeof normals / sizeof *normals; ++k) {
    const axis_line line = {normals[k], vec3_dot(normals[k], vec3_add(center, 1, lever))};
    const residuals left = find_residuals(checker, readings, line);
    /* About an axis that is far away v / r is just a multiple of v, which errors of the fits can resemble. */
    if (fabs(vec3_dot(normals[k], lever)) < checker->geometry.size &&
        left.round < least - BETTER_BY * left.planar &&
        is_clearly_less(checker, readings, &left, left.round, left.planar)) {
      *axis = line;
      least = left.round;
    }
  }
  return isfinite(least);
}

/* Whether the speed along `flow` is a pipe's, from the axis to a wall at r = width. */
static bool has_pipe_profile(const sve_checker *checker, const sve_readings *readings, axis_line axis,
                             double width, double peak)
{
  const vec3 flow = {{axis.normal.at[1], -axis.normal.at[0], 0}};
  struct {
    double powers[5], moments[3]; /* The normal equations of a parabola through the core. */
    double near_wall, wall_speed, wall_slope;
  } sums = {0};
  for (const sve_reading *at = readings->at; at < readings->end; ++at) {
    const double s = (vec3_dot(axis.normal, at->x) - axis.offset) / width,
                 speed = vec3_dot(flow, at->u) / peak;
    for (int k = 0; k < 5 && s < CORE; ++k)
      sums.powers[k] += pow(s, k);
    for (int k = 0; k < 3 && s < CORE; ++k)
      sums.moments[k] += pow(s, k) * speed;
    if (s > NEAR_WALL) {
      const vec3 shear = {{sve_reading_along(at, 0, axis.normal), sve_reading_along(at, 1, axis.normal), 0}};
      const double slope = vec3_dot(flow, shear) * width / (at->probe->length * peak);
      sums.near_wall += 1;
      sums.wall_speed += speed + (1 - s) * slope;
      sums.wall_slope += slope;
    }
  }
  sve_sum_ranks(checker->mesh, sizeof sums / sizeof(double), (double *)&sums);
  const vec3 ones = vec3_of(sums.powers), firsts = vec3_of(sums.powers + 1),
             seconds = vec3_of(sums.powers + 2);
  const double determinant = vec3_dot(vec3_cross(ones, firsts), seconds); /* Cramer's rule. */
  const double slope = vec3_dot(vec3_cross(ones, vec3_of(sums.moments)), seconds) / determinant;
  const double bend = vec3_dot(vec3_cross(ones, firsts), vec3_of(sums.moments)) / determinant;
  return fabs(slope) < SLOPE_AT_AXIS && fabs(slope / 2 + bend / 4) > LOST_HALF_WAY &&
         fabs(sums.wall_speed) < SPEED_AT_WALL * sums.near_wall &&
         fabs(sums.wall_slope) > SLOPE_AT_WALL * sums.near_wall;
}

/* Tries each of the two edges that run along the flow. */
static bool find_edge(const sve_checker *checker, const sve_readings *readings, vec3 normal, double peak,
                      axis_line *axis)
{
  double reach[2] = {-INFINITY, -INFINITY};
  for (const sve_reading *at = readings->at; at < readings->end; ++at) {
    reach[0] = fmax(reach[0], -vec3_dot(normal, at->x));
    reach[1] = fmax(reach[1], vec3_dot(normal, at->x));
  }
  sve_max_ranks(checker->mesh, 2, reach);
  for (int side = 0; side < 2; ++side) {
    *axis = (axis_line){vec3_scale(side ? -1 : 1, normal), -reach[side]};
    if (has_pipe_profile(checker, readings, *axis, reach[0] + reach[1], peak)) {
      const residuals sums = find_residuals(checker, readings, *axis);
      return !is_clearly_less(checker, readings, &sums, sums.planar, sums.round);
    }
  }
  return false;
}

/* `found` is the line that the divergence shows, or NULL. */
static sve_axis_verdict judge_given(const sve_checker *checker, sve_readings *readings,
                                    const axis_line *found)
{
  const sve_symmetry_axis *axis = &checker->axis;
  const axis_line given = {{{-axis->direction[1], axis->direction[0], 0}}, sve_radial(axis, axis->point)};
  const residuals sums = find_residuals(checker, readings, given);
  const double other = found ? find_residuals(checker, readings, *found).round : sums.planar;
  const bool wrong = sums.round > other + BETTER_BY * sums.planar &&
                     is_clearly_less(checker, readings, &sums, other, sums.round);
  for (sve_reading *at = readings->at; at < readings->end; ++at) {
    const double length = at->probe->length;
    const double slope[2] = {sve_reading_along(at, 0, given.normal), sve_reading_along(at, 1, given.normal)};
    const double hoop = sve_over_radius(length * sve_radial(axis, at->u.at), sve_radial(axis, slope),
                                        sve_radius(axis, at->x.at), length);
    for (int k = 0; k < 4; ++k)
      at->fit[k / 2][k % 2] += hoop * given.normal.at[k / 2] * given.normal.at[k % 2];
  }
  return !wrong ? SVE_NO_AXIS : found ? SVE_AXIS_FOUND : SVE_AXIS_REFUTED;
}

void sve_check_axisymmetry(const sve_checker *checker, sve_readings *readings, sve_velocity_report *report)
{
  if (checker->mesh->dimension != 2 || report->aliased)
    return;
  struct {
    double count, x[2], uu, uv, vv;
  } sums = {0};
  for (const sve_reading *at = readings->at; at < readings->end; ++at) {
    sums.count += 1;
    sums.x[0] += at->x.at[0];
    sums.x[1] += at->x.at[1];
    sums.uu += at->u.at[0] * at->u.at[0];
    sums.uv += at->u.at[0] * at->u.at[1];
    sums.vv += at->u.at[1] * at->u.at[1];
  }
  sve_sum_ranks(checker->mesh, sizeof sums / sizeof(double), (double *)&sums);
  const vec3 center = {{sums.x[0] / sums.count, sums.x[1] / sums.count, 0}};
  const double energy = sums.uu + sums.vv, crossing = (energy - hypot(sums.uu - sums.vv, 2 * sums.uv)) / 2;

  const vec3 across_flow = least_direction(sums.uu, sums.uv, sums.vv);
  axis_line axis = {0};
  const bool found = fit_axis(checker, readings, center, across_flow, &axis);
  if (sve_is_round(&checker->axis))
    report->axis = judge_given(checker, readings, found ? &axis : NULL);
  else if (found)
    report->axis = SVE_AXIS_FOUND;
  else if (report->peak_speed > PEAK_OVER_NOISE * report->noise &&
           crossing - sums.count * report->noise * report->noise < CROSS_FLOW * CROSS_FLOW * energy &&
           find_edge(checker, readings, across_flow, report->peak_speed, &axis))
    report->axis = SVE_AXIS_POSSIBLE;
  if (report->axis == SVE_NO_AXIS || report->axis == SVE_AXIS_REFUTED)
    return;
  const vec3 point = vec3_add(center, axis.offset - vec3_dot(axis.normal, center), axis.normal);
  vec3_store(2, point, report->axis_point, 0);
  vec3_store(2, (vec3){{axis.normal.at[1], -axis.normal.at[0], 0}}, report->axis_direction, 0);
}
