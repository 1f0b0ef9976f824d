// Keeps the most recently used of a few values.
#ifndef sveRecentCache_h
#define sveRecentCache_h

#include <algorithm>
#include <list>

namespace sve
{

template <typename Key, typename Value>
class RecentCache
{
public:
  /** Null if there is none. Finding a value counts as using it. */
  Value* Find(const Key& key)
  {
    const auto found = std::find_if(this->Items.begin(), this->Items.end(),
                                    [&](const Item& item) { return item.Name == key; });
    if (found == this->Items.end())
    {
      return nullptr;
    }
    this->Items.splice(this->Items.begin(), this->Items, found);
    return &found->Content;
  }

  /** `key` must not be present. */
  Value& Add(const Key& key, Value value, size_t cost = 1)
  {
    this->Items.push_front({key, std::move(value), cost});
    this->TotalCost += cost;
    return this->Items.front().Content;
  }

  /** Removes the value that has gone unused for longest; there must be one. */
  Value TakeOldest()
  {
    Value oldest = std::move(this->Items.back().Content);
    this->TotalCost -= this->Items.back().Cost;
    this->Items.pop_back();
    return oldest;
  }

  /** Drops old values until the rest cost no more than `bound`, or only `keep` are left. */
  void Trim(size_t bound, size_t keep = 0)
  {
    while (this->TotalCost > bound && this->Items.size() > keep)
    {
      this->TakeOldest();
    }
  }

  size_t Size() const { return this->Items.size(); }
  void Clear()
  {
    this->Items.clear();
    this->TotalCost = 0;
  }

private:
  struct Item
  {
    Key Name;
    Value Content;
    size_t Cost;
  };
  std::list<Item> Items;
  size_t TotalCost = 0;
};

} // namespace sve

#endif
