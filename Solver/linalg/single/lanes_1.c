#define SVE_LANES 1
#include "linalg/single/iteration.h"

const sve_single_steps sve_single_steps_1 = {SVE_LANES, cycle, start, iterate};
