#include "Derived/Sections.h"

#include <vtkMath.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace sve
{
namespace
{
/** Says where the fluid nearest to a point of the mesh's frame is. */
std::string NearestFluid(const Domain& domain, const double* point)
{
  const int d = domain.Dimension();
  const double* centers = sve_mesh_positions(domain.Mesh(), SVE_AT_CELLS);
  const auto distance = [&](const double* x)
  { return std::hypot(x[0] - point[0], x[1] - point[1], d == 3 ? x[2] - point[2] : 0); };
  const double* nearest = centers;
  for (int64_t cell = 1; cell < sve_mesh_count(domain.Mesh(), SVE_AT_CELLS); ++cell)
  {
    nearest = distance(&centers[cell * d]) < distance(nearest) ? &centers[cell * d] : nearest;
  }
  const Domain::Triple x = domain.PositionToWorld(nearest);
  return Text(" The nearest fluid is at ", x[0], ", ", x[1], ", ", x[2], ".");
}
} // namespace

Sections::Sections(const Context& context, std::shared_ptr<const Domain> domain)
    : Library(&context), Fluid(std::move(domain))
{
}

template <typename... Arguments>
void Sections::Add(const char* name, const double* place, Arguments... arguments)
{
  try
  {
    this->Places.push_back(this->Library->Create<SectionPtr>(arguments...));
  }
  catch (const Error& error)
  {
    throw Error(name, ": ", error.what(), place ? NearestFluid(*this->Fluid, place) : "");
  }
}

void Sections::AddOpenings(const Patches& patches)
{
  for (int id = SVE_INLET; id <= patches.Count; ++id)
  {
    if (patches.Faces(id).empty())
    {
      this->Places.emplace_back();
      continue;
    }
    this->Add("Openings", nullptr, sve_section_create_patch, this->Fluid->Mesh(), patches.Ids.data(), id);
  }
}

void Sections::AddPlane(const char* name, const double* origin, const double* normal)
{
  // In 2D, slide the origin within the user's plane until it lies in the data's.
  Domain::Triple start{origin[0], origin[1], origin[2]};
  Domain::Triple direction = this->Fluid->VectorToMesh(normal);
  const Domain::Triple inPlane = this->Fluid->VectorToWorld(direction.data());
  const double squared = vtkMath::Dot(inPlane.data(), inPlane.data());
  if (squared <= 1e-12 * vtkMath::Dot(normal, normal))
  {
    direction = {};
  }
  else if (this->Fluid->Dimension() == 2)
  {
    const Domain::Triple foot = this->Fluid->PositionToWorld(this->Fluid->PositionToMesh(origin).data());
    const double shift = (vtkMath::Dot(origin, normal) - vtkMath::Dot(foot.data(), normal)) / squared;
    for (int i = 0; i < 3; ++i)
    {
      start[i] += shift * inPlane[i];
    }
  }
  const Domain::Triple onMesh = this->Fluid->PositionToMesh(start.data());
  this->Add(name, onMesh.data(), sve_section_create_plane, this->Fluid->Mesh(), onMesh.data(),
            direction.data());
}

void Sections::AddSphere(const char* name, const double* center, double radius)
{
  const Domain::Triple onMesh = this->Fluid->PositionToMesh(center);
  this->Add(name, onMesh.data(), sve_section_create_sphere, this->Fluid->Mesh(), onMesh.data(), radius);
}

bool Sections::IsConnected(size_t k) const
{
  const auto region = [&](size_t i)
  { return this->Exists(i) ? sve_section_region(this->Places[i].get()) : -1; };
  return region(k) >= 0 && region(k) == region(0);
}

std::vector<std::vector<double>> Sections::Differences(const Field& field, double factor) const
{
  const sve_location location =
      sve_mesh_is_grid(this->Fluid->Mesh()) ? this->Fluid->Location() : field.Location;
  const std::vector<double> values = this->Fluid->Gather(field, Quantity::Scalar, location, factor);
  std::vector<std::vector<double>> means(this->Count(), std::vector<double>(field.Components, NAN));
  for (size_t k = 0; k < this->Count(); ++k)
  {
    if (this->IsConnected(k))
    {
      sve_section_mean(this->Places[k].get(), location, field.Components, values.data(), means[k].data());
    }
  }
  const std::vector<double> first = means.front();
  for (std::vector<double>& mean : means)
  {
    std::transform(first.begin(), first.end(), mean.begin(), mean.begin(), std::minus<>());
  }
  return means;
}

std::vector<double> Sections::Drops(const Field& pressure, double factor) const
{
  std::vector<double> drops;
  for (const std::vector<double>& difference : this->Differences(pressure, factor))
  {
    drops.push_back(difference.front());
  }
  return drops;
}

std::vector<double> Sections::DropDeviations(const Field& samples, double factor) const
{
  std::vector<double> deviations;
  for (const std::vector<double>& drops : this->Differences(samples, factor))
  {
    const double mean = std::accumulate(drops.begin(), drops.end(), 0.0) / samples.Components;
    const double sum =
        std::accumulate(drops.begin(), drops.end(), 0.0,
                        [&](double part, double drop) { return part + (drop - mean) * (drop - mean); });
    deviations.push_back(std::sqrt(sum / (samples.Components - 1)));
  }
  return deviations;
}

std::vector<double> Sections::FlowRates(const std::vector<double>& velocity) const
{
  std::vector<double> rates;
  rates.reserve(this->Count());
  for (const SectionPtr& place : this->Places)
  {
    rates.push_back(place ? sve_section_flow_rate(place.get(), this->Fluid->Location(), velocity.data())
                          : NAN);
  }
  return rates;
}

} // namespace sve
