/* From cell means to values at the points. */
#ifndef SVE_ELEMENTS_RECOVERY_H
#define SVE_ELEMENTS_RECOVERY_H

#include "base/sparse.h"
#include "mesh/mesh.h"

/* The points x cells matrix of a local linear fit: exact for linear fields, at the boundary too, and never
 * reaching into another region. Unused points get NaN. */
sve_status sve_recovery_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                               sve_sparse *recovery);

#endif
