/* The minimum cut of a graph whose nodes have up to eight links, by Dinic's method. */
#ifndef SVE_PREPARE_SCAN_CUT_H
#define SVE_PREPARE_SCAN_CUT_H

#include <stdint.h>

enum { SVE_CUT_LINKS = 8 };

/* Link k of a node is link k ^ 1 of its neighbour. */
typedef struct {
  int32_t neighbours[SVE_CUT_LINKS], capacities[SVE_CUT_LINKS]; /* A link with no neighbour has -1 and 0. */
  int32_t excess;           /* From the source; if negative, to the sink. */
  int32_t level, next_link; /* 0 outside the search. */
} sve_cut_node;

/* Lists in `side` the fewest nodes that a minimum cut leaves with the source, and returns their number.
 * `side` and `path` have room for all nodes. */
int32_t sve_minimum_cut(int32_t count, sve_cut_node *nodes, int32_t *side, int32_t *path);

#endif
