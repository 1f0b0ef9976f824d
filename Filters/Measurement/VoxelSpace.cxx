#include "Measurement/VoxelSpace.h"

#include <algorithm>
#include <cmath>

namespace sve
{

VoxelSpace::VoxelSpace(const Context& context, std::shared_ptr<const Domain> domain, sve_location location,
                       const sve_voxel_grid& grid)
    : Fluid(std::move(domain)), Location(location),
      Voxels(context.Create<decltype(Voxels)>(sve_voxels_create, this->Fluid->Mesh(), location, &grid))
{
}

VoxelSpace::VoxelSpace(const Context& context, const Input& data, const std::shared_ptr<const Domain>& domain,
                       double lengthFactor, const Domain::Triple& size)
    : VoxelSpace(context, domain, domain->Location(),
                 VoxelGrid::Around(context, data, *domain, lengthFactor, {size, {}, {}})
                     .InMesh(*domain, lengthFactor))
{
}

std::vector<double> VoxelSpace::Means(const std::vector<double>& field, sve_mean_kind kind) const
{
  const int width = static_cast<int>(field.size() / this->Samples());
  std::vector<double> means(width * this->Count());
  sve_voxels_average(this->Voxels.get(), kind, width, field.data(), means.data());
  return means;
}

void VoxelSpace::Factor(const Context& context, const sve_projection_options& options)
{
  this->Projection.reset();
  this->Projection =
      context.Create<decltype(Projection)>(sve_projection_create, this->Voxels.get(), &options);
}

std::vector<double> VoxelSpace::Fit(const Context& context, const std::vector<double>& means,
                                    double& misfit) const
{
  const int width = static_cast<int>(means.size() / this->Count());
  std::vector<double> field(width * this->Samples());
  context.Call(sve_projection_solve, this->Projection.get(), width, means.data(), field.data(), &misfit);
  return field;
}

std::vector<double> VoxelSpace::Project(const Context& context, const std::vector<double>& velocity,
                                        double lengthScale)
{
  if (!this->IsFactored())
  {
    sve_projection_options options{};
    options.length_scale = lengthScale;
    this->Factor(context, options);
  }
  std::vector<double> known = velocity;
  std::replace_if(
      known.begin(), known.end(), [](double value) { return std::isnan(value); }, 0.0);
  double misfit = 0;
  std::vector<double> projected = this->Fit(context, this->Means(known, SVE_MEAN_OF_FLUID), misfit);
  for (size_t k = 0; k < velocity.size(); ++k)
  {
    projected[k] = std::isnan(velocity[k]) ? velocity[k] : projected[k];
  }
  return projected;
}

} // namespace sve
