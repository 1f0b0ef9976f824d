#include "Convert/Input.h"

#include "Common/Versions.h"
#include "Convert/Cells.h"

#include <vtkDataArray.h>
#include <vtkDataSetAttributes.h>
#include <vtkFieldData.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkMatrix3x3.h>
#include <vtkPointSet.h>
#include <vtkRectilinearGrid.h>
#include <vtkStringArray.h>

#include <algorithm>
#include <array>
#include <list>
#include <memory>
#include <set>

namespace sve
{
namespace
{
/** False for a layout that the library cannot read in place. */
bool FindNumberType(vtkDataArray* array, sve_number_type& type)
{
  const int vtkType = array->GetDataType(), bytes = array->GetDataTypeSize();
  const int bySize = bytes == 1 ? SVE_INT8 : bytes == 2 ? SVE_INT16 : bytes == 4 ? SVE_INT32 : SVE_INT64;
  type = vtkType == VTK_DOUBLE  ? SVE_FLOAT64
         : vtkType == VTK_FLOAT ? SVE_FLOAT32
                                : static_cast<sve_number_type>(bySize + (array->GetDataTypeMin() == 0));
  return array->GetArrayType() == InterleavedLayout;
}

bool HasPoints(const Input& input, const std::vector<double>& points)
{
  bool same = static_cast<int64_t>(points.size()) == 3 * input.Count(SVE_AT_POINTS);
  const double* next = points.data();
  for (auto leaf = input.Leaves().begin(); same && leaf != input.Leaves().end(); ++leaf)
  {
    auto* set = vtkPointSet::SafeDownCast(*leaf);
    const int64_t count = 3 * (*leaf)->GetNumberOfPoints();
    same = set && StartsWith<double, float>(set->GetPoints()->GetData(), count, next);
    next += count;
  }
  return same;
}

/** Frames mostly repeat the points and cells of the one before. They then share its copy while that lives,
 * which spares the conversion and the memory, and tells the library that nothing has moved. */
template <typename Part, typename Test, typename Source>
std::shared_ptr<const Part> SharedCopy(Test isRepeated, Source source)
{
  thread_local std::weak_ptr<const Part> latest;
  std::shared_ptr<const Part> part = latest.lock();
  if (!part || !isRepeated(*part))
  {
    latest = part = std::make_shared<const Part>(source());
  }
  return part;
}

/** Owns all that its sve_data points to. */
class Converted
{
public:
  explicit Converted(vtkDataObject* data) : Copy(ShallowCopyOf(data)), Whole(this->Copy)
  {
    this->AddGeometry();
    for (const sve_location location : {SVE_AT_POINTS, SVE_AT_CELLS})
    {
      this->AddArrays(location);
      std::vector<uint8_t>& visible = this->Visible[location] = this->Whole.Visible(location);
      if (visible.empty() || !std::memchr(visible.data(), 0, visible.size()))
      {
        visible = std::vector<uint8_t>();
      }
      this->View.visible[location] = visible.empty() ? nullptr : visible.data();
    }
    this->AddNotes(this->Copy->GetFieldData());
    for (vtkDataSet* leaf : this->Whole.Leaves())
    {
      this->AddNotes(leaf->GetFieldData());
    }
    this->View.arrays = this->Arrays.data();
    this->View.n_arrays = static_cast<int>(this->Arrays.size());
    this->View.notes = this->Notes.data();
    this->View.n_notes = static_cast<int>(this->Notes.size());
    this->View.owner = this;
    this->View.release = [](void* owner) { delete static_cast<Converted*>(owner); };
  }

  sve_data View{};

private:
  const double* Keep(std::vector<double> values)
  {
    return this->Numbers.emplace_back(std::move(values)).data();
  }

  const double* Doubles(vtkDataArray* array, vtkIdType count)
  {
    std::vector<double> values;
    AppendValues(array, count, values);
    return this->Keep(std::move(values));
  }

  void AddGrid(vtkDataSet* leaf, sve_geometry& geometry)
  {
    const int* extent = ExtentOf(leaf);
    auto* image = vtkImageData::SafeDownCast(leaf);
    auto* lines = vtkRectilinearGrid::SafeDownCast(leaf);
    geometry.kind = image ? SVE_IMAGE : lines ? SVE_RECTILINEAR : SVE_CURVED;
    for (int a = 0; a < 3; ++a)
    {
      geometry.counts[a] = extent[2 * a + 1] - extent[2 * a] + 1;
      if (lines)
      {
        vtkDataArray* x =
            std::array{lines->GetXCoordinates(), lines->GetYCoordinates(), lines->GetZCoordinates()}[a];
        if (!x || x->GetNumberOfValues() < geometry.counts[a])
        {
          throw Error("The grid has fewer coordinates than points along axis ", a, ". Repair the file.");
        }
        geometry.coordinates[a] = this->Doubles(x, geometry.counts[a]);
      }
    }
    if (image)
    {
      image->TransformIndexToPhysicalPoint(extent[0], extent[2], extent[4], geometry.origin);
      image->GetSpacing(geometry.spacing);
      vtkMatrix3x3::Transpose(image->GetDirectionMatrix()->GetData(), &geometry.axes[0][0]);
    }
    if (geometry.kind == SVE_CURVED &&
        sve_geometry_count(&geometry, SVE_AT_POINTS) > leaf->GetNumberOfPoints())
    {
      throw Error("The grid has fewer points than its extent. Repair the file.");
    }
  }

  static const int* ExtentOf(vtkDataSet* leaf)
  {
    return leaf->GetInformation()->Get(vtkDataObject::DATA_EXTENT());
  }

  void AddGeometry()
  {
    sve_geometry& geometry = this->View.geometry;
    const auto& leaves = this->Whole.Leaves();
    geometry.joined = leaves.size() > 1 || (!leaves.empty() && leaves[0]->GetCellGhostArray());
    if (leaves.size() == 1 && (leaves[0]->IsA("vtkImageData") || leaves[0]->IsA("vtkRectilinearGrid") ||
                               leaves[0]->IsA("vtkStructuredGrid")))
    {
      this->AddGrid(leaves[0], geometry);
    }
    else
    {
      this->Cells = SharedCopy<CellList>([&](const auto& cells) { return cells.IsRepeatedBy(this->Whole); },
                                         [&]() -> const Input& { return this->Whole; });
      this->Cells->Describe(geometry);
    }
    if (geometry.kind >= SVE_CURVED)
    {
      this->Points =
          SharedCopy<std::vector<double>>([&](const auto& points) { return HasPoints(this->Whole, points); },
                                          [&] { return PointsOf(this->Whole); });
      geometry.points = this->Points->data();
    }
  }

  void AddArrays(sve_location location)
  {
    std::set<std::string> seen;
    for (vtkDataSet* leaf : this->Whole.Leaves())
    {
      vtkDataSetAttributes* attributes = Attributes(leaf, location);
      for (int i = 0; i < attributes->GetNumberOfArrays(); ++i)
      {
        vtkDataArray* array = attributes->GetArray(i);
        if (!array || !array->GetName() || array->GetNumberOfTuples() < Count(leaf, location) ||
            !seen.insert(array->GetName()).second)
        {
          continue;
        }
        sve_array view{array->GetName(),
                       location,
                       array->GetNumberOfComponents(),
                       SVE_FLOAT64,
                       nullptr,
                       {},
                       array == attributes->GetVectors() ? SVE_ACTIVE_VECTORS : SVE_NO_ROLE};
        if (sve_number_type type; this->Whole.Leaves().size() == 1 && FindNumberType(array, type))
        {
          view.type = type;
          view.values = array->GetVoidPointer(0);
        }
        else
        {
          Field field = this->Whole.Read(location, view.name);
          view.components = field.Components;
          view.values = this->Keep(std::move(field.Values));
        }
        this->Arrays.push_back(view);
      }
    }
  }

  void AddNotes(vtkFieldData* fields)
  {
    for (int i = 0; fields && i < fields->GetNumberOfArrays(); ++i)
    {
      vtkAbstractArray* array = fields->GetAbstractArray(i);
      const auto same = [&](const sve_note& note) { return std::string_view(note.name) == array->GetName(); };
      if (!array->GetName() || std::any_of(this->Notes.begin(), this->Notes.end(), same))
      {
        continue;
      }
      const int count = static_cast<int>(array->GetNumberOfValues());
      if (auto* numbers = vtkDataArray::SafeDownCast(array))
      {
        this->Notes.push_back({array->GetName(), count, this->Doubles(numbers, count), nullptr});
      }
      else if (auto* strings = vtkStringArray::SafeDownCast(array))
      {
        std::vector<const char*>& texts = this->Texts.emplace_back();
        for (int k = 0; k < count; ++k)
        {
          texts.push_back(strings->GetValue(k).c_str());
        }
        this->Notes.push_back({array->GetName(), count, nullptr, texts.data()});
      }
    }
  }

  vtkSmartPointer<vtkDataObject> Copy;
  Input Whole;
  std::shared_ptr<const CellList> Cells;
  std::shared_ptr<const std::vector<double>> Points;
  std::vector<sve_array> Arrays;
  std::vector<sve_note> Notes;
  std::vector<uint8_t> Visible[2];
  std::list<std::vector<double>> Numbers;
  std::list<std::vector<const char*>> Texts;
};
} // namespace

sve_data ToData(vtkDataObject* data)
{
  return (new Converted(data))->View;
}
} // namespace sve
