#ifndef vtkSVEPressurePoissonEstimator_h
#define vtkSVEPressurePoissonEstimator_h

#include "vtkSVEEstimator.h"

/** Pressure from a Poisson equation (PPE). */
class VTKSVEFILTERS_EXPORT vtkSVEPressurePoissonEstimator : public vtkSVEEstimator
{
public:
  static vtkSVEPressurePoissonEstimator* New();
  vtkTypeMacro(vtkSVEPressurePoissonEstimator, vtkSVEEstimator);

  vtkSetMacro(ViscousTerm, bool);
  vtkGetMacro(ViscousTerm, bool);

  /** Whether the pressure is fitted only to the cells that have no boundary face. */
  vtkSetMacro(DropOuterCells, bool);
  vtkGetMacro(DropOuterCells, bool);

protected:
  vtkSVEPressurePoissonEstimator() = default;

  sve_estimator* CreateEstimator(const sve::EstimatorRequest& request) override;
  std::vector<double> GetEstimatorOptions() const override;

private:
  bool ViscousTerm = true;
  bool DropOuterCells = false;
};

#endif
