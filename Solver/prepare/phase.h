/* Whether stored phase fits the range that the user gave. */
#ifndef SVE_PREPARE_PHASE_H
#define SVE_PREPARE_PHASE_H

#include "base/pool.h"

#include <sve/lattice.h>

/* `stored` has three values for each sample, of which the first `components` count. Warns if it does not fit.
 */
sve_status sve_judge_phase_range(sve_context *context, sve_pool *scratch, const sve_lattice *lattice,
                                 int components, const double *stored, const double range[2]);

#endif
