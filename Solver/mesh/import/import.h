/* The import, and how its maps come from the links between the user's data and the mesh. */
#ifndef SVE_MESH_IMPORT_IMPORT_H
#define SVE_MESH_IMPORT_IMPORT_H

#include "base/vector.h"
#include "mesh/import/cell_fit.h"
#include "mesh/import/map.h"
#include "mesh/import/runs.h"
#include "mesh/mesh.h"

#include <sve/import.h>

enum { SVE_CELL_FITS = 3 };

struct sve_import {
  sve_pool pool;
  sve_import_info info;
  sve_mesh *mesh;
  bool dual;           /* The user's points are the mesh's cells. */
  sve_runs scatter[2]; /* To the user's points and cells. Columns: the mesh's cells, then its points. */
  sve_runs gather[2];  /* From the user's points to the mesh's (its cells if dual), and cells to cells. */
  sve_cell_fit
      fits[SVE_CELL_FITS];    /* To the cells as they are, then to the latest two ways of joining them. */
  sve_sparse points_to_cells; /* Within the mesh. Like gather[cells], made when needed. */
  vec3 *sample_centers;       /* For each user's cell, in the mesh; NULL if those of its mesh cells serve. */
};

typedef struct {
  const sve_import_cells *cells; /* For its blends and the cells that only receive results; or NULL. */
  const int64_t *grid_counts;    /* In its place, for a grid. */
  int64_t n_points, n_cells;
  const uint8_t *cell_fluid; /* NULL for all. */
  const int64_t *point_at;   /* For points and blends: the mesh's point (cell if dual), or -1. */
  const uint8_t *point_read; /* Whether its value counts there; NULL for all. */
  const sve_sparse *added;   /* The last points of the mesh as sums of earlier ones, or NULL. */
  /* User's cell owner[i], which never decreases, holds count[i] mesh cells from first[i] on. A NULL owner
   * means i, and a NULL count 1; a negative first means none. */
  int64_t n_owners;
  const int64_t *owner, *first, *count;
  const uint8_t *passive; /* The cells that get the mean of their points, as all do if dual; or NULL. */
} sve_links;

/* Checks the options, and makes an import that has no mesh yet. */
sve_status sve_import_begin(sve_context *context, const sve_import_options *options, sve_import **import);
/* Releases the scratch pool, and the import too unless `status`, which it returns, is SVE_OK. */
sve_status sve_import_end(sve_status status, sve_pool *scratch, sve_import **import);
/* Makes the maps, once the import has its mesh. */
sve_status sve_import_link(sve_context *context, sve_pool *scratch, const sve_links *links,
                           sve_location location, sve_import *import);
sve_status sve_import_no_fluid(sve_context *context);

/* Sets the frame's axes; for a plane, axes[2] only gives the direction in which it lies `height` from 0. */
void sve_import_frame_set(sve_import_frame *frame, int dimension, const vec3 axes[3], double height);
vec3 sve_import_frame_to_mesh(const sve_import_frame *frame, vec3 world);

/* Points on the nodes of a rectilinear lattice, and cells on its boxes. */
typedef struct {
  vec3 axes[3];
  int64_t counts[3];
  double *nodes[3];           /* Increasing distances from the world's origin along each axis. */
  int64_t *point_node;        /* For points and blends; -1 off the lattice. */
  int64_t *owner_node;        /* For each owner of the links, the low corner of its box. */
  const uint8_t *owner_fluid; /* NULL for all. */
} sve_box_lattice;

/* Makes the mesh of boxes and links it. It overwrites the lattice's point_node. */
sve_status sve_import_boxes(sve_context *context, sve_pool *scratch, sve_box_lattice *lattice,
                            sve_links links, const sve_import_options *options, sve_import *import);

/* The corner points of a cell of a grid with `counts` points. @return How many. */
int sve_import_grid_corners(const int64_t counts[3], int64_t cell, int64_t corners[8]);

#endif
