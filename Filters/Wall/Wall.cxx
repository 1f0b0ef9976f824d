#include "Wall/Wall.h"

#include "Flow/Arrays.h"

#include <vtkAppendPolyData.h>
#include <vtkCellArray.h>
#include <vtkCleanPolyData.h>
#include <vtkDataSetSurfaceFilter.h>
#include <vtkFloatArray.h>
#include <vtkIdList.h>
#include <vtkPointData.h>
#include <vtkTriangleFilter.h>

#include <algorithm>

namespace sve
{
namespace
{
constexpr int64_t CalibrationFrames = 8;

/** The user's surface in the mesh's coordinates. */
struct MeshSurface
{
  MeshSurface(vtkPolyData* surface, const Domain& domain)
  {
    const int d = domain.Dimension();
    vtkCellArray* cells = d == 3 ? surface->GetPolys() : surface->GetLines();
    if (cells->GetNumberOfCells() == 0)
    {
      throw Error(d == 3 ? "WallSurface has no polygons. Give the wall of this 3D flow as a surface."
                         : "WallSurface has no lines. Give the wall of this 2D flow as a curve in its plane, "
                           "from Slice or Feature Edges.");
    }
    for (vtkIdType p = 0; p < surface->GetNumberOfPoints(); ++p)
    {
      const Domain::Triple x = domain.PositionToMesh(surface->GetPoint(p));
      this->Points.insert(this->Points.end(), x.begin(), x.begin() + d);
    }
    vtkNew<vtkIdList> corners;
    for (vtkIdType cell = 0; cell < cells->GetNumberOfCells(); ++cell)
    {
      cells->GetCellAtId(cell, corners);
      if (corners->GetNumberOfIds() == d)
      {
        this->Faces.insert(this->Faces.end(), corners->begin(), corners->end());
      }
    }
    this->View = {surface->GetNumberOfPoints(), static_cast<int64_t>(this->Faces.size()) / d,
                  this->Points.data(), this->Faces.data()};
  }

  std::vector<double> Points;
  std::vector<int64_t> Faces;
  sve_wall_surface View;
};

vtkSmartPointer<vtkPolyData> ToWorld(const sve_wall_layout& layout, const Domain& domain)
{
  const int d = domain.Dimension();
  vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  vtkNew<vtkFloatArray> normals;
  normals->SetName("Normals");
  normals->SetNumberOfComponents(3);
  for (int64_t p = 0; p < layout.surface.n_points; ++p)
  {
    points->InsertNextPoint(domain.PositionToWorld(&layout.surface.points[p * d]).data());
    normals->InsertNextTuple(domain.VectorToWorld(&layout.normals[p * d]).data());
  }
  vtkNew<vtkCellArray> cells;
  for (int64_t f = 0; f < layout.surface.n_faces; ++f)
  {
    cells->InsertNextCell(d);
    for (int a = 0; a < d; ++a)
    {
      cells->InsertCellPoint(layout.surface.faces[f * d + (domain.IsMirrored() ? d - 1 - a : a)]);
    }
  }
  auto surface = vtkSmartPointer<vtkPolyData>::New();
  surface->SetPoints(points);
  if (d == 3)
  {
    surface->SetPolys(cells);
    surface->GetPointData()->SetNormals(normals);
  }
  else // Lines lit by normals in their own plane would be black.
  {
    surface->SetLines(cells);
    surface->GetPointData()->AddArray(normals);
  }
  return surface;
}

/** In Pa, from the unit that the estimator wrote. */
std::vector<double> RecoveredStress(const Frame& frame, const Domain& domain)
{
  const Input input(frame.Data);
  const sve_location location = frame.Velocity.Location;
  if (!input.Has(location, "RecoveredStress"))
  {
    throw Error("The Method 'Recovered Traction' needs the array RecoveredStress. Apply the Stress Velocity "
                "Estimator first, or use the Method 'Velocity Fit'.");
  }
  Settings recorded;
  recorded.Inherit(frame.Data);
  const Field stress = ReadArray(input, {"RecoveredStress", location == SVE_AT_CELLS}, "Method", {9});
  return domain.Gather(stress, Quantity::Tensor, recorded.PressureFactor());
}
} // namespace

vtkSmartPointer<vtkPolyData> MergedSurface(vtkDataObject* data)
{
  const Input input(data);
  vtkNew<vtkAppendPolyData> append;
  vtkNew<vtkPolyData> nothing;
  append->AddInputData(nothing);
  for (vtkDataSet* leaf : input.Leaves())
  {
    vtkNew<vtkDataSetSurfaceFilter> skin;
    skin->SetInputData(leaf);
    skin->Update();
    append->AddInputData(skin->GetOutput());
  }
  vtkNew<vtkCleanPolyData> merge;
  merge->SetInputConnection(append->GetOutputPort());
  vtkNew<vtkTriangleFilter> split;
  split->SetInputConnection(merge->GetOutputPort());
  split->Update();
  return split->GetOutput();
}

Wall::Wall(const Context& context, Series& series, int64_t frame, const WallChoices& choices,
           const int* patches)
    : Library(context), FromTraction(choices.FromTraction), Fingerprint(series.GetFrame(frame)->Fingerprint),
      Where(series.GetGeometry(frame))
{
  const Domain& domain = this->Where->GetDomain();
  sve_wall_options options = {domain.Location(), choices.Sampling, choices.Motion, patches, nullptr, nullptr};
  std::vector<double> fraction;
  if (!this->Where->Fraction().empty())
  {
    fraction = domain.GatherGrid(series.GetFrame(frame)->Fraction);
    options.fluid_fraction = fraction.data();
  }
  std::unique_ptr<MeshSurface> surface;
  if (choices.Surface)
  {
    surface = std::make_unique<MeshSurface>(choices.Surface, domain);
    options.surface = &surface->View;
  }

  std::vector<Samples> frames;
  const int64_t count = std::min(series.Count(), CalibrationFrames);
  for (int64_t k = 0; k < count; ++k)
  {
    const int64_t other = k * series.Count() / count;
    if (this->Fits(series, other))
    {
      frames.push_back(series.GetVelocity(other));
    }
  }
  if (frames.empty())
  {
    frames.push_back(series.GetVelocity(frame));
  }
  std::vector<const double*> velocity(frames.size());
  std::transform(frames.begin(), frames.end(), velocity.begin(), [](const Samples& u) { return u->data(); });
  this->Fit = context.Create<decltype(this->Fit)>(sve_wall_create, domain.Mesh(), &options,
                                                  static_cast<int>(velocity.size()), velocity.data());
  this->Shape = ToWorld(sve_wall_get_layout(this->Fit.get()), domain);
}

bool Wall::Fits(Series& series, int64_t frame) const
{
  return series.GetFrame(frame)->Fingerprint == this->Fingerprint &&
         series.GetGeometry(frame)->Fraction() == this->Where->Fraction();
}

std::vector<double> Wall::Shear(Series& series, int64_t frame) const
{
  const Domain& domain = this->Where->GetDomain();
  const int d = domain.Dimension();
  const vtkIdType n = this->Shape->GetNumberOfPoints();
  std::vector<double> inMesh(d * n), inWorld;
  if (this->FromTraction)
  {
    sve_wall_traction(this->Fit.get(), RecoveredStress(*series.GetFrame(frame), domain).data(),
                      inMesh.data());
    if (!std::all_of(inMesh.begin(), inMesh.end(), [](double value) { return std::isfinite(value); }))
    {
      throw Error("RecoveredStress has no value at part of the wall. Use the estimator's own Mask.");
    }
  }
  else
  {
    const sve_fluid fluid = series.GetFluid();
    const Samples viscosity = series.GetViscosity(frame);
    this->Library.Call(sve_wall_shear, this->Fit.get(), &fluid, series.GetVelocity(frame)->data(),
                       viscosity ? viscosity->data() : nullptr, inMesh.data());
  }
  const double unit = series.GetSettings().PressureFactor();
  for (vtkIdType p = 0; p < n; ++p)
  {
    for (const double component : domain.VectorToWorld(&inMesh[p * d]))
    {
      inWorld.push_back(component / unit);
    }
  }
  return inWorld;
}

WallFigures Wall::Figures() const
{
  const sve_wall_layout layout = sve_wall_get_layout(this->Fit.get());
  const int64_t n = layout.surface.n_points;
  const auto moving = static_cast<double>(std::count(layout.moving, layout.moving + n, 1));
  return {n > 0 ? moving / static_cast<double>(n) : 0, layout.unresolved, layout.sampling == SVE_VOXEL_MEANS};
}

} // namespace sve
