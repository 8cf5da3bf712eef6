// Terms from files that list their components one at a time.
#pragma once

#include <map>

#include "crystal/force_constants.hpp"

namespace viscoheat {

template <int Order>
class TermCollector {
 public:
  /// `legs` may be in any cells.
  void add(const std::array<Site, Order>& legs, const std::array<int, Order>& directions, double value) {
    if (Order > 2 && value == 0) return;  // a dipole term needs the pairs that are zero too
    const ForceTerm<Order> term = ForceTerm<Order>{legs}.at_home();
    const auto [place, fresh] = places_.try_emplace(term.key(), terms_.size());
    if (fresh) terms_.push_back(term);
    check_term_count(terms_.size());
    int component = 0;
    for (const int direction : directions) component = 3 * component + direction;
    terms_[place->second].value(component) += value;
  }

  ForceTerms<Order> take_terms() { return std::move(terms_); }

 private:
  std::map<typename ForceTerm<Order>::Key, std::size_t> places_;
  ForceTerms<Order> terms_;
};

}  // namespace viscoheat
