#include "Flow/Series.h"

#include "Flow/Motion.h"
#include "Flow/Upstream.h"
#include "Measurement/VoxelSpace.h"
#include "Parallel/Distribution.h"

#include <cmath>
#include <utility>

namespace sve
{
namespace
{
constexpr size_t KeptGeometries = 3;
constexpr size_t KeptFramesOfLongSeries = SVE_WINDOW_CAPACITY + 4;

std::string DescribeOrigin(const Upstream& upstream, const Settings& s)
{
  std::ostringstream text;
  text << std::hexfloat << upstream.Stamp() << '\n' << s.Velocity.Name << '\n' << s.Mask.Name;
  for (const double value :
       std::initializer_list<double>{1.0 * s.Velocity.OnCells, 1.0 * s.Mask.OnCells, s.MaskThreshold,
                                     1.0 * s.InvertMask, s.LengthFactor(), s.VelocityFactor(), s.VoxelSize[0],
                                     s.VoxelSize[1], s.VoxelSize[2], s.Projects() ? s.ProjectionLength : 0})
  {
    text << '\n' << value;
  }
  return text.str();
}

std::vector<double> SecondsOf(const std::vector<double>& dataTimes, const Settings& settings)
{
  std::vector<double> seconds;
  for (size_t i = 0; i < dataTimes.size(); ++i)
  {
    if (i > 0 && !(dataTimes[i] > dataTimes[i - 1]))
    {
      throw Error("The times do not increase: frame ", i - 1, " is at ", dataTimes[i - 1], " and frame ", i,
                  " at ", dataTimes[i], ". Mend the times in the data, and put the frames in order.");
    }
    const double time = settings.TimeStep > 0 ? static_cast<double>(i) * settings.TimeStep : dataTimes[i];
    seconds.push_back(time * settings.TimeFactor());
  }
  return seconds;
}

void CheckHasFluid(const Frame& frame, const Settings& settings)
{
  if (std::find(frame.Fluid.begin(), frame.Fluid.end(), 1) != frame.Fluid.end())
  {
    return;
  }
  if (settings.Mask)
  {
    throw Error("The mask is empty: no valid velocity lies where '", settings.Mask.Name, "' is ",
                settings.InvertMask ? "below " : "at least ", settings.MaskThreshold,
                ". Change Mask, MaskThreshold or InvertMask.");
  }
  throw Error("There is no fluid: every value of the velocity '", settings.Velocity.Name,
              "' is NaN, infinite or blanked. Choose another Velocity.");
}
} // namespace

struct Series::Entry
{
  std::shared_ptr<const Frame> Read;
  std::weak_ptr<const Geometry> Where;
  Samples Velocity; ///< On the frame's own Domain, once it has been asked for.
};

Series::Series(const Context& context) : Library(context) {}
Series::~Series() = default;

void Series::Begin(Upstream& upstream, const Settings& settings, size_t cacheBytes)
{
  this->Source = &upstream;
  this->Chosen = settings;
  this->CacheBytes = cacheBytes;
  this->Times = SecondsOf(upstream.Times(), settings);
  std::string origin = DescribeOrigin(upstream, settings);
  if (const Distribution* distribution = this->GetDistribution())
  {
    if (!distribution->Agree(Text(settings.Velocity.Name, settings.Velocity.OnCells)))
    {
      throw MustGather("the ranks find different velocity arrays");
    }
    origin += distribution->Name();
  }
  if (origin != this->Origin)
  {
    this->Frames.Clear();
    this->Origin = origin;
    ++this->Changes;
  }
  this->HasRead = false;
}

Distribution* Series::GetDistribution() const
{
  return this->Source->GetDistribution();
}

size_t Series::Greatest(size_t value) const
{
  const Distribution* distribution = this->GetDistribution();
  return distribution ? static_cast<size_t>(distribution->GetRanks().Max(static_cast<double>(value))) : value;
}

int64_t Series::Current() const
{
  return this->Source->Current();
}

const std::vector<double>& Series::DataTimes() const
{
  return this->Source->Times();
}

std::vector<std::string> Series::TakeWarnings()
{
  return std::exchange(this->Warnings, {});
}

std::shared_ptr<Series::Entry> Series::GetEntry(int64_t index)
{
  if (const auto* kept = this->Frames.Find(index))
  {
    return *kept;
  }
  // The pipeline has delivered the current frame: take it before it makes way for another.
  if (!std::exchange(this->HasRead, true) && index != this->Current())
  {
    this->GetEntry(this->Current());
  }
  auto entry = std::make_shared<Entry>();
  vtkDataObject* data = this->Source->Read(index);
  try
  {
    entry->Read = std::make_shared<const Frame>(data, this->Chosen, this->GetDistribution());
  }
  catch (const Error& error)
  {
    throw Error(this->Count() > 1 ? Text("At time ", this->DataTimes()[index], ": ") : "", error.what());
  }
  const size_t bytes = this->Greatest(entry->Read->Bytes());
  this->Frames.Add(index, entry, bytes);
  // If the series does not fit, a loop would never meet the older frames again.
  const bool fits = bytes * this->Times.size() <= this->CacheBytes;
  this->Frames.Trim(fits ? this->CacheBytes : std::min(this->CacheBytes, KeptFramesOfLongSeries * bytes),
                    SVE_WINDOW_CAPACITY);
  return entry;
}

std::shared_ptr<const Frame> Series::GetFrame(int64_t index)
{
  return this->GetEntry(index)->Read;
}

std::shared_ptr<const Domain> Series::BuildDomain(const Frame& frame)
{
  const Input input(frame.Shape);
  const double factor = this->Chosen.LengthFactor();
  Distribution* distribution = this->GetDistribution();
  if (!distribution)
  {
    CheckHasFluid(frame, this->Chosen);
  }
  auto domain = distribution ? distribution->BuildDomain(this->Library, input, frame.Velocity.Location,
                                                         frame.Fluid, factor)
                             : Domain::Build(input, frame.Velocity.Location, frame.Fluid, factor);
  for (const std::string& warning : domain->Warnings())
  {
    this->Warnings.push_back(distribution ? "In one rank's part, with cell numbers of its own: " + warning
                                          : warning);
  }
  return domain;
}

std::shared_ptr<const Geometry> Series::GetGeometry(int64_t index)
{
  const auto entry = this->GetEntry(index);
  if (auto known = entry->Where.lock())
  {
    return known;
  }
  const Frame& frame = *entry->Read;
  std::shared_ptr<const Geometry>* kept = this->Geometries.Find(frame.Fingerprint);
  std::shared_ptr<const Domain> domain = kept ? (*kept)->ShareDomain() : nullptr;
  if (!domain)
  {
    this->Geometries.Trim(KeptGeometries - 1);
    domain = this->BuildDomain(frame);
    kept = &this->Geometries.Add(frame.Fingerprint,
                                 std::make_shared<const Geometry>(domain, std::vector<double>()));
  }
  std::vector<double> fraction;
  if (!frame.Fraction.Values.empty() && sve_mesh_is_grid(domain->Mesh()) &&
      domain->Location() == SVE_AT_CELLS)
  {
    fraction = domain->Gather(frame.Fraction, Quantity::Scalar);
  }
  if (this->Greatest(fraction != (*kept)->Fraction()))
  {
    *kept = std::make_shared<const Geometry>(domain, std::move(fraction));
  }
  entry->Where = *kept;
  return *kept;
}

std::vector<double> Series::Project(std::vector<double> samples, int64_t on)
{
  const Settings& s = this->Chosen;
  if (!s.Projects())
  {
    return samples;
  }
  const auto domain = this->GetGeometry(on)->ShareDomain();
  const std::pair wanted(s.VoxelSize, s.ProjectionLength * s.LengthFactor());
  if (this->Voxels.Fluid != domain || this->Voxels.SizeAndLength != wanted)
  {
    const auto frame = this->GetFrame(on);
    this->Voxels = {domain, wanted,
                    std::make_unique<VoxelSpace>(this->Library, Input(frame->Data), domain, s.LengthFactor(),
                                                 s.VoxelSize)};
  }
  return this->Voxels.Space->Project(this->Library, samples, wanted.second);
}

std::vector<double> Series::ToSamples(const Field& velocity, int64_t on)
{
  return this->Project(
      this->GetGeometry(on)->GetDomain().Gather(velocity, Quantity::Vector, this->Chosen.VelocityFactor()),
      on);
}

Samples Series::GetVelocity(int64_t index, int64_t on)
{
  const auto target = this->GetFrame(on);
  const auto entry = this->GetEntry(index);
  const Frame& frame = *entry->Read;
  if (frame.Fingerprint == target->Fingerprint)
  {
    if (!entry->Velocity)
    {
      entry->Velocity = Share(this->ToSamples(frame.Velocity, on));
    }
    return entry->Velocity;
  }
  const auto geometry = this->GetGeometry(on);
  const double factor = this->Chosen.VelocityFactor();
  const auto carried = [&](const Frame& from)
  {
    return Relate(from, *target) == Relation::Unrelated
               ? ProbeVelocity(from, geometry->GetDomain(), factor)
               : geometry->GetDomain().Gather(from.Velocity, Quantity::Vector, factor);
  };
  const std::vector<double> samples = carried(frame);
  if (!this->Chosen.Projects())
  {
    return Share(samples);
  }
  // For the voxel means, the target's own velocity stands in where this frame has none.
  std::vector<double> filled = carried(*target);
  std::transform(samples.begin(), samples.end(), filled.begin(), filled.begin(),
                 [](double u, double own) { return std::isnan(u) ? own : u; });
  filled = this->Project(std::move(filled), on);
  std::transform(samples.begin(), samples.end(), filled.begin(), filled.begin(),
                 [](double u, double projected) { return std::isnan(u) ? u : projected; });
  return Share(std::move(filled));
}

} // namespace sve
