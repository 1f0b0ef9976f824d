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
  sveVectorSettingMacro(MomentCenter, double);

protected:
  vtkSVESurfaceLoads();
  void Execute(const sve::Job& job, vtkDataObject* output) override;
};

#endif
