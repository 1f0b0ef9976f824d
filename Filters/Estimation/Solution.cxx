#include "Estimation/Solution.h"

#include "Common/MakeArray.h"
#include "Domain/Interpolation.h"
#include "Parallel/Distribution.h"

#include <vtkDataSet.h>
#include <vtkDataSetAttributes.h>

#include <functional>

namespace sve
{
namespace
{
constexpr std::array Locations = {SVE_AT_POINTS, SVE_AT_CELLS};
constexpr const char* PressureName = "RecoveredPressure";
constexpr const char* StressName = "RecoveredStress";
constexpr const char* UncertaintyName = "PressureUncertainty";
constexpr const char* NoiseSamplesName = "PressureNoiseSamples";

size_t EntryCount(const Domain& domain, sve_location location)
{
  return location == SVE_AT_CELLS || domain.NeedsPointValues() ? sve_mesh_count(domain.Mesh(), location) : 0;
}

size_t ResultCount(const Domain& domain, bool withStress)
{
  const size_t d = domain.Dimension();
  return (withStress ? 1 + d + d * d : 1) *
         (EntryCount(domain, SVE_AT_CELLS) + EntryCount(domain, SVE_AT_POINTS));
}

void AddNamed(vtkDataObject* output, sve_location location, vtkDataArray* array, const char* name)
{
  array->SetName(name);
  AddArray(output, location, array);
}

/** In place of the scatter of u + z, which would lose a stereo measurement's third component. */
vtkSmartPointer<vtkDoubleArray> SumWithData(const Field& velocity, vtkDoubleArray* correction)
{
  auto sum = NewResultArray(correction->GetNumberOfTuples(), 3);
  const double *z = correction->GetPointer(0), *u = velocity.Values.data();
  double* values = sum->GetPointer(0);
  if (velocity.Components == 3)
  {
    std::transform(z, z + sum->GetNumberOfValues(), u, values, std::plus<>());
    return sum;
  }
  for (const double* end = z + sum->GetNumberOfValues(); z < end; z += 3, u += 2)
  {
    *values++ = z[0] + u[0];
    *values++ = z[1] + u[1];
    *values++ = z[2];
  }
  return sum;
}

void WriteUncertainty(const Solution& solution, vtkDataObject* output)
{
  if (solution.Noise.Samples)
  {
    for (const sve_location location : Locations)
    {
      AddNamed(output, location, solution.Noise.Deviation[location], UncertaintyName);
    }
    AddNamed(output, solution.Source->Velocity.Location, solution.Noise.Samples, NoiseSamplesName);
  }
}
} // namespace

Solution::Solution(const Context& context, std::shared_ptr<const Geometry> geometry, bool withStress)
    : Where(std::move(geometry)), Terms(this->Where->CreateTerms(context)),
      Values(new double[ResultCount(this->Where->GetDomain(), withStress)])
{
  const Domain& domain = this->Where->GetDomain();
  const size_t d = domain.Dimension();
  double* next = this->Values.get();
  sve_prepare_array(next, sizeof(double) * ResultCount(domain, withStress));
  for (const sve_location location : Locations)
  {
    const auto take = [&, count = EntryCount(domain, location)](size_t components)
    { return count * components > 0 ? std::exchange(next, next + count * components) : nullptr; };
    (location == SVE_AT_CELLS ? this->Result.cells : this->Result.points) = {
        take(1), take(withStress ? d * d : 0), take(withStress ? d : 0)};
  }
}

size_t Solution::Bytes(const Domain& domain, bool withStress)
{
  const size_t d = domain.Dimension();
  const size_t onVoxels = sve_mesh_is_grid(domain.Mesh()) ? d * d + d + 1 : 0;
  const size_t terms = (2 * d * d + 2 * d + 2 + onVoxels) * EntryCount(domain, SVE_AT_CELLS) +
                       d * EntryCount(domain, SVE_AT_POINTS);
  return sizeof(double) * (terms + ResultCount(domain, withStress));
}

MeshField ResultWriter::GetTerm(const Solution& solution, sve_term term, Quantity kind, int components,
                                double factor)
{
  for (const sve_location location : Locations)
  {
    if (const size_t count = EntryCount(solution.Where->GetDomain(), location) * components)
    {
      std::vector<double>& values = this->Scratch[location];
      values.resize(std::max(values.size(), count));
      sve_terms_get(solution.Terms.get(), term, location, values.data());
    }
  }
  return {kind, this->Scratch[SVE_AT_CELLS].data(), this->Scratch[SVE_AT_POINTS].data(), factor};
}

void ResultWriter::WriteStress(const Solution& solution, const Settings& settings, vtkDataObject* output)
{
  const Domain& domain = solution.Where->GetDomain();
  const auto& [cells, points] = solution.Result;
  const double factor = 1 / settings.PressureFactor();
  domain.Scatter({Quantity::Tensor, cells.stress, points.stress, factor, cells.pressure, points.pressure, -1},
                 StressName, output);
  const int d = domain.Dimension();
  domain.Scatter(this->GetTerm(solution, SVE_TERM_VISCOUS_STRESS, Quantity::SymmetricTensor, d * d, factor),
                 "ViscousStress", output);
}

void ResultWriter::WriteCorrection(const Solution& solution, const Settings& settings, vtkDataObject* output)
{
  const Domain& domain = solution.Where->GetDomain();
  const auto& [cells, points] = solution.Result;
  const double factor = 1 / settings.VelocityFactor();
  const MeshField z{Quantity::Vector, cells.correction, points.correction, factor};
  const MeshField sum =
      this->GetTerm(solution, SVE_TERM_VELOCITY, Quantity::Vector, domain.Dimension(), factor);
  for (const sve_location location : Locations)
  {
    const double* correction = location == SVE_AT_CELLS ? z.Cells : z.Points;
    std::transform(correction, correction + EntryCount(domain, location) * domain.Dimension(),
                   this->Scratch[location].data(), this->Scratch[location].data(), std::plus<>());
  }
  const Field& velocity = solution.Source->Velocity;
  for (const sve_location location : Locations)
  {
    const auto correction = domain.Scatter(z, location);
    const bool onData = location == velocity.Location && !settings.Projects();
    AddNamed(output, location, correction, "Correction");
    AddNamed(output, location, onData ? SumWithData(velocity, correction) : domain.Scatter(sum, location),
             "CorrectedVelocity");
  }
}

void ResultWriter::WriteFields(const Solution& solution, const Settings& settings, vtkDataObject* output)
{
  const Domain& domain = solution.Where->GetDomain();
  const auto& [cells, points] = solution.Result;
  domain.Scatter({Quantity::Scalar, cells.pressure, points.pressure, 1 / settings.PressureFactor()},
                 PressureName, output);
  if (cells.stress)
  {
    this->WriteStress(solution, settings, output);
    this->WriteCorrection(solution, settings, output);
    domain.Scatter(this->GetTerm(solution, SVE_TERM_DIVERGENCE, Quantity::Scalar, 1, 1), "Divergence",
                   output);
  }
}

void ResultWriter::Write(const Solution& solution, const Settings& settings, const Distribution* distribution,
                         vtkDataObject* output)
{
  if (distribution)
  {
    const auto results = vtk::TakeSmartPointer(solution.Source->Data->NewInstance());
    CopyCells(solution.Source->Data, results);
    this->WriteFields(solution, settings, results);
    distribution->Return(results, output);
  }
  else
  {
    this->WriteFields(solution, settings, output);
  }
  const Input written(output);
  for (vtkDataSet* leaf : written.Leaves())
  {
    for (const sve_location location : Locations)
    {
      vtkDataSetAttributes* arrays = Attributes(leaf, location);
      arrays->SetActiveScalars(PressureName);
      // Those of an estimator upstream belong to the pressure that ours has replaced.
      arrays->RemoveArray(UncertaintyName);
      arrays->RemoveArray(NoiseSamplesName);
      if (!solution.Result.cells.stress)
      {
        arrays->RemoveArray(StressName);
      }
    }
  }
  WriteUncertainty(solution, output);
  settings.Record(output);
  for (int i = 0; i < solution.Figures->GetNumberOfArrays(); ++i)
  {
    output->GetFieldData()->AddArray(solution.Figures->GetAbstractArray(i));
  }
}

} // namespace sve
