#include "Parallel/Distribution.h"

#include "Flow/Frame.h"

#include <algorithm>
#include <cmath>

namespace sve
{
namespace
{
/** For each value, how far apart the ranks' are. */
std::vector<double> Spread(Ranks& ranks, std::vector<double> values)
{
  const auto n = static_cast<std::ptrdiff_t>(values.size());
  values.resize(2 * n);
  std::transform(values.begin(), values.begin() + n, values.begin() + n, std::negate<>());
  values = ranks.Max(std::move(values));
  std::transform(values.begin(), values.begin() + n, values.begin() + n, values.begin(), std::plus<>());
  values.resize(n);
  return values;
}

/** The same axes to 1e-5, and the same plane to a hundredth of a cell. */
bool HaveSameFrame(Ranks& ranks, const Domain& domain, double lengthFactor)
{
  const Domain::Triple zero{}, normal = domain.Axis(2), origin = domain.PositionToWorld(zero.data());
  std::vector<double> values{1.0 * domain.Dimension()};
  for (int axis = 0; axis < 3; ++axis)
  {
    const Domain::Triple direction = domain.Axis(axis);
    values.insert(values.end(), direction.begin(), direction.end());
  }
  const double volume = sve_mesh_volumes(domain.Mesh())[0];
  const double cell = ranks.Max(std::pow(volume, 1.0 / domain.Dimension()) / lengthFactor);
  values.push_back(1e-3 * (origin[0] * normal[0] + origin[1] * normal[1] + origin[2] * normal[2]) / cell);
  values = Spread(ranks, std::move(values));
  return *std::max_element(values.begin(), values.end()) < 1e-5;
}
} // namespace

Distribution::Distribution()
{
  LoadBackend(this->Link);
  this->Link.user_data = this;
  this->Link.reduce = [](void* self, bool maximum, int64_t count, double* values)
  { return static_cast<Distribution*>(self)->Group->Reduce(maximum, count, values); };
  this->Link.swap =
      [](void* self, const int64_t* sendStart, const char* send, const int64_t* receiveStart, char* receive)
  { return static_cast<Distribution*>(self)->Group->Swap(sendStart, send, receiveStart, receive); };
}

void Distribution::Begin(Execution& execution, vtkDataObject* piece, vtkMTimeType revision,
                         const std::function<Settings()>& settings)
{
  Ranks& ranks = *(this->Group = &execution.GetRanks());
  this->Link.rank = ranks.Rank();
  this->Link.size = ranks.Size();
  const uint64_t cells = HashCells(piece);
  if (ranks.Any(!this->Parts || revision != this->Revision || cells != this->Cells))
  {
    sve_location location = SVE_AT_CELLS;
    std::vector<uint8_t> fluid(Input(piece).Count(location));
    std::string failure;
    try
    {
      Frame frame(piece, settings());
      location = frame.Velocity.Location;
      fluid = std::move(frame.Fluid);
    }
    catch (const Error& error)
    {
      failure = error.what(); // This piece may be empty, or hold only blocks that have no velocity.
    }
    if (!ranks.Any(failure.empty()))
    {
      if (fluid.empty())
      {
        ranks.RollCall(); // The ranks that have data know the cause better.
      }
      throw Error(failure);
    }
    this->Parts = Partition::Create(ranks, piece, location, fluid);
    this->Description = this->Parts->GetCuts().Describe();
    this->Description = Text(this->Combine(cells));
    this->Revision = revision;
    this->Cells = cells;
  }
  execution.GetFeed().Start(
      [this](vtkDataObject* frame) { return this->Parts->Arrange(*this->Group, frame); }, this);
}

bool Distribution::Owns(sve_location location, size_t entry) const
{
  const std::vector<double>& owners = this->Parts->Owners(location).Values;
  return owners.empty() || owners[2 * entry] == this->Group->Rank();
}

uint64_t Distribution::Combine(uint64_t fingerprint) const
{
  std::string all = this->Description;
  for (const double half : this->Group->Collect(
           {static_cast<double>(fingerprint >> 32), static_cast<double>(static_cast<uint32_t>(fingerprint))}))
  {
    all += Text(' ', static_cast<uint64_t>(half));
  }
  return std::hash<std::string>()(all);
}

bool Distribution::Agree(const std::string& text) const
{
  return Spread(*this->Group, {static_cast<double>(std::hash<std::string>()(text) >> 12)})[0] == 0;
}

std::shared_ptr<const Domain> Distribution::BuildDomain(const Context& context, const Input& input,
                                                        sve_location location,
                                                        const std::vector<uint8_t>& fluid,
                                                        double lengthFactor)
{
  Ranks& ranks = *this->Group;
  DomainLimits limits;
  const auto build = [&]
  {
    try
    {
      return Domain::Build(input, location, fluid, lengthFactor, limits);
    }
    catch (const Error&)
    {
      throw MustGather("a rank's part of it has no fluid, or faulty cells");
    }
  };
  // A part can be flat, or a lattice, where the whole is not.
  std::shared_ptr<const Domain> domain = build();
  const bool flat = domain->Dimension() == 2;
  limits.NeverFlatten = ranks.Any(!flat);
  domain = flat && limits.NeverFlatten ? build() : domain;
  const bool lattice = sve_mesh_is_grid(domain->Mesh());
  limits.NeverLattice = ranks.Any(!lattice);
  domain = lattice && limits.NeverLattice ? build() : domain;
  if (!HaveSameFrame(ranks, *domain, lengthFactor) ||
      !this->Agree(Text(sve_mesh_is_grid(domain->Mesh()), domain->Location(), domain->NeedsPointValues())))
  {
    throw MustGather("the ranks' parts of it lie in different planes or on different lattices");
  }
  this->Join(context, *domain);
  return domain;
}

void Distribution::Join(const Context& context, const Domain& domain)
{
  const Field& given = this->Parts->Owners(domain.NeedsPointValues() ? SVE_AT_CELLS : SVE_AT_POINTS);
  const std::vector<double> pairs = domain.Gather(given, Quantity::Scalar, SVE_AT_CELLS);
  std::vector<int> owners;
  std::vector<double> order;
  for (size_t k = 0; k < pairs.size(); k += 2)
  {
    owners.push_back(static_cast<int>(std::lround(pairs[k])));
    order.push_back(pairs[k + 1]);
  }
  // Nothing else has seen this mesh yet.
  auto* mesh = const_cast<sve_mesh*>(domain.Mesh());
  const sve_status status = sve_mesh_distribute(context, mesh, &this->Link, owners.data(), order.data());
  if (status == SVE_ERR_INPUT)
  {
    throw MustGather("the ranks' parts of its mesh do not fit together");
  }
  context.Check(status);
}

void Distribution::Return(vtkDataObject* results, vtkDataObject* output) const
{
  this->Parts->Return(*this->Group, results, output);
}

} // namespace sve
