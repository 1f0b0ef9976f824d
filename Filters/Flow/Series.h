// A flow filter's input over time. Any frame can be asked for at any moment of an execution; frames and
// their geometry are kept, within a bound, for later ones. All that goes to libsve is in SI.
#ifndef sveSeries_h
#define sveSeries_h

#include "Common/RecentCache.h"
#include "Flow/Frame.h"
#include "Flow/Geometry.h"

namespace sve
{
class Upstream;
class VoxelSpace;

using Samples = std::shared_ptr<const std::vector<double>>;

inline Samples Share(std::vector<double> values)
{
  return std::make_shared<const std::vector<double>>(std::move(values));
}

/** An sve_frame, and all that it points to: context.Call(sve_terms_evaluate, terms, &window.Values). */
struct Window
{
  std::shared_ptr<const Geometry> Where;
  sve_frame Values{};
  std::array<Samples, SVE_WINDOW_CAPACITY> Velocities; ///< By slot.
  std::vector<Samples> Storage;
};

class Series
{
public:
  explicit Series(const Context& context);
  ~Series();

  /** The user's settings, completed from an estimator's record, with the velocity found. */
  const Settings& GetSettings() const { return this->Chosen; }
  /** Checked, in SI. For SVE_VISCOSITY_FIELD, GetViscosity() has the values. */
  sve_fluid GetFluid() const;

  /** At least 1: data without time has one frame, at time 0. */
  int64_t Count() const { return static_cast<int64_t>(this->Times.size()); }
  /** The frame that the pipeline asks for. */
  int64_t Current() const;
  /** Each frame's time in seconds, by TimeStep and TimeUnit; increasing. */
  const std::vector<double>& Seconds() const { return this->Times; }
  /** Each frame's time as the pipeline has it. */
  const std::vector<double>& DataTimes() const;

  std::shared_ptr<const Frame> GetFrame(int64_t index);
  /** Throws if the frame has no fluid. */
  std::shared_ptr<const Geometry> GetGeometry(int64_t index);
  /** The velocity of frame `index` [m/s, mesh axes] at the samples of frame `on`'s Domain: NaN where the
   * former has no fluid, which cannot happen if the two are the same. */
  Samples GetVelocity(int64_t index, int64_t on);
  Samples GetVelocity(int64_t index) { return this->GetVelocity(index, index); }
  /** ViscosityArray at the samples, or null for any other viscosity model. */
  Samples GetViscosity(int64_t index);
  /** A frame with its neighbours by the time scheme, the fluid and the forces. */
  Window GetWindow(int64_t index);
  /** The same with no neighbours, as if the flow were steady. */
  Window GetSteadyWindow(int64_t index);
  /** Velocity at the user's entries to what GetVelocity() would make of it on that frame's Domain. */
  std::vector<double> ToSamples(const Field& velocity, int64_t on);

  /** Changes when the data upstream does, or the settings that pick and scale velocity and fluid. */
  uint64_t Revision() const { return this->Changes; }
  /** Doubts about the input that have come up since the last call. */
  std::vector<std::string> TakeWarnings();

  /** Null unless each rank works on a part of the data. All must then ask for the same frames in turn. */
  Distribution* GetDistribution() const;
  /** The greatest of the ranks' values, for choices that all must make alike. */
  size_t Greatest(size_t value) const;

  /** For vtkSVEFlowFilter, at the start of each execution. `upstream` serves until its end. */
  void Begin(Upstream& upstream, const Settings& settings, size_t cacheBytes);

private:
  struct Entry;
  std::shared_ptr<Entry> GetEntry(int64_t index);
  std::shared_ptr<const Domain> BuildDomain(const Frame& frame);
  std::vector<double> Project(std::vector<double> samples, int64_t on);
  Window Assemble(int64_t index, const sve_window& slots);
  Samples GatherArray(int64_t index, const ArrayChoice& choice, const char* property, Quantity kind,
                      double factor);

  const Context& Library;
  Upstream* Source = nullptr;
  Settings Chosen;
  std::vector<double> Times;
  std::string Origin; ///< All that the cached frames depend on.
  size_t CacheBytes = 0;
  bool HasRead = false; ///< In this execution.
  uint64_t Changes = 0;
  RecentCache<int64_t, std::shared_ptr<Entry>> Frames;
  RecentCache<uint64_t, std::shared_ptr<const Geometry>> Geometries;
  struct
  {
    std::shared_ptr<const Domain> Fluid;
    std::pair<Domain::Triple, double> SizeAndLength;
    std::unique_ptr<VoxelSpace> Space;
  } Voxels;
  std::vector<std::string> Warnings;
};

} // namespace sve

#endif
