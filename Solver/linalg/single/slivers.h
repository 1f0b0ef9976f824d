/* A sliver ties its faces so tightly that a sweep, which moves one face at a time, can hardly move any. The
 * cycle is therefore patched with the inverse of K on the faces of each such cell. */
#ifndef SVE_LINALG_SINGLE_SLIVERS_H
#define SVE_LINALG_SINGLE_SLIVERS_H

#include "linalg/face_space.h"

/* The sum of those inverses, in `pool`. */
sve_status sve_invert_on_slivers(sve_context *context, sve_pool *pool, const sve_face_space *space,
                                 const sve_sparse *stiffness, sve_sparse *patch);

#endif
