/* Finds the original of each copy by its position, since ranks share no numbering. */
#include "base/dense.h"
#include "base/sets.h"
#include "mesh/halo/halo.h"
#include "mesh/import/tree.h"

/* Of the height of a cell at the entry. Entries of one kind lie much further apart. */
static const double match_tolerance = 0.05;

/* -1 for an unused point. */
static int64_t cell_at(const sve_mesh *mesh, int kind, int64_t entry)
{
  if (kind == SVE_AT_POINTS)
    return mesh->point_region[entry] < 0 ? -1 : mesh->point_cells[mesh->point_start[entry]];
  return kind == SVE_AT_FACES ? mesh->face_cells[2 * entry] : entry;
}

static vec3 position(const sve_mesh *mesh, int kind, int64_t entry)
{
  if (kind == SVE_AT_FACES)
    return vec3_of(sve_mesh_face(mesh, entry).center);
  const double *x = &sve_mesh_positions(mesh, (sve_location)kind)[entry * mesh->dimension];
  return (vec3){{x[0], x[1], mesh->dimension == 3 ? x[2] : 0}};
}

static double height(const sve_mesh *mesh, int64_t cell)
{
  const int d = mesh->dimension;
  double areas[18], greatest = 0;
  mesh->cell_shape->areas(mesh, cell, areas);
  for (int a = 0; a < mesh->faces_per_cell; ++a)
    greatest = fmax(greatest, sve_dot(d, &areas[a * d], &areas[a * d]));
  return mesh->volumes[cell] / sqrt(greatest);
}

typedef struct {
  int64_t entry;
  vec3 x;
  int64_t *original; /* For each request; -1 for none. */
  double *distance;
} search;

static void consider(void *data, const sve_tree_point *request)
{
  search *s = data;
  const double distance = vec3_norm(vec3_sub(request->x, s->x));
  if (s->original[request->id] < 0 || distance < s->distance[request->id]) {
    s->original[request->id] = s->entry;
    s->distance[request->id] = distance;
  }
}

static sve_status find_originals(sve_context *context, sve_pool *scratch, const sve_mesh *mesh, int kind,
                                 int64_t n, const vec3 *requests, int64_t *original)
{
  sve_tree_point *tree = SVE_TAKE(scratch, n, sve_tree_point);
  search s = {.original = original, .distance = SVE_TAKE(scratch, n, double)};
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t k = 0; k < n; ++k) {
    tree[k] = (sve_tree_point){.x = requests[k], .id = k};
    original[k] = -1;
  }
  sve_tree_build(n, tree);
  const vec3 ones = {{1, 1, 1}};
  for (; s.entry < mesh->halo->kinds[kind].count; ++s.entry) {
    const int64_t cell = cell_at(mesh, kind, s.entry);
    if (cell < 0 || !sve_owns(mesh, kind, s.entry))
      continue;
    const double reach = match_tolerance * height(mesh, cell);
    s.x = position(mesh, kind, s.entry);
    sve_tree_visit(n, tree, &(box3){vec3_add(s.x, -reach, ones), vec3_add(s.x, reach, ones)}, consider, &s);
  }
  return SVE_OK;
}

/* Lists the copies by owner, and tells each owner how many there are. */
static sve_status count_requests(sve_context *context, sve_pool *scratch, sve_mesh *mesh, int kind)
{
  sve_copies *copies = &mesh->halo->kinds[kind];
  const int n_ranks = mesh->halo->ranks.size;
  int64_t *start = copies->receive_start = SVE_TAKE(&mesh->pool, n_ranks + 2, int64_t);
  copies->send_start = SVE_TAKE(&mesh->pool, n_ranks + 1, int64_t);
  int64_t *each = SVE_TAKE(scratch, n_ranks + 1, int64_t);
  SVE_TRY(sve_pool_check(context, &mesh->pool));
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t i = 0; i < copies->count; ++i)
    start[copies->owner[i] + 2] += !sve_owns(mesh, kind, i);
  sve_sets_start(n_ranks + 1, each);
  sve_halo_swap(mesh, sizeof *start, each, start + 2, each, copies->send_start + 1);
  for (int r = 0; r < n_ranks; ++r) {
    start[r + 2] += start[r + 1];
    copies->send_start[r + 1] += copies->send_start[r];
  }
  copies->receive = SVE_TAKE(&mesh->pool, start[n_ranks + 1], int64_t);
  copies->send = SVE_TAKE(&mesh->pool, copies->send_start[n_ranks], int64_t);
  copies->inbox = SVE_TAKE(&mesh->pool, start[n_ranks + 1] * SVE_MAX_SHARED_WIDTH, double);
  copies->outbox = SVE_TAKE(&mesh->pool, copies->send_start[n_ranks] * SVE_MAX_SHARED_WIDTH, double);
  SVE_TRY(sve_pool_check(context, &mesh->pool));
  for (int64_t i = 0; i < copies->count; ++i)
    if (!sve_owns(mesh, kind, i))
      copies->receive[start[copies->owner[i] + 1]++] = i;
  return SVE_OK;
}

static void drop_unmatched(int n_ranks, const int64_t *original, int64_t *start, int64_t *list)
{
  for (int64_t r = 0, k = 0, kept = 0; r < n_ranks; start[++r] = kept)
    for (; k < start[r + 1]; ++k)
      if (original[k] >= 0)
        list[kept++] = list[k];
}

sve_status sve_halo_match(sve_context *context, sve_pool *scratch, sve_mesh *mesh, int kind)
{
  SVE_TRY(count_requests(context, scratch, mesh, kind));
  sve_copies *copies = &mesh->halo->kinds[kind];
  const int n_ranks = mesh->halo->ranks.size;
  const int64_t n_copies = copies->receive_start[n_ranks], n_requests = copies->send_start[n_ranks];
  vec3 *wanted = SVE_TAKE(scratch, n_copies, vec3), *requests = SVE_TAKE(scratch, n_requests, vec3);
  int64_t *answers = SVE_TAKE(scratch, n_copies, int64_t);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t k = 0; k < n_copies; ++k)
    wanted[k] = position(mesh, kind, copies->receive[k]);
  sve_halo_swap(mesh, sizeof *wanted, copies->receive_start, wanted, copies->send_start, requests);
  SVE_TRY(find_originals(context, scratch, mesh, kind, n_requests, requests, copies->send));
  sve_halo_swap(mesh, sizeof *answers, copies->send_start, copies->send, copies->receive_start, answers);
  drop_unmatched(n_ranks, copies->send, copies->send_start, copies->send);
  drop_unmatched(n_ranks, answers, copies->receive_start, copies->receive);
  return sve_roll_call(context, mesh);
}
