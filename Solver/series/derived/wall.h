/* The wall of one frame, and the shear on it. */
#ifndef SVE_SERIES_DERIVED_WALL_H
#define SVE_SERIES_DERIVED_WALL_H

#include "series/derived/derived.h"

#include <sve/wall.h>

/* In the user's coordinates. It is small, and outlives its fit. */
typedef struct {
  sve_shared shared;
  sve_data data; /* With Normals, and once they are known the averages over time. */
  double moving_fraction, unresolved, shift;
  bool voxel_means;
} sve_wall_shape;

typedef struct {
  sve_shared shared;
  uint64_t key; /* Frames with this sve_wall_key() have this wall. */
  sve_domain *domain;
  sve_wall *fit, *swirl_fit; /* The latter may be NULL. */
  sve_symmetry_axis axis;
  sve_wall_shape *shape;
} sve_series_wall;

static inline bool sve_shear_from_traction(const sve_call *call)
{
  return sve_number(call, "Method") != 0;
}

uint64_t sve_wall_key(const sve_series_frame *frame);

/* Lent to the call. `given` is the user's surface, or NULL. */
sve_status sve_build_wall(sve_call *call, int64_t index, const sve_geometry *given, sve_series_wall **wall);

/* Three world components for each point, in the pressure unit. */
sve_status sve_shear_on_wall(sve_call *call, const sve_series_wall *wall, int64_t index, double *shear);

/* wall_series.c */
sve_status sve_warn_of_thin_layer(sve_call *call, int64_t index, const sve_wall_shape *shape);

/* wall_curve.c: adds PressureCoefficient to a copy of the wall's shape. In 2D it also orders the points. */
bool sve_has_coefficient(const sve_call *call, const sve_series_frame *frame);
sve_status sve_add_coefficient(sve_call *call, const sve_series_wall *wall, int64_t index, sve_data *result);

#endif
