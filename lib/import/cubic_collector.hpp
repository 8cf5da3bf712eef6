// Third-order terms from files that list their components one at a time.
#pragma once

#include <map>

#include "crystal/force_constants.hpp"
#include "crystal/lattice.hpp"

namespace viscoheat {

class CubicCollector {
 public:
  /// `legs` count the three directions of each atom in turn, from 0.
  void add(const std::array<int, 3>& legs, const Vector3i& cell2, const Vector3i& cell3, double value) {
    if (value == 0) return;
    const std::array atoms = {legs[0] / 3, legs[1] / 3, legs[2] / 3};
    const auto [place, fresh] = places_.try_emplace({atoms, as_key(cell2), as_key(cell3)}, terms_.size());
    if (fresh) terms_.push_back({atoms, cell2, cell3, {}});
    check_term_count(terms_.size());
    terms_[place->second].value.at(legs[0] % 3 * 9 + legs[1] % 3 * 3 + legs[2] % 3) += value;
  }

  std::vector<CubicTerm> take_terms() { return std::move(terms_); }

 private:
  std::map<std::array<std::array<int, 3>, 3>, std::size_t> places_;
  std::vector<CubicTerm> terms_;
};

}  // namespace viscoheat
