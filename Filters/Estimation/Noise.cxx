#include "Estimation/Noise.h"

#include <sve/noise.h>
#include <sve/spread.h>

namespace sve
{
namespace
{
/** Adds noise to the user's own entries, so that it passes through all that the data does. */
class Perturber
{
public:
  Perturber(Series& series, const Method& method, const Window& window, const Solution& solution)
      : Frames(series), Noise(method), Clean(window.Values), Fluid(solution.Source->Fluid),
        Entries(solution.Source->Velocity)
  {
    this->Clean.adapt_like = solution.Terms.get();
    this->Draws.resize(std::count(this->Fluid.begin(), this->Fluid.end(), 1) * this->Entries.Components);
  }

  /** Valid until the next call. */
  sve_frame Perturbed(int sample)
  {
    sve_frame frame = this->Clean;
    for (int slot = 0; slot < frame.window.count; ++slot)
    {
      this->Draw(sample, frame.window.frame[slot]);
      std::vector<double>& noisy = this->Velocities[slot];
      noisy = this->Frames.ToSamples(this->Entries, this->Frames.Current());
      std::transform(noisy.begin(), noisy.end(), frame.velocity[slot], noisy.begin(), std::plus<>());
      frame.velocity[slot] = noisy.data();
    }
    return frame;
  }

private:
  void Draw(int sample, int64_t index)
  {
    std::fill(this->Draws.begin(), this->Draws.end(), 0);
    // Sample 0 is left to VoxelMeasurement, whose noise the data may hold.
    sve_noise_add(this->Noise.NoiseLevel, this->Noise.Seed, sample + 1, index,
                  static_cast<int64_t>(this->Draws.size()), this->Draws.data());
    const int n = this->Entries.Components;
    const double* next = this->Draws.data();
    for (size_t i = 0; i < this->Fluid.size(); ++i)
    {
      if (this->Fluid[i])
      {
        std::copy_n(std::exchange(next, next + n), n, &this->Entries.Values[i * n]);
      }
    }
  }

  Series& Frames;
  const Method& Noise;
  sve_frame Clean;
  const std::vector<uint8_t>& Fluid;
  Field Entries;
  std::vector<double> Draws;
  std::array<std::vector<double>, SVE_WINDOW_CAPACITY> Velocities;
};

/** Collects pressures on the user's points or cells: the deviation of a mean is not the mean deviation. */
class Collector
{
public:
  Collector(const Solution& clean, sve_location location, double factor, int keptSamples)
      : Location(location), Factor(factor), Clean(this->Pressure(clean)),
        Mean(this->Clean->GetNumberOfValues()),
        Squares(this->Mean.size()), Spread{this->Clean->GetNumberOfValues(), 0, this->Mean.data(),
                                           this->Squares.data()}
  {
    if (keptSamples > 0)
    {
      this->Samples = vtkSmartPointer<vtkFloatArray>::New();
      this->Samples->SetNumberOfComponents(keptSamples);
      this->Samples->SetNumberOfTuples(this->Spread.n);
    }
  }

  void Add(const Solution& noisy)
  {
    const auto pressure = this->Pressure(noisy);
    double* change = pressure->GetPointer(0);
    std::transform(change, change + this->Spread.n, this->Clean->GetPointer(0), change, std::minus<>());
    for (int64_t i = 0; this->Samples && i < this->Spread.n; ++i)
    {
      this->Samples->SetTypedComponent(i, static_cast<int>(this->Spread.count),
                                       static_cast<float>(change[i]));
    }
    sve_spread_add(&this->Spread, change);
  }

  void Finish(Uncertainty& result)
  {
    auto& deviation = result.Deviation[this->Location] = vtkSmartPointer<vtkDoubleArray>::New();
    sve_spread_deviation(&this->Spread, deviation->WritePointer(0, this->Spread.n));
    if (this->Samples)
    {
      float* next = this->Samples->GetPointer(0);
      for (const double mean : this->Mean)
      {
        next = std::transform(next, next + this->Spread.count, next,
                              [&](float change) { return change - mean; });
      }
      result.Samples = this->Samples;
    }
  }

private:
  vtkSmartPointer<vtkDoubleArray> Pressure(const Solution& solution) const
  {
    const auto& [cells, points] = solution.Result;
    return solution.Where->GetDomain().Scatter(
        {Quantity::Scalar, cells.pressure, points.pressure, this->Factor}, this->Location);
  }

  sve_location Location;
  double Factor;
  vtkSmartPointer<vtkDoubleArray> Clean;
  std::vector<double> Mean, Squares;
  sve_spread Spread;
  vtkSmartPointer<vtkFloatArray> Samples;
};
} // namespace

Uncertainty PropagateNoise(const Context& context, Series& series, const Method& method, const System& system,
                           const Window& window, const Solution& solution)
{
  const size_t room = method.CacheBytes / Solution::Bytes(window.Where->GetDomain(), false);
  const int width = std::min(static_cast<int>(std::clamp<size_t>(room, 1, WidestBlock)), method.NoiseSamples);
  std::list<Solution> copies;
  for (int i = 0; i < width; ++i)
  {
    copies.emplace_back(context, window.Where, false);
  }
  const auto collector = [&](sve_location location)
  {
    return Collector(solution, location, 1 / series.GetSettings().PressureFactor(),
                     location == solution.Source->Velocity.Location ? method.NoiseSamples : 0);
  };
  Collector onPoints = collector(SVE_AT_POINTS), onCells = collector(SVE_AT_CELLS);

  Perturber perturber(series, method, window, solution);
  for (int sample = 0; sample < method.NoiseSamples;)
  {
    std::vector<Solution*> block;
    for (auto copy = copies.begin(); copy != copies.end() && sample < method.NoiseSamples; ++copy, ++sample)
    {
      method.Progress("Solving noise samples", static_cast<double>(sample) / method.NoiseSamples);
      const sve_frame frame = perturber.Perturbed(sample);
      context.Call(sve_terms_evaluate, copy->Terms.get(), &frame);
      block.push_back(&*copy);
    }
    system.Solve(context, block);
    for (const Solution* noisy : block)
    {
      onPoints.Add(*noisy);
      onCells.Add(*noisy);
    }
  }
  Uncertainty result;
  onPoints.Finish(result);
  onCells.Finish(result);
  return result;
}

} // namespace sve
