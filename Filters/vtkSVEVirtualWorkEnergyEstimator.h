#ifndef vtkSVEVirtualWorkEnergyEstimator_h
#define vtkSVEVirtualWorkEnergyEstimator_h

#include "vtkSVEPatchFilter.h"

/** A table of the pressure drops from the inlet to each outlet, by virtual work (vWERP). */
class VTKSVEFILTERS_EXPORT vtkSVEVirtualWorkEnergyEstimator : public vtkSVEPatchFilter
{
public:
  static vtkSVEVirtualWorkEnergyEstimator* New();
  vtkTypeMacro(vtkSVEVirtualWorkEnergyEstimator, vtkSVEPatchFilter);

protected:
  vtkSVEVirtualWorkEnergyEstimator();
  void Execute(const sve::Job& job, vtkDataObject* output) override;
};

#endif
