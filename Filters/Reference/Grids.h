// The images and meshes on which a reference flow is given.
#ifndef sveReferenceGrids_h
#define sveReferenceGrids_h

#include <sve/reference_flow.h>

#include <vtkSmartPointer.h>

class vtkImageData;
class vtkUnstructuredGrid;

namespace sve
{

/** A duct starts at the origin and is `aspectRatio` widths long; any other flow fills a square or cube. */
struct ReferenceGrid
{
  sve_reference_flow Flow;
  int Resolution; ///< Cells to the flow's length.
  double AspectRatio;

  bool IsDuct() const
  {
    return this->Flow.kind == SVE_FLOW_POISEUILLE || this->Flow.kind == SVE_FLOW_WOMERSLEY;
  }
  /** Its points are the centres of voxels. A duct enters and leaves through two opposite sides. */
  vtkSmartPointer<vtkImageData> Image() const;
  /** Triangles or tetrahedra, fitted to the walls. */
  vtkSmartPointer<vtkUnstructuredGrid> Mesh() const;
};

} // namespace sve

#endif
