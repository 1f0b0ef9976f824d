// The wall of one geometry.
#ifndef sveWall_h
#define sveWall_h

#include "Flow/Series.h"

#include <sve/wall.h>

#include <vtkPolyData.h>

namespace sve
{

struct WallChoices
{
  bool FromTraction = false;
  sve_sampling Sampling = SVE_SAMPLING_FOUND;
  sve_wall_motion Motion = SVE_WALL_MOTION_FOUND;
  vtkSmartPointer<vtkPolyData> Surface; ///< From MergedSurface(), or null.
};

/** The user's wall as triangles and line segments that share their points. */
vtkSmartPointer<vtkPolyData> MergedSurface(vtkDataObject* data);

struct WallFigures
{
  double MovingFraction = 0; ///< Of the points.
  double Unresolved = 0;     ///< See sve_wall_layout.
  bool VoxelMeans = false;
};

class Wall
{
public:
  /** `patches` has an id for each boundary face of that frame's Domain, or is null. */
  Wall(const Context& context, Series& series, int64_t frame, const WallChoices& choices, const int* patches);

  /** Whether that frame has this geometry. */
  bool Fits(Series& series, int64_t frame) const;
  /** In the user's coordinates, with normals out of the fluid. */
  vtkPolyData* Surface() const { return this->Shape; }
  /** Three world components for each point, in the pressure unit. */
  std::vector<double> Shear(Series& series, int64_t frame) const;
  WallFigures Figures() const;

private:
  const Context& Library;
  bool FromTraction;
  uint64_t Fingerprint;
  std::shared_ptr<const Geometry> Where;
  Handle<sve_wall, sve_wall_destroy> Fit;
  vtkSmartPointer<vtkPolyData> Shape;
};

} // namespace sve

#endif
