#include "Preparation/Repair.h"

#include <algorithm>
#include <cmath>

namespace sve
{
namespace
{
enum Status : unsigned char
{
  Measured,
  Filled,
  Replaced,
  Unwrapped,
  Invalid
};

bool IsValid(const std::vector<double>& velocity, size_t i)
{
  return std::isfinite(velocity[3 * i] + velocity[3 * i + 1] + velocity[3 * i + 2]);
}
} // namespace

vtkSmartPointer<vtkUnsignedCharArray> Repair(const Context& context, const sve_lattice& lattice,
                                             const Repairs& repairs, std::vector<double>& velocity,
                                             vtkDataArray* earlier)
{
  const std::vector<double> given = velocity;
  if (repairs.AliasingVENC)
  {
    context.Call(sve_lattice_unwrap, &lattice, repairs.AliasingVENC, velocity.data());
  }
  const std::vector<double> unwrapped = velocity;
  if (repairs.DropoutAxes)
  {
    context.Call(sve_lattice_mend_dropouts, &lattice, repairs.DropoutAxes, velocity.data());
  }
  if (repairs.MedianTest)
  {
    context.Call(sve_lattice_reject_outliers, &lattice, repairs.MedianThreshold, repairs.MedianNoise,
                 velocity.data());
  }
  context.Call(sve_lattice_fill_holes, &lattice, repairs.LargestHole, velocity.data());

  auto status = vtkSmartPointer<vtkUnsignedCharArray>::New();
  status->SetName(VectorStatusName);
  status->SetNumberOfValues(static_cast<vtkIdType>(velocity.size() / 3));
  for (vtkIdType i = 0; i < status->GetNumberOfValues(); ++i)
  {
    const auto differs = [i](const std::vector<double>& a, const std::vector<double>& b)
    { return !std::equal(&a[3 * i], &a[3 * i] + 3, &b[3 * i]); };
    unsigned char mark = earlier ? static_cast<unsigned char>(earlier->GetComponent(i, 0)) : 0;
    mark = differs(given, unwrapped) ? +Unwrapped : mark;
    mark = differs(unwrapped, velocity) ? +Replaced : mark;
    mark = IsValid(given, i) ? mark : +Filled;
    if (!IsValid(velocity, i))
    {
      mark = Invalid;
      std::fill_n(&velocity[3 * i], 3, std::nan(""));
    }
    status->SetValue(i, mark);
  }
  return status;
}

} // namespace sve
