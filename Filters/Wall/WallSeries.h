// Wall shear over the frames of a series, whose wall may change.
#ifndef sveWallSeries_h
#define sveWallSeries_h

#include "Checks/DataChecks.h"
#include "Derived/SeriesPatches.h"
#include "Wall/Wall.h"

#include <map>

namespace sve
{

/** Keeps the first frame's wall and its averages, so that playing a series costs one frame a step. */
class WallSeries
{
public:
  using Progress = std::function<void(double)>;

  /** `revision` changes when the filter, its pipeline or the user's surface does. */
  WallSeries(const Context& context, Series& series, WallChoices choices, vtkMTimeType revision);
  bool Serves(vtkMTimeType revision) const;

  /** The wall of the current frame, with its arrays. */
  vtkSmartPointer<vtkPolyData> Result(const Progress& progress);
  /** What the user should hear about that result. */
  std::vector<Finding> Doubts();

private:
  struct FrameShear
  {
    vtkSmartPointer<vtkPolyData> Surface;
    std::vector<double> Values;
    WallFigures Figures;
  };
  std::unique_ptr<Wall> Build(int64_t frame);
  FrameShear ShearOf(int64_t frame);
  void AddAverages(vtkPolyData* surface, const Progress& progress);

  const Context& Library;
  Series& Frames;
  WallChoices Choices;
  vtkMTimeType Revision;
  uint64_t SeriesRevision;
  SeriesPatches Openings;
  DataChecks Checks;
  std::unique_ptr<Wall> First, Latest;
  std::map<int64_t, FrameShear> OnOtherWalls;
  FrameShear Shown = {};
};

} // namespace sve

#endif
