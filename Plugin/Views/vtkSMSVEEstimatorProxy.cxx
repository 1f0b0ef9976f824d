#include "vtkSMSVEEstimatorProxy.h"

#include <vtkObjectFactory.h>
#include <vtkPVDataInformation.h>
#include <vtkSMProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMStringListDomain.h>

vtkStandardNewMacro(vtkSMSVEEstimatorProxy);

namespace
{
constexpr const char *FluidSurface = "Fluid Surface";

bool OffersFluidSurface(vtkSMProxy *consumer)
{
  vtkSMProperty *type = consumer->GetProperty("Representation");
  auto *choices = type ? type->FindDomain<vtkSMStringListDomain>() : nullptr;
  unsigned int index = 0;
  return choices && choices->IsInDomain(FluidSurface, index);
}
} // namespace

void vtkSMSVEEstimatorProxy::AddConsumer(vtkSMProperty *property, vtkSMProxy *consumer)
{
  this->Superclass::AddConsumer(property, consumer);

  // A display that comes from a saved state, or that is in use, keeps its type.
  vtkSMSessionProxyManager *proxies = this->GetSessionProxyManager();
  if (!proxies->GetInLoadXMLState() && OffersFluidSurface(consumer) &&
      !proxies->GetProxyName("representations", consumer) &&
      this->GetDataInformation(0)->IsDataStructured()) {
    vtkSMPropertyHelper(consumer, "Representation").Set(FluidSurface);
  }
}
