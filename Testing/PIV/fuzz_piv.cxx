// fuzz_piv COUNT [SEED]: damages files of each layout at random. Each must be read into a consistent frame,
// or refused with a message; anything else, or a sanitizer's finding, fails.
#include "Common/Error.h"
#include "PIV/Decode.h"
#include "PIV/Grid.h"

#include <algorithm>
#include <cmath>
#include <iostream>
#include <random>

namespace
{
namespace piv = sve::piv;

struct Layout
{
  const char *Header, *Separator, *RowEnd;
};
constexpr Layout Layouts[] = {
    {"TITLE=\"a\" VARIABLES=\"X pixel\", \"Y pixel\", \"U pixel\", \"V pixel\", \"CHC\", DATASETAUXDATA "
     "MicrosecondsPerDeltaT=\"20.0\" ZONE I=5, J=4, F=POINT\n",
     ", ", ", 1\n"},
    {"#DaVis 8.1.6 2D-vector 32 4 5 \"position\" \"mm\" \"position\" \"mm\" \"velocity\" \"m/s\"\n", "\t",
     "\n"},
    {"#DaVis 10.1 2C vector field 4 4 5 \"x [mm]\";\"y [mm]\";\"Vx [m/s]\";\"Vy [m/s]\"\n", "\t", "\n"},
    {"# x y u v flags mask\n", " ", " 0 0\n"},
    {"PIVlab\r\nFRAME: 1, conversion factor xy (px -> m): 0.5, conversion factor uv (px/frame -> m/s): 2\r\n"
     "x [m] y [m] u [m/s] v [m/s] Vector type [-]\r\n",
     " ", " 1\r\n"},
    {">>*HEADER*<<\nGridSize:{Width=5, Height=4}\nTimeStamp:#1, 0.5 s\n>>*DATA*<<\n"
     "x (mm)[mm],y (mm)[mm],U[m/s],V[m/s],Status\n",
     ",", ",\"Valid\"\n"},
    {"x;y;u;v\nmm;mm;m/s;m/s\n", ";", "\r"},
    {"", " ", " -0.5 1\n"}};
constexpr const char* Blocks =
    "VARIABLES = x, y, u, v\nZONE I=2, J=2, DATAPACKING=BLOCK\n0 1 0 1 0 0\n1 1 1 2 3 4 5 6 7 8\n";
constexpr const char* Tokens[] = {
    "\n",   "\r",      "\t",  " ",       ",",         ";",          "\"",      "#",        "=",
    "[",    ")",       "-",   ".",       "0",         "1e308",      "1e-320",  "1e99",     "99999999999",
    "nan",  "-1.#IND", "inf", "ZONE I=", " F=BLOCK ", "VARIABLES=", "#DaVis ", "\xFF\xFE", "\xE2\x88\x92",
    "\xF0", "x",       "z",   "/s",      "Valid",     ", "};

std::vector<std::string> Samples()
{
  std::vector<std::string> samples{Blocks};
  for (const Layout& layout : Layouts)
  {
    std::string text = layout.Header;
    for (int n = 0; n < 20; ++n)
    {
      const int i = n % 5, j = n / 5;
      const char* s = layout.Separator;
      text += sve::Text(0.31 * i, s, -0.31 * j, s, j + 0.5, s, 0.25 * i, layout.RowEnd);
    }
    samples.push_back(text);
  }
  return samples;
}

std::string Damage(std::string text, const std::string& other, std::mt19937_64& random)
{
  for (auto changes = 1 + random() % 3; changes > 0 && !text.empty(); --changes)
  {
    const size_t at = random() % (random() % 3 ? text.size() : std::min<size_t>(text.size(), 200));
    const size_t length = random() % (random() % 4 ? 4 : 200);
    switch (random() % 8)
    {
    case 0:
      text[at] = static_cast<char>(random());
      break;
    case 1:
      text.erase(at, length);
      break;
    case 2:
      text.insert(at, other.substr(random() % other.size(), 10 * length));
      break;
    case 3:
      text.resize(at);
      break;
    case 4:
      std::replace(text.begin(), text.end(), +text[at], +other[random() % other.size()]);
      break;
    default:
      text.replace(at, length % 4, Tokens[random() % std::size(Tokens)]);
    }
  }
  return text;
}

std::string AsUTF16(const std::string& text)
{
  std::string wide;
  for (const char c : text)
  {
    wide.append({c, 0});
  }
  return wide;
}

/** Whether the bytes are read. Throws std::logic_error if the result is inconsistent. */
bool Read(const std::string& bytes, const piv::Options& options)
{
  try
  {
    piv::Frame frame = piv::ReadFrame(piv::Decode(bytes), options);
    piv::Grid grid;
    grid.Include(frame);
    const std::vector<int64_t> rowAt = grid.Place(frame, frame.Doubts);
    if (frame.Velocity.size() != 3 * frame.Rows() || rowAt.size() != grid.Count() ||
        *std::max_element(rowAt.begin(), rowAt.end()) + 1 != static_cast<int64_t>(frame.Rows()))
    {
      throw std::logic_error("The frame is inconsistent.");
    }
    return true;
  }
  catch (const sve::Error& error)
  {
    if (piv::Lower(error.what()).find("line") == std::string::npos && options.Columns[piv::W].empty())
    {
      throw std::logic_error(sve::Text("This names no line: ", error.what()));
    }
    return false;
  }
}
} // namespace

int main(int argc, char** argv)
{
  std::string bytes;
  try
  {
    const std::vector<std::string> samples = Samples();
    for (const std::string& sample : samples)
    {
      if (!Read(bytes = sample, {}))
      {
        throw std::logic_error("A sound file is refused.");
      }
    }
    const long count = argc > 1 ? std::stol(argv[1]) : 1000;
    std::mt19937_64 random(argc > 2 ? std::stoul(argv[2]) : 1);
    long read = 0;
    for (long i = 0; i < count; ++i)
    {
      const std::string& sample = samples[i % samples.size()];
      bytes = Damage(i % 20 ? sample : AsUTF16(sample), samples[random() % samples.size()], random);
      piv::Options options;
      options.Columns[piv::W] = i % 11 ? "" : sve::Text(random() % 7);
      options.FlipY = i % 2;
      read += Read(bytes, options);
    }
    std::cout << read << " of " << count << " damaged files were read, the others refused.\n";
    return 0;
  }
  catch (const std::exception& error)
  {
    std::cerr << error.what() << " The file:\n" << bytes << '\n';
    return 1;
  }
}
