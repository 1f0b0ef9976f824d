#define SVE_LANES 1
#include "estimators/taylor_hood/lanes.h"

const sve_single_steps sve_th_steps_1 = {SVE_LANES, cycle, start, iterate};
