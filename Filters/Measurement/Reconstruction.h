// From a scan to a mesh of the vessel: the field there that has the scan's voxel means.
#ifndef sveReconstruction_h
#define sveReconstruction_h

#include "Flow/Series.h"
#include "Measurement/VoxelSpace.h"

namespace sve
{

/** Keeps the overlaps and the factor for as long as the frames' voxels and the mesh stay the same. */
class Reconstruction
{
public:
  struct Options
  {
    sve_mean_kind Kind = SVE_MEAN_OF_FLUID;
    bool NoSlip = false;
    bool UseMask = false; ///< Otherwise the mesh alone tells fluid from solid.
    double LengthScale = 0;
  };

  /** `mesh` has the image's length unit. */
  Reconstruction(const Context& context, Series& series, const Input& mesh, const Options& options);
  bool Serves(Series& series, const Input& mesh) const;

  /** The current frame's velocity at the points of the Domain's mesh, in world axes and the user's unit. */
  std::vector<double> Solve(const Context& context, Series& series, double& misfit);
  const Domain& GetDomain() const { return *this->Vessel; }
  /** Doubts about the mesh and the latest Solve(). */
  std::vector<std::string> Warnings() const;

private:
  /** The part of the mesh that lies in valid voxels. */
  double Coverage() const;
  std::vector<double> Fit(const Context& context, Series& series, int64_t frame, double& misfit);
  void FindWalls(const Context& context, Series& series);

  Options Chosen;
  uint64_t MeshFingerprint, Revision;
  std::shared_ptr<const Domain> Vessel;
  VoxelGrid Grid;
  std::optional<VoxelSpace> Space;
  std::vector<uint8_t> Valid; ///< The voxels of the factor; empty if there is none.
  std::vector<uint8_t> Walls; ///< Empty while they are sought, or if they do not matter.
  int Openings = -1;
};

} // namespace sve

#endif
