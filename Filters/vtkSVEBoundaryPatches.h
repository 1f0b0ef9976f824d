#ifndef vtkSVEBoundaryPatches_h
#define vtkSVEBoundaryPatches_h

#include "vtkSVEPatchFilter.h"

/** The fluid's surface, with PatchId: 0 wall, 1 the inlet, 2 and up the other openings by falling flow. */
class VTKSVEFILTERS_EXPORT vtkSVEBoundaryPatches : public vtkSVEPatchFilter
{
public:
  static vtkSVEBoundaryPatches* New();
  vtkTypeMacro(vtkSVEBoundaryPatches, vtkSVEPatchFilter);

protected:
  vtkSVEBoundaryPatches();
  void Execute(const sve::Job& job, vtkDataObject* output) override;
};

#endif
