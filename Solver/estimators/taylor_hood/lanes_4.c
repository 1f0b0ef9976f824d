#define SVE_LANES 4
#include "estimators/taylor_hood/lanes.h"

const sve_single_steps sve_th_steps_4 = {SVE_LANES, cycle, start, iterate};
