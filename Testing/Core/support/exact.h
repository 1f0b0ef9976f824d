/* The closed-form flows as fields to sample. */
#ifndef SVE_TEST_EXACT_H
#define SVE_TEST_EXACT_H

#include <sve/reference_flow.h>

typedef struct {
  const sve_reference_flow *flow;
  double time;
} instant;

static inline void exact_velocity(const double x[3], const void *when, double *u)
{
  const instant *at = when;
  const sve_reference_state state = sve_reference_flow_at(at->flow, x, at->time);
  for (int i = 0; i < 3; ++i)
    u[i] = state.velocity[i];
}

static inline void exact_pressure(const double x[3], const void *flow, double *p)
{
  *p = sve_reference_flow_at(flow, x, 0).pressure;
}

#endif
