// Solves the frames of a series: keeps the factor and recent solutions, and reads ahead in an animation.
#ifndef sveEstimation_h
#define sveEstimation_h

#include "Derived/SeriesPatches.h"
#include "Estimation/EstimatorRequest.h"
#include "Estimation/Solution.h"

#include <functional>

namespace sve
{

/** An estimator filter's own properties, in the user's units. */
struct Method
{
  std::function<sve_estimator*(const EstimatorRequest&)> Create;
  std::vector<double> Options; ///< Those that Create reads.
  bool WithStress = false;
  bool Plain = false;
  sve_solver_kind Solver = SVE_SOLVER_AUTOMATIC;

  sve_reference_kind Reference = SVE_ZERO_MEAN; ///< The faces are those of the main outlet.
  bool OutletTraction = false;
  Domain::Triple ReferencePoint{};
  double ReferencePressure = 0;

  double NoiseLevel = 0;
  int NoiseSamples = 0;
  int Seed = 0;

  std::function<void(const char* stage, double fraction)> Progress; ///< Throws to cancel.
  size_t CacheBytes = 0;
  vtkMTimeType Revision = 0; ///< Changes with any property, and with the pipeline upstream.
};

/** A factored estimator with its pressure level. */
struct System
{
  void Solve(const Context& context, const std::vector<Solution*>& block) const;

  sve_estimator* Estimator;
  sve_reference Level;
};

/** The most frames that are solved at once. Wider blocks are no faster. */
constexpr size_t WidestBlock = 24;

class Estimation
{
public:
  explicit Estimation(const Context& context) : Library(context) {}

  /** Adds the results of the series' current frame to `output`. @return Doubts about that frame. */
  std::vector<Finding> Run(Series& series, const Method& method, vtkDataObject* output);

private:
  /** A frame on its way to being solved. */
  struct Pending
  {
    int64_t Index;
    Window Samples;
    std::unique_ptr<Solution> Result;
  };
  using Block = std::vector<Pending>;

  void SolveFromCurrent(Series& series, const Method& method, int64_t direction);
  void ReadAhead(Series& series, const Method& method, int64_t direction, size_t width, Block& block);
  Pending Open(Series& series, const Method& method, int64_t index, Window window);
  void Evaluate(Block& block);
  void Inspect(Series& series, const Method& method, const Pending& frame);
  std::unique_ptr<Solution> Recycle(const std::shared_ptr<const Geometry>& geometry, bool withStress);
  System Prepare(Series& series, const Method& method, const Window& window);
  const std::vector<int64_t>& FindOutlet(Series& series);

  const Context& Library;

  struct
  {
    std::shared_ptr<const Domain> Fluid;
    std::vector<double> Options;
    std::vector<int64_t> TractionFaces;
    EstimatorPtr Estimator;
  } Factor;

  struct
  {
    uint64_t Revision = 0;
    std::optional<SeriesPatches> Finder;
    std::vector<int64_t> Faces;
  } Outlet;

  RecentCache<int64_t, std::unique_ptr<Solution>> Solutions;
  std::vector<std::unique_ptr<Solution>> Spares;
  std::pair<vtkMTimeType, uint64_t> Revision;
  int64_t PreviousIndex = 0;
  size_t Width = 0; ///< Of the latest block; 0 before the first.
  DataChecks Checks;
  ResultWriter Writer;
};

} // namespace sve

#endif
