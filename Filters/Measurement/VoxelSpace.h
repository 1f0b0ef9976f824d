// A grid of voxels over a Domain: the means of a velocity there, and the field that has those means.
#ifndef sveVoxelSpace_h
#define sveVoxelSpace_h

#include "Common/Context.h"
#include "Domain/Domain.h"

#include <sve/measurement.h>

#include <optional>

namespace sve
{

/** In the user's length unit. */
struct VoxelLayout
{
  /** Along x, y and z; along the data's own axes if those are oblique. The size across a plane is unused. */
  Domain::Triple Size{};
  std::optional<Domain::Triple> Origin; ///< The low corner; by default that of the data's bounds.
  std::array<int, 3> Counts{};          ///< 0 reaches the far side of the data.
};

/** A grid in the world. The grid of a 2D Domain has one layer along axis Normal. */
struct VoxelGrid
{
  Domain::Triple FirstCenter{}, Size{};
  std::array<Domain::Triple, 3> Axes{};
  std::array<int, 3> Counts{};
  int Normal = -1;

  /** The grid that `layout` asks for around all of `data`, fluid or not, so that it ignores the mask. */
  static VoxelGrid Around(const Context& context, const Input& data, const Domain& domain,
                          double lengthFactor, const VoxelLayout& layout);
  /** In the frame and unit of the Domain's mesh; the voxels keep their numbers. */
  sve_voxel_grid InMesh(const Domain& domain, double lengthFactor) const;
};

/** Fields have any number of components, each of which is treated alone. */
class VoxelSpace
{
public:
  /** `location` is where fields lie on the Domain's mesh. */
  VoxelSpace(const Context& context, std::shared_ptr<const Domain> domain, sve_location location,
             const sve_voxel_grid& grid);
  /** For an estimator's VoxelSize: the default grid, and fields at the Domain's samples. */
  VoxelSpace(const Context& context, const Input& data, const std::shared_ptr<const Domain>& domain,
             double lengthFactor, const Domain::Triple& size);

  const Domain& GetDomain() const { return *this->Fluid; }
  sve_location GetLocation() const { return this->Location; }
  int64_t Count() const { return sve_voxels_count(this->Voxels.get()); }
  const double* Fractions() const { return sve_voxels_fractions(this->Voxels.get()); }
  /** NaN in voxels without fluid. */
  std::vector<double> Means(const std::vector<double>& field, sve_mean_kind kind) const;

  /** Factors the system for Fit(), in place of any earlier one. */
  void Factor(const Context& context, const sve_projection_options& options);
  bool IsFactored() const { return this->Projection != nullptr; }
  std::vector<double> Fit(const Context& context, const std::vector<double>& means, double& misfit) const;

  /** The projection of a velocity; the first call factors. NaN samples count as at rest, and stay NaN.
   * @param lengthScale In the mesh's unit; 0 takes it from the geometry. */
  std::vector<double> Project(const Context& context, const std::vector<double>& velocity,
                              double lengthScale = 0);

private:
  int64_t Samples() const { return sve_mesh_count(this->Fluid->Mesh(), this->Location); }

  std::shared_ptr<const Domain> Fluid;
  sve_location Location;
  Handle<sve_voxels, sve_voxels_destroy> Voxels;
  Handle<sve_projection, sve_projection_destroy> Projection;
};

} // namespace sve

#endif
