/* The steps of building a mesh that all shapes share. */
#ifndef SVE_MESH_BUILD_H
#define SVE_MESH_BUILD_H

#include "mesh/mesh.h"

/* sve_mesh_create_simplices(), whose messages call each cell by its entry in `names`, unless that is NULL. */
sve_status sve_mesh_create_named_simplices(sve_context *context, int dimension, int64_t n_points,
                                           const double *points, int64_t n_cells, const int64_t *cells,
                                           const int64_t *names, sve_mesh **mesh);
/* A mesh with no cells yet; NULL, with the message set, if there is no memory. */
sve_mesh *sve_mesh_begin(sve_context *context, int dimension, sve_shape shape);
/* Takes the arrays of points and cells, for a mesh whose counts are set. */
sve_status sve_mesh_allocate(sve_context *context, sve_mesh *mesh);
/* Lists the cells at each point. */
sve_status sve_mesh_link_points(sve_context *context, sve_mesh *mesh);
/* Numbers the faces and finds the regions. On entry cell_faces holds, for each local face, the index in
 * cell_faces of the same face seen from the other side, or -1. */
sve_status sve_mesh_connect(sve_context *context, sve_mesh *mesh);
/* From the cells' regions: those of the points, and the regions' volumes and diameters. */
sve_status sve_mesh_describe_regions(sve_context *context, sve_mesh *mesh);
/* Its last step: the regions' aspects and the cells' trust. */
sve_status sve_mesh_find_trust(sve_context *context, sve_mesh *mesh);
/* Hands `built` to the caller, or destroys it if `status` is a failure. */
sve_status sve_mesh_deliver(sve_status status, sve_mesh *built, sve_mesh **mesh);

#endif
