/* Makes a Laplacian with natural boundaries definite. */
#ifndef SVE_LINALG_PINNING_H
#define SVE_LINALG_PINNING_H

#include "base/sparse.h"
#include "mesh/mesh.h"

/* Ties the stiffest unknown of each connected set to zero by a spring. Under a load that is in balance the
 * spring carries nothing, and the solution is that of the singular system. Each row must have its diagonal.
 */
sve_status sve_pin_levels(sve_context *context, sve_pool *scratch, const sve_mesh *mesh,
                          sve_location location, sve_sparse *matrix);

#endif
