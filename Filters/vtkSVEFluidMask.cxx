#include "vtkSVEFluidMask.h"

#include "Common/Context.h"
#include "Common/MakeArray.h"
#include "Domain/Input.h"

#include <sve/lattice.h>

#include <vtkCellData.h>
#include <vtkDataSetSurfaceFilter.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkMatrix4x4.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkTransform.h>
#include <vtkTriangleFilter.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

namespace
{
/** An image's points or cells as a lattice, and the map from its indices to the world. */
struct Voxels
{
  sve_lattice Lattice{};
  vtkNew<vtkTransform> ToWorld;

  Voxels(vtkImageData* image, bool cells)
  {
    double first[3];
    for (int a = 0; a < 3; ++a)
    {
      const int points = image->GetDimensions()[a];
      this->Lattice.size[a] = cells ? std::max(points - 1, 1) : points;
      first[a] = image->GetExtent()[2 * a] + (cells && points > 1 ? 0.5 : 0);
    }
    this->ToWorld->SetMatrix(image->GetIndexToPhysicalMatrix());
    this->ToWorld->Translate(first);
  }
};

using Corner = std::array<double, 3>;

/** Every edge of a closed surface has an even number of triangles. Points are compared by position, since
 * STL files and appended pieces do not share them. */
void CheckClosed(const std::vector<Corner>& corners)
{
  std::map<std::pair<Corner, Corner>, int> uses;
  for (size_t c = 0; c < corners.size(); ++c)
  {
    ++uses[std::minmax(corners[c], corners[c - c % 3 + (c + 1) % 3])];
  }
  const auto open = std::count_if(uses.begin(), uses.end(),
                                  [](const auto& edge)
                                  { return edge.second % 2 && edge.first.first != edge.first.second; });
  if (corners.empty() || open > 0)
  {
    throw sve::Error("Source is not a closed surface: it has ", corners.size() / 3, " triangles and ", open,
                     " open edges. Cap its inlets and outlets, or give a mask image.");
  }
}

/** The corners of the triangles that bound the data. */
std::vector<Corner> SurfaceOf(const sve::Input& source, vtkLinearTransform* toIndices)
{
  std::vector<Corner> corners;
  vtkNew<vtkIdList> ids;
  for (vtkDataSet* leaf : source.Leaves())
  {
    vtkNew<vtkDataSetSurfaceFilter> surface;
    vtkNew<vtkTriangleFilter> triangulate;
    surface->SetInputData(leaf);
    triangulate->SetInputConnection(surface->GetOutputPort());
    triangulate->PassVertsOff();
    triangulate->PassLinesOff();
    triangulate->Update();
    vtkPolyData* triangles = triangulate->GetOutput();
    for (vtkIdType t = 0; t < triangles->GetNumberOfCells(); ++t)
    {
      triangles->GetCellPoints(t, ids);
      for (const vtkIdType point : *ids)
      {
        toIndices->TransformPoint(triangles->GetPoint(point), corners.emplace_back().data());
      }
    }
  }
  CheckClosed(corners);
  return corners;
}

/** The chosen array, or else the only scalar one. */
sve::Field ReadMask(const sve::Input& source, const char* chosen, int label)
{
  const bool any = !chosen || !*chosen || std::string(chosen) == "None";
  std::vector<sve::ArrayInfo> found;
  std::string list;
  for (const sve::ArrayInfo& array : source.Arrays())
  {
    list += array.Components == 1 ? sve::Text(list.empty() ? "'" : ", '", array.Name, "'") : "";
    if (array.Components == 1 && (any || array.Name == chosen))
    {
      found.push_back(array);
    }
  }
  if (found.empty() || (any && found.size() > 1))
  {
    throw sve::Error("Set SourceMask to a scalar array of Source, which has ", list.empty() ? "none" : list,
                     ".");
  }
  sve::Field mask = source.Read(found[0].Location, found[0].Name);
  for (double& value : mask.Values)
  {
    value = label != 0 ? value == label : value > 0 ? std::min(value, 1.0) : 0;
  }
  return mask;
}

std::string BoundsOf(vtkDataSet* data)
{
  const double* b = data->GetBounds();
  return sve::Text("(", b[0], ", ", b[2], ", ", b[4], ") to (", b[1], ", ", b[3], ", ", b[5], ")");
}
} // namespace

vtkStandardNewMacro(vtkSVEFluidMask);

vtkSVEFluidMask::vtkSVEFluidMask()
{
  this->SetNumberOfInputPorts(2);
}

int vtkSVEFluidMask::RequestData(vtkInformation*, vtkInformationVector** inputs,
                                 vtkInformationVector* outputs)
{
  vtkImageData* image = vtkImageData::GetData(inputs[0]);
  const sve::Input source(vtkDataObject::GetData(inputs[1]));
  if (!image || image->GetNumberOfPoints() == 0 || source.Leaves().empty())
  {
    throw sve::Error("Input must be an image, and Source a surface or an image; neither may be empty.");
  }
  if (!(this->SourceScale > 0 && std::isfinite(this->SourceScale)))
  {
    throw sve::Error("SourceScale is ", this->SourceScale, ". Give a factor above 0: 0.001 takes mm to m.");
  }
  const bool onCells =
      image->GetPointData()->GetNumberOfArrays() == 0 && image->GetCellData()->GetNumberOfArrays() > 0;
  const sve_location location = onCells ? SVE_AT_CELLS : SVE_AT_POINTS;
  const Voxels voxels(image, onCells);
  const double across = this->SourceIsLPS ? -this->SourceScale : this->SourceScale;
  vtkNew<vtkTransform> toIndices;
  toIndices->Concatenate(voxels.ToWorld->GetLinearInverse());
  toIndices->Scale(across, across, this->SourceScale);

  std::vector<double> fraction(sve::Count(image, location));
  if (auto* maskImage =
          source.Leaves().size() == 1 ? vtkImageData::SafeDownCast(source.Leaves()[0]) : nullptr)
  {
    const sve::Field mask =
        ReadMask(source, this->GetInputArrayInformation(0)->Get(vtkDataObject::FIELD_NAME()), this->Label);
    const Voxels maskVoxels(maskImage, mask.Location == SVE_AT_CELLS);
    toIndices->Concatenate(maskVoxels.ToWorld);
    this->GetContext().Call(sve_lattice_resample, &voxels.Lattice, &maskVoxels.Lattice,
                            toIndices->GetLinearInverse()->GetMatrix()->GetData(), mask.Values.data(),
                            fraction.data());
  }
  else
  {
    const std::vector<Corner> corners = SurfaceOf(source, toIndices);
    this->GetContext().Call(sve_lattice_enclosed_fraction, &voxels.Lattice,
                            static_cast<int64_t>(corners.size() / 3), corners[0].data(), fraction.data());
  }
  const auto [least, most] = std::minmax_element(fraction.begin(), fraction.end());
  if (*most < 0.5 || *least == 1)
  {
    const std::string text = sve::Text("Source covers ", *most < 0.5 ? "no" : "every", " voxel. It spans ",
                                       BoundsOf(source.Leaves()[0]), " and Input ", BoundsOf(image),
                                       ". Check SourceScale, SourceIsLPS and Label.");
    if (*most < 0.5)
    {
      throw sve::Error(text);
    }
    this->WarnOnce("cover", text);
  }
  vtkImageData* output = vtkImageData::GetData(outputs);
  output->ShallowCopy(image);
  sve::Attributes(output, location)->AddArray(sve::MakeArray("FluidFraction", 1, fraction));
  return 1;
}
