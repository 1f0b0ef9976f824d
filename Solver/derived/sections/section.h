/* A section is a quadrature rule, kept as weights of the samples. Each kind of section supplies the nodes. */
#ifndef SVE_DERIVED_SECTION_H
#define SVE_DERIVED_SECTION_H

#include "base/dense.h"
#include "base/sparse.h"
#include "mesh/mesh.h"

#include <sve/section.h>

typedef struct {
  const sve_mesh *mesh;
  sve_pool scratch;
  bool *taken;
  double measure;
  int64_t region;
  bool has_flow;
  /* By location. The columns of `flow` are the velocity's components, sample after sample. */
  sve_triplets mean[2], flow[2];
} sve_section_builder;

/* Whatever it returns, sve_section_finish() must follow. */
sve_status sve_section_begin(sve_context *context, const sve_mesh *mesh, sve_section_builder *builder);
/* A node of the mean, with its area or volume. */
void sve_section_add_mean(sve_section_builder *builder, int64_t cell, const double *x, double measure);
/* A node of the flow rate, for samples at one location. */
void sve_section_add_flow(sve_section_builder *builder, sve_location location, int64_t cell, const double *x,
                          double area, const double *normal);
/* Makes a section of the nodes so far, and leaves the builder ready for another. */
sve_status sve_section_take(sve_context *context, sve_section_builder *builder, sve_section **section);
/* Releases the builder, and makes the section if `status` is SVE_OK and `section` is not NULL. */
sve_status sve_section_finish(sve_context *context, sve_status status, sve_section_builder *builder,
                              sve_section **section);

/* As sve_section_create_patch() for the patches `first` to first + count - 1, at the cost of one. A patch
 * with no faces leaves its section as it was. The caller destroys the sections, after a failure too. */
sve_status sve_section_create_patches(sve_context *context, const sve_mesh *mesh, const int *patches,
                                      int first, int count, sve_section **sections);

typedef struct {
  int count;
  double corners[20][3]; /* Counter-clockwise about the normal. */
} sve_polygon;

/* The area of a plane's cut through one cell. The origin and the unit normal have three components. */
double sve_cut_cell(const sve_mesh *mesh, const double *origin, const double *normal, int64_t cell,
                    sve_polygon *polygon, double center[3]);

/* The one row of the integral, or of the flow rate; NULL if there is none. */
const sve_sparse *sve_section_weights(const sve_section *section, sve_location location, bool of_flow);

int64_t sve_index_of_greatest(int64_t n, const double *values);

#endif
