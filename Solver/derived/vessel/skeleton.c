/* The tree of a vessel, as paths through its cells that keep far from the wall. Each tip that stands out of
 * the tubes found so far is joined to them, the farthest first. */
#include "base/sets.h"
#include "derived/boundary.h"
#include "derived/vessel/vessel.h"

#include <stdlib.h>

/* A closed piece of boundary below this share of its region's is a hole in the mask, and no wall. */
static const double LEAST_WALL_SHARE = 0.05;
/* From a corner of a vessel's end the balls grow faster than this along the path; in a taper, more slowly. */
static const double LEAST_END_SLOPE = 0.2;
/* In voxels. A thread of one or two voxels has 0.5. */
static const double LEAST_RADIUS = 0.7;
/* In voxels. A thread that stands out so far is a small vessel, and no noise of the mask. */
static const double LONG_THREAD = 7;

/* The way from each node to its parent has two halves: 2 k leaves node k, and 2 k + 1 comes back. */
typedef struct {
  int parent, degree;
  int first_half, next_half[2]; /* A list of the halves that leave each node, up to -1. */
  int number;                   /* In the line, from 1, if a branch ends here. */
  bool pruned;
} node;

typedef struct {
  double length;
  int64_t cell;
} tip;

typedef struct {
  sve_lumen *lumen;
  const sve_mesh *mesh;
  double *depths;           /* Of each cell below the wall. */
  double *costs, *lengths;  /* Of the best path from each cell to its region's root, */
  int64_t *previous, *path; /* its next cell, and room for one path. */
  bool *tried, *is_node;
  tip *tips;
  int n_nodes;
  node *nodes;
  sve_station *balls; /* Of the nodes. */
} search;

static sve_status find_depths(sve_context *context, sve_pool *pool, search *s)
{
  const sve_mesh *mesh = s->mesh;
  int64_t *sets = SVE_TAKE(pool, mesh->n_points, int64_t), n = 0;
  double *areas = SVE_TAKE(pool, mesh->n_points, double), *whole = SVE_TAKE(pool, mesh->n_regions, double);
  sve_face *faces = SVE_TAKE(pool, mesh->n_boundary_faces, sve_face);
  vec3 *centers = SVE_TAKE(pool, mesh->n_boundary_faces, vec3);
  SVE_TRY(sve_pool_check(context, pool));
  sve_sets_start(mesh->n_points, sets);
  for (int64_t f = 0; f < mesh->n_boundary_faces; ++f) {
    faces[f] = sve_mesh_face(mesh, f);
    for (int a = 1; a < faces[f].n_points; ++a)
      sve_sets_join(sets, faces[f].points[0], faces[f].points[a]);
  }
  for (int64_t f = 0; f < mesh->n_boundary_faces; ++f) {
    double *area = &areas[sve_sets_find(sets, faces[f].points[0])];
    *area += faces[f].area;
    whole[mesh->cell_region[faces[f].cell]] = fmax(whole[mesh->cell_region[faces[f].cell]], *area);
  }
  for (int64_t f = 0; f < mesh->n_boundary_faces; ++f)
    if (areas[sve_sets_find(sets, faces[f].points[0])] >=
        LEAST_WALL_SHARE * whole[mesh->cell_region[faces[f].cell]])
      centers[n++] = vec3_load(mesh->dimension, faces[f].center, 0);
  sve_box_tree wall;
  SVE_TRY(sve_box_tree_create(context, pool, centers, 1, n, NULL, &wall));
#pragma omp parallel for schedule(static)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    s->depths[cell] = sve_box_tree_nearest(&wall, sve_cell_center(mesh, cell)).distance;
  return SVE_OK;
}

static int by_falling_length(const void *a, const void *b)
{
  const tip *p = a, *q = b;
  return p->length != q->length ? (p->length < q->length) - (p->length > q->length)
                                : (p->cell > q->cell) - (p->cell < q->cell);
}

/* The paths of least integral of 1 / depth^3. Lists the region's cells as tips, and returns their number. */
static int64_t find_paths(search *s, int64_t root)
{
  const sve_mesh *mesh = s->mesh;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    s->costs[cell] = INFINITY;
  s->costs[root] = s->lengths[root] = 0;
  s->previous[root] = -1;
  int64_t n = 0;
  for (int64_t cell = root; cell >= 0; cell = sve_lumen_pop(s->lumen, s->costs)) {
    s->tips[n++] = (tip){s->lengths[cell], cell};
    for (int a = 0; a < mesh->faces_per_cell; ++a) {
      const int64_t next = sve_mesh_neighbour(mesh, cell, a);
      if (next < 0)
        continue;
      const double step = vec3_distance(sve_cell_center(mesh, cell), sve_cell_center(mesh, next));
      const double depth = s->depths[next], cost = s->costs[cell] + step / (depth * depth * depth);
      if (!(cost < s->costs[next]))
        continue;
      s->costs[next] = cost;
      s->lengths[next] = s->lengths[cell] + step;
      s->previous[next] = cell;
      sve_lumen_push(s->lumen, s->costs, next);
    }
  }
  qsort(s->tips, n, sizeof *s->tips, by_falling_length);
  return n;
}

static bool is_thread(const search *s, int64_t cell)
{
  return sve_mesh_is_grid(s->mesh) && s->depths[cell] < LEAST_RADIUS * sve_cell_size(s->mesh, cell);
}

/* A tip lies on the wall. The line starts where the balls along its path, of n cells, stop growing. */
static int64_t find_start(const search *s, int64_t n)
{
  int64_t start = 0;
  while (start + 1 < n && is_thread(s, s->path[start]))
    ++start;
  for (int64_t k = start + 1; k < n; ++k) {
    const int64_t from = s->path[start], to = s->path[k];
    const double apart = vec3_distance(sve_cell_center(s->mesh, from), sve_cell_center(s->mesh, to));
    if (apart > 2 * s->depths[from] + 4 * sve_cell_size(s->mesh, to))
      break;
    start = s->depths[to] - s->depths[from] > LEAST_END_SLOPE * apart ? k : start;
  }
  return start;
}

static void add_node(search *s, int64_t cell, int parent)
{
  const int k = s->n_nodes++;
  s->is_node[cell] = true;
  s->balls[k] = (sve_station){.x = sve_cell_center(s->mesh, cell), .radius = s->depths[cell]};
  s->nodes[k] = (node){.parent = parent, .first_half = -1};
  for (int half = 0; parent >= 0 && half < 2; ++half) {
    node *from = &s->nodes[half ? parent : k];
    s->nodes[k].next_half[half] = from->first_half;
    from->first_half = 2 * k + half;
    ++from->degree;
  }
}

/* Branches that join within a radius of each other share a node. */
static int find_junction(const search *s, int nearest)
{
  for (int k = 0; k < s->n_nodes; ++k)
    if (s->nodes[k].degree > 2 && vec3_distance(s->balls[k].x, s->balls[nearest].x) < s->balls[k].radius)
      return k;
  return nearest;
}

/* A branch is a tube: its last ball lies clear of the others'. A bump or a corner has no such ball. */
static void try_tip(search *s, int64_t cell, bool is_first)
{
  const sve_lumen *lumen = s->lumen;
  int64_t n = 0, n_outside = 0;
  for (; !s->is_node[cell] && lumen->protrusions[cell] > -s->balls[lumen->owners[cell]].radius / 2;
       cell = s->previous[cell]) {
    n_outside += n_outside == n && (is_first || lumen->protrusions[cell] > 0);
    s->path[n++] = cell;
    s->tried[cell] = true;
  }
  if (n_outside == 0)
    return;
  int64_t start = find_start(s, n_outside), n_thin = 0;
  for (int64_t k = start; k < n_outside; ++k)
    n_thin += is_thread(s, s->path[k]);
  const int64_t end = s->path[start];
  const double size = sve_cell_size(s->mesh, end);
  if (2 * n_thin > n_outside - start ||
      lumen->protrusions[end] < (is_first ? 0 : fmax(s->depths[end], 2 * size))) {
    /* The wedge of a vessel that leaves the image is as thin, but lies along its edge. */
    const int64_t middle = s->path[n_outside / 2];
    if (is_first || !is_thread(s, middle) || sve_is_near_edge(s->mesh, middle, 2) ||
        lumen->protrusions[s->path[0]] < LONG_THREAD * size)
      return;
    start = 1;
  }
  const int first = s->n_nodes, junction = find_junction(s, lumen->owners[cell]);
  for (int64_t k = n - 1; k >= start; --k)
    add_node(s, s->path[k], k == n - 1 ? junction : s->n_nodes - 1);
  sve_lumen_claim(s->lumen, s->balls, first, s->n_nodes);
}

static void grow_tree(search *s, int64_t deepest)
{
  find_paths(s, deepest);
  int64_t n = 0;
  for (int64_t cell = s->tips[0].cell; cell >= 0; cell = s->previous[cell])
    s->path[n++] = cell;
  const int64_t root = s->path[find_start(s, n)], n_tips = find_paths(s, root);
  const int first = s->n_nodes;
  add_node(s, root, -1);
  sve_lumen_claim(s->lumen, s->balls, first, s->n_nodes);
  for (int64_t k = 0; k < n_tips; ++k) {
    const int64_t cell = s->tips[k].cell;
    if (!s->tried[cell] && s->lumen->owners[cell] >= first &&
        s->lumen->protrusions[cell] > 2 * sve_cell_size(s->mesh, cell))
      try_tip(s, cell, s->n_nodes == first + 1);
  }
}

static int end_of(const search *s, int half)
{
  return half % 2 ? half / 2 : s->nodes[half / 2].parent;
}

static int half_after(const search *s, int half)
{
  return s->nodes[half / 2].next_half[half % 2];
}

/* Lists the nodes from `from` through `next` to the end of that branch, and returns their number. */
static int follow(const search *s, int from, int next)
{
  int n = 0;
  for (s->path[n++] = from; s->nodes[next].degree == 2;) {
    int half = s->nodes[next].first_half;
    while (end_of(s, half) == s->path[n - 1] || s->nodes[end_of(s, half)].pruned)
      half = half_after(s, half);
    s->path[n++] = next;
    next = end_of(s, half);
  }
  s->path[n++] = next;
  return n;
}

/* A branch that has joined just short of an end leaves a stub inside the junction. */
static void prune(const search *s)
{
  for (int k = 0; k < s->n_nodes; ++k) {
    if (s->nodes[k].degree != 1 || s->nodes[k].pruned)
      continue;
    const int n = follow(s, k, end_of(s, s->nodes[k].first_half)), end = (int)s->path[n - 1];
    if (s->nodes[end].degree < 3 || vec3_distance(s->balls[k].x, s->balls[end].x) > s->balls[end].radius)
      continue;
    --s->nodes[end].degree;
    for (int j = 0; j < n - 1; ++j)
      s->nodes[s->path[j]].pruned = true;
  }
}

static void add_branch(const search *s, int n, sve_line *line)
{
  sve_branch *branch = &line->branches[line->n_branches];
  const int64_t cell = sve_box_tree_nearest(&s->lumen->centers, s->balls[s->path[0]].x).item;
  *branch = (sve_branch){.first = line->n_stations, .count = n, .region = s->mesh->cell_region[cell]};
  for (int side = 0; side < 2; ++side) {
    node *end = &s->nodes[s->path[side ? n - 1 : 0]];
    end->number = end->number ? end->number : ++line->n_nodes;
    branch->nodes[side] = end->number - 1;
    ++line->degrees[end->number - 1];
  }
  for (int k = 0; k < n; ++k) {
    line->stations[line->n_stations] = s->balls[s->path[k]];
    line->stations[line->n_stations++].branch = line->n_branches;
  }
  ++line->n_branches;
}

static sve_status list_branches(sve_context *context, sve_pool *pool, const search *s, sve_line *line)
{
  *line = (sve_line){.stations = SVE_TAKE(pool, 2 * (int64_t)s->n_nodes, sve_station),
                     .branches = SVE_TAKE(pool, s->n_nodes, sve_branch),
                     .degrees = SVE_TAKE(pool, s->n_nodes, int)};
  SVE_TRY(sve_pool_check(context, pool));
  for (int k = 0; k < s->n_nodes; ++k)
    for (int half = s->nodes[k].first_half; half >= 0; half = half_after(s, half)) {
      if (s->nodes[k].degree == 2 || s->nodes[k].pruned || s->nodes[end_of(s, half)].pruned)
        continue;
      const int n = follow(s, k, end_of(s, half));
      if (k < s->path[n - 1])
        add_branch(s, n, line);
    }
  return SVE_OK;
}

static sve_status find(sve_context *context, sve_pool *pool, sve_pool *scratch, sve_lumen *lumen,
                       sve_line *line)
{
  const sve_mesh *mesh = lumen->mesh;
  const int64_t n = mesh->n_cells;
  search s = {.lumen = lumen,
              .mesh = mesh,
              .depths = SVE_TAKE(scratch, n, double),
              .costs = SVE_TAKE(scratch, n, double),
              .lengths = SVE_TAKE(scratch, n, double),
              .previous = SVE_TAKE(scratch, n, int64_t),
              .path = SVE_TAKE(scratch, n, int64_t),
              .tried = SVE_TAKE(scratch, n, bool),
              .is_node = SVE_TAKE(scratch, n, bool),
              .tips = SVE_TAKE(scratch, n, tip),
              .nodes = SVE_TAKE(scratch, n, node),
              .balls = SVE_TAKE(scratch, n, sve_station)};
  int64_t *deepest = SVE_TAKE(scratch, mesh->n_regions, int64_t);
  SVE_TRY(find_depths(context, scratch, &s));
  for (int64_t cell = 0; cell < n; ++cell) {
    int64_t *best = &deepest[mesh->cell_region[cell]];
    if (mesh->cell_region[*best] != mesh->cell_region[cell] || s.depths[cell] > s.depths[*best])
      *best = cell;
  }
  const double speck = sve_speck_volume(mesh);
  for (int64_t region = 0; region < mesh->n_regions; ++region)
    if (mesh->region_volume[region] >= speck) {
      SVE_TRY(sve_progress(context, "Centre line", (double)region / (double)mesh->n_regions));
      grow_tree(&s, deepest[region]);
    }
  prune(&s);
  return list_branches(context, pool, &s, line);
}

sve_status sve_find_skeleton(sve_context *context, sve_pool *pool, sve_lumen *lumen, sve_line *line)
{
  sve_pool scratch = {0};
  const sve_status status = find(context, pool, &scratch, lumen, line);
  sve_pool_release(&scratch);
  return status;
}
