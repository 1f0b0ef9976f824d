/* Finds false walls: a point just outside each boundary face must lie in no cell. */
#include "base/dense.h"
#include "mesh/import/soup.h"
#include "mesh/import/tree.h"

typedef struct {
  const sve_mesh *mesh;
  int64_t cell;
  uint8_t *covered;
} search;

static vec3 position(const sve_mesh *mesh, const double *positions, int64_t i)
{
  const double *x = &positions[i * mesh->dimension];
  return (vec3){{x[0], x[1], mesh->dimension == 3 ? x[2] : 0}};
}

/* Barycentric coordinate a is 1 / (d + 1) at the centroid, and has the gradient -areas[a] / (d volume). */
static void test_probe(void *data, const sve_tree_point *probe)
{
  const search *s = data;
  const int d = s->mesh->dimension;
  double areas[18];
  s->mesh->cell_shape->areas(s->mesh, s->cell, areas);
  const vec3 offset = vec3_sub(probe->x, position(s->mesh, s->mesh->centers, s->cell));
  for (int a = 0; a <= d; ++a)
    if (sve_dot(d, &areas[a * d], offset.at) / (d * s->mesh->volumes[s->cell]) > 1.0 / (d + 1) + 1e-9)
      return;
  s->covered[probe->id] = 1;
}

sve_status sve_find_unjoined(sve_context *context, sve_pool *scratch, const sve_mesh *mesh,
                             const int64_t *names, sve_finding *finding)
{
  const int64_t n = mesh->n_boundary_faces;
  const int d = mesh->dimension;
  sve_tree_point *probes = SVE_TAKE(scratch, n, sve_tree_point);
  search s = {mesh, 0, SVE_TAKE(scratch, n, uint8_t)};
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t f = 0; f < n; ++f) {
    const sve_face face = sve_mesh_face(mesh, f);
    const double size = fmin(d * mesh->volumes[face.cell] / face.area, d == 2 ? face.area : sqrt(face.area));
    probes[f] =
        (sve_tree_point){.x = vec3_add(vec3_of(face.center), 0.01 * size, vec3_of(face.normal)), .id = f};
  }
  sve_tree_build(n, probes);
  for (; s.cell < mesh->n_cells; ++s.cell) {
    box3 box = box3_empty();
    for (int a = 0; a <= d; ++a)
      box3_include(&box, position(mesh, mesh->points, mesh->cell_points[s.cell * (d + 1) + a]));
    sve_tree_visit(n, probes, &box, test_probe, &s);
  }
  for (int64_t f = 0; f < n; ++f)
    if (s.covered[f])
      sve_finding_add(finding, names[mesh->face_cells[2 * f]]);
  return SVE_OK;
}
