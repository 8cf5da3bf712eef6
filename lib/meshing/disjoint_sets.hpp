// Sets of numbers that can be joined.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace viscoheat::fem {

class DisjointSets {
 public:
  explicit DisjointSets(long size) : parents_(size) { std::iota(parents_.begin(), parents_.end(), 0); }

  /// The least member of the set.
  int root(int member) const {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }

  void join(int a, int b) {
    const int first = root(a), second = root(b);
    parents_[std::max(first, second)] = std::min(first, second);
  }

 private:
  mutable std::vector<int> parents_;
};

}  // namespace viscoheat::fem
