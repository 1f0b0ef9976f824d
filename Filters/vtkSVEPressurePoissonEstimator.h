#ifndef vtkSVEPressurePoissonEstimator_h
#define vtkSVEPressurePoissonEstimator_h

#include "vtkSVEEstimator.h"

/** Pressure from a Poisson equation (PPE). */
class VTKSVEFILTERS_EXPORT vtkSVEPressurePoissonEstimator : public vtkSVEEstimator
{
public:
  static vtkSVEPressurePoissonEstimator* New();
  vtkTypeMacro(vtkSVEPressurePoissonEstimator, vtkSVEEstimator);

  sveSettingMacro(ViscousTerm, bool);

  /** Whether the pressure is fitted only to the cells that have no boundary face. */
  sveSettingMacro(DropOuterCells, bool);

protected:
  vtkSVEPressurePoissonEstimator() { this->SetTool("PressurePoissonEstimator"); }
};

#endif
