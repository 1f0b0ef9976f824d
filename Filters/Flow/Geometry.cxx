#include "Flow/Geometry.h"

namespace sve
{

Geometry::Geometry(std::shared_ptr<const Domain> domain, std::vector<double> fraction)
    : Fluid(std::move(domain)), Shares(std::move(fraction))
{
}

const sve_flow* Geometry::GetFlow(const Context& context) const
{
  if (!this->Flow)
  {
    sve_flow_options options{};
    options.location = this->Fluid->Location();
    options.fluid_fraction = this->Shares.empty() ? nullptr : this->Shares.data();
    this->Flow = context.Create<FlowPtr>(sve_flow_create, this->Fluid->Mesh(), &options);
  }
  return this->Flow.get();
}

TermsPtr Geometry::CreateTerms(const Context& context) const
{
  return context.Create<TermsPtr>(sve_terms_create, this->GetFlow(context));
}

} // namespace sve
