/* The images and meshes on which a reference flow is given. */
#ifndef SVE_VALIDATION_GRIDS_H
#define SVE_VALIDATION_GRIDS_H

#include <sve/data.h>
#include <sve/reference_flow.h>

/* A duct starts at the origin and is `aspect_ratio` widths long; any other flow fills a square or cube. */
typedef struct {
  sve_reference_flow flow;
  double resolution; /* Cells to the flow's length. */
  double aspect_ratio;
} sve_reference_grid;

static inline bool sve_reference_is_duct(const sve_reference_flow *flow)
{
  return flow->kind == SVE_FLOW_POISEUILLE || flow->kind == SVE_FLOW_WOMERSLEY;
}

/* Its points are the centres of voxels. A duct enters and leaves through two opposite sides. */
sve_status sve_reference_image(sve_context *context, const sve_reference_grid *grid, sve_geometry *image);

/* Gives `frame` triangles or tetrahedra, fitted to the walls. */
sve_status sve_reference_mesh(sve_context *context, const sve_reference_grid *grid, sve_data *frame);

#endif
