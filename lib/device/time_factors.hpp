// Taking what depends only on time out of a formula, so that it is computed once for all places.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace viscoheat {

/// The product of two formulas.
struct TimedTerm {
  std::string of_time;         // in t alone
  std::string rest;            // in the coordinates, and in t only where that cannot be taken out
  bool may_underflow = false;  // `of_time` may round to 0 where `rest` overflows
};

/// Terms whose sum is this valid formula, wherever they are finite.
std::vector<TimedTerm> timed_terms(std::string_view formula);

}  // namespace viscoheat
