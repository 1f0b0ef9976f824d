#include "Estimation/Estimation.h"

#include "Estimation/Noise.h"

namespace sve
{
namespace
{
constexpr size_t BlockGrowth = 4;
/** In 2D the solve is cheap, and a wider block costs more in fresh memory than it saves. */
constexpr size_t WidestBlockIn2D = 8;
/** Of a series that does not fit into the cache: these make a few steps back instant. */
constexpr size_t KeptBehindBlock = 4;
/** A solution whose geometry no other frame shares also keeps that alive, which is a few times its size. */
constexpr size_t OwnGeometryCost = 4;

/** The solvers' blocks hold 1, 2, 4 or a multiple of 8 frames, and cost as much when they are not full. */
size_t FullBlock(size_t most)
{
  return most >= 8 ? most / 8 * 8 : most >= 4 ? 4 : std::min<size_t>(most, 2);
}

Window GetWindow(Series& series, const Method& method, int64_t index)
{
  Window window = series.GetWindow(index);
  window.Values.plain = method.Plain;
  return window;
}

bool GeometryLasts(Series& series, const sve_window& slots)
{
  const uint64_t current = series.GetFrame(series.Current())->Fingerprint;
  return std::all_of(slots.frame, slots.frame + slots.count,
                     [&](int64_t index) { return series.GetFrame(index)->Fingerprint == current; });
}
} // namespace

void System::Solve(const Context& context, const std::vector<Solution*>& block) const
{
  std::vector<const sve_terms*> terms;
  std::vector<sve_result> results;
  for (const Solution* solution : block)
  {
    terms.push_back(solution->Terms.get());
    results.push_back(solution->Result);
  }
  context.Call(sve_estimator_solve, this->Estimator, &this->Level, static_cast<int64_t>(block.size()),
               terms.data(), results.data());
}

std::vector<Finding> Estimation::Run(Series& series, const Method& method, vtkDataObject* output)
{
  if (const std::pair revision(method.Revision, series.Revision()); revision != this->Revision)
  {
    while (this->Solutions.Size() > 0)
    {
      this->Spares.push_back(this->Solutions.TakeOldest());
    }
    this->Revision = revision;
    this->Width = 0;
  }
  const int64_t index = series.Current();
  const int64_t step = index - std::exchange(this->PreviousIndex, index);
  if (!this->Solutions.Find(index))
  {
    this->SolveFromCurrent(series, method, std::abs(step) == 1 && this->Width > 0 ? step : 0);
  }
  const Solution& solution = **this->Solutions.Find(index);
  method.Progress("Writing the results", 0);
  this->Writer.Write(solution, series.GetSettings(), series.GetDistribution(), output);
  return solution.Findings;
}

void Estimation::SolveFromCurrent(Series& series, const Method& method, int64_t direction)
{
  const Window window = GetWindow(series, method, series.Current());
  const bool lasts = GeometryLasts(series, window.Values.window);
  const size_t bytes = series.Greatest(Solution::Bytes(window.Where->GetDomain(), method.WithStress)) *
                       (lasts ? 1 : OwnGeometryCost);
  size_t room = std::max<size_t>(method.CacheBytes / bytes, 1);
  const size_t widest = window.Where->GetDomain().Dimension() == 2 ? WidestBlockIn2D : WidestBlock;
  if (room < static_cast<size_t>(series.Count()))
  {
    // A loop would never meet the older frames again.
    room = std::min(room, FullBlock(std::min(room, widest)) + KeptBehindBlock);
  }
  const bool animates = direction != 0 && method.NoiseLevel == 0 && !series.GetDistribution();
  const size_t width = animates ? FullBlock(std::min({BlockGrowth * this->Width, widest, room})) : 1;
  while (this->Solutions.Size() + width > room)
  {
    this->Spares.push_back(this->Solutions.TakeOldest());
  }

  Block block;
  block.push_back(this->Open(series, method, series.Current(), window));
  if (width == 1)
  {
    this->Evaluate(block); // A fault in the frame shows before the wait for a factor.
  }
  const System system = this->Prepare(series, method, window);
  if (width > 1)
  {
    this->ReadAhead(series, method, direction, width, block);
    this->Evaluate(block);
  }
  std::vector<Solution*> solutions;
  for (const Pending& frame : block)
  {
    this->Inspect(series, method, frame);
    solutions.push_back(frame.Result.get());
  }
  system.Solve(this->Library, solutions);

  size_t cost = bytes;
  if (method.NoiseLevel > 0)
  {
    solutions[0]->Noise = PropagateNoise(this->Library, series, method, system, window, *solutions[0]);
    cost += sizeof(float) * solutions[0]->Noise.Samples->GetNumberOfValues();
  }
  for (Pending& frame : block)
  {
    this->Solutions.Add(frame.Index, std::move(frame.Result), cost);
  }
  this->Solutions.Trim(method.CacheBytes, block.size());
  this->Spares.resize(std::min(this->Spares.size(), room - std::min(room, this->Solutions.Size())));
  this->Width = block.size();
}

void Estimation::ReadAhead(Series& series, const Method& method, int64_t direction, size_t width,
                           Block& block)
{
  const Solution& first = *block[0].Result;
  try
  {
    for (int64_t index = block[0].Index + direction; block.size() < width; index += direction)
    {
      if (index < 0 || index >= series.Count() || this->Solutions.Find(index) ||
          series.GetFrame(index)->Fingerprint != first.Source->Fingerprint ||
          series.GetGeometry(index) != first.Where)
      {
        return;
      }
      block.push_back(this->Open(series, method, index, GetWindow(series, method, index)));
    }
  }
  catch (const Cancelled&)
  {
    throw;
  }
  catch (const Error&)
  {
    // A bad frame ahead does not spoil this one. It is reported when it is asked for.
  }
}

std::unique_ptr<Solution> Estimation::Recycle(const std::shared_ptr<const Geometry>& geometry,
                                              bool withStress)
{
  while (!this->Spares.empty())
  {
    std::unique_ptr<Solution> spare = std::move(this->Spares.back());
    this->Spares.pop_back();
    if (spare->Where == geometry)
    {
      spare->Noise = {};
      spare->Figures->Initialize();
      return spare;
    }
  }
  return std::make_unique<Solution>(this->Library, geometry, withStress);
}

Estimation::Pending Estimation::Open(Series& series, const Method& method, int64_t index, Window window)
{
  std::unique_ptr<Solution> solution = this->Recycle(window.Where, method.WithStress);
  method.Progress("Flow terms", 0);
  solution->Source = series.GetFrame(index);
  return {index, std::move(window), std::move(solution)};
}

/** The block ends before the first frame ahead that fails. */
void Estimation::Evaluate(Block& block)
{
  const sve_job evaluate = [](sve_context* context, void* frames, int64_t k)
  {
    const Pending& frame = static_cast<const Pending*>(frames)[k];
    return sve_terms_evaluate(context, frame.Result->Terms.get(), &frame.Samples.Values);
  };
  int64_t done = 0;
  const sve_status status =
      sve_context_run_jobs(this->Library, static_cast<int64_t>(block.size()), evaluate, block.data(), &done);
  if (done == 0 || status == SVE_ERR_CANCELLED)
  {
    this->Library.Check(status);
  }
  block.erase(block.begin() + done, block.end());
}

void Estimation::Inspect(Series& series, const Method& method, const Pending& frame)
{
  Solution* solution = frame.Result.get();
  solution->Findings =
      this->Checks.Inspect(this->Library, frame.Samples,
                           {series.DataTimes(), series.GetSettings().TimeStep != 0, method.Revision});
  if (const int64_t count = sve_terms_borrowed_rates(solution->Terms.get()); count > 0)
  {
    solution->Findings.push_back(
        {"borrowed rates",
         std::to_string(count) +
             " samples are fluid in this frame but in none near it, so they take du/dt from "
             "the samples around them, or 0 if those are far. Use a mask that changes less."});
  }
  this->Checks.AddFigures(solution->Figures);
}

const std::vector<int64_t>& Estimation::FindOutlet(Series& series)
{
  if (!this->Outlet.Finder || this->Outlet.Revision != series.Revision())
  {
    this->Outlet.Finder.emplace(this->Library, series);
    this->Outlet.Revision = series.Revision();
  }
  this->Outlet.Faces = this->Outlet.Finder->Of(series.Current()).Faces(SVE_OUTLET);
  if (this->Outlet.Faces.empty())
  {
    throw Error("The Reference needs an outlet, but no flow leaves the fluid through an opening. Use 'Zero "
                "Mean' or 'Point'.");
  }
  return this->Outlet.Faces;
}

System Estimation::Prepare(Series& series, const Method& method, const Window& window)
{
  const std::shared_ptr<const Domain>& domain = window.Where->ShareDomain();
  sve_reference level{};
  level.kind = method.Reference;
  level.pressure = method.ReferencePressure * series.GetSettings().PressureFactor();
  std::copy_n(domain->PositionToMesh(method.ReferencePoint.data()).data(), 3, level.point);
  if (level.kind == SVE_REFERENCE_FACES)
  {
    const std::vector<int64_t>& faces = this->FindOutlet(series);
    level.n_faces = static_cast<int64_t>(faces.size());
    level.faces = faces.data();
  }

  const int64_t frames = GeometryLasts(series, window.Values.window) ? series.Count() : 1;
  const EstimatorRequest request{
      domain->Mesh(),
      series.GetSettings().LengthFactor(),
      {method.Solver, frames * (method.NoiseLevel > 0 ? 1 + method.NoiseSamples : 1)},
      method.OutletTraction ? this->FindOutlet(series) : std::vector<int64_t>()};
  std::vector<double> options = method.Options;
  options.push_back(method.Solver);
  auto& factor = this->Factor;
  if (!factor.Estimator || factor.Fluid != domain || factor.Options != options ||
      factor.TractionFaces != request.TractionFaces)
  {
    factor.Estimator.reset();
    factor = {domain, options, request.TractionFaces, nullptr};
    factor.Estimator.reset(method.Create(request));
  }
  return {factor.Estimator.get(), level};
}

} // namespace sve
