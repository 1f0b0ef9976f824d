/* The user's entries that get results from the mesh. A vessel fills a small part of a scan. */
#ifndef SVE_MESH_IMPORT_REACH_H
#define SVE_MESH_IMPORT_REACH_H

#include "base/pool.h"

#include <sve/import.h>

/* Some of the user's points or cells, in rising order. */
typedef struct {
  int64_t count;
  const int64_t *entries; /* NULL: all, from 0. */
} sve_selection;

static inline int64_t sve_selected(sve_selection selection, int64_t k)
{
  return selection.entries ? selection.entries[k] : k;
}

/* Those that sve_import_scatter() does not leave NaN. The pool tells of a failure. */
sve_selection sve_import_reach(sve_pool *pool, const sve_import *import, sve_location location);

/* Whether sve_import_gather() would only copy these values. */
bool sve_import_only_copies(const sve_import *import, const sve_import_format *format, sve_location from,
                            sve_location to);

/* sve_import_scatter() to these entries alone, whose values follow each other. */
sve_status sve_import_scatter_some(sve_context *context, const sve_import *import,
                                   const sve_import_format *format, const sve_import_source *source,
                                   sve_location to, sve_selection rows, double *result);

#endif
