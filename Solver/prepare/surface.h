/* The closed surface that a mask may be given as. */
#ifndef SVE_PREPARE_SURFACE_H
#define SVE_PREPARE_SURFACE_H

#include "base/pool.h"

#include <sve/data.h>

/* The data's polygons and the outer faces of its solids, as triangles of 9 world coordinates each. Refuses
 * them unless they are closed. */
sve_status sve_closed_surface(sve_context *context, sve_pool *pool, const sve_data *data,
                              int64_t *n_triangles, double **corners);

#endif
