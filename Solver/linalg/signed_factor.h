/* The factor L S L^T of a saddle point matrix, with S = diag(+-1) known beforehand. CHOLMOD finds its
 * pattern, but its supernodes serve only positive pivots. */
#ifndef SVE_LINALG_SIGNED_FACTOR_H
#define SVE_LINALG_SIGNED_FACTOR_H

#include "base/sparse.h"
#include "linalg/substitution.h"

/* Fills the values of `factor`, which is not yet planned. Its column k is the matrix's order[k], and `slot`
 * is the inverse of that. SVE_ERR_SINGULAR if a pivot lacks its sign. */
sve_status sve_factor_with_signs(sve_context *context, const sve_sparse *matrix, const int64_t *order,
                                 const int64_t *slot, const sve_substitution *factor);

#endif
