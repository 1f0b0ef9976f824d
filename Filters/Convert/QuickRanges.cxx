#include "Convert/QuickRanges.h"

#include <vtkDataSetAttributes.h>
#include <vtkDoubleArray.h>
#include <vtkFloatArray.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <vector>

namespace sve
{
namespace
{
constexpr vtkIdType RunLength = 32; // Tuples: less than a row of a scan.

struct KnownBlanks
{
  BlankRuns Runs;
  vtkMTimeType KnownAt = 0;
};

/** It declares no type of its own, so that it is saved, sent and wrapped as its base is. */
template <typename Base>
class QuickArray : public Base, public KnownBlanks
{
public:
  static QuickArray* New()
  {
    auto* array = new QuickArray;
    array->InitializeObjectBase();
    return array;
  }

protected:
  using Base::ComputeFiniteScalarRange, Base::ComputeFiniteVectorRange;
  using Base::ComputeScalarRange, Base::ComputeVectorRange;

  bool ComputeScalarRange(double* ranges, const unsigned char* ghosts, unsigned char skipped) override
  {
    return (!ghosts && this->Give(ranges, false)) || Base::ComputeScalarRange(ranges, ghosts, skipped);
  }
  bool ComputeFiniteScalarRange(double* ranges, const unsigned char* ghosts, unsigned char skipped) override
  {
    return (!ghosts && this->Give(ranges, false)) || Base::ComputeFiniteScalarRange(ranges, ghosts, skipped);
  }
  bool ComputeVectorRange(double* range, const unsigned char* ghosts, unsigned char skipped) override
  {
    return (!ghosts && this->Give(range, true)) || Base::ComputeVectorRange(range, ghosts, skipped);
  }
  bool ComputeFiniteVectorRange(double* range, const unsigned char* ghosts, unsigned char skipped) override
  {
    return (!ghosts && this->Give(range, true)) || Base::ComputeFiniteVectorRange(range, ghosts, skipped);
  }

private:
  /** False if a range is empty or infinite, which is left to VTK. */
  bool Give(double* ranges, bool ofMagnitude)
  {
    if (this->ScanTime != this->GetMTime() || this->ScanSize != this->GetNumberOfValues())
    {
      this->Scan();
    }
    const auto magnitude = this->Ranges.end() - 2;
    if (!std::all_of(this->Ranges.begin(), this->Ranges.end(), [](double x) { return std::isfinite(x); }))
    {
      return false;
    }
    std::copy(ofMagnitude ? magnitude : this->Ranges.begin(), ofMagnitude ? this->Ranges.end() : magnitude,
              ranges);
    return true;
  }

  void Scan()
  {
    constexpr double infinite = std::numeric_limits<double>::infinity();
    const vtkIdType n = this->GetNumberOfComponents(), count = this->GetNumberOfTuples();
    std::vector<double> low(n + 1, infinite), high(n + 1, -infinite);
    const bool known = this->Runs && this->KnownAt == this->GetMTime() &&
                       static_cast<vtkIdType>(this->Runs->size()) == count / RunLength;
    for (vtkIdType first = 0; first < count; first += RunLength)
    {
      if (known && first + RunLength <= count && (*this->Runs)[first / RunLength])
      {
        continue;
      }
      const auto* x = this->GetPointer(first * n);
      const vtkIdType size = std::min(RunLength, count - first) * n;
      // A run that repeats its first tuple, as the solid does, needs only that.
      const bool repeats = std::memcmp(x, x + n, (size - n) * sizeof *x) == 0;
      for (const auto* end = x + (repeats ? n : size); x < end; x += n)
      {
        double square = 0;
        for (vtkIdType c = 0; c < n; ++c)
        {
          const double value = x[c];
          low[c] = std::min(low[c], value); // Both keep their first argument beside a NaN.
          high[c] = std::max(high[c], value);
          square += value * value;
        }
        low[n] = std::min(low[n], square);
        high[n] = std::max(high[n], square);
      }
    }
    this->Ranges.clear();
    for (vtkIdType c = 0; c <= n; ++c)
    {
      this->Ranges.push_back(c < n ? low[c] : std::sqrt(low[c]));
      this->Ranges.push_back(c < n ? high[c] : std::sqrt(high[c]));
    }
    this->ScanTime = this->GetMTime();
    this->ScanSize = this->GetNumberOfValues();
  }

  std::vector<double> Ranges; ///< Of each component, then of the magnitude.
  vtkMTimeType ScanTime = 0;
  vtkIdType ScanSize = -1;
};
} // namespace

vtkSmartPointer<vtkDataArray> NewQuickArray(int type)
{
  switch (type)
  {
  case VTK_DOUBLE:
    return vtkSmartPointer<QuickArray<vtkDoubleArray>>::New();
  case VTK_FLOAT:
    return vtkSmartPointer<QuickArray<vtkFloatArray>>::New();
  case VTK_UNSIGNED_CHAR:
    return vtkSmartPointer<QuickArray<vtkUnsignedCharArray>>::New();
  default:
    return vtk::TakeSmartPointer(vtkDataArray::CreateDataArray(type));
  }
}

BlankRuns FindBlankRuns(vtkDataArray* scalars)
{
  std::vector<bool> blank(scalars->GetNumberOfTuples() / RunLength);
  const auto search = [&](auto* typed)
  {
    for (size_t run = 0; typed && run < blank.size(); ++run)
    {
      const auto* x = typed->GetPointer(static_cast<vtkIdType>(run) * RunLength);
      blank[run] = std::all_of(x, x + RunLength, [](auto value) { return std::isnan(value); });
    }
  };
  search(vtkDoubleArray::FastDownCast(scalars));
  search(vtkFloatArray::FastDownCast(scalars));
  return std::make_shared<const std::vector<bool>>(std::move(blank));
}

void SkipInRanges(const BlankRuns& runs, vtkDataArray* array)
{
  if (auto* blanks = dynamic_cast<KnownBlanks*>(array))
  {
    *blanks = {runs, array->GetMTime()};
  }
}

void QuickenRanges(vtkFieldData* arrays)
{
  for (int k = 0;
       k < arrays->GetNumberOfArrays() && !arrays->HasArray(vtkDataSetAttributes::GhostArrayName()); ++k)
  {
    vtkDataArray* given = arrays->GetArray(k);
    if (!given || !given->GetName() || arrays->GetAbstractArray(given->GetName()) != given ||
        !(given->IsA("vtkDoubleArray") || given->IsA("vtkFloatArray") || given->IsA("vtkUnsignedCharArray")))
    {
      continue;
    }
    const auto quick = NewQuickArray(given->GetDataType());
    quick->ShallowCopy(given);
    if (given->HasInformation())
    {
      quick->CopyInformation(given->GetInformation(), 0);
    }
    arrays->AddArray(quick);
  }
}

} // namespace sve
