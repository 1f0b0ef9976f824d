// The data checks of libsve, as warnings and field data.
#ifndef sveDataChecks_h
#define sveDataChecks_h

#include "Flow/Series.h"

#include <sve/checks.h>

#include <vtkType.h>

#include <set>

class vtkFieldData;

namespace sve
{

/** What the checks need to know beyond the frame. */
struct CheckedSeries
{
  std::vector<double> Times; ///< As the data gives them.
  bool HasTimeStep = false;  ///< The user has overruled them.
  vtkMTimeType Revision = 0; ///< Changes when the filter or its pipeline does, but not with the time.
};

struct Finding
{
  std::string Topic; ///< For vtkSVEFilter::WarnOnce().
  std::string Text;
};

/** Keep one for the life of a filter: it sets itself up again when the domain changes. */
class DataChecks
{
public:
  std::vector<Finding> Inspect(const Context& context, const Window& window, const CheckedSeries& series);
  /** The figures of the latest frame inspected. */
  void AddFigures(vtkFieldData* fields) const;

private:
  sve_velocity_report GetReport(const Samples& velocity);
  std::string FindAliasing(const Window& window, const CheckedSeries& series);

  std::shared_ptr<const Domain> Fluid;
  Handle<sve_checker, sve_checker_destroy> Checker;
  vtkMTimeType Revision = 0;
  std::set<int64_t> SearchedFrames;
  /** A frame is first seen as a neighbour. Its report serves for as long as its samples live. */
  std::vector<std::pair<Samples::weak_type, sve_velocity_report>> Reports;
  std::vector<std::pair<const char*, double>> Figures;
};

} // namespace sve

#endif
