#include "Domain/Domain.h"

#include "Common/MakeArray.h"
#include "Domain/Geometry.h"

#include <vtkCellArray.h>
#include <vtkDoubleArray.h>
#include <vtkMath.h>
#include <vtkPolyData.h>

#include <algorithm>
#include <limits>
#include <mutex>
#include <numeric>

namespace sve
{
struct Domain::State
{
  ImportPtr Import;
  const sve_import_info* Info = nullptr;
  sve_location VelocityLocation = SVE_AT_POINTS;
  int64_t Counts[2] = {};
  std::vector<std::string> Warnings;
  std::mutex Gathering; // Gathering may store stencils in the import.

  void CheckSize(const Field& field) const
  {
    if (static_cast<int64_t>(field.Values.size()) != this->Counts[field.Location] * field.Components)
    {
      throw Error("An array does not fit the mesh. Give every frame the same points and cells.");
    }
  }
};

namespace
{
sve_quantity CoreQuantity(Quantity kind)
{
  return kind == Quantity::Scalar ? SVE_SCALARS : kind == Quantity::Vector ? SVE_VECTOR : SVE_TENSOR;
}

std::vector<std::string> Doubts(const Input& input, const sve_import_info& info)
{
  const auto& leaves = input.Leaves();
  const auto cells = [&](const sve_finding& finding)
  {
    return Text(" (", finding.count, " in all; the first is at cell ", finding.first_cell,
                leaves.size() > 1 ? ", counting through all blocks). " : "). ");
  };
  std::vector<std::string> doubts;
  if (info.degenerate.count > 0)
  {
    doubts.push_back(Text("Degenerate cells, with no area or volume, were left out", cells(info.degenerate),
                          "They get the mean result of their points."));
  }
  // Pieces and ghost layers repeat cells by design.
  if (info.duplicate.count > 0 && leaves.size() == 1 && !leaves[0]->GetCellGhostArray())
  {
    doubts.push_back(
        Text("Duplicate cells count once", cells(info.duplicate), "The copies get the same results."));
  }
  if (info.unjoined.count > 0)
  {
    doubts.push_back(
        Text("The mesh is not conforming: faces at hanging nodes or overlapping cells "
             "act as false walls",
             cells(info.unjoined),
             "The pressure is wrong across them. Join the pieces node to node, or apply Resample To Image."));
  }
  if (info.thin)
  {
    doubts.emplace_back(
        "The mesh is one cell thick, but is no straight extrusion between parallel planes. It is "
        "solved in 3D, where its front and back act as walls and viscous pressure drops come out too "
        "low. For plane flow, apply Slice first.");
  }
  return doubts;
}
} // namespace

Domain::Domain() : Self(std::make_unique<State>()) {}

Domain::~Domain() = default;

std::shared_ptr<const Domain> Domain::Build(const Input& input, sve_location location,
                                            const std::vector<uint8_t>& fluid, double lengthFactor,
                                            DomainLimits limits)
{
  std::vector<uint8_t> flags = input.Visible(location);
  if (!fluid.empty() && fluid.size() != flags.size())
  {
    throw Error("The mask does not fit the mesh. Give it a value wherever the velocity has one.");
  }
  for (size_t i = 0; i < fluid.size(); ++i)
  {
    flags[i] = flags[i] && fluid[i];
  }
  const auto cells = location == SVE_AT_POINTS ? input.Visible(SVE_AT_CELLS) : flags;
  sve_import_options options{};
  options.location = location;
  options.fluid[SVE_AT_CELLS] = cells.data();
  options.fluid[location] = flags.data();
  options.scale = lengthFactor;
  options.never_flatten = limits.NeverFlatten;
  options.never_lattice = limits.NeverLattice;

  std::shared_ptr<Domain> domain(new Domain);
  State& self = *domain->Self;
  self.Import = ImportGeometry(input, options);
  self.Info = sve_import_describe(self.Import.get());
  self.VelocityLocation = location;
  self.Counts[SVE_AT_POINTS] = input.Count(SVE_AT_POINTS);
  self.Counts[SVE_AT_CELLS] = input.Count(SVE_AT_CELLS);
  self.Warnings = Doubts(input, *self.Info);
  return domain;
}

const sve_mesh* Domain::Mesh() const
{
  return this->Self->Info->mesh;
}

sve_location Domain::Location() const
{
  return this->Self->Info->location;
}

const std::vector<std::string>& Domain::Warnings() const
{
  return this->Self->Warnings;
}

bool Domain::NeedsPointValues() const
{
  return this->Self->Info->needs_point_values;
}

std::vector<double> Domain::Gather(const Field& field, Quantity kind, sve_location target,
                                   double factor) const
{
  this->Self->CheckSize(field);
  const sve_import_format format{CoreQuantity(kind), field.Components, factor};
  const int d = this->Dimension();
  const int width = kind == Quantity::Scalar ? field.Components : kind == Quantity::Vector ? d : d * d;
  std::vector<double> values(sve_mesh_count(this->Mesh(), target) * width);
  const std::lock_guard<std::mutex> lock(this->Self->Gathering);
  Context().Call(sve_import_gather, this->Self->Import.get(), &format, field.Location, field.Values.data(),
                 target, values.data());
  return values;
}

std::vector<double> Domain::GatherGrid(const Field& scalar) const
{
  const sve_import_info& info = *this->Self->Info;
  if (!info.boxes || info.location != SVE_AT_CELLS || scalar.Location != this->Self->VelocityLocation)
  {
    return {};
  }
  this->Self->CheckSize(scalar);
  std::vector<double> values(info.n_boxes, std::numeric_limits<double>::quiet_NaN());
  for (int64_t i = 0; i < this->Self->Counts[scalar.Location]; ++i)
  {
    if (info.boxes[i] >= 0)
    {
      values[info.boxes[i]] = scalar.Values[i * scalar.Components];
    }
  }
  return values;
}

vtkSmartPointer<vtkDoubleArray> Domain::Scatter(const MeshField& field, sve_location target) const
{
  const int components[] = {field.Components, 3, 9, 6};
  const sve_import_format format{CoreQuantity(field.Kind), components[static_cast<int>(field.Kind)],
                                 field.Factor};
  const sve_import_source source{
      {field.Points, field.Cells}, {field.NormalPoints, field.NormalCells}, field.NormalFactor};
  auto array = NewResultArray(this->Self->Counts[target], format.components);
  Context().Call(sve_import_scatter, this->Self->Import.get(), &format, &source, target,
                 array->GetPointer(0));
  return array;
}

void Domain::Scatter(const MeshField& field, const std::string& name, vtkDataObject* output) const
{
  for (const sve_location location : {SVE_AT_POINTS, SVE_AT_CELLS})
  {
    const auto array = this->Scatter(field, location);
    array->SetName(name.c_str());
    AddArray(output, location, array);
  }
}

Domain::Triple Domain::VectorToMesh(const double* world) const
{
  Triple mesh{};
  for (int j = 0; j < this->Dimension(); ++j)
  {
    mesh[j] = vtkMath::Dot(this->Self->Info->frame.axes[j], world);
  }
  return mesh;
}

Domain::Triple Domain::VectorToWorld(const double* mesh) const
{
  Triple world{};
  for (int j = 0; j < this->Dimension(); ++j)
  {
    for (int i = 0; i < 3; ++i)
    {
      world[i] += mesh[j] * this->Self->Info->frame.axes[j][i];
    }
  }
  return world;
}

Domain::Triple Domain::PositionToMesh(const double* world) const
{
  const sve_import_frame& frame = this->Self->Info->frame;
  double offset[3];
  vtkMath::Subtract(world, frame.origin, offset);
  vtkMath::MultiplyScalar(offset, frame.scale);
  return this->VectorToMesh(offset);
}

Domain::Triple Domain::PositionToWorld(const double* mesh) const
{
  const sve_import_frame& frame = this->Self->Info->frame;
  Triple world = this->VectorToWorld(mesh);
  for (int i = 0; i < 3; ++i)
  {
    world[i] = frame.origin[i] + world[i] / frame.scale;
  }
  return world;
}

Domain::Triple Domain::Axis(int axis) const
{
  const double* direction = this->Self->Info->frame.axes[axis];
  return {direction[0], direction[1], direction[2]};
}

bool Domain::IsMirrored() const
{
  return vtkMath::Determinant3x3(this->Self->Info->frame.axes) < 0;
}

vtkSmartPointer<vtkPolyData> Domain::Surface(const std::vector<int64_t>& faces,
                                             std::vector<int64_t>* meshPoints) const
{
  const int d = this->Dimension();
  const double* positions = sve_mesh_positions(this->Mesh(), SVE_AT_POINTS);
  std::vector<vtkIdType> surfacePoint(sve_mesh_count(this->Mesh(), SVE_AT_POINTS), -1);
  std::vector<int64_t> used;
  vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  vtkNew<vtkCellArray> cells;
  const bool mirrored = this->IsMirrored();
  for (const int64_t index : faces)
  {
    const sve_face face = sve_mesh_face(this->Mesh(), index);
    cells->InsertNextCell(face.n_points);
    for (int a = 0; a < face.n_points; ++a)
    {
      const int64_t point = face.points[mirrored ? face.n_points - 1 - a : a];
      if (surfacePoint[point] < 0)
      {
        surfacePoint[point] = points->InsertNextPoint(this->PositionToWorld(positions + d * point).data());
        used.push_back(point);
      }
      cells->InsertCellPoint(surfacePoint[point]);
    }
  }
  auto surface = vtkSmartPointer<vtkPolyData>::New();
  surface->SetPoints(points);
  d == 2 ? surface->SetLines(cells) : surface->SetPolys(cells);
  if (meshPoints)
  {
    *meshPoints = std::move(used);
  }
  return surface;
}

vtkSmartPointer<vtkPolyData> Domain::Boundary(std::vector<int64_t>* meshPoints) const
{
  std::vector<int64_t> faces(sve_mesh_boundary_face_count(this->Mesh()));
  std::iota(faces.begin(), faces.end(), 0);
  return this->Surface(faces, meshPoints);
}
} // namespace sve
