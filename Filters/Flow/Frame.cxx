#include "Flow/Frame.h"

#include "Domain/ForEachCell.h"
#include "Flow/Arrays.h"
#include "Measurement/MeanRecord.h"
#include "Parallel/Distribution.h"

#include <vtkCellData.h>
#include <vtkDataSet.h>
#include <vtkNew.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>
#include <cmath>
#include <functional>

namespace sve
{
namespace
{
using Flags = std::vector<uint8_t>;

Field MeanOnCells(const Input& input, const Field& onPoints)
{
  Field mean{SVE_AT_CELLS, 1, std::vector<double>(input.Count(SVE_AT_CELLS))};
  ForEachCell(input,
              [&](vtkIdType cell, vtkIdList& points)
              {
                for (const vtkIdType point : points)
                {
                  mean.Values[cell] += onPoints.Values[point];
                }
                mean.Values[cell] /= static_cast<double>(points.GetNumberOfIds());
              });
  return mean;
}

Flags PointsOfCells(const Input& input, const Flags& cells)
{
  Flags used(input.Count(SVE_AT_POINTS));
  ForEachCell(input,
              [&](vtkIdType cell, vtkIdList& points)
              {
                for (const vtkIdType point : points)
                {
                  used[point] |= cells[cell];
                }
              });
  return used;
}

/** A solid cell may have only points of fluid cells, so flags on points cannot leave it out. */
vtkSmartPointer<vtkDataObject> WithSolidBlanked(vtkDataObject* data, const Flags& fluidCells)
{
  auto blanked = ShallowCopyOf(data);
  const Input input(blanked);
  const uint8_t* fluid = fluidCells.data();
  for (vtkDataSet* leaf : input.Leaves())
  {
    vtkUnsignedCharArray* before = leaf->GetCellGhostArray();
    vtkNew<vtkUnsignedCharArray> ghosts;
    ghosts->SetName(vtkDataSetAttributes::GhostArrayName());
    ghosts->SetNumberOfValues(leaf->GetNumberOfCells());
    for (vtkIdType cell = 0; cell < leaf->GetNumberOfCells(); ++cell)
    {
      const int hidden = *fluid++ ? 0 : vtkDataSetAttributes::HIDDENCELL;
      ghosts->SetValue(cell, hidden | (before ? before->GetValue(cell) : 0));
    }
    leaf->GetCellData()->AddArray(ghosts);
  }
  return blanked;
}

Flags Threshold(const Field& mask, const Settings& settings)
{
  Flags fluid(mask.Values.size());
  std::transform(mask.Values.begin(), mask.Values.end(), fluid.begin(),
                 [&](double value) {
                   return settings.InvertMask ? value < settings.MaskThreshold
                                              : value >= settings.MaskThreshold;
                 });
  return fluid;
}

/** The mask as the fluid's share of each voxel, if it can be one: it lies in [0, 1], is fractional in
 * places, and is 1 in a tenth of the fluid or more, which a scaled signal magnitude is not. */
Field FractionOf(Field mask, const Flags& fluid, bool inverted, const Distribution* distribution)
{
  constexpr double rounding = 1e-6;
  double whole = 0, partial = 0, inside = 0, beyond = 0;
  for (size_t i = 0; i < fluid.size() && beyond == 0; ++i)
  {
    double& share = mask.Values[i];
    beyond += share < -rounding || share > 1 + rounding;
    share = std::clamp(inverted ? 1 - share : share, 0.0, 1.0);
    if (!distribution || distribution->Owns(mask.Location, i))
    {
      partial += share > rounding && share < 1 - rounding;
      whole += fluid[i] && share > 0.99;
      inside += fluid[i];
    }
  }
  std::vector<double> tests{beyond, partial, 10 * whole - inside};
  tests = distribution ? distribution->GetRanks().Sum(tests) : tests;
  return tests[0] == 0 && tests[1] > 0 && tests[2] >= 0 ? std::move(mask) : Field();
}

void KeepOnlyFluid(Field& velocity, Flags& fluid)
{
  const int n = velocity.Components;
  double* u = velocity.Values.data();
  for (uint8_t& flag : fluid)
  {
    if (!flag || !std::isfinite(u[0] + u[1] + u[n - 1]))
    {
      flag = 0;
      std::fill_n(u, n, NAN);
    }
    u += n;
  }
}
} // namespace

Frame::Frame(vtkDataObject* data, const Settings& settings, const Distribution* distribution)
    : Data(ShallowCopyOf(data)), Shape(this->Data)
{
  const Input input(this->Data);
  this->Velocity = ReadVelocity(input, settings.Velocity);
  const sve_location location = this->Velocity.Location;
  this->Fluid = input.Visible(location);
  if (settings.Mask)
  {
    Field mask = ReadArray(input, settings.Mask, "Mask", {1});
    if (mask.Location != location && location == SVE_AT_CELLS)
    {
      mask = MeanOnCells(input, mask);
    }
    Flags inside = Threshold(mask, settings);
    if (mask.Location != location)
    {
      this->Shape = WithSolidBlanked(this->Data, inside);
      inside = PointsOfCells(input, inside);
    }
    else if (RecordedWholeVoxelMeans(data).value_or(true))
    {
      this->Fraction = FractionOf(std::move(mask), inside, settings.InvertMask, distribution);
    }
    std::transform(inside.begin(), inside.end(), this->Fluid.begin(), this->Fluid.begin(),
                   std::logical_and<>());
  }
  KeepOnlyFluid(this->Velocity, this->Fluid);
  this->Fingerprint = Input(this->Shape).Fingerprint(location, this->Fluid, settings.LengthFactor());
  if (distribution)
  {
    this->Fingerprint = distribution->Combine(this->Fingerprint);
  }
}

size_t Frame::Bytes() const
{
  // The velocity counts twice: its samples are kept beside it.
  const size_t values = 2 * this->Velocity.Values.size() + this->Fraction.Values.size();
  return 1024 * this->Data->GetActualMemorySize() + sizeof(double) * values + this->Fluid.size();
}

} // namespace sve
