/* A k-d tree, to find the points in a box, or the nearest ones. */
#ifndef SVE_MESH_IMPORT_TREE_H
#define SVE_MESH_IMPORT_TREE_H

#include "base/vector.h"

#include <stdint.h>

typedef struct {
  vec3 x;
  int64_t id;
  int axis;
} sve_tree_point;

/* Orders the points so that the middle one of each range divides it along its `axis`. */
void sve_tree_build(int64_t n, sve_tree_point *points);
void sve_tree_visit(int64_t n, const sve_tree_point *points, const box3 *box,
                    void (*visit)(void *data, const sve_tree_point *point), void *data);

typedef struct {
  double squared; /* The distance. */
  int64_t place;  /* In the ordered points. */
} sve_neighbour;

/* Gives their number, which is `wanted` unless there are fewer. The farthest comes first. */
int sve_tree_nearest(int64_t n, const sve_tree_point *points, vec3 x, int wanted, sve_neighbour *nearest);

#endif
