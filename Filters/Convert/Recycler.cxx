#include "Convert/Recycler.h"

#include "Convert/Output.h"

#include <sve/solver.h>

#include <vtkDataArray.h>

#include <cstddef>
#include <mutex>

namespace sve
{
/** It lies before the values, since VTK tells nothing else when it frees them. */
struct alignas(std::max_align_t) Recycler::Block
{
  std::weak_ptr<Shelf> Home;
  size_t Bytes;
  Block* Next;

  static void Delete(Block* block)
  {
    block->~Block();
    ::operator delete(block);
  }
};

struct Recycler::Shelf
{
  std::mutex Lock;
  Block* First = nullptr;

  Shelf() = default;
  Shelf(const Shelf&) = delete;
  void operator=(const Shelf&) = delete;
  ~Shelf() { this->Clear(); }

  void Clear()
  {
    const std::lock_guard guard(this->Lock);
    while (Block* block = this->First)
    {
      this->First = block->Next;
      Block::Delete(block);
    }
  }

  Block* Take(size_t bytes)
  {
    const std::lock_guard guard(this->Lock);
    for (Block** place = &this->First; Block* block = *place; place = &block->Next)
    {
      if (block->Bytes == bytes)
      {
        *place = block->Next;
        return block;
      }
    }
    return nullptr;
  }
};

Recycler::Recycler() : Returned(std::make_shared<Shelf>()) {}

void Recycler::GiveBack(void* values)
{
  Block* block = static_cast<Block*>(values) - 1;
  const std::shared_ptr<Shelf> home = block->Home.lock();
  if (!home)
  {
    return Block::Delete(block);
  }
  const std::lock_guard guard(home->Lock);
  block->Next = home->First;
  home->First = block;
}

vtkSmartPointer<vtkDataArray> Recycler::NewArray(const sve_array& description, int64_t tuples)
{
  auto array = sve::NewArray(description, 0);
  const int64_t count = tuples * description.components;
  const size_t bytes = count * sve_number_size(description.type);
  Block* block = this->Returned->Take(bytes);
  if (!block)
  {
    block = new (::operator new(sizeof(Block) + bytes)) Block{this->Returned, bytes, nullptr};
    sve_prepare_array(block + 1, bytes);
  }
  array->SetVoidArray(block + 1, count, 0, vtkAbstractArray::VTK_DATA_ARRAY_USER_DEFINED);
  array->SetArrayFreeFunction(GiveBack);
  return array;
}

void Recycler::Trim()
{
  this->Returned->Clear();
}

} // namespace sve
