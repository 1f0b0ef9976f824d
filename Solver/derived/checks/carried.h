/* Can a flow be carried unchanged, as SVE_TIME_TAYLOR takes it? */
#ifndef SVE_DERIVED_CHECKS_CARRIED_H
#define SVE_DERIVED_CHECKS_CARRIED_H

#include "flow/terms.h"

typedef enum {
  SVE_MAY_BE_CARRIED = 0,
  SVE_STREAM_TOO_SLOW, /* Under the rms speed of the eddies. */
  SVE_STREAM_MEETS_BODY
} sve_carried_verdict;

sve_carried_verdict sve_judge_carried(const sve_terms *terms);

#endif
