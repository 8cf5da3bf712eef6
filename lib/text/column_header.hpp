// What the header of a column says it holds, however it is spelt: `kappa_W_per_mK`, `k [W/m-K]`, `T/K` or `error (%)`.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "text/quantity.hpp"

namespace viscoheat {

/// Something that a table may hold. With `Dimension::none` its unit is arbitrary, and only its name tells it.
struct Measurable {
  std::string name;  // for messages
  Dimension dimension;
  std::vector<std::string> words;  // that name it in a header, in lower case
};

/// A value in SI is `size` × the value in this unit + `zero`.
struct ColumnUnit {
  Dimension dimension;
  double size, zero = 0;
};

class ColumnHeader {
 public:
  /// It knows only the units of what is sought.
  ColumnHeader(const std::string& text, const std::vector<Measurable>& sought);

  /// A symbol such as `t` or `k` may stand for several things, so it counts only where the unit does not contradict it.
  bool names(const Measurable& measurable) const;
  bool is_only_a_unit() const { return unit && words_.empty(); }
  /// It has no words but those for an uncertainty.
  bool is_nameless() const { return words_.empty(); }

  std::string text;
  std::optional<ColumnUnit> unit;
  bool unknown_unit = false;  // it seems to have one, or a factor or a function, that cannot be read
  bool uncertainty = false;
  std::optional<double> share;  // of a relative uncertainty: 1, or 0.01 for percent

 private:
  void read_name(std::string_view name, const std::vector<Measurable>& sought);

  std::vector<std::string> words_;
};

}  // namespace viscoheat
