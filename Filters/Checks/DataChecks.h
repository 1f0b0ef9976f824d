// The data checks of libsve, as warnings and field data.
#ifndef sveDataChecks_h
#define sveDataChecks_h

#include "Common/Context.h"
#include "Domain/Domain.h"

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
  /** The mesh and the frame are in SI units. */
  std::vector<Finding> Inspect(const Context& context, const std::shared_ptr<const Domain>& domain,
                               const sve_frame& frame, const CheckedSeries& series);
  /** The figures of the latest frame inspected. */
  void AddFigures(vtkFieldData* fields) const;

private:
  std::string FindAliasing(const sve_frame& frame, const CheckedSeries& series);

  std::shared_ptr<const Domain> Fluid;
  Handle<sve_checker, sve_checker_destroy> Checker;
  vtkMTimeType Revision = 0;
  std::set<int64_t> SearchedFrames;
  sve_velocity_report Velocity = {};
  std::vector<std::pair<const char*, double>> Figures;
};

} // namespace sve

#endif
