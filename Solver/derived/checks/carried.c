#include "derived/checks/carried.h"

#include "base/vector.h"
#include "mesh/halo/halo.h"

/* Nothing is carried unchanged past a body. Its faces lie inside the view, face the stream, and have slow
 * flow. */
static bool meets_body(const sve_terms *terms)
{
  const double slow = 0.5, least_blockage = 0.02;
  const sve_mesh *mesh = terms->flow->mesh;
  const vec3 stream = vec3_of(terms->convection);
  box3 view = box3_empty();
  for (int64_t f = 0; f < mesh->n_boundary_faces; ++f)
    box3_include(&view, vec3_of(sve_mesh_face(mesh, f).center));
  view.low = vec3_scale(-1, view.low);
  sve_max_ranks(mesh, 6, (double *)&view);
  view.low = vec3_scale(-1, view.low);
  double sums[2] = {0}; /* The area that faces the stream, and that of bodies. */
  for (int64_t f = 0; f < mesh->n_boundary_faces; ++f) {
    const sve_face face = sve_mesh_face(mesh, f);
    const double facing =
        sve_owns(mesh, SVE_AT_FACES, f) ? face.area * fabs(vec3_dot(vec3_of(face.normal), stream)) : 0;
    const double depth = mesh->volumes[face.cell] / face.area;
    const vec3 u = vec3_add(stream, 1, vec3_load(mesh->dimension, terms->velocity, face.cell));
    bool inside = true;
    for (int i = 0; i < mesh->dimension; ++i)
      inside &= face.center[i] > view.low.at[i] + depth && face.center[i] < view.high.at[i] - depth;
    sums[0] += facing;
    sums[1] += inside && vec3_norm(u) < slow * vec3_norm(stream) ? facing : 0;
  }
  sve_sum_ranks(mesh, 2, sums);
  return sums[1] > least_blockage * sums[0];
}

sve_carried_verdict sve_judge_carried(const sve_terms *terms)
{
  const sve_mesh *mesh = terms->flow->mesh;
  double count;
  const double energy = sve_sum_squares(mesh, mesh->dimension, terms->velocity, &count);
  if (energy > count * sve_dot(3, terms->convection, terms->convection))
    return SVE_STREAM_TOO_SLOW;
  return meets_body(terms) ? SVE_STREAM_MEETS_BODY : SVE_MAY_BE_CARRIED;
}
