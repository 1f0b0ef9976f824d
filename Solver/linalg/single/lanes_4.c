#define SVE_LANES 4
#include "linalg/single/iteration.h"
#include "linalg/single/operators.h"

const sve_single_steps sve_single_steps_4 = {SVE_LANES, cycle, start, iterate};
