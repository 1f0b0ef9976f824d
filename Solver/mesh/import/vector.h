/* Vectors of three components. */
#ifndef SVE_MESH_IMPORT_VECTOR_H
#define SVE_MESH_IMPORT_VECTOR_H

#include <math.h>

typedef struct {
  double at[3];
} vec3;

static inline vec3 vec3_of(const double *x)
{
  return (vec3){{x[0], x[1], x[2]}};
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

static inline vec3 vec3_cross(vec3 a, vec3 b)
{
  return (vec3){{a.at[1] * b.at[2] - a.at[2] * b.at[1], a.at[2] * b.at[0] - a.at[0] * b.at[2],
                 a.at[0] * b.at[1] - a.at[1] * b.at[0]}};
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
