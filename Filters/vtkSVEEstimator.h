#ifndef vtkSVEEstimator_h
#define vtkSVEEstimator_h

#include "vtkSVEFlowFilter.h"

namespace sve
{
class Distribution;
class Recycler;
} // namespace sve

/** The base of the filters that add a recovered pressure to their input. A subclass only names its tool. */
class VTKSVEFILTERS_EXPORT vtkSVEEstimator : public vtkSVEFlowFilter
{
public:
  vtkTypeMacro(vtkSVEEstimator, vtkSVEFlowFilter);

  enum References
  {
    ZERO_MEAN = 0,
    POINT,
    OUTLET_MEAN,
    OUTLET_TRACTION
  };
  sveSettingMacro(Reference, int);
  sveVectorSettingMacro(ReferencePoint, double);
  sveSettingMacro(ReferencePressure, double);

  /** Automatic, Direct, Iterative. */
  sveSettingMacro(LinearSolver, int);

  /** Adds PressureUncertainty from the noise that is found in the data. */
  sveSettingMacro(EstimateNoise, bool);
  /** The deviation of the velocity's noise; above 0 it adds PressureUncertainty. */
  sveSettingMacro(NoiseLevel, double);
  sveSettingMacro(NoiseSamples, int);
  sveSettingMacro(Seed, int);

protected:
  vtkSVEEstimator();
  ~vtkSVEEstimator() override;

  const char* OwnOutputClass() const override;
  void Execute(const sve::Job& job, vtkDataObject* output) override;
  void RequestDistributedData(sve::Execution& execution, vtkInformationVector** inputs,
                              vtkInformationVector* outputs) override;

private:
  std::unique_ptr<sve::Distribution> Distribution;
  std::unique_ptr<sve::Recycler> Arrays;
};

#endif
