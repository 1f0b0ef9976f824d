/* The rate of change of a sampled field, from the samples that are valid. */
#ifndef SVE_FLOW_RATE_H
#define SVE_FLOW_RATE_H

#include "flow/terms.h"

/* rate = d/dt of `fields` (d components, an array for each slot) at the flow's samples, to `order`. A slot
 * counts at a sample if its velocity is finite there. Samples with no such neighbour in time take the mean
 * of the samples around them, or zero; returns their number. `spare` is scratch of the size of `rate`. */
int64_t sve_rate_evaluate(const sve_flow *flow, const sve_frame *frame, const double *const *fields,
                          int order, double *rate, double *spare);

#endif
