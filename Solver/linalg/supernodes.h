/* The numbers of a factor L S L^T whose pattern CHOLMOD has found, with S = diag(+-1) known beforehand.
 * CHOLMOD's own supernodes serve only positive pivots. They also run one after the other, and most are so
 * small that the time goes to calls and copies. */
#ifndef SVE_LINALG_SUPERNODES_H
#define SVE_LINALG_SUPERNODES_H

#include "base/sparse.h"
#include "linalg/substitution.h"

enum { SVE_SUPERNODE_PADDING = 8 }; /* So many numbers must follow the values. */

/* Fills the zeroed values of `factor`, which is split but not yet planned. Its column k is the matrix's
 * order[k], and `slot` is the inverse of that.  SVE_ERR_SINGULAR if a
 * pivot lacks its sign. */
sve_status sve_factor_supernodes(sve_context *context, const sve_sparse *matrix, const int64_t *order,
                                 const int64_t *slot, const sve_substitution *factor);

#endif
