/* The fluid parts of the user's cells, on their way to a mesh: select, merge, clean, flatten, and then either
 * recognise a lattice or split into simplices. */
#ifndef SVE_MESH_IMPORT_SOUP_H
#define SVE_MESH_IMPORT_SOUP_H

#include "mesh/import/import.h"

typedef struct {
  sve_context *context;
  sve_pool *pool;
  const sve_import_cells *cells;
  sve_import *import;
  int dimension;
  vec3 normal; /* Of a 2D soup, whose plane lies `height` from the origin. */
  double height;
  double diameter;
  double tolerance; /* How far rounding may have moved a point. */
  double noise;     /* Below this, a length is 0. */

  int64_t n_points; /* With the blends. */
  vec3 *x;
  int64_t *node; /* The point that stands for each point and those that coincide with it; or -1. */
  uint8_t *read; /* Whether a fluid part has the point. */
  uint8_t *passive;

  int64_t n_parts;
  int64_t *owner, *part_start, *loop_start, *loops; /* Loops of points; once cleaned, of nodes. */
  int64_t *twin;                                    /* The first part that has the same nodes. */

  int64_t *corners, *stamp, clock; /* For sve_soup_corners(). */
} sve_soup;

static inline const int64_t *sve_soup_loop(const sve_soup *soup, int64_t loop, int64_t *n)
{
  *n = soup->loop_start[loop + 1] - soup->loop_start[loop];
  return &soup->loops[soup->loop_start[loop]];
}

static inline void sve_finding_add(sve_finding *finding, int64_t cell)
{
  if (finding->count++ == 0)
    finding->first_cell = cell;
}

/* Checks the cells, and copies the fluid parts of the highest dimension. */
sve_status sve_soup_select(sve_soup *soup, const sve_import_options *options);
/* Joins the coincident points of the parts, and gives other points the node that they lie on. */
sve_status sve_soup_merge(sve_soup *soup);
/* Turns points into nodes, drops what has collapsed, and finds the twins. */
sve_status sve_soup_clean(sve_soup *soup);
/* Finds the plane of polygons, and turns solids that are one cell thick into polygons. */
sve_status sve_soup_flatten(sve_soup *soup);
/* If the solids are one, gives the wedge and the normal of its middle plane. */
bool sve_soup_find_wedge(sve_soup *soup, sve_wedge *wedge, vec3 *normal);
/* Sets `found`, and if so the lattice. */
sve_status sve_soup_find_lattice(sve_soup *soup, sve_box_lattice *lattice, bool *found);
/* Makes the import's mesh of simplices, and links it. */
sve_status sve_soup_split(sve_soup *soup, sve_links links, sve_location location);

sve_status sve_soup_all_degenerate(const sve_soup *soup);

/* Lists a part's distinct points in soup->corners. @return How many. */
int64_t sve_soup_corners(sve_soup *soup, int64_t part);
vec3 sve_soup_mean(const sve_soup *soup, int64_t n, const int64_t *points);
/* Area times normal of a loop. */
vec3 sve_soup_area(const sve_soup *soup, int64_t n, const int64_t *points);

/* Whether the triangles from a loop's mean point to its edges all face the same way. */
bool sve_polygon_is_star(const sve_soup *soup, int64_t n, const int64_t *points);
/* Cuts a loop, which it overwrites, into n - 2 triangles. False if it crosses itself. */
bool sve_polygon_cut(const sve_soup *soup, int64_t n, int64_t *points, int64_t *triangles);
/* Moves `center`, if need be, to where it sees every one of a solid's n triangles from inside. They may be
 * in any orientation, and are turned. @return Whether it moved. */
bool sve_solid_find_center(const vec3 *x, int64_t n, int64_t *triangles, vec3 *center);

/* Finds the boundary faces with fluid right behind them; `names` holds the user's cell of each mesh cell. */
sve_status sve_find_unjoined(sve_context *context, sve_pool *scratch, const sve_mesh *mesh,
                             const int64_t *names, sve_finding *finding);

#endif
