/* A vessel as geometry: its lumen, its centre line, and the cuts across it. All is in the mesh's frame. */
#ifndef SVE_DERIVED_VESSEL_VESSEL_H
#define SVE_DERIVED_VESSEL_VESSEL_H

#include "derived/wall/nearest.h"
#include "mesh/mesh.h"

/* A point of the centre line, and the ball around it. */
typedef struct {
  vec3 x, tangent;
  double radius;
  double along; /* Grows by the length along its branch. */
  int branch;
} sve_station;

typedef struct {
  int first, count; /* Its stations, evenly spaced; two or more. */
  int nodes[2];     /* At its start and its end. */
  int64_t region;
} sve_branch;

/* A tree for each region of the fluid that is a tube. */
typedef struct {
  int n_stations, n_branches, n_nodes;
  sve_station *stations;
  sve_branch *branches;
  int *degrees; /* The branches at each node: 1 at a free end. */
} sve_line;

typedef struct {
  const sve_mesh *mesh;
  const double *shares; /* The fluid that each cell stands for, over its volume. */
  sve_box_tree centers;
  int *owners;         /* For each cell the station whose ball is nearest, or -1, */
  double *protrusions; /* and its distance from that ball, which is negative inside. */
  /* Room for searches. */
  int64_t *queue, *places, n_queued;
  bool *taken;
} sve_lumen;

/* lumen.c. It lives in `pool`, and keeps `shares`. */
sve_status sve_lumen_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh, const double *shares,
                            sve_lumen *lumen);

/* A queue of cells by least key. A cell that is queued moves up to its new key. Popping gives -1 at the end.
 */
void sve_lumen_push(sve_lumen *lumen, const double *keys, int64_t cell);
int64_t sve_lumen_pop(sve_lumen *lumen, const double *keys);

/* Lets stations first .. count - 1 take the cells that are nearest to their balls, through the fluid. With
 * first = 0 it starts afresh. */
void sve_lumen_claim(sve_lumen *lumen, const sve_station *stations, int first, int count);

/* Whether the mesh is a grid, and the cell in its outer layers. */
bool sve_is_near_edge(const sve_mesh *mesh, int64_t cell, int layers);

static inline vec3 sve_cell_center(const sve_mesh *mesh, int64_t cell)
{
  return vec3_load(mesh->dimension, mesh->centers, cell);
}

static inline double sve_cell_size(const sve_mesh *mesh, int64_t cell)
{
  return mesh->dimension == 2 ? sqrt(mesh->volumes[cell]) : cbrt(mesh->volumes[cell]);
}

static inline double sve_size_near(const sve_lumen *lumen, vec3 x)
{
  return sve_cell_size(lumen->mesh, sve_box_tree_nearest(&lumen->centers, x).item);
}

static inline double vec3_distance(vec3 a, vec3 b)
{
  return vec3_norm(vec3_sub(a, b));
}

/* skeleton.c: the tree as chains of cells, with the radii of the greatest balls, and no tangents. */
sve_status sve_find_skeleton(sve_context *context, sve_pool *pool, sve_lumen *lumen, sve_line *line);

/* line.c: the smooth line, in `pool`. It may have no branches. */
sve_status sve_find_line(sve_context *context, sve_pool *pool, sve_lumen *lumen, sve_line *line);

/* The place at `along`, or the branch's nearer end. */
sve_station sve_station_at(const sve_line *line, int branch, double along);

/* cut.c */
typedef struct {
  int64_t cell;
  double area;
  vec3 center;
} sve_piece;

typedef struct {
  int64_t n_pieces;
  sve_piece *pieces;
  double area; /* Of the fluid; a width in 2D. */
  vec3 center;
  bool clear; /* The wall goes all round it: it opens into no other branch. */
  /* After sve_weigh_cut(): the mean over it is the sum of weight times sample. */
  int64_t n_weights, *samples;
  double *weights;
} sve_cut;

/* Whether the cell belongs to that stretch of the vessel. The line must have claimed the lumen. */
bool sve_is_own_cell(const sve_lumen *lumen, const sve_line *line, const sve_station *station, int64_t cell);

/* The cut through a station's own vessel, at right angles to its tangent. */
sve_status sve_cut_lumen(sve_context *context, sve_pool *pool, sve_lumen *lumen, const sve_line *line,
                         const sve_station *station, sve_cut *cut);
sve_status sve_weigh_cut(sve_context *context, sve_pool *pool, sve_lumen *lumen, sve_location location,
                         sve_cut *cut);

/* A cut's area, evened out on voxels with those of the line's `cuts` next to it, since one plane through a
 * staircase is rough. */
double sve_steady_area(const sve_lumen *lumen, const sve_line *line, const sve_cut *cuts,
                       const sve_station *at, const sve_cut *cut);

/* That of the circle of the cut's area. */
double sve_cut_radius(const sve_cut *cut, int dimension);

/* Of one component of a field with `width` of them. NaN if the cut is empty. */
double sve_cut_mean(const sve_cut *cut, const double *values, int width, int component);

/* Values at cells count as means over whole cells. NaN if the cut is empty. */
double sve_cut_flow(const sve_cut *cut, int dimension, sve_location location, const double *velocity,
                    vec3 normal);

#endif
