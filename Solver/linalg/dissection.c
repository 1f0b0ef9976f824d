/* The vertices of a graph are halved again and again. The parts form a binary tree, numbered as a heap, and
 * an unknown's depth is that of the cut which it separates. Any order from deep to shallow has the same fill.
 */
#include "linalg/dissection.h"

#include <math.h>

enum { MAX_DEPTH = 62, MAX_BINS = 64, LEAF_SIZE = 3, TASK_SIZE = 4096, SMOOTHED_SIZE = 24 };

typedef struct {
  uint64_t part;  /* 0 once it is in a separator. */
  uint8_t bin[3]; /* Its slab along each axis of the part's bounds. */
  uint8_t side, depth;
} vertex;

typedef struct {
  int dimension;
  const double *positions;
  const int64_t *start, *neighbours;
  bool cuts_edges; /* The unknowns lie on the edges, not on the vertices. */
  vertex *vertices;
  double budget, entries, flops;
} graph;

typedef struct {
  int axis, bin; /* Side 1 starts at this bin. */
} plane;

/* Another task may be moving the vertex from one foreign part to another. */
static uint64_t part_of(const graph *g, int64_t v)
{
  return __atomic_load_n(&g->vertices[v].part, __ATOMIC_RELAXED);
}

static void sort_into_bins(graph *g, const int64_t *members, int64_t n, int n_bins)
{
  const int d = g->dimension;
  double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY}, scale[3];
  for (int64_t k = 0; k < n; ++k)
    for (int j = 0; j < d; ++j) {
      const double x = g->positions[members[k] * d + j];
      low[j] = x < low[j] ? x : low[j];
      high[j] = x > high[j] ? x : high[j];
    }
  for (int j = 0; j < d; ++j)
    scale[j] = n_bins / (high[j] - low[j]);
  for (int64_t k = 0; k < n; ++k)
    for (int j = 0; j < d; ++j) {
      const double bin = (g->positions[members[k] * d + j] - low[j]) * scale[j];
      g->vertices[members[k]].bin[j] = (uint8_t)(bin < n_bins ? bin : n_bins - 1);
    }
}

/* The plane that cuts the fewest edges for its balance, or axis -1. Counts the unknowns around the part. */
static plane choose_plane(const graph *g, const int64_t *members, int64_t n, int n_bins, int64_t *border)
{
  int64_t filled[3][MAX_BINS], opened[3][MAX_BINS];
  for (int j = 0; j < g->dimension; ++j)
    for (int b = 0; b < n_bins; ++b)
      filled[j][b] = opened[j][b] = 0;
  for (int64_t k = 0; k < n; ++k) {
    const vertex *v = &g->vertices[members[k]];
    int64_t outside = 0, rising[3] = {0};
    for (int64_t e = g->start[members[k]]; e < g->start[members[k] + 1]; ++e)
      if (part_of(g, g->neighbours[e]) != v->part)
        ++outside;
      else
        for (int j = 0; j < 3; ++j) {
          const int other = g->vertices[g->neighbours[e]].bin[j];
          rising[j] += (other > v->bin[j]) - (other < v->bin[j]);
        }
    *border += g->cuts_edges ? outside : outside > 0;
    for (int j = 0; j < g->dimension; ++j) {
      ++filled[j][v->bin[j]];
      opened[j][v->bin[j]] += rising[j];
    }
  }
  plane best = {-1, 0};
  double least = INFINITY;
  for (int j = 0; j < g->dimension; ++j)
    for (int64_t b = 1, below = 0, cut = 0; b < n_bins; ++b) {
      below += filled[j][b - 1];
      cut += opened[j][b - 1];
      const double balance = (double)below * (double)(n - below), lopsided = 0.2 * (double)n * (double)n;
      const double score = ((double)cut + 0.5) / (balance * (balance < lopsided ? balance / lopsided : 1));
      if (balance > 0 && score < least) {
        least = score;
        best = (plane){j, (int)b};
      }
    }
  return best;
}

/* How many of a vertex's neighbours in its part lie across the cut, and how many beside it. */
static void count_sides(const graph *g, int64_t v, int64_t *across, int64_t *beside)
{
  const vertex *self = &g->vertices[v];
  *across = *beside = 0;
  for (int64_t e = g->start[v]; e < g->start[v + 1]; ++e) {
    const int64_t u = g->neighbours[e];
    if (u != v && part_of(g, u) == self->part)
      ++*(g->vertices[u].side == self->side ? beside : across);
  }
}

/* A plane leaves a ragged cut through an unstructured mesh: vertices that stick out change sides. */
static void smooth_cut(graph *g, int64_t v, int reach)
{
  int64_t across, beside;
  count_sides(g, v, &across, &beside);
  if (across <= beside)
    return;
  g->vertices[v].side ^= 1;
  for (int64_t e = g->start[v]; reach > 0 && e < g->start[v + 1]; ++e)
    if (part_of(g, g->neighbours[e]) == g->vertices[v].part)
      smooth_cut(g, g->neighbours[e], reach - 1);
}

/* Sets each member's side, which is 2 in a separator of vertices. Returns the unknowns on the cut. */
static int64_t cut_part(graph *g, const int64_t *members, int64_t n, plane cut)
{
  for (int64_t k = 0; k < n; ++k) {
    vertex *v = &g->vertices[members[k]];
    v->side = cut.axis < 0 ? k >= n / 2 : v->bin[cut.axis] >= cut.bin;
  }
  for (int64_t k = 0; n >= SMOOTHED_SIZE && k < n; ++k)
    smooth_cut(g, members[k], 4);
  int64_t separator = 0;
  for (int64_t k = 0; k < n; ++k) {
    int64_t across = 0, beside;
    if (g->vertices[members[k]].side == 0)
      count_sides(g, members[k], &across, &beside);
    separator += g->cuts_edges ? across : across > 0;
    g->vertices[members[k]].bin[0] = across > 0 && !g->cuts_edges;
  }
  for (int64_t k = 0; k < n; ++k)
    if (g->vertices[members[k]].bin[0])
      g->vertices[members[k]].side = 2;
  return separator;
}

/* Moves the members of one side to the front and into `part`. Returns their count. */
static int64_t gather_side(graph *g, int64_t *members, int64_t n, int side, uint64_t part)
{
  int64_t count = 0;
  for (int64_t k = 0; k < n; ++k) {
    const int64_t v = members[k];
    if (g->vertices[v].side == side) {
      members[k] = members[count];
      members[count++] = v;
      g->vertices[v].depth += side < 2;
      __atomic_store_n(&g->vertices[v].part, part, __ATOMIC_RELAXED);
    }
  }
  return count;
}

/* A separator of s unknowns with b around its part has columns of b + 1 .. b + s entries. */
static bool charge(graph *g, double s, double b, bool large, double sums[2])
{
  sums[0] += s * (s + 1) / 2 + s * b;
  sums[1] += s * (b * b + b * (s + 1)) + s * (s + 1) * (2 * s + 1) / 6;
  bool affordable = true;
  if (large) {
#pragma omp critical(sve_dissection)
    {
      g->entries += sums[0];
      g->flops += sums[1];
      affordable = g->flops <= g->budget;
    }
    sums[0] = sums[1] = 0;
  }
  return affordable;
}

static void dissect(graph *g, int64_t *members, int64_t n, double sums[2]);

static void dissect_as_task(graph *g, int64_t *members, int64_t n)
{
#pragma omp task
  {
    double sums[2] = {0};
    dissect(g, members, n, sums);
    charge(g, 0, 0, true, sums);
  }
}

static void dissect(graph *g, int64_t *members, int64_t n, double sums[2])
{
  if (n == 0)
    return;
  const uint64_t part = g->vertices[members[0]].part;
  const int n_bins = n < MAX_BINS ? (int)n : MAX_BINS;
  const bool leaf = n <= LEAF_SIZE || g->vertices[members[0]].depth == MAX_DEPTH, large = n > TASK_SIZE;
  int64_t border = 0;
  sort_into_bins(g, members, n, n_bins);
  const plane cut = choose_plane(g, members, n, n_bins, &border);
  const int64_t separator = leaf ? n - g->cuts_edges : cut_part(g, members, n, cut);
  if (!charge(g, (double)separator, (double)border, large, sums) || leaf)
    return;
  const int64_t n_low = gather_side(g, members, n, 0, 2 * part);
  const int64_t n_high = gather_side(g, members + n_low, n - n_low, 1, 2 * part + 1);
  gather_side(g, members + n_low + n_high, n - n_low - n_high, 2, 0);
  if (large) {
    dissect_as_task(g, members, n_low);
    dissect_as_task(g, members + n_low, n_high);
  } else {
    dissect(g, members, n_low, sums);
    dissect(g, members + n_low, n_high, sums);
  }
}

/* Where the parts of a face's two cells meet in the tree. */
static int face_depth(const graph *g, const int64_t cells[2])
{
  if (cells[1] < 0)
    return MAX_DEPTH + 1;
  const vertex *a = &g->vertices[cells[0]], *b = &g->vertices[cells[1]];
  const int depth = a->depth < b->depth ? a->depth : b->depth;
  const uint64_t difference = a->part >> (a->depth - depth) ^ b->part >> (b->depth - depth);
  return difference ? depth - (64 - __builtin_clzll(difference)) : depth;
}

/* The unknowns are the graph's vertices, or the faces between them if `face_cells` is given. */
static sve_status order_unknowns(sve_context *context, sve_pool *pool, sve_pool *scratch, graph *g,
                                 int64_t n_vertices, int64_t n_unknowns, const int64_t *face_cells,
                                 sve_dissection *dissection)
{
  int64_t *members = SVE_TAKE(scratch, n_vertices, int64_t);
  uint8_t *depths = SVE_TAKE(scratch, n_unknowns, uint8_t);
  g->vertices = SVE_TAKE(scratch, n_vertices, vertex);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t v = 0; v < n_vertices; ++v) {
    members[v] = v;
    g->vertices[v].part = 1;
  }
#pragma omp parallel if (n_vertices > TASK_SIZE)
#pragma omp single
  dissect_as_task(g, members, n_vertices);
  *dissection = (sve_dissection){.n_unknowns = (double)n_unknowns, .entries = g->entries, .flops = g->flops};
  if (g->flops > g->budget)
    return SVE_OK;

  dissection->order = SVE_TAKE(pool, n_unknowns, int64_t);
  SVE_TRY(sve_pool_check(context, pool));
  int64_t end[MAX_DEPTH + 2] = {0};
  for (int64_t u = 0; u < n_unknowns; ++u) {
    depths[u] = face_cells ? (uint8_t)face_depth(g, &face_cells[2 * u]) : g->vertices[u].depth;
    ++end[depths[u]];
  }
  for (int depth = MAX_DEPTH; depth >= 0; --depth)
    end[depth] += end[depth + 1];
  for (int64_t u = n_unknowns - 1; u >= 0; --u)
    dissection->order[--end[depths[u]]] = u;
  return SVE_OK;
}

sve_status sve_dissect_matrix(sve_context *context, sve_pool *pool, const sve_sparse *matrix, int dimension,
                              const double *positions, double budget, sve_dissection *dissection)
{
  sve_pool scratch = {0};
  graph g = {dimension, positions, matrix->start, matrix->column, .budget = budget};
  const sve_status status =
      order_unknowns(context, pool, &scratch, &g, matrix->n_rows, matrix->n_rows, NULL, dissection);
  sve_pool_release(&scratch);
  return status;
}

sve_status sve_dissect_faces(sve_context *context, sve_pool *pool, const sve_mesh *mesh, double budget,
                             sve_dissection *dissection)
{
  sve_pool scratch = {0};
  int64_t *start = SVE_TAKE(&scratch, mesh->n_cells + 1, int64_t);
  int64_t *neighbours = SVE_TAKE(&scratch, 2 * (mesh->n_faces - mesh->n_boundary_faces), int64_t);
  sve_status status = sve_pool_check(context, &scratch);
  if (status == SVE_OK) {
    for (int64_t cell = 0, count = 0; cell < mesh->n_cells; start[++cell] = count)
      for (int a = 0; a < mesh->faces_per_cell; ++a)
        if (sve_mesh_neighbour(mesh, cell, a) >= 0)
          neighbours[count++] = sve_mesh_neighbour(mesh, cell, a);
    graph g = {mesh->dimension, mesh->centers, start, neighbours, .cuts_edges = true, .budget = budget};
    status = order_unknowns(context, pool, &scratch, &g, mesh->n_cells, mesh->n_faces, mesh->face_cells,
                            dissection);
  }
  sve_pool_release(&scratch);
  return status;
}
