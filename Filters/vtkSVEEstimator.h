#ifndef vtkSVEEstimator_h
#define vtkSVEEstimator_h

#include "vtkSVEFlowFilter.h"

#include <cstdint>
#include <vector>

struct sve_estimator;

namespace sve
{
struct EstimatorRequest;
class Distribution;
class Estimation;
} // namespace sve

/**
 * The base of the filters that add a recovered pressure to their input. It keeps the factor and recent
 * results, solves frames in blocks, fixes the pressure's level and propagates noise.
 *
 * A subclass only creates its sve_estimator.
 */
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
  vtkSetMacro(Reference, int);
  vtkGetMacro(Reference, int);
  vtkSetVector3Macro(ReferencePoint, double);
  vtkGetVector3Macro(ReferencePoint, double);
  vtkSetMacro(ReferencePressure, double);
  vtkGetMacro(ReferencePressure, double);

  /** Automatic, Direct, Iterative. */
  vtkSetMacro(LinearSolver, int);
  vtkGetMacro(LinearSolver, int);

  /** The deviation of the velocity's noise; above 0 it adds PressureUncertainty. */
  vtkSetMacro(NoiseLevel, double);
  vtkGetMacro(NoiseLevel, double);
  vtkSetMacro(NoiseSamples, int);
  vtkGetMacro(NoiseSamples, int);
  vtkSetMacro(Seed, int);
  vtkGetMacro(Seed, int);

  /** How often this filter has set up and factored a system. */
  vtkGetMacro(NumberOfFactorizations, int);

protected:
  vtkSVEEstimator();
  ~vtkSVEEstimator() override;

  /** A new estimator, which the caller owns; see Estimation/EstimatorRequest.h. Throws on failure. */
  virtual sve_estimator* CreateEstimator(const sve::EstimatorRequest& request) = 0;
  /** The subclass's properties that CreateEstimator() reads: when they change, it is called again. */
  virtual std::vector<double> GetEstimatorOptions() const { return {}; }
  /** Whether the estimator gives stress and z too, and takes a traction on the outlet. */
  virtual bool RecoversStress() const { return false; }
  /** sve_frame.plain. */
  virtual bool UsesPlainTerms() const { return false; }

  void Execute(sve::Series& series, vtkInformationVector** inputs, vtkInformationVector* outputs) override;
  void RequestDistributedData(sve::Execution& execution, vtkInformationVector** inputs,
                              vtkInformationVector* outputs) override;

private:
  vtkSVEEstimator(const vtkSVEEstimator&) = delete;
  void operator=(const vtkSVEEstimator&) = delete;

  void CheckProperties() const;
  /** The property that rules out a distributed solve; null for none. */
  const char* FindSerialOption() const;
  void Forget();

  int Reference = ZERO_MEAN;
  double ReferencePoint[3] = {0, 0, 0};
  double ReferencePressure = 0;
  int LinearSolver = 0;
  double NoiseLevel = 0;
  int NoiseSamples = 128;
  int Seed = 0;
  int NumberOfFactorizations = 0;
  std::unique_ptr<sve::Distribution> Distribution;
  std::unique_ptr<sve::Estimation> Estimation;
};

#endif
