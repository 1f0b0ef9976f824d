/* Vectors of three components, the last of them zero in 2D, and boxes round them. */
#ifndef SVE_BASE_VECTOR_H
#define SVE_BASE_VECTOR_H

#include "base/dense.h"

typedef struct {
  double at[3];
} vec3;

static inline vec3 vec3_of(const double *x)
{
  return (vec3){{x[0], x[1], x[2]}};
}

/* An entry of an array that has d components. */
static inline vec3 vec3_load(int d, const double *values, int64_t index)
{
  return (vec3){{values[index * d], values[index * d + 1], d == 3 ? values[index * d + 2] : 0}};
}

static inline void vec3_store(int d, vec3 a, double *values, int64_t index)
{
  for (int i = 0; i < d; ++i)
    values[index * d + i] = a.at[i];
}

/* a + factor b */
static inline vec3 vec3_add(vec3 a, double factor, vec3 b)
{
  return (vec3){{a.at[0] + factor * b.at[0], a.at[1] + factor * b.at[1], a.at[2] + factor * b.at[2]}};
}

static inline vec3 vec3_sub(vec3 a, vec3 b)
{
  return vec3_add(a, -1, b);
}

static inline vec3 vec3_scale(double factor, vec3 a)
{
  return vec3_add((vec3){{0}}, factor, a);
}

static inline double vec3_dot(vec3 a, vec3 b)
{
  return a.at[0] * b.at[0] + a.at[1] * b.at[1] + a.at[2] * b.at[2];
}

static inline double vec3_norm(vec3 a)
{
  return sqrt(vec3_dot(a, a));
}

static inline vec3 vec3_unit(vec3 a)
{
  return vec3_scale(1 / vec3_norm(a), a);
}

static inline vec3 vec3_unit_or(vec3 a, vec3 if_zero)
{
  return vec3_norm(a) > 0 ? vec3_unit(a) : if_zero;
}

static inline vec3 vec3_cross(vec3 a, vec3 b)
{
  vec3 product;
  sve_cross(a.at, b.at, product.at);
  return product;
}

/* Two unit tangents to a unit normal. In 2D the first lies in the plane. */
static inline void vec3_tangents(vec3 normal, vec3 tangents[2])
{
  const vec3 across = fabs(normal.at[2]) < 0.8 ? (vec3){{0, 0, 1}} : (vec3){{1, 0, 0}};
  tangents[0] = vec3_unit_or(vec3_cross(across, normal), across);
  tangents[1] = vec3_cross(normal, tangents[0]);
}

/* The unit vector along the part of `a` that is normal to the unit vector `to`. */
static inline vec3 vec3_normal_to(vec3 a, vec3 to)
{
  return vec3_unit(vec3_add(a, -vec3_dot(a, to), to));
}

/* The world axis that is nearest to a direction. */
static inline int vec3_main_axis(vec3 a)
{
  const int first = fabs(a.at[1]) > fabs(a.at[0]);
  return fabs(a.at[2]) > fabs(a.at[first]) ? 2 : first;
}

/* The unit vector or its opposite, whichever points along its main axis: exactly so if it nearly does. */
static inline vec3 vec3_snap(vec3 a)
{
  const int axis = vec3_main_axis(a);
  vec3 exact = {{0}};
  exact.at[axis] = 1;
  a = vec3_scale(a.at[axis] < 0 ? -1 : 1, a);
  return vec3_norm(vec3_sub(a, exact)) < 2e-7 ? exact : a;
}

typedef struct {
  vec3 low, high;
} box3;

static inline box3 box3_empty(void)
{
  return (box3){{{INFINITY, INFINITY, INFINITY}}, {{-INFINITY, -INFINITY, -INFINITY}}};
}

static inline void box3_include(box3 *box, vec3 x)
{
  for (int j = 0; j < 3; ++j) {
    box->low.at[j] = x.at[j] < box->low.at[j] ? x.at[j] : box->low.at[j];
    box->high.at[j] = x.at[j] > box->high.at[j] ? x.at[j] : box->high.at[j];
  }
}

#endif
