#ifndef vtkSVEStressVelocityEstimator_h
#define vtkSVEStressVelocityEstimator_h

#include "vtkSVEEstimator.h"

/** Recovers pressure, stress and the velocity correction z from velocity data. */
class VTKSVEFILTERS_EXPORT vtkSVEStressVelocityEstimator : public vtkSVEEstimator
{
public:
  static vtkSVEStressVelocityEstimator* New();
  vtkTypeMacro(vtkSVEStressVelocityEstimator, vtkSVEEstimator);

  /** Corrected, Paper. */
  sveSettingMacro(Formulation, int);

  /** In the length unit; 0 takes each region's diameter. */
  sveSettingMacro(LengthScale, double);

protected:
  vtkSVEStressVelocityEstimator() { this->SetTool("StressVelocityEstimator"); }
};

#endif
