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
  vtkSetMacro(Formulation, int);
  vtkGetMacro(Formulation, int);

  /** In the length unit; 0 takes each region's diameter. */
  vtkSetMacro(LengthScale, double);
  vtkGetMacro(LengthScale, double);

protected:
  vtkSVEStressVelocityEstimator() = default;

  sve_estimator* CreateEstimator(const sve::EstimatorRequest& request) override;
  std::vector<double> GetEstimatorOptions() const override;
  bool RecoversStress() const override { return true; }
  double GetProjectionLength() const override { return this->LengthScale; }
  bool UsesPlainTerms() const override;

private:
  vtkSVEStressVelocityEstimator(const vtkSVEStressVelocityEstimator&) = delete;
  void operator=(const vtkSVEStressVelocityEstimator&) = delete;

  int Formulation = 0;
  double LengthScale = 0;
};

#endif
