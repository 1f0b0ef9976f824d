/* Phase unwrapping along a spanning forest that takes the smoothest links first, so that noise and steep
 * shear are crossed last and their errors do not spread. Phases are in turns: velocity / (2 venc). */
#include "base/pool.h"
#include "prepare/lattice/lattice.h"

#include <stdlib.h>

/* The mean phase step to a neighbour is 1/4 turn in pure noise. Samples above two thirds of that count as
 * air. */
static const double noise_roughness = 0.17;

typedef struct {
  double cost;
  int64_t from, to;
} link;

typedef struct {
  int64_t parent;
  double turns; /* To add to this sample's phase, beyond those of its parent. */
  double phase, roughness;
  int neighbours;
  bool valid, at_wall;
  double candidate, lead; /* At a root: the running majority vote on the level. */
} node;

static double step_between(const node *a, const node *b)
{
  return fabs(remainder(a->phase - b->phase, 1));
}

static int compare_links(const void *a, const void *b)
{
  const link *x = a, *y = b;
  if (x->cost != y->cost)
    return x->cost < y->cost ? -1 : 1;
  return x->from != y->from ? (x->from > y->from) - (x->from < y->from) : (x->to > y->to) - (x->to < y->to);
}

/* Lists the links between valid face neighbours, smoothest first, and returns their number. */
static int64_t list_links(const sve_lattice *lattice, int64_t count, node *nodes, link *links)
{
  const int64_t stride[3] = {1, lattice->size[0], lattice->size[0] * lattice->size[1]};
  int64_t n = 0, index[3];
  for (int64_t i = 0; i < count; ++i) {
    sve_lattice_index(lattice, i, index);
    for (int a = 0; a < 3; ++a) {
      if (index[a] + 1 == lattice->size[a])
        continue;
      node *ends[2] = {&nodes[i], &nodes[i + stride[a]]};
      if (!ends[0]->valid || !ends[1]->valid) {
        ends[0]->at_wall = ends[1]->at_wall = true;
        continue;
      }
      links[n] = (link){step_between(ends[0], ends[1]), i, i + stride[a]};
      for (int e = 0; e < 2; ++e)
        ends[e]->roughness += (links[n].cost - ends[e]->roughness) / ++ends[e]->neighbours;
      ++n;
    }
  }
  for (int64_t l = 0; l < n; ++l)
    links[l].cost += nodes[links[l].from].roughness + nodes[links[l].to].roughness;
  qsort(links, (size_t)n, sizeof *links, compare_links);
  return n;
}

/* The root of a sample's tree, and the sample's turns beyond the root's. Halves the path as it goes. */
static int64_t find_root(node *nodes, int64_t i, double *turns)
{
  for (*turns = 0; nodes[i].parent != i; i = nodes[i].parent) {
    nodes[i].turns += nodes[nodes[i].parent].turns;
    nodes[i].parent = nodes[nodes[i].parent].parent;
    *turns += nodes[i].turns;
  }
  return i;
}

static void join(node *nodes, int64_t a, int64_t b)
{
  double turns_a, turns_b;
  const int64_t root_a = find_root(nodes, a, &turns_a), root_b = find_root(nodes, b, &turns_b);
  if (root_a == root_b)
    return;
  nodes[root_b].parent = root_a;
  nodes[root_b].turns = round(nodes[a].phase - nodes[b].phase) + turns_a - turns_b;
}

/* Boyer and Moore's vote, in each tree, for the turns that most samples share. Flow is slow at a wall, so
 * where walls are known one sample there outweighs all the inner ones. */
static void vote_on_levels(int64_t count, bool walls_known, node *nodes)
{
  for (int64_t i = 0; i < count; ++i) {
    double turns;
    node *root = &nodes[find_root(nodes, i, &turns)];
    const double weight = walls_known && nodes[i].at_wall ? (double)count : 1;
    root->lead += turns == root->candidate ? weight : -weight;
    if (root->lead < 0) {
      root->candidate = turns;
      root->lead = -root->lead;
    }
  }
}

static void unwrap_component(const sve_lattice *lattice, int64_t count, double period, int c, node *nodes,
                             link *links, double *velocity)
{
  for (int64_t i = 0; i < count; ++i)
    nodes[i] = (node){.parent = i,
                      .phase = velocity[3 * i + c] / period,
                      .valid = sve_lattice_is_valid(lattice, velocity, i)};
  const int64_t n = list_links(lattice, count, nodes, links);
  for (int64_t l = 0; l < n; ++l) {
    /* With no mask there may be air, whose random phase would tie vessels together at random levels. */
    const double roughness = fmax(nodes[links[l].from].roughness, nodes[links[l].to].roughness);
    if (lattice->fluid || roughness < noise_roughness)
      join(nodes, links[l].from, links[l].to);
  }
  vote_on_levels(count, lattice->fluid != NULL, nodes);
  for (int64_t i = 0; i < count; ++i) {
    double turns;
    const node *root = &nodes[find_root(nodes, i, &turns)];
    velocity[3 * i + c] += period * (turns - root->candidate);
  }
}

sve_status sve_lattice_unwrap(sve_context *context, const sve_lattice *lattice, const double venc[3],
                              double *velocity)
{
  SVE_REQUIRE(lattice && venc && velocity);
  int64_t count;
  SVE_TRY(sve_lattice_count(context, lattice, &count));
  for (int c = 0; c < 3; ++c)
    if (!(venc[c] > 0 && isfinite(venc[c])))
      return sve_fail(context, SVE_ERR_INPUT, "VENC is %g. To undo aliasing give the scan's VENC, above 0.",
                      venc[c]);
  sve_pool pool = {0};
  node *nodes = SVE_TAKE(&pool, count, node);
  link *links = SVE_TAKE(&pool, 3 * count, link);
  const sve_status status = sve_pool_check(context, &pool);
  for (int c = 0; c < 3 && status == SVE_OK; ++c)
    unwrap_component(lattice, count, 2 * venc[c], c, nodes, links, velocity);
  sve_pool_release(&pool);
  return status;
}
