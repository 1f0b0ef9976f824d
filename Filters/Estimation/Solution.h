// What an estimator has found for one frame, on the mesh and in SI.
#ifndef sveSolution_h
#define sveSolution_h

#include "Checks/DataChecks.h"
#include "Flow/Series.h"

#include <vtkDoubleArray.h>
#include <vtkFieldData.h>
#include <vtkFloatArray.h>
#include <vtkNew.h>

namespace sve
{

/** On the user's points and cells, in the pressure unit. All null if there is no noise. */
struct Uncertainty
{
  std::array<vtkSmartPointer<vtkDoubleArray>, 2> Deviation; ///< By sve_location.
  vtkSmartPointer<vtkFloatArray> Samples;                   ///< Less their mean; where the velocity lies.
};

/** Its buffers serve one frame after another, as long as the geometry is the same. */
class Solution
{
public:
  Solution(const Context& context, std::shared_ptr<const Geometry> geometry, bool withStress);
  /** Roughly what one holds, with its terms. */
  static size_t Bytes(const Domain& domain, bool withStress);

  const std::shared_ptr<const Geometry> Where;
  const TermsPtr Terms;
  sve_result Result{};

  std::shared_ptr<const Frame> Source;
  std::vector<Finding> Findings;
  vtkNew<vtkFieldData> Figures;
  Uncertainty Noise;

private:
  std::unique_ptr<double[]> Values;
};

/** Turns solutions into the arrays that the user sees. */
class ResultWriter
{
public:
  /** `output` came from CopyForResults(). With a `distribution` it is this rank's piece of the input. */
  void Write(const Solution& solution, const Settings& settings, const Distribution* distribution,
             vtkDataObject* output);

private:
  void WriteFields(const Solution& solution, const Settings& settings, vtkDataObject* output);
  MeshField GetTerm(const Solution& solution, sve_term term, Quantity kind, int components, double factor);
  void WriteStress(const Solution& solution, const Settings& settings, vtkDataObject* output);
  void WriteCorrection(const Solution& solution, const Settings& settings, vtkDataObject* output);

  std::array<std::vector<double>, 2> Scratch; ///< By sve_location.
};

} // namespace sve

#endif
