#include "vtkSVEPrepareVelocity.h"

#include "Common/MakeArray.h"
#include "Flow/Arrays.h"
#include "Measurement/WorldFields.h"
#include "Preparation/Repair.h"

#include <vtkDataSetAttributes.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkMath.h>
#include <vtkMatrix3x3.h>
#include <vtkObjectFactory.h>
#include <vtkRectilinearGrid.h>

#include <algorithm>
#include <cmath>

namespace
{
sve::ArrayChoice ChoiceIn(vtkInformation* info)
{
  const std::string name =
      info->Has(vtkDataObject::FIELD_NAME()) ? info->Get(vtkDataObject::FIELD_NAME()) : "";
  return {name == "None" ? "" : name,
          info->Get(vtkDataObject::FIELD_ASSOCIATION()) == vtkDataObject::FIELD_ASSOCIATION_CELLS};
}

/** The points or cells of a structured data set as a lattice. Of any other, as one long row. */
struct Samples
{
  sve_lattice Lattice{};
  bool Structured;
  std::array<std::vector<double>, 3> Lines;

  Samples(vtkDataSet* data, sve_location location)
  {
    this->Structured = data->GetExtentType() == VTK_3D_EXTENT;
    const int* extent =
        this->Structured ? data->GetInformation()->Get(vtkDataObject::DATA_EXTENT()) : nullptr;
    const int cells = location == SVE_AT_POINTS ? 0 : 1;
    auto* uneven = vtkRectilinearGrid::SafeDownCast(data);
    for (int a = 0; a < 3; ++a)
    {
      const int64_t size = extent   ? std::max(extent[2 * a + 1] - extent[2 * a] + 1 - cells, 1)
                           : a == 0 ? sve::Count(data, location)
                                    : 1;
      this->Lattice.size[a] = size;
      if (uneven && size > 1)
      {
        vtkDataArray* x = a == 0   ? uneven->GetXCoordinates()
                          : a == 1 ? uneven->GetYCoordinates()
                                   : uneven->GetZCoordinates();
        for (vtkIdType i = 0; i < size; ++i) // Distances from the first line ascend, even if x does not.
        {
          this->Lines[a].push_back(
              std::abs((x->GetTuple1(i) + x->GetTuple1(i + cells)) / 2 - x->GetTuple1(0)));
        }
        this->Lattice.lines[a] = this->Lines[a].data();
      }
    }
  }
};

void Multiply(const double matrix[3][3], std::vector<double>& vectors)
{
  for (size_t i = 0; i < vectors.size(); i += 3)
  {
    vtkMath::Multiply3x3(matrix, &vectors[i], &vectors[i]);
  }
}

/** The directions of the grid's axes in the stored components, which `arrange` puts in their true order. */
std::vector<double> StoredAxes(vtkDataSet* data, const double fromWorld[3][3], const double arrange[3][3])
{
  auto* image = vtkImageData::SafeDownCast(data);
  if (!image && !vtkRectilinearGrid::SafeDownCast(data))
  {
    throw sve::Error("MendDropouts needs an image or a rectilinear grid. Apply it before meshing.");
  }
  std::vector<double> axes{1, 0, 0, 0, 1, 0, 0, 0, 1};
  if (image)
  {
    vtkMatrix3x3::Transpose(image->GetDirectionMatrix()->GetData(), axes.data());
  }
  double restore[3][3];
  vtkMath::Transpose3x3(arrange, restore);
  Multiply(fromWorld, axes);
  Multiply(restore, axes);
  return axes;
}
} // namespace

vtkStandardNewMacro(vtkSVEPrepareVelocity);

void vtkSVEPrepareVelocity::SetComponent(int axis, int choice)
{
  if (this->Components[axis] != choice)
  {
    this->Components[axis] = choice;
    this->Modified();
  }
}

double vtkSVEPrepareVelocity::GetVENC(int component) const
{
  return this->VENC[component] == 0 ? this->VENC[0] : this->VENC[component];
}

void vtkSVEPrepareVelocity::CheckProperties() const
{
  const int stored[3] = {std::abs(this->Components[0]), std::abs(this->Components[1]),
                         std::abs(this->Components[2])};
  if (!std::is_permutation(stored, stored + 3, std::array{1, 2, 3}.begin()))
  {
    throw sve::Error("NewU, NewV and NewW must use each of u, v and w once.");
  }
  for (int c = 0; c < 3 && (this->PhaseToVelocity || this->UndoAliasing); ++c)
  {
    if (!(this->GetVENC(c) > 0 && std::isfinite(this->GetVENC(c))))
    {
      throw sve::Error("VENC is ", this->GetVENC(c), ". Give the scan's VENC, in the unit of the velocity.");
    }
  }
  if (this->PhaseToVelocity && !(this->PhaseRange[0] < this->PhaseRange[1]))
  {
    throw sve::Error("PhaseRange must ascend: give the stored values that mean -VENC and +VENC.");
  }
}

void vtkSVEPrepareVelocity::ScalePhase(int components, std::vector<double>& vectors)
{
  const double middle = (this->PhaseRange[0] + this->PhaseRange[1]) / 2, half = this->PhaseRange[1] - middle;
  double largest = 0;
  for (double* vector = vectors.data(); vector != vectors.data() + vectors.size(); vector += 3)
  {
    for (int c = 0; c < components; ++c)
    {
      largest = std::fmax(largest, std::abs(vector[c] - middle) / half);
      vector[c] = this->GetVENC(c) * (vector[c] - middle) / half;
    }
  }
  if (largest > 1.01 || largest < 0.01)
  {
    this->WarnOnce("phase", sve::Text("The stored phase reaches ", largest,
                                      " times the half width of PhaseRange. "
                                      "Set PhaseRange to the values that mean -VENC and +VENC."));
  }
}

std::vector<uint8_t> vtkSVEPrepareVelocity::FindFluid(vtkDataSet* data, bool onCells)
{
  const sve::Input input(data);
  const sve_location location = onCells ? SVE_AT_CELLS : SVE_AT_POINTS;
  std::vector<uint8_t> fluid = input.Visible(location);
  if (const sve::ArrayChoice choice = ChoiceIn(this->GetInputArrayInformation(1)))
  {
    const sve::Field mask = sve::ReadArray(input, choice, "Mask", {1});
    if (mask.Location != location)
    {
      throw sve::Error("Mask and Velocity must both be on points, or both on cells. Convert one of them.");
    }
    for (size_t i = 0; i < fluid.size(); ++i)
    {
      fluid[i] &=
          this->InvertMask ? mask.Values[i] < this->MaskThreshold : mask.Values[i] >= this->MaskThreshold;
    }
  }
  return fluid;
}

void vtkSVEPrepareVelocity::Prepare(vtkDataSet* data, const sve::Field& stored)
{
  const std::vector<uint8_t> fluid = this->FindFluid(data, stored.Location == SVE_AT_CELLS);
  Samples samples(data, stored.Location);
  samples.Lattice.fluid = std::count(fluid.begin(), fluid.end(), 0) > 0 ? fluid.data() : nullptr;
  if (!samples.Structured && (this->UndoAliasing || this->MedianTest))
  {
    throw sve::Error(
        "UndoAliasing and MedianTest need an image or a structured grid. Apply them before meshing.");
  }
  // A scanner encodes along the image's axes, so that is where phases wrap and signs go wrong.
  double toWorld[3][3], fromWorld[3][3], arrange[3][3] = {};
  auto* image = this->ComponentAxes == 0 ? vtkImageData::SafeDownCast(data) : nullptr;
  for (int a = 0; a < 3; ++a)
  {
    arrange[a][std::abs(this->Components[a]) - 1] = this->Components[a] < 0 ? -1 : 1;
    for (int c = 0; c < 3; ++c)
    {
      toWorld[a][c] = image ? image->GetDirectionMatrix()->GetElement(a, c) : a == c;
    }
  }
  vtkMath::Invert3x3(toWorld, fromWorld);

  std::vector<double> velocity = sve::WithThreeComponents(stored).Values;
  Multiply(fromWorld, velocity);
  if (this->PhaseToVelocity)
  {
    this->ScalePhase(stored.Components, velocity);
  }
  const double venc[3] = {this->GetVENC(0), this->GetVENC(1), this->GetVENC(2)};
  const std::vector<double> axes =
      this->MendDropouts ? StoredAxes(data, fromWorld, arrange) : std::vector<double>();
  const sve::Repairs repairs{this->UndoAliasing ? venc : nullptr,
                             this->MedianTest,
                             this->MedianThreshold,
                             this->MedianNoise,
                             samples.Structured ? this->LargestHole : 0,
                             axes.empty() ? nullptr : axes.data()};
  vtkDataSetAttributes* arrays = sve::Attributes(data, stored.Location);
  arrays->AddArray(sve::Repair(this->GetContext(), samples.Lattice, repairs, velocity,
                               arrays->GetArray(sve::VectorStatusName)));
  Multiply(arrange, velocity);
  Multiply(toWorld, velocity);
  arrays->AddArray(sve::MakeArray("PreparedVelocity", 3, velocity));
  arrays->SetActiveVectors("PreparedVelocity");
}

int vtkSVEPrepareVelocity::RequestData(vtkInformation*, vtkInformationVector** inputs,
                                       vtkInformationVector* outputs)
{
  this->CheckProperties();
  vtkDataObject* output = vtkDataObject::GetData(outputs);
  sve::CopyForResults(vtkDataObject::GetData(inputs[0]), output);
  const sve::Input whole(output);
  const sve::ArrayChoice given = ChoiceIn(this->GetInputArrayInformation(0));
  const sve::ArrayChoice choice = given ? given : sve::FindVelocity(whole);
  const sve_location location = sve::ReadVelocity(whole, choice).Location;
  for (vtkDataSet* leaf : whole.Leaves())
  {
    const sve::Input input(leaf);
    if (input.Has(location, choice.Name) || input.Has(location, choice.Name.substr(0, choice.Name.find(','))))
    {
      this->Prepare(leaf, sve::ReadVelocity(input, choice));
    }
  }
  return 1;
}
