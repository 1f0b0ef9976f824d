/* The reference flows in their own frame. */
#ifndef SVE_FLOW_REFERENCE_CLOSED_FORMS_H
#define SVE_FLOW_REFERENCE_CLOSED_FORMS_H

#include <sve/reference_flow.h>

/* Above it the series of the Womersley profile loses more than half of its digits. */
enum { SVE_MAX_WOMERSLEY_NUMBER = 60 };

typedef struct {
  double velocity[3], gradient[3][3], pressure, body_force[3];
} sve_closed_form;

sve_closed_form sve_closed_form_at(const sve_reference_flow *flow, const double x[3], double time);
/* R sqrt(rho omega / mu); 0 for any flow but Womersley's. */
double sve_womersley_number(const sve_reference_flow *flow);

#endif
