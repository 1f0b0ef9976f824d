/* The coarse space of smoothed aggregation (Vanek, Mandel and Brezina), for a scalar Laplacian. */
#ifndef SVE_LINALG_AGGREGATION_H
#define SVE_LINALG_AGGREGATION_H

#include "base/sparse.h"

/* From aggregates to unknowns. Unknowns that are coupled to no other belong to no aggregate. */
sve_status sve_aggregate(sve_context *context, sve_pool *pool, const sve_sparse *matrix,
                         sve_sparse *prolongation);

/* Constants on the strongly connected pieces of groups of unknowns, which `groups` labels. */
sve_status sve_aggregate_groups(sve_context *context, sve_pool *pool, const sve_sparse *matrix,
                                const int64_t *groups, sve_sparse *prolongation);

#endif
