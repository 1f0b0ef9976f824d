/* A patch of the boundary as a section. */
#include "derived/sections/section.h"

enum { COLLAR_LAYERS = 3 };
static const double STRAY_SHARE = 0.1; /* So much of a patch may lie on other regions, and is left out. */

typedef struct {
  sve_section_builder builder;
  const int *patches;
  int patch;
  int64_t region;
} patch_builder;

static bool is_member(const patch_builder *self, int64_t face)
{
  const sve_mesh *mesh = self->builder.mesh;
  return self->patches[face] == self->patch && mesh->cell_region[mesh->face_cells[2 * face]] == self->region;
}

static void add_cell_flow(sve_section_builder *builder, int64_t cell, double area, const double *normal)
{
  const sve_mesh *mesh = builder->mesh;
  for (int i = 0; i < mesh->dimension; ++i)
    if (normal[i] != 0)
      sve_triplets_add(&builder->flow[SVE_AT_CELLS], 0, cell * mesh->dimension + i, area * normal[i]);
}

/* Numbers the cells of the collar behind the patch from 1 by their layer. */
static void mark_collar(const patch_builder *self, uint8_t *layer)
{
  const sve_mesh *mesh = self->builder.mesh;
  for (int64_t f = 0; f < mesh->n_boundary_faces; ++f)
    if (is_member(self, f))
      layer[mesh->face_cells[2 * f]] = 1;
  for (int depth = 1; depth < COLLAR_LAYERS; ++depth)
    for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
      for (int a = 0; layer[cell] == depth && a < mesh->faces_per_cell; ++a) {
        const int64_t next = sve_mesh_neighbour(mesh, cell, a);
        if (next >= 0 && layer[next] == 0)
          layer[next] = (uint8_t)(depth + 1);
      }
}

/* A cell's weight in the flow through an inner face. If a wall step lies opposite, the cell also stands for
 * the flow that the true, oblique wall lets past that step. */
static double share_of_face(const patch_builder *self, int64_t face, int side)
{
  const sve_mesh *mesh = self->builder.mesh;
  const int64_t cell = mesh->face_cells[2 * face + side], other = mesh->face_cells[2 * face + 1 - side];
  const int64_t *faces = &mesh->cell_faces[cell * mesh->faces_per_cell];
  int a = 0;
  while (faces[a] != face)
    ++a;
  const bool at_wall = faces[a ^ 1] < mesh->n_boundary_faces && self->patches[faces[a ^ 1]] == SVE_WALL;
  return (mesh->volumes[other] + (at_wall ? mesh->volumes[cell] : 0)) /
         (mesh->volumes[cell] + mesh->volumes[other]);
}

/* The flow through a patch of voxels, from the balance of the layers behind it (its collar): what leaves
 * through the patch has entered those, from the fluid or through another opening. The patch's own voxels may
 * lie beyond the data or partly in the solid, and would miss flow. Returns false, having added nothing, if
 * the collar is the whole region. */
static bool add_collar_flow(patch_builder *self, const uint8_t *layer)
{
  const sve_mesh *mesh = self->builder.mesh;
  bool bounded = false;
  for (int64_t f = mesh->n_boundary_faces; f < mesh->n_faces; ++f) {
    const int64_t *pair = &mesh->face_cells[2 * f];
    if (!layer[pair[0]] == !layer[pair[1]])
      continue;
    const sve_face face = sve_mesh_face(mesh, f);
    const double inward = layer[pair[0]] ? -face.area : face.area;
    for (int side = 0; side < 2; ++side)
      add_cell_flow(&self->builder, pair[side], inward * share_of_face(self, f, side), face.normal);
    bounded = true;
  }
  for (int64_t f = 0; bounded && f < mesh->n_boundary_faces; ++f)
    if (layer[mesh->face_cells[2 * f]] && self->patches[f] != SVE_WALL && self->patches[f] != self->patch) {
      const sve_face face = sve_mesh_face(mesh, f);
      add_cell_flow(&self->builder, face.cell, -face.area, face.normal);
    }
  return bounded;
}

static sve_status build(sve_context *context, patch_builder *self)
{
  sve_section_builder *builder = &self->builder;
  const sve_mesh *mesh = builder->mesh;
  double *areas = SVE_TAKE(&builder->scratch, mesh->n_regions, double), area = 0;
  uint8_t *layer = SVE_TAKE(&builder->scratch, mesh->n_cells, uint8_t);
  SVE_TRY(sve_pool_check(context, &builder->scratch));
  for (int64_t f = 0; f < mesh->n_boundary_faces; ++f)
    if (self->patches[f] == self->patch) {
      const sve_face face = sve_mesh_face(mesh, f);
      areas[mesh->cell_region[face.cell]] += face.area;
      area += face.area;
    }
  if (area == 0)
    return sve_fail(context, SVE_ERR_INPUT, "No face belongs to patch %d. Choose one that exists.",
                    self->patch);
  self->region = sve_index_of_greatest(mesh->n_regions, areas);
  builder->region = areas[self->region] >= (1 - STRAY_SHARE) * area ? self->region : -1;

  if (sve_mesh_is_grid(mesh) && self->patch != SVE_WALL)
    mark_collar(self, layer);
  const bool has_collar = builder->region >= 0 && add_collar_flow(self, layer);
  for (int64_t f = 0; f < mesh->n_boundary_faces; ++f) {
    if (builder->region >= 0 ? !is_member(self, f) : self->patches[f] != self->patch)
      continue;
    const sve_face face = sve_mesh_face(mesh, f);
    sve_section_add_mean(builder, face.cell, face.center, face.area);
    sve_section_add_flow(builder, SVE_AT_POINTS, face.cell, face.center, face.area, face.normal);
    if (!has_collar)
      add_cell_flow(builder, face.cell, face.area, face.normal);
  }
  return SVE_OK;
}

sve_status sve_section_create_patch(sve_context *context, const sve_mesh *mesh, const int *patches, int patch,
                                    sve_section **section)
{
  SVE_BEGIN(section);
  SVE_REQUIRE(mesh && patches);
  patch_builder self = {.patches = patches, .patch = patch};
  sve_status status = sve_section_begin(context, mesh, &self.builder);
  if (status == SVE_OK)
    status = build(context, &self);
  return sve_section_finish(context, status, &self.builder, section);
}
