/* A k-d tree, to find the points in a box. */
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

#endif
