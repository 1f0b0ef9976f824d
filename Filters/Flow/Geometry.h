// What the frames with one fluid domain have in common.
#ifndef sveFlowGeometry_h
#define sveFlowGeometry_h

#include "Common/Context.h"
#include "Domain/Domain.h"

namespace sve
{

/** A Domain with the stencils of its flow terms. Frames with the same cells and mask share one. */
class Geometry
{
public:
  Geometry(std::shared_ptr<const Domain> domain, std::vector<double> fraction);

  const Domain& GetDomain() const { return *this->Fluid; }
  /** For objects that are made from the mesh, and must not outlive it. */
  const std::shared_ptr<const Domain>& ShareDomain() const { return this->Fluid; }
  /** The fluid's share of each voxel of the mesh; empty if the mask does not tell it. */
  const std::vector<double>& Fraction() const { return this->Shares; }
  /** Made on first use. */
  const sve_flow* GetFlow(const Context& context) const;
  /** Must not outlive this object. */
  TermsPtr CreateTerms(const Context& context) const;

private:
  std::shared_ptr<const Domain> Fluid;
  std::vector<double> Shares;
  mutable FlowPtr Flow;
};

} // namespace sve

#endif
