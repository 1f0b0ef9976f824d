/* Fits to values on the user's cells. A sample is one such cell, or several that are pieces of one, and goes
 * by the first of its mesh cells. */
#ifndef SVE_MESH_IMPORT_CELL_FIT_H
#define SVE_MESH_IMPORT_CELL_FIT_H

#include "base/sparse.h"

#include <sve/import.h>

/* A small sample has a much larger neighbour, as what a cut leaves of a cell has. */
enum { SVE_INNER_SAMPLE = 0, SVE_OUTER_SAMPLE, SVE_SMALL_SAMPLE, SVE_SAMPLE_KINDS };

/* Each part is made when it is first needed. */
typedef struct {
  sve_pool pool;
  int64_t *sample;      /* Of each mesh cell. */
  sve_sparse to_points; /* From the samples to the mesh's points. */
  /* For some samples of each kind a row: the sample with the weight 0, then its prediction from the others.
   */
  sve_sparse probes[SVE_SAMPLE_KINDS];
  int64_t n_samples, n_small; /* Counted with the probes. */
} sve_cell_fit;

/* The sample of a mesh cell, if no cells are pieces. */
int64_t sve_own_sample(const sve_import *import, int64_t cell);
sve_status sve_cell_fit_to_points(sve_context *context, const sve_import *import, sve_cell_fit *fit);
sve_status sve_cell_fit_probes(sve_context *context, const sve_import *import, sve_cell_fit *fit);

/* The fit that suits `values`, `width` for each mesh cell; without them, that of the cells as they are.
 * @param[out] misplaced Whether the values do not belong to the centres of their samples; may be NULL. */
sve_status sve_choose_cell_fit(sve_context *context, sve_import *import, int width, const double *values,
                               sve_cell_fit **fit, bool *misplaced);

/* Whether a vector on the user's cells looks as if Slice or Clip had cut parts of them away. */
sve_status sve_import_is_cut(sve_context *context, sve_import *import, int components, const double *values,
                             bool *cut);

#endif
