#ifndef vtkSVEFluidSurfaceRepresentation_h
#define vtkSVEFluidSurfaceRepresentation_h

#include "vtkSVEViewsModule.h"

#include <vtkGeometryRepresentationWithFaces.h>
#include <vtkSmartPointer.h>

/** Draws the surface of those cells of a grid that have a RecoveredPressure. Other data are drawn whole. */
class VTKSVEVIEWS_EXPORT vtkSVEFluidSurfaceRepresentation : public vtkGeometryRepresentationWithFaces
{
public:
  static vtkSVEFluidSurfaceRepresentation *New();
  vtkTypeMacro(vtkSVEFluidSurfaceRepresentation, vtkGeometryRepresentationWithFaces);

  using Superclass::GetInternalOutputPort;
  vtkAlgorithmOutput *GetInternalOutputPort(int port, int connection) override;

protected:
  vtkSVEFluidSurfaceRepresentation();
  ~vtkSVEFluidSurfaceRepresentation() override = default;

private:
  vtkSVEFluidSurfaceRepresentation(const vtkSVEFluidSurfaceRepresentation &) = delete;
  void operator=(const vtkSVEFluidSurfaceRepresentation &) = delete;

  vtkSmartPointer<vtkAlgorithm> HideSolid;
};

#endif
