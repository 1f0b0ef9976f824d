#ifndef vtkSVEVirtualWorkEnergyEstimator_h
#define vtkSVEVirtualWorkEnergyEstimator_h

#include "vtkSVEPatchFilter.h"

/** A table of the pressure drops from the inlet to each outlet, by virtual work (vWERP). */
class VTKSVEFILTERS_EXPORT vtkSVEVirtualWorkEnergyEstimator : public vtkSVEPatchFilter
{
public:
  static vtkSVEVirtualWorkEnergyEstimator* New();
  vtkTypeMacro(vtkSVEVirtualWorkEnergyEstimator, vtkSVEPatchFilter);

  /** How often this filter has found its test fields. */
  vtkGetMacro(NumberOfFactorizations, int);

protected:
  vtkSVEVirtualWorkEnergyEstimator();
  ~vtkSVEVirtualWorkEnergyEstimator() override;

  void Execute(sve::Series& series, vtkInformationVector** inputs, vtkInformationVector* outputs) override;

private:
  struct TestFields;
  const TestFields& GetTestFields(sve::Series& series, int64_t frame);
  void CheckDrops(const sve::Sections& openings, const std::vector<double>& drops);

  std::unique_ptr<TestFields> Fields;
  int NumberOfFactorizations = 0;
};

#endif
