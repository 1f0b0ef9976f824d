/* Recognises a wedge that is one cell thick, as solvers use for axisymmetric flow. */
#include "mesh/import/soup.h"

/* In radians. Under the least the sides are parallel, but for rounding. OpenFOAM's manual asks for under 5
 * degrees; at 20, the middle plane is 1.5% short of the radius. */
static const double LEAST_ANGLE = 2e-3, MOST_ANGLE = 0.35;
static const double ON_SIDE_WITHIN = 0.02; /* Of the thickness there. */

typedef struct {
  vec3 vector, moment; /* The sums of area times outward normal, and of area times centre. */
  double area;
} side;

static side side_of(sve_soup *soup, int64_t loop, vec3 center)
{
  int64_t n;
  const int64_t *points = sve_soup_loop(soup, loop, &n);
  const vec3 vector = sve_soup_area(soup, n, points), mean = sve_soup_mean(soup, n, points);
  return (side){vec3_scale(vec3_dot(vector, vec3_sub(mean, center)) < 0 ? -1 : 1, vector),
                vec3_scale(vec3_norm(vector), mean), vec3_norm(vector)};
}

static vec3 center_of(sve_soup *soup, int64_t part)
{
  return sve_soup_mean(soup, sve_soup_corners(soup, part), soup->corners);
}

/* Sums each part's faces towards and against `normal`. False unless every part has both. */
static bool sum_sides(sve_soup *soup, vec3 normal, side sides[2])
{
  sides[0] = sides[1] = (side){0};
  for (int64_t part = 0; part < soup->n_parts; ++part) {
    const vec3 center = center_of(soup, part);
    unsigned found = 0;
    for (int64_t loop = soup->part_start[part]; loop < soup->part_start[part + 1]; ++loop) {
      const side face = side_of(soup, loop, center);
      const double along = vec3_dot(face.vector, normal);
      side *to = &sides[along > 0];
      if (fabs(along) <= cos(MOST_ANGLE) * face.area)
        continue;
      *to = (side){vec3_add(to->vector, 1, face.vector), vec3_add(to->moment, 1, face.moment),
                   to->area + face.area};
      found |= 1U << (along > 0);
    }
    if (found != 3)
      return false;
  }
  return true;
}

static double depth(const side *of, vec3 x)
{
  return vec3_dot(vec3_unit(of->vector), vec3_sub(vec3_scale(1 / of->area, of->moment), x));
}

static bool lies_on_sides(const sve_soup *soup, const side sides[2])
{
  for (int64_t k = 0; k < soup->loop_start[soup->part_start[soup->n_parts]]; ++k) {
    const double a = depth(&sides[0], soup->x[soup->loops[k]]), b = depth(&sides[1], soup->x[soup->loops[k]]);
    if (fabs(fmin(a, b)) > soup->tolerance + ON_SIDE_WITHIN * fabs(a + b))
      return false;
  }
  return true;
}

bool sve_soup_find_wedge(sve_soup *soup, sve_wedge *wedge, vec3 *normal)
{
  const vec3 center = center_of(soup, 0);
  for (int64_t loop = soup->part_start[0]; loop < soup->part_start[1]; ++loop) {
    side sides[2];
    if (!sum_sides(soup, vec3_unit(side_of(soup, loop, center).vector), sides))
      continue;
    const vec3 back = vec3_unit(sides[0].vector), front = vec3_unit(sides[1].vector);
    const double angle = atan2(vec3_norm(vec3_cross(back, front)), -vec3_dot(back, front));
    if (!(angle > LEAST_ANGLE && angle < MOST_ANGLE) || !lies_on_sides(soup, sides))
      continue;
    /* The axis is where both depths vanish: a step across the wedge evens them, and one inwards ends them. */
    const vec3 across = vec3_unit(vec3_sub(front, back)), inward = vec3_unit(vec3_add(front, 1, back));
    const double a = depth(&sides[0], center), b = depth(&sides[1], center);
    const vec3 point = vec3_add(vec3_add(center, (b - a) / (2 * cos(angle / 2)), across),
                                (a + b) / (2 * sin(angle / 2)), inward);
    wedge->angle = angle;
    vec3_store(3, point, wedge->point, 0);
    vec3_store(3, vec3_snap(vec3_unit(vec3_cross(back, front))), wedge->direction, 0);
    *normal = vec3_snap(across);
    return true;
  }
  return false;
}
