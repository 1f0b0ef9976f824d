/* Vectors of three components, the last of them zero in 2D. */
#ifndef SVE_DERIVED_WALL_VECTOR_H
#define SVE_DERIVED_WALL_VECTOR_H

#include "base/dense.h"

typedef struct {
  double c[3];
} sve_vector;

static inline sve_vector vector_load(int d, const double *values, int64_t index)
{
  return (sve_vector){{values[index * d], values[index * d + 1], d == 3 ? values[index * d + 2] : 0}};
}

static inline void vector_store(int d, sve_vector a, double *values, int64_t index)
{
  for (int i = 0; i < d; ++i)
    values[index * d + i] = a.c[i];
}

/* a + factor b. */
static inline sve_vector vector_add(sve_vector a, double factor, sve_vector b)
{
  return (sve_vector){{a.c[0] + factor * b.c[0], a.c[1] + factor * b.c[1], a.c[2] + factor * b.c[2]}};
}

static inline sve_vector vector_minus(sve_vector a, sve_vector b)
{
  return vector_add(a, -1, b);
}

static inline sve_vector vector_times(double factor, sve_vector a)
{
  return (sve_vector){{factor * a.c[0], factor * a.c[1], factor * a.c[2]}};
}

static inline double vector_dot(sve_vector a, sve_vector b)
{
  return a.c[0] * b.c[0] + a.c[1] * b.c[1] + a.c[2] * b.c[2];
}

static inline double vector_length(sve_vector a)
{
  return sqrt(vector_dot(a, a));
}

static inline sve_vector vector_cross(sve_vector a, sve_vector b)
{
  sve_vector product;
  sve_cross(a.c, b.c, product.c);
  return product;
}

static inline sve_vector vector_unit(sve_vector a, sve_vector if_zero)
{
  const double length = vector_length(a);
  return length > 0 ? vector_times(1 / length, a) : if_zero;
}

/* Two unit tangents to a unit normal. In 2D the first lies in the plane. */
static inline void vector_tangents(sve_vector normal, sve_vector tangents[2])
{
  const sve_vector across = fabs(normal.c[2]) < 0.8 ? (sve_vector){{0, 0, 1}} : (sve_vector){{1, 0, 0}};
  tangents[0] = vector_unit(vector_cross(across, normal), across);
  tangents[1] = vector_cross(normal, tangents[0]);
}

#endif
