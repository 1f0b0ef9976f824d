#ifndef sveInheritingProperty_h
#define sveInheritingProperty_h

#include <vtkCommand.h>
#include <vtkNew.h>
#include <vtkPVXMLElement.h>
#include <vtkSMProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxy.h>
#include <vtkSMProxyManager.h>
#include <vtkSmartPointer.h>

#include <optional>
#include <vector>

namespace sve
{
bool IsScriptRunning();

/** A state lists a proxy's settings that are set in the property userSettings, which the Python plugin has.
 * This starts the list, and adds a name unless that is null. */
void ListSetting(vtkPVXMLElement *proxy, const char *name);
/** Whether a property of a state is set; nothing if the state has only the values. */
std::optional<bool> WasSet(vtkPVXMLElement *property);

/**
 * A vector property that is either set, or follows the record of the filter's input.
 *
 * A script sets it by any write. A panel writes all its widgets on Apply, so it sets only what it changes.
 * While the property is not set, the filter gets no values but only the `clean_command`, and the GUI shows
 * the numbers that the proxy's SettingsInUse has from the XML attribute `place` on.
 */
template <class Base> class InheritingProperty : public Base
{
public:
  void Modified() override
  {
    if (this->Muted) {
      return;
    }
    if (this->IsSet || this->Values() != this->Shown || IsScriptRunning()) {
      this->IsSet = true;
      Base::Modified();
    } else {
      this->Show(this->Shown);
    }
  }

  /** Traces, Python states and the user's defaults take the properties for which this is false. */
  bool IsValueDefault() override { return !this->IsSet; }
  void ResetToXMLDefaults() override { this->Take(false, this->Defaults); }

  void Copy(vtkSMProperty *source) override
  {
    if (Base::SafeDownCast(source)) {
      this->Take(!source->IsValueDefault(), vtkSMPropertyHelper(source).GetDoubleArray());
    }
  }

protected:
  int ReadXMLAttributes(vtkSMProxy *proxy, vtkPVXMLElement *element) override
  {
    // The XML keeps the defaults from the server, which would set them.
    vtkNew<vtkPVXMLElement> whole;
    element->CopyTo(whole);
    whole->SetAttribute("default_values", element->GetAttributeOrEmpty("defaults"));
    const int done = Base::ReadXMLAttributes(proxy, whole);
    element->GetScalarAttribute("place", &this->Place);
    this->Defaults = this->Values();
    this->ResetToXMLDefaults();
    // Only the GUI can undo. Scripts outside it go on reading the default.
    if (vtkSMProxyManager::GetProxyManager()->GetUndoStackBuilder()) {
      proxy->AddObserver(vtkCommand::UpdateInformationEvent, this, &InheritingProperty::Follow);
      proxy->AddObserver(vtkCommand::UpdateDataEvent, this, &InheritingProperty::Follow);
    }
    return done;
  }

  void SaveState(vtkPVXMLElement *proxy, const char *name, const char *id, int domains) override
  {
    Base::SaveState(proxy, name, id, domains);
    ListSetting(proxy, this->IsSet ? name : nullptr);
  }

  int LoadState(vtkPVXMLElement *element, vtkSMProxyLocator *locator) override
  {
    const auto saved = this->Blank();
    const int done = saved->Base::LoadState(element, locator);
    this->Take(WasSet(element).value_or(saved->Values() != this->Defaults), saved->Values());
    return done;
  }

  void WriteTo(vtkSMMessage *message) override
  {
    this->IsSet ? Base::WriteTo(message) : this->Blank()->Base::WriteTo(message);
  }

  void ReadFrom(const vtkSMMessage *message, int offset, vtkSMProxyLocator *locator) override
  {
    const auto sent = this->Blank();
    sent->Base::ReadFrom(message, offset, locator);
    if (this->IsSet || !sent->Values().empty()) {
      this->Take(!sent->Values().empty(), sent->Values());
    }
  }

private:
  std::vector<double> Values() { return vtkSMPropertyHelper(this).GetDoubleArray(); }

  /** One of the same name without values. */
  vtkSmartPointer<InheritingProperty> Blank()
  {
    auto blank = vtk::TakeSmartPointer(static_cast<InheritingProperty *>(this->NewInstance()));
    blank->SetXMLName(this->GetXMLName());
    return blank;
  }

  /** Writes without setting. ParaView skips a write of the present values, unless it follows a resize. */
  void Show(const std::vector<double> &values)
  {
    const auto count = static_cast<unsigned int>(values.size());
    this->Muted = true;
    using Number = decltype(this->GetElement(0));
    this->SetElements(std::vector<Number>(values.begin(), values.end()).data(), count);
    this->SetNumberOfElements(count + 1);
    this->SetNumberOfElements(count);
    this->ClearUncheckedElements();
    this->Muted = false;
    this->Shown = values;
  }

  void Take(bool set, const std::vector<double> &values)
  {
    this->IsSet = set;
    this->Show(set ? values : this->Defaults);
    Base::Modified();
  }

  void Follow()
  {
    vtkSMProperty *inUse = this->GetParent()->GetProperty("SettingsInUse");
    if (this->Place == 0) { // The first to be told asks for all.
      this->GetParent()->UpdatePropertyInformation(inUse);
    }
    const std::vector<double> all = vtkSMPropertyHelper(inUse).GetDoubleArray();
    vtkSMPropertyHelper edited(this);
    edited.SetUseUnchecked(true);
    const size_t end = this->Place + this->Defaults.size();
    if (!this->IsSet && end <= all.size() && edited.GetDoubleArray() == this->Shown) {
      this->Show({all.begin() + this->Place, all.begin() + end});
    }
  }

  std::vector<double> Defaults, Shown;
  int Place = 0;
  bool IsSet = false;
  bool Muted = true; // Until the XML is read.
};
} // namespace sve

#endif
