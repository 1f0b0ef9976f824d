#ifndef vtkSVESurfaceLoads_h
#define vtkSVESurfaceLoads_h

#include "vtkSVEPatchFilter.h"

/** A table of the force and moment on each connected wall, for every frame. */
class VTKSVEFILTERS_EXPORT vtkSVESurfaceLoads : public vtkSVEPatchFilter
{
public:
  static vtkSVESurfaceLoads* New();
  vtkTypeMacro(vtkSVESurfaceLoads, vtkSVEPatchFilter);

  /** The point that moments are taken about, in the data's length unit. */
  vtkSetVector3Macro(MomentCenter, double);
  vtkGetVector3Macro(MomentCenter, double);

protected:
  vtkSVESurfaceLoads();

  void Execute(sve::Series& series, vtkInformationVector** inputs, vtkInformationVector* outputs) override;

private:
  double MomentCenter[3] = {0, 0, 0};
};

#endif
