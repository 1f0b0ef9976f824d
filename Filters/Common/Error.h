// The exception by which a filter fails. vtkSVEFilter shows its text to the user.
#ifndef sveError_h
#define sveError_h

#include <locale>
#include <sstream>
#include <stdexcept>
#include <string>

namespace sve
{

/** Its arguments, written one after the other. */
template <typename... Parts>
std::string Text(const Parts&... parts)
{
  std::ostringstream text;
  text.imbue(std::locale::classic());
  (text << ... << parts);
  return text.str();
}

/** The text names the cause and the cure: Error("Density is ", density, ". Give 0 or more."). */
class Error : public std::runtime_error
{
public:
  template <typename... Parts>
  explicit Error(const Parts&... parts) : std::runtime_error(Text(parts...))
  {
  }
};

/** The user pressed Abort. */
class Cancelled : public Error
{
public:
  Cancelled() : Error("Cancelled: there is no result.") {}
};

/** SVE_ERR_UNSUPPORTED. */
class Unsupported : public Error
{
public:
  using Error::Error;
};

/** What the user is told of the exception that is being handled. */
inline std::string DescribeException()
{
  try
  {
    throw;
  }
  catch (const std::bad_alloc&)
  {
    return "There is not enough memory. Crop or coarsen the data, or mask less of it as fluid.";
  }
  catch (const std::exception& error)
  {
    return error.what();
  }
  catch (...)
  {
    return "An unknown exception stopped the filter.";
  }
}

} // namespace sve

#endif
