#define SVE_LANES 8
#include "estimators/taylor_hood/lanes.h"

const sve_single_steps sve_th_steps_8 = {SVE_LANES, cycle, start, iterate};
