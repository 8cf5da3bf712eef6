// A few items that stand for a long list.
#pragma once

#include <algorithm>
#include <vector>

namespace viscoheat {

/// Up to `count` indices below `size`, evenly spread, the first and the last included.
inline std::vector<std::size_t> spread_indices(std::size_t size, std::size_t count) {
  std::vector<std::size_t> indices(std::min(size, count));
  for (std::size_t n = 1; n < indices.size(); ++n) indices[n] = n * (size - 1) / (indices.size() - 1);
  return indices;
}

/// The items at those indices.
template <typename Item>
std::vector<Item> spread_items(const std::vector<Item>& items, std::size_t count) {
  std::vector<Item> few;
  for (const std::size_t index : spread_indices(items.size(), count)) few.push_back(items[index]);
  return few;
}

}  // namespace viscoheat
