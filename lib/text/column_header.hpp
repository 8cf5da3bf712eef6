// What the header of a column says it holds, however it is spelt: `kappa_W_per_mK`, `k [W/m-K]`, `T/K` or `error (%)`.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "text/units.hpp"

namespace viscoheat {

/// Something that a table may hold. With `Dimension::none` its unit is arbitrary, and only its name tells it.
struct Measurable {
  std::string name;  // for messages
  Dimension dimension;
  std::vector<std::string> words;  // that name it in a header, in lower case
};

struct ColumnUnit {
  Dimension dimension;
  Scale scale;  // to SI
};

/// The unit of something whose size is arbitrary. It matters where two columns are combined.
struct Gauge {
  std::string base;  // such as `V` for millivolts; empty if the header has none
  double size = 1;
};

class ColumnHeader {
 public:
  /// It knows only the units of what is sought.
  ColumnHeader(const std::string& text, const std::vector<Measurable>& sought);

  /// A symbol such as `t` or `k` may stand for several things, so it counts only where the unit does not contradict it.
  bool names(const Measurable& measurable) const;
  bool has_word(std::string_view word) const;
  /// It has no words but those for an uncertainty.
  bool is_nameless() const { return words_.empty(); }
  /// As the cells of a row of units are: a unit, a factor or a percent sign.
  bool is_only_a_unit() const;
  /// Such as `X (um)` or `stage X`, which are not a lock-in's channel.
  bool is_a_position() const;

  std::string text;
  std::optional<ColumnUnit> unit;
  Gauge gauge;
  bool unknown_unit = false;  // it seems to have one that cannot be read, or two
  std::string factor;         // its numbers and signs, if it has arithmetic such as `k x 100`
  bool function = false;      // such as `log k`, `1/T` or `R (dB)`
  bool negated = false;       // the column holds what it names with the sign turned
  bool uncertainty = false;
  std::optional<double> share;  // of a relative uncertainty: 1, or 0.01 for percent

 private:
  /// Returns the rest of the header.
  std::string take_unit(const std::vector<Measurable>& sought);
  void read_arithmetic(std::vector<std::string>& tokens, const std::vector<Measurable>& sought);
  void read_words(std::vector<std::string> tokens, const std::vector<Measurable>& sought);

  std::vector<std::string> words_;
  bool all_gauge_ = false;
};

}  // namespace viscoheat
