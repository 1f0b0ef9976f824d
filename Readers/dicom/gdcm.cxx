#include "dicom/gdcm.h"

#include <cstring>
#include <gdcmImage.h>
#include <gdcmReader.h>
#include <gdcmSequenceOfFragments.h>
#include <gdcmSequenceOfItems.h>
#include <gdcmTrace.h>
#include <map>
#include <memory>
#include <sstream>

struct sve_dicom_file {
  gdcm::Reader reader;
  /* GDCM parses a sequence of unstated VR anew at each request. Values point into these. */
  std::map<const gdcm::DataElement *, gdcm::SmartPointer<gdcm::SequenceOfItems>> sequences;
  const gdcm::SequenceOfItems *frames = nullptr, *shared = nullptr;
};

namespace
{

/* GDCM's switches for printing belong to the process, so they are put back. */
class Silence
{
public:
  Silence() { set(false, false); }
  ~Silence() { set(warnings, errors); }

private:
  static void set(bool warn, bool err)
  {
    gdcm::Trace::SetWarning(warn);
    gdcm::Trace::SetError(err);
  }
  const bool warnings = gdcm::Trace::GetWarningFlag(), errors = gdcm::Trace::GetErrorFlag();
};

template <typename Work> sve_status guarded(Work work) noexcept
{
  const Silence silence;
  try {
    return work() ? SVE_OK : SVE_ERR_FILE;
  } catch (const std::bad_alloc &) {
    return SVE_ERR_MEMORY;
  } catch (...) {
    return SVE_ERR_FILE;
  }
}

const gdcm::DataElement *element_in(const gdcm::DataSet &set, uint32_t number, const char *creator = nullptr)
{
  const gdcm::DataSet::DataElementSet &all = set.GetDES();
  gdcm::Tag tag(number);
  /* A private element whose creator was removed is taken where it usually lies. */
  bool located = !tag.IsPrivate() || !set.FindDataElement(tag.GetPrivateCreator());
  for (auto it = all.lower_bound(gdcm::DataElement(gdcm::Tag(tag.GetGroup(), 0x10)));
       tag.IsPrivate() && it != all.end() && it->GetTag() < gdcm::Tag(tag.GetGroup(), 0x100); ++it) {
    const gdcm::ByteValue *name = it->GetByteValue();
    if (name && name->GetLength() >= strlen(creator) &&
        !strncmp(name->GetPointer(), creator, strlen(creator))) {
      tag.SetElement(static_cast<uint16_t>(it->GetTag().GetElement() << 8 | (number & 0xff)));
      located = true;
      break;
    }
  }
  const auto found = located ? all.find(gdcm::DataElement(tag)) : all.end();
  return found == all.end() || found->IsEmpty() ? nullptr : &*found;
}

const gdcm::SequenceOfItems *items_of(sve_dicom_file &file, const gdcm::DataElement *element)
{
  if (!element)
    return nullptr;
  const gdcm::ByteValue *raw = element->GetByteValue();
  if (raw && (raw->GetLength() < 8 || memcmp(raw->GetPointer(), "\xfe\xff\x00\xe0", 4) != 0 ||
              (element->GetVR() != gdcm::VR::UN && element->GetVR() != gdcm::VR::INVALID)))
    return nullptr;
  auto &items = file.sequences[element];
  if (!items)
    items = element->GetValueAsSQ();
  return items && items->GetNumberOfItems() > 0 ? items.GetPointer() : nullptr;
}

const gdcm::DataSet *item(const gdcm::SequenceOfItems *items, int64_t index)
{
  return items && index < static_cast<int64_t>(items->GetNumberOfItems())
             ? &items->GetItem(index + 1).GetNestedDataSet()
             : nullptr;
}

const gdcm::DataElement *follow(sve_dicom_file &file, const gdcm::DataSet *set, const sve_dicom_path &path)
{
  const gdcm::DataElement *element = nullptr;
  for (int k = 0; k < 3 && path.tags[k]; ++k) {
    set = k == 0 ? set : item(items_of(file, element), 0);
    element = set ? element_in(*set, path.tags[k], path.creator) : nullptr;
  }
  return element;
}

/* GDCM would write a JPEG 2000 image that is larger than the header says beyond its buffer. */
bool fits(const gdcm::Fragment &fragment, const sve_dicom_layout &layout)
{
  const gdcm::ByteValue *raw = fragment.GetByteValue();
  if (!raw || raw->GetLength() < 16 || memcmp(raw->GetPointer(), "\xff\x4f\xff\x51", 4) != 0)
    return true;
  uint32_t size[2] = {0, 0};
  for (int k = 0; k < 8; ++k)
    size[k / 4] = size[k / 4] << 8 | static_cast<unsigned char>(raw->GetPointer()[8 + k]);
  return size[0] == static_cast<uint32_t>(layout.columns) && size[1] == static_cast<uint32_t>(layout.rows);
}

} // namespace

sve_status sve_dicom_parse(const char *bytes, int64_t size, sve_dicom_file **file)
{
  *file = nullptr;
  return guarded([&] {
    auto parsed = std::make_unique<sve_dicom_file>();
    std::istringstream stream(std::string(bytes, size));
    parsed->reader.SetStream(stream);
    if (!parsed->reader.Read())
      return false;
    const gdcm::DataSet &set = parsed->reader.GetFile().GetDataSet();
    parsed->shared = items_of(*parsed, element_in(set, 0x52009229));
    parsed->frames = items_of(*parsed, element_in(set, 0x52009230));
    *file = parsed.release();
    return true;
  });
}

void sve_dicom_close(sve_dicom_file *file)
{
  delete file;
}

int64_t sve_dicom_described_frames(const sve_dicom_file *file)
{
  return file->frames ? static_cast<int64_t>(file->frames->GetNumberOfItems()) : 0;
}

sve_dicom_value sve_dicom_find(sve_dicom_file *file, int64_t frame, const sve_dicom_path *path)
{
  sve_dicom_value value = {nullptr, 0, "UN"};
  guarded([&] {
    const gdcm::DataSet *own = &file->reader.GetFile().GetDataSet();
    for (const gdcm::DataSet *set : {item(file->frames, frame), item(file->shared, 0), own}) {
      const gdcm::DataElement *element = follow(*file, set, *path);
      if (const gdcm::ByteValue *raw = element ? element->GetByteValue() : nullptr) {
        value.bytes = raw->GetPointer();
        value.size = raw->GetLength();
        if (element->GetVR() != gdcm::VR::INVALID)
          memcpy(value.vr, gdcm::VR::GetVRString(element->GetVR()), 2);
        break;
      }
    }
    return true;
  });
  return value;
}

/* The image is put together here, since GDCM's own ImageReader asserts on headers that it finds odd. */
sve_status sve_dicom_decode(const sve_dicom_file *file, const sve_dicom_layout *layout, char *pixels)
{
  return guarded([&] {
    const gdcm::File &whole = file->reader.GetFile();
    const gdcm::DataElement *element = element_in(whole.GetDataSet(), 0x7fe00010);
    const size_t size =
        size_t{1} * layout->columns * layout->rows * layout->frames * (layout->bits_allocated / 8);
    if (const gdcm::ByteValue *raw = element ? element->GetByteValue() : nullptr)
      return raw->GetLength() >= size && memcpy(pixels, raw->GetPointer(), size);
    const gdcm::SequenceOfFragments *fragments = element ? element->GetSequenceOfFragments() : nullptr;
    if (!fragments || fragments->GetNumberOfFragments() < static_cast<size_t>(layout->frames))
      return false;
    for (auto fragment = fragments->Begin(); fragment != fragments->End(); ++fragment)
      if (!fits(*fragment, *layout))
        return false;
    gdcm::Image image;
    image.SetNumberOfDimensions(layout->frames > 1 ? 3 : 2);
    image.SetDimension(0, layout->columns);
    image.SetDimension(1, layout->rows);
    if (layout->frames > 1)
      image.SetDimension(2, layout->frames);
    image.SetPixelFormat(gdcm::PixelFormat(1, layout->bits_allocated, layout->bits_stored,
                                           layout->bits_stored - 1, layout->is_signed));
    image.SetPhotometricInterpretation(gdcm::PhotometricInterpretation::MONOCHROME2);
    image.SetTransferSyntax(whole.GetHeader().GetDataSetTransferSyntax());
    image.SetDataElement(*element);
    return image.GetBufferLength() == size && image.GetBuffer(pixels) && image.GetBufferLength() == size;
  });
}
