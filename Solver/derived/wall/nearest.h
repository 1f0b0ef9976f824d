/* The nearest of many points, segments or triangles, by a tree of bounding boxes. */
#ifndef SVE_DERIVED_WALL_NEAREST_H
#define SVE_DERIVED_WALL_NEAREST_H

#include "base/pool.h"
#include "base/vector.h"

typedef struct {
  int corners; /* Of each item: 1, 2 or 3. */
  int64_t count;
  struct sve_box_tree_item *items;
  box3 *boxes;
} sve_box_tree;

typedef struct {
  int64_t item; /* -1 in an empty tree. */
  vec3 point;
  double weights[3]; /* Of the item's corners. */
  double distance;
} sve_nearest;

/* `indices` has the corners of each item; NULL makes each point an item. The tree keeps copies. */
sve_status sve_box_tree_create(sve_context *context, sve_pool *pool, const vec3 *points, int corners,
                               int64_t count, const int64_t *indices, sve_box_tree *tree);
sve_nearest sve_box_tree_nearest(const sve_box_tree *tree, vec3 x);

#endif
