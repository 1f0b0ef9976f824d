// Ownership of an sve_data.
#ifndef sveData_h
#define sveData_h

#include <sve/data.h>

#include <utility>

namespace sve
{

/** Starts as {0}, or takes over what a function returned, and releases it. */
struct Data : sve_data
{
  Data(const sve_data& taken = {}) : sve_data(taken) {}
  Data(Data&& other) noexcept : sve_data(std::exchange<sve_data>(other, {})) {}
  ~Data() { sve_data_release(this); }
  Data(const Data&) = delete;
  void operator=(const Data&) = delete;
};

} // namespace sve

#endif
