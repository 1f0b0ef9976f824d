#include "prepare/scan/cut.h"

#include <stdbool.h>

/* Gives levels to the nodes after the sources in `queue`, up to the nearest sinks. Returns the queue's
 * length. */
static int32_t search(sve_cut_node *nodes, int32_t n_sources, int32_t *queue, bool *found)
{
  int32_t n = n_sources, sinks = INT32_MAX;
  for (int32_t k = 0; k < n_sources; ++k)
    nodes[queue[k]].level = 1;
  for (int32_t k = 0; k < n && nodes[queue[k]].level < sinks; ++k) {
    const sve_cut_node *node = &nodes[queue[k]];
    for (int l = 0; l < SVE_CUT_LINKS; ++l)
      if (node->capacities[l] > 0 && nodes[node->neighbours[l]].level == 0) {
        sve_cut_node *next = &nodes[queue[n++] = node->neighbours[l]];
        next->level = node->level + 1;
        sinks = next->excess < 0 ? next->level : sinks;
      }
  }
  *found = sinks < INT32_MAX;
  return n;
}

static void augment(sve_cut_node *nodes, int32_t length, const int32_t *path)
{
  sve_cut_node *source = &nodes[path[0]], *sink = &nodes[path[length]];
  int32_t flow = source->excess < -sink->excess ? source->excess : -sink->excess;
  for (int32_t k = 0; k < length; ++k) {
    const int32_t room = nodes[path[k]].capacities[nodes[path[k]].next_link];
    flow = room < flow ? room : flow;
  }
  for (int32_t k = 0; k < length; ++k) {
    const int l = nodes[path[k]].next_link;
    nodes[path[k]].capacities[l] -= flow;
    nodes[path[k + 1]].capacities[l ^ 1] += flow;
  }
  source->excess -= flow;
  sink->excess += flow;
}

/* Sends a source's excess along rising levels, until it is spent or every way is blocked. */
static void drain(sve_cut_node *nodes, int32_t source, int32_t *path)
{
  path[0] = source;
  for (int32_t length = 0; length >= 0 && nodes[source].excess > 0;) {
    sve_cut_node *node = &nodes[path[length]];
    const int l = node->next_link;
    if (node->excess < 0) {
      augment(nodes, length, path);
      length = 0;
    } else if (l == SVE_CUT_LINKS) {
      if (--length >= 0)
        ++nodes[path[length]].next_link;
    } else if (node->capacities[l] > 0 && nodes[node->neighbours[l]].level == node->level + 1) {
      path[++length] = node->neighbours[l];
    } else {
      ++node->next_link;
    }
  }
}

int32_t sve_minimum_cut(int32_t count, sve_cut_node *nodes, int32_t *side, int32_t *path)
{
  for (int32_t i = 0; i < count; ++i)
    side[i] = i;
  for (bool found = true; found;) {
    int32_t n_sources = 0;
    for (int32_t k = 0; k < count; ++k)
      if (nodes[side[k]].excess > 0)
        side[n_sources++] = side[k];
    count = search(nodes, n_sources, side, &found);
    for (int32_t k = 0; found && k < n_sources; ++k)
      drain(nodes, side[k], path);
    for (int32_t k = 0; k < count; ++k)
      nodes[side[k]].level = nodes[side[k]].next_link = 0;
  }
  return count;
}
