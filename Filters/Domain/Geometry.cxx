#include "Domain/Geometry.h"

#include "Convert/CellTemplate.h"

#include <vtkCellData.h>
#include <vtkCellTypes.h>
#include <vtkGenericCell.h>
#include <vtkImageData.h>
#include <vtkMath.h>
#include <vtkMatrix3x3.h>
#include <vtkRectilinearGrid.h>

#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <array>
#include <map>
#include <optional>

namespace sve
{
namespace
{
struct Grid
{
  sve_import_grid Description{};
  std::vector<double> Coordinates[3];
};

/// Nothing if the image is sheared.
std::optional<Grid> DescribeImage(vtkImageData* image)
{
  Grid grid;
  auto& axes = grid.Description.axes;
  image->GetOrigin(grid.Description.origin);
  for (int j = 0; j < 3; ++j)
  {
    for (int i = 0; i < 3; ++i)
    {
      axes[j][i] = image->GetDirectionMatrix()->GetElement(i, j);
    }
    const double spacing = image->GetSpacing()[j] * vtkMath::Normalize(axes[j]);
    for (int i = image->GetExtent()[2 * j]; i <= image->GetExtent()[2 * j + 1]; ++i)
    {
      grid.Coordinates[j].push_back(i * spacing);
    }
    for (int other = 0; other <= j; ++other)
    {
      if (!(std::abs(vtkMath::Dot(axes[j], axes[other]) - (other == j)) < 5e-4))
      {
        return std::nullopt;
      }
    }
  }
  return grid;
}

std::optional<Grid> DescribeGrid(vtkDataSet* leaf)
{
  if (auto* image = vtkImageData::SafeDownCast(leaf))
  {
    return DescribeImage(image);
  }
  auto* rectilinear = vtkRectilinearGrid::SafeDownCast(leaf);
  if (!rectilinear)
  {
    return std::nullopt;
  }
  Grid grid;
  vtkDataArray* arrays[3] = {rectilinear->GetXCoordinates(), rectilinear->GetYCoordinates(),
                             rectilinear->GetZCoordinates()};
  for (int j = 0; j < 3; ++j)
  {
    const int count = rectilinear->GetExtent()[2 * j + 1] - rectilinear->GetExtent()[2 * j] + 1;
    if (!arrays[j] || arrays[j]->GetNumberOfTuples() < count)
    {
      throw Error("The grid has fewer coordinates than points along axis ", j, ". Repair the file.");
    }
    grid.Description.axes[j][j] = 1;
    for (int i = 0; i < count; ++i)
    {
      grid.Coordinates[j].push_back(arrays[j]->GetComponent(i, 0));
    }
  }
  return grid;
}

/// The cells of all leaves, as sve_import_cells wants them.
class OldCellList
{
public:
  explicit OldCellList(const Input& input) : PointCount(input.Count(SVE_AT_POINTS))
  {
    this->Points.reserve(3 * this->PointCount);
    for (vtkDataSet* leaf : input.Leaves())
    {
      this->FirstPoint = static_cast<int64_t>(this->Points.size() / 3);
      this->Points.resize(this->Points.size() + 3 * leaf->GetNumberOfPoints());
      for (vtkIdType point = 0; point < leaf->GetNumberOfPoints(); ++point)
      {
        leaf->GetPoint(point, &this->Points[3 * (this->FirstPoint + point)]);
      }
      for (vtkIdType cell = 0; cell < leaf->GetNumberOfCells(); ++cell, ++this->CellCount)
      {
        this->AddCell(leaf, cell);
      }
    }
  }

  bool HasArea() const
  {
    return std::any_of(this->Kinds.begin(), this->Kinds.end(),
                       [](uint8_t kind) { return kind == SVE_PART_SOLID || kind == SVE_PART_POLYGON; });
  }

  sve_import_cells Describe() const
  {
    return {this->PointCount,
            this->CellCount,
            static_cast<int64_t>(this->Kinds.size()),
            this->Points.data(),
            this->Cells.data(),
            this->Kinds.data(),
            this->PartStart.data(),
            this->LoopStart.data(),
            this->Loops.data(),
            static_cast<int64_t>(this->BlendStart.size()) - 1,
            this->BlendStart.data(),
            this->BlendPoints.data(),
            this->BlendWeights.data()};
  }

private:
  [[noreturn]] void Refuse(const char* cause) const
  {
    throw Error("Cell ", this->CellCount, " ", cause, ". Repair the mesh.");
  }

  int64_t Point(vtkDataSet* leaf, vtkIdType point) const
  {
    if (point < 0 || point >= leaf->GetNumberOfPoints())
    {
      this->Refuse("names a point that does not exist");
    }
    return this->FirstPoint + point;
  }

  void EndLoop() { this->LoopStart.push_back(static_cast<int64_t>(this->Loops.size())); }

  void EndPart(sve_part_kind kind)
  {
    this->Cells.push_back(this->CellCount);
    this->Kinds.push_back(kind);
    this->PartStart.push_back(static_cast<int64_t>(this->LoopStart.size()) - 1);
  }

  void AddPolyhedron(vtkUnstructuredGrid* grid, vtkIdType cell)
  {
    grid->GetFaceStream(cell, this->Ids);
    // The stream holds the number of faces, then for each face its size and its points.
    for (vtkIdType* entry = this->Ids->begin() + 1; entry < this->Ids->end(); entry += *entry + 1)
    {
      for (vtkIdType i = 1; i <= *entry; ++i)
      {
        this->Loops.push_back(this->Point(grid, entry[i]));
      }
      this->EndLoop();
    }
    this->EndPart(SVE_PART_SOLID);
  }

  const CellTemplate& Template(vtkDataSet* leaf, vtkIdType cell, int type)
  {
    std::array<vtkIdType, 4> key{type, this->Ids->GetNumberOfIds(), 0, 0};
    vtkDataArray* degrees = leaf->GetCellData()->GetHigherOrderDegrees();
    for (int j = 0; degrees && j < 2; ++j)
    {
      key[2 + j] = static_cast<vtkIdType>(degrees->GetComponent(cell, j));
    }
    auto found = this->Templates.find(key);
    if (found == this->Templates.end())
    {
      vtkNew<vtkGenericCell> sample;
      sample->SetCellType(type);
      const vtkIdType fixedCount = sample->GetNumberOfPoints();
      if (fixedCount > 0 && type < VTK_LAGRANGE_CURVE && fixedCount != key[1])
      {
        this->Refuse("has the wrong number of points for its type");
      }
      leaf->GetCell(cell, sample);
      found = this->Templates.emplace(key, MakeTemplate(sample->GetRepresentativeCell())).first;
    }
    return found->second;
  }

  void AddCell(vtkDataSet* leaf, vtkIdType cell)
  {
    const int type = leaf->GetCellType(cell);
    auto* grid = type == VTK_POLYHEDRON ? vtkUnstructuredGrid::SafeDownCast(leaf) : nullptr;
    if (grid)
    {
      this->AddPolyhedron(grid, cell);
    }
    if (grid || type == VTK_EMPTY_CELL)
    {
      return;
    }
    leaf->GetCellPoints(cell, this->Ids);
    this->Own.clear();
    for (const vtkIdType point : *this->Ids)
    {
      this->Own.push_back(this->Point(leaf, point));
    }
    const CellTemplate& shape = this->Template(leaf, cell, type);
    for (const auto& blend : shape.Blends)
    {
      for (const auto& [point, weight] : blend)
      {
        this->BlendPoints.push_back(this->Own.at(point));
        this->BlendWeights.push_back(weight);
      }
      this->Own.push_back(this->PointCount + static_cast<int64_t>(this->BlendStart.size()) - 1);
      this->BlendStart.push_back(static_cast<int64_t>(this->BlendPoints.size()));
    }
    for (const auto& part : shape.Parts)
    {
      for (const auto& loop : part.Loops)
      {
        for (const int point : loop)
        {
          this->Loops.push_back(this->Own.at(point));
        }
        this->EndLoop();
      }
      this->EndPart(part.Kind);
    }
  }

  int64_t PointCount, CellCount = 0, FirstPoint = 0;
  std::vector<double> Points, BlendWeights;
  std::vector<uint8_t> Kinds;
  std::vector<int64_t> Cells, Loops, BlendPoints, Own;
  std::vector<int64_t> PartStart{0}, LoopStart{0}, BlendStart{0};
  std::map<std::array<vtkIdType, 4>, CellTemplate> Templates;
  vtkNew<vtkIdList> Ids;
};

/// Whether the leaves whose cells have the highest dimension are all images.
bool IsImage(const Input& input)
{
  int ofImages = 0, ofOthers = 0;
  for (vtkDataSet* leaf : input.Leaves())
  {
    if (auto* image = vtkImageData::SafeDownCast(leaf))
    {
      ofImages = std::max(ofImages, image->GetDataDimension());
    }
  }
  for (vtkDataSet* leaf : input.Leaves())
  {
    const vtkIdType count = ofImages == 0 || leaf->IsA("vtkImageData") ? 0 : leaf->GetNumberOfCells();
    for (vtkIdType cell = 0; cell < count; ++cell)
    {
      ofOthers = std::max(ofOthers, vtkCellTypes::GetDimension(leaf->GetCellType(cell)));
    }
  }
  return ofImages > ofOthers;
}
} // namespace

ImportPtr ImportGeometry(const Input& input, sve_import_options options)
{
  if (input.Leaves().empty())
  {
    throw Error("The input is empty. Check the reader or the filter before this one.");
  }
  const Context context;
  options.voxel_centers = IsImage(input);
  if (auto grid = input.Leaves().size() == 1 ? DescribeGrid(input.Leaves()[0]) : std::nullopt)
  {
    for (int j = 0; j < 3; ++j)
    {
      grid->Description.counts[j] = static_cast<int64_t>(grid->Coordinates[j].size());
      grid->Description.coordinates[j] = grid->Coordinates[j].data();
    }
    return context.Create<ImportPtr>(sve_import_create_grid, &grid->Description, &options);
  }
  const OldCellList list(input);
  if (!list.HasArea())
  {
    throw Error("The input has only points or lines, and no cells with area or volume. Triangulate "
                "points in a plane with Delaunay 2D, or grid points in a volume with Point Volume "
                "Interpolator.");
  }
  const sve_import_cells cells = list.Describe();
  return context.Create<ImportPtr>(sve_import_create_cells, &cells, &options);
}
} // namespace sve
