#define SVE_LANES 1
#include "linalg/single/iteration.h"
#include "linalg/single/operators.h"

const sve_single_steps sve_single_steps_1 = {SVE_LANES, cycle, start, iterate};
