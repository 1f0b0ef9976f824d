/* The boundary as a surface: which faces adjoin, and the normals of the shape that a staircase stands for. */
#ifndef SVE_DERIVED_BOUNDARY_H
#define SVE_DERIVED_BOUNDARY_H

#include "base/dense.h"
#include "base/sets.h"
#include "mesh/mesh.h"

typedef struct {
  int64_t a, b; /* Two faces with a common edge. */
  bool crease;  /* The shape itself has an edge here, not only its staircase. */
} sve_link;

typedef struct {
  int64_t n_faces, n_links;
  sve_face *faces;
  sve_link *links;
  int64_t *link_start, *face_links; /* The links of face f: link_start[f] .. link_start[f + 1] - 1. */
  double (*normals)[3];             /* Of the shape. Shorter than 1 where the steps around face all ways. */
  bool *stepped;                    /* The face is a step, so its own normal is not the shape's. */
  bool *stray;                      /* The face belongs to a speck of mask. */
} sve_boundary;

/* A region below this volume, a hundredth of the greatest one's, is a stray speck of mask. */
double sve_speck_volume(const sve_mesh *mesh);

sve_status sve_boundary_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                               sve_boundary *boundary);
/* Averages `width` values a face with the neighbours', by area and never across a crease.
 * `work` is as large as `values`. */
void sve_boundary_smooth(const sve_boundary *boundary, int passes, int width, double *values, double *work);

static inline int64_t sve_link_other(const sve_link *link, int64_t face)
{
  return link->a == face ? link->b : link->a;
}

#endif
