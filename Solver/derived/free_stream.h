/* The undisturbed part of a flow, where Bernoulli's sum p + rho |u|^2 / 2 - rho g . x has one value. */
#ifndef SVE_DERIVED_FREE_STREAM_H
#define SVE_DERIVED_FREE_STREAM_H

#include "base/vector.h"

#include <sve/estimator.h>

typedef struct {
  double speed; /* 0 to find it. */
  double pressure;
  vec3 gravity, point; /* Under gravity the free stream has that pressure at the height of this point. */
} sve_free_stream_options;

typedef struct {
  vec3 velocity; /* The median of the irrotational part. In 2D it ends with the component across the plane. */
  double speed;  /* As given, or that velocity's. */
  double share;  /* The irrotational part of the fluid's volume. */
  double spread; /* The deviation of Bernoulli's sum where it was taken, over rho speed^2 / 2. */
  bool is_missing, is_at_rest;
  bool is_other; /* The irrotational flow is nowhere near the given speed. */
} sve_free_stream;

/* Shifts the result's pressure and stress in each region that has undisturbed flow. Not on several ranks. */
sve_status sve_level_by_free_stream(sve_context *context, const sve_terms *terms,
                                    const sve_free_stream_options *options, const sve_result *result,
                                    sve_free_stream *found);

#endif
