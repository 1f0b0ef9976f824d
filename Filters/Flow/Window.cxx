// The part of Series that puts an sve_frame together.
#include "Flow/Arrays.h"
#include "Flow/Motion.h"
#include "Flow/Series.h"
#include "Parallel/Execution.h"

namespace sve
{
namespace
{
const double* Keep(Window& window, const Samples& samples)
{
  window.Storage.push_back(samples);
  return samples ? samples->data() : nullptr;
}
} // namespace

sve_fluid Series::GetFluid() const
{
  const Settings& s = this->Chosen;
  sve_fluid fluid{};
  fluid.density = s.Density;
  fluid.model = static_cast<sve_viscosity_model>(s.ViscosityModel);
  fluid.viscosity = s.Viscosity;
  fluid.carreau_yasuda = {s.ZeroShearViscosity, s.InfiniteShearViscosity, s.RelaxationTime, s.YasudaExponent,
                          s.CarreauIndex};
  fluid.power_law = {s.PowerLawConsistency, s.PowerLawIndex};
  fluid.casson = {s.CassonViscosity, s.YieldStress};
  fluid.minimum_shear_rate = s.MinimumShearRate;
  this->Library.Call(sve_fluid_check, &fluid);
  if (fluid.model == SVE_VISCOSITY_FIELD && !s.ViscosityArray)
  {
    throw Error("ViscosityModel is 'Array', but there is no ViscosityArray. Choose one.");
  }
  return fluid;
}

Samples Series::GatherArray(int64_t index, const ArrayChoice& choice, const char* property, Quantity kind,
                            double factor)
{
  if (!choice)
  {
    return nullptr;
  }
  const auto frame = this->GetFrame(index);
  const Input input(frame->Data);
  const Field field = kind == Quantity::Scalar   ? ReadArray(input, choice, property, {1})
                      : kind == Quantity::Vector ? ReadArray(input, choice, property, {2, 3})
                                                 : ReadArray(input, choice, property, {6, 9});
  return Share(this->GetGeometry(index)->GetDomain().Gather(field, kind, factor));
}

Samples Series::GetViscosity(int64_t index)
{
  const bool isField = this->GetFluid().model == SVE_VISCOSITY_FIELD;
  return isField
             ? this->GatherArray(index, this->Chosen.ViscosityArray, "ViscosityArray", Quantity::Scalar, 1)
             : nullptr;
}

Window Series::GetWindow(int64_t index)
{
  sve_window slots{};
  this->Library.Call(sve_window_select, static_cast<sve_time_scheme>(this->Chosen.TimeScheme), this->Count(),
                     this->Times.data(), this->Chosen.Periodic, index, &slots);
  return slots.count > 1 ? this->Assemble(index, slots) : this->GetSteadyWindow(index);
}

Window Series::GetSteadyWindow(int64_t index)
{
  return this->Assemble(index, {SVE_TIME_STEADY, 1, 0, {index}, {this->Times[index]}});
}

Window Series::Assemble(int64_t index, const sve_window& slots)
{
  const Settings& s = this->Chosen;
  Window window;
  sve_frame& values = window.Values;
  values.window = slots;
  values.fluid = this->GetFluid();
  window.Where = this->GetGeometry(index);
  const Domain& domain = window.Where->GetDomain();
  values.viscosity = Keep(window, this->GetViscosity(index));
  values.body_force = Keep(window, this->GatherArray(index, s.BodyForce, "BodyForce", Quantity::Vector, 1));
  values.covariance =
      Keep(window, this->GatherArray(index, s.ReynoldsStress, "ReynoldsStress", Quantity::SymmetricTensor,
                                     s.VelocityFactor() * s.VelocityFactor()));
  std::copy_n(domain.VectorToMesh(s.Gravity.data()).data(), 3, values.gravity);

  const auto current = this->GetFrame(index);
  bool moves = false;
  for (int slot = 0; slot < slots.count; ++slot)
  {
    window.Velocities[slot] = this->GetVelocity(slots.frame[slot], index);
    values.velocity[slot] = window.Velocities[slot]->data();
    const auto neighbour = this->GetFrame(slots.frame[slot]);
    const Relation relation = Relate(*current, *neighbour);
    if (relation == Relation::Unrelated && this->GetDistribution())
    {
      throw MustGather("its frames lie on different grids");
    }
    if (relation == Relation::Moved)
    {
      values.position[slot] =
          Keep(window, Share(MovedPositions(domain, *current, *neighbour, s.LengthFactor())));
      moves = true;
    }
  }
  if (this->Greatest(moves))
  {
    const double* none = nullptr;
    std::replace(values.position, values.position + slots.count, none,
                 sve_mesh_positions(domain.Mesh(), domain.Location()));
  }
  return window;
}

} // namespace sve
