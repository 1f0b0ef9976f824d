// Shares the fluid out among the ranks, whichever way the pipeline has cut the data.
#ifndef svePartition_h
#define svePartition_h

#include "Convert/Leaves.h"
#include "Parallel/Parcel.h"

#include <array>
#include <memory>

namespace sve
{

using Place = std::array<double, 3>;

struct Bounds
{
  Place Low, High;
};

/** Recursive bisection of space into a box for each rank, with equal shares of the fluid. */
class Cuts
{
public:
  /** Collective. `flags` marks this rank's fluid entries, and place(i) is where entry i lies. */
  template <typename Locate>
  Cuts(Ranks& ranks, const std::vector<uint8_t>& flags, Locate place)
  {
    std::vector<Place> sample;
    for (const int64_t entry : Draw(ranks, flags))
    {
      sample.push_back(place(entry));
    }
    this->Bisect(ranks, sample);
  }

  int Owner(const Place& place) const;
  /** It holds its low faces and not its high ones; either may be infinitely far. */
  Bounds BoxOf(int rank) const;
  std::string Describe() const;

private:
  using Iterator = std::vector<Place>::iterator;
  static std::vector<int64_t> Draw(Ranks& ranks, const std::vector<uint8_t>& flags);
  void Bisect(Ranks& ranks, const std::vector<Place>& own);
  void Bisect(Iterator begin, Iterator end, int first, int last);

  /** Entry m lies between ranks m - 1 and m, and halves the range of ranks that has m in its middle. */
  struct Plane
  {
    int Axis = 0;
    double Position = 0;
  };
  std::vector<Plane> Planes;
};

/** Each rank works on its own cells and on a halo around them. All methods are collective. */
class Partition
{
public:
  /** `fluid` flags the entries of `piece` at `location`. Throws MustGather for data that it cannot cut. */
  static std::unique_ptr<Partition> Create(Ranks& ranks, vtkDataObject* piece, sve_location location,
                                           const std::vector<uint8_t>& fluid);
  virtual ~Partition() = default;

  /** This rank's working data, from the pieces of a frame. Throws MustGather if their cells have changed. */
  virtual DataPtr Arrange(Ranks& ranks, vtkDataObject* piece) = 0;
  /** Adds the arrays of `results`, which has the working data's cells, to `output`, which has the piece's. */
  virtual void Return(Ranks& ranks, vtkDataObject* results, vtkDataObject* output) = 0;

  /** The rank of each entry of the working data, and its order in the whole. Points have them in images. */
  const Field& Owners(sve_location location) const { return this->Ownership[location]; }
  const Cuts& GetCuts() const { return this->Division; }

protected:
  explicit Partition(Cuts cuts) : Division(std::move(cuts)) {}

  Cuts Division;
  std::array<Field, 2> Ownership{{{SVE_AT_POINTS, 2, {}}, {SVE_AT_CELLS, 2, {}}}};
};

/** Differs between pieces for which one partition cannot serve. */
uint64_t HashCells(vtkDataObject* piece);
/** For one image or rectilinear grid, and for any other cells. */
std::unique_ptr<Partition> PartitionGrid(Ranks& ranks, vtkDataObject* piece, sve_location location,
                                         const std::vector<uint8_t>& fluid);
std::unique_ptr<Partition> PartitionCells(Ranks& ranks, vtkDataObject* piece, sve_location location,
                                          const std::vector<uint8_t>& fluid);

} // namespace sve

#endif
