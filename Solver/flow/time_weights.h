/* Differences in time. */
#ifndef SVE_FLOW_TIME_WEIGHTS_H
#define SVE_FLOW_TIME_WEIGHTS_H

#include "base/report.h"

#include <sve/time.h>

sve_status sve_window_check(sve_context *context, const sve_window *window);
/* Whether the window holds a time derivative at all. */
bool sve_window_is_unsteady(const sve_window *window);
/* The order of accuracy that a scheme has by its name. */
int sve_time_order(sve_time_scheme scheme);
/* The weights of d/dt at the current slot: the derivative of the polynomial through it and up to `order`
 * of the slots whose bit is set in `valid`. Returns how many of those it used. */
int sve_time_weights(const sve_window *window, int order, unsigned valid,
                     double weights[SVE_WINDOW_CAPACITY]);

#endif
