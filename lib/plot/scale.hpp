// The range of an axis, and the numbers along it.
#pragma once

#include <string>
#include <vector>

namespace viscoheat::plot {

using Span = std::pair<double, double>;

struct Scale {
  Span range;
  bool logarithmic;
  std::vector<std::pair<std::string, double>> marks;  // a minor one has no text

  /// The characters of its longest number.
  std::size_t mark_length() const;
};

/// Covers `span` and a margin, as a share of it. It is logarithmic only if that is wished and the span is wide enough.
Scale scale_over(Span span, bool logarithmic, double margin, int most_marks);

/// At most about `count` round numbers within a span.
std::vector<double> round_numbers(Span span, int count);

/// With as many digits as tell it from numbers that are `step` away, and a power of ten where it would be long.
std::string number_text(double value, double step);

}  // namespace viscoheat::plot
