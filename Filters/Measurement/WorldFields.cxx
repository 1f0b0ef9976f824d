#include "Measurement/WorldFields.h"

#include <vtkDoubleArray.h>

#include <cmath>

namespace sve
{

Field WithThreeComponents(Field velocity)
{
  if (velocity.Components == 3)
  {
    return velocity;
  }
  Field padded{velocity.Location, 3, {}};
  for (size_t k = 0; k < velocity.Values.size(); k += 2)
  {
    const double* u = &velocity.Values[k];
    padded.Values.insert(padded.Values.end(), {u[0], u[1], std::isnan(u[0]) ? u[0] : 0.0});
  }
  return padded;
}

void AddAtSamples(const Domain& domain, const char* name, const std::vector<double>& values,
                  sve_location location, vtkDataObject* output)
{
  const sve_location onMesh = LocationOnMesh(domain, location);
  MeshField field;
  field.Components = static_cast<int>(values.size() / sve_mesh_count(domain.Mesh(), onMesh));
  // Scatter() wants values at the points even where no cell of the fluid reads them.
  const bool atPoints = onMesh == SVE_AT_POINTS;
  const std::vector<double> unknown(
      atPoints ? 0 : field.Components * sve_mesh_count(domain.Mesh(), SVE_AT_POINTS), NAN);
  field.Points = atPoints ? values.data() : unknown.data();
  field.Cells = atPoints ? nullptr : values.data();
  const auto array = domain.Scatter(field, location);
  array->SetName(name);
  AddArray(output, location, array);
}

} // namespace sve
