#include "vtkSVESurfaceLoads.h"

#include "Derived/SeriesPatches.h"
#include "Flow/Arrays.h"

#include <sve/loads.h>

#include <vtkDoubleArray.h>
#include <vtkIntArray.h>
#include <vtkMath.h>
#include <vtkObjectFactory.h>
#include <vtkTable.h>

#include <cmath>

vtkStandardNewMacro(vtkSVESurfaceLoads);

namespace
{
using Triple = sve::Domain::Triple;
using BodiesPtr = sve::Handle<sve_bodies, sve_bodies_destroy>;

template <typename Array = vtkDoubleArray>
void AddColumn(vtkTable* table, const char* name, int components)
{
  vtkNew<Array> column;
  column->SetName(name);
  column->SetNumberOfComponents(components);
  table->AddColumn(column);
}

void StartTable(vtkTable* table)
{
  table->Initialize();
  AddColumn(table, "Time", 1);
  AddColumn<vtkIntArray>(table, "Body", 1);
  for (const char* name :
       {"Force", "Moment", "PressureForce", "PressureMoment", "ViscousForce", "ViscousMoment", "Centroid"})
  {
    AddColumn(table, name, 3);
  }
  AddColumn(table, "Area", 1);
}

void Append(vtkTable* table, const std::string& column, const Triple& value)
{
  vtkDataArray::SafeDownCast(table->GetColumnByName(column.c_str()))->InsertNextTuple(value.data());
}

void AppendParts(vtkTable* table, const std::string& name, const Triple& pressure, const Triple& viscous)
{
  const Triple sum{pressure[0] + viscous[0], pressure[1] + viscous[1], pressure[2] + viscous[2]};
  if (!std::isfinite(vtkMath::Norm(sum.data())))
  {
    throw sve::Error("The stress is not finite on a wall. Choose a Mask that leaves out where it is not.");
  }
  Append(table, name, sum);
  Append(table, "Pressure" + name, pressure);
  Append(table, "Viscous" + name, viscous);
}

/** A moment is a cross product, so a mirror turns it round. */
Triple MomentToWorld(const sve::Domain& domain, const double* moment)
{
  Triple world{};
  for (int axis = 0; axis < 3; ++axis)
  {
    for (int i = 0; i < 3; ++i)
    {
      world[i] += (domain.IsMirrored() ? -1 : 1) * moment[axis] * domain.Axis(axis)[i];
    }
  }
  return world;
}
} // namespace

vtkSVESurfaceLoads::vtkSVESurfaceLoads()
{
  this->SetOutputType("vtkTable");
  this->SetOutputTimeless();
}

void vtkSVESurfaceLoads::Execute(sve::Series& series, vtkInformationVector**, vtkInformationVector* outputs)
{
  const sve::Context& context = this->GetContext();
  const sve::Settings& settings = series.GetSettings();
  vtkTable* table = vtkTable::GetData(outputs);
  StartTable(table);
  for (int64_t i = 0; i < series.Count(); ++i)
  {
    this->ReportProgress("Surface loads", static_cast<double>(i) / static_cast<double>(series.Count()));
    const auto geometry = series.GetGeometry(i);
    const sve::Domain& domain = geometry->GetDomain();
    const auto frame = series.GetFrame(i);
    sve::ArrayChoice choice = this->GetArrayChoice(INTEGRAND);
    choice = choice ? choice : sve::ArrayChoice{"RecoveredStress", frame->Velocity.Location == SVE_AT_CELLS};
    const sve::Field field = sve::ReadArray(sve::Input(frame->Data), choice, "Stress", {6, 9});
    const sve_location location = sve_mesh_is_grid(domain.Mesh()) ? domain.Location() : field.Location;
    const std::vector<double> stress =
        domain.Gather(field, sve::Quantity::Tensor, location, UnitOf(choice, series, i));

    const auto bodies =
        context.Create<BodiesPtr>(sve_bodies_create, domain.Mesh(), this->GetPatches(series, i).Ids.data());
    const int64_t count = sve_bodies_count(bodies.get());
    std::vector<sve_load> pressure(count), viscous(count);
    context.Call(sve_bodies_loads, bodies.get(), location, stress.data(),
                 domain.PositionToMesh(this->MomentCenter).data(), pressure.data(), viscous.data());
    for (int64_t body = 0; body < count; ++body)
    {
      Triple centroid{};
      Append(table, "Time", {series.Seconds()[i] / settings.TimeFactor()});
      Append(table, "Body", {static_cast<double>(body)});
      Append(table, "Area", {sve_bodies_area(bodies.get(), body, centroid.data())});
      Append(table, "Centroid", domain.PositionToWorld(centroid.data()));
      AppendParts(table, "Force", domain.VectorToWorld(pressure[body].force),
                  domain.VectorToWorld(viscous[body].force));
      AppendParts(table, "Moment", MomentToWorld(domain, pressure[body].moment),
                  MomentToWorld(domain, viscous[body].moment));
    }
  }
  if (table->GetNumberOfRows() == 0)
  {
    throw sve::Error(
        "The fluid has no wall: all its boundary is open. Choose a Mask that leaves out the body.");
  }
}
