#include "plot/scale.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "core/strings.hpp"

namespace viscoheat::plot {
namespace {

std::string power_of_ten(int exponent) {
  constexpr std::array digits = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string text = exponent < 0 ? "10⁻" : "10";
  for (const char digit : std::to_string(std::abs(exponent))) text += digits.at(digit - '0');
  return text;
}

/// Decades where there are enough of them, else round numbers in between.
void add_logarithmic_marks(Scale& scale, int most_marks) {
  const auto [low, high] = scale.range;
  const double decades = std::log10(high / low);
  const int stride = static_cast<int>(std::ceil(decades / most_marks));
  const bool powers = decades > 2.2 && (high > 2e4 || low < 5e-4);
  for (int decade = static_cast<int>(std::floor(std::log10(low))); decade <= std::log10(high) + 1e-9; ++decade)
    for (const double digit : {1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0}) {
      const double value = digit * std::pow(10, decade);
      const bool named = decades > 2.2    ? digit == 1 && decade % stride == 0
                         : decades > 1.05 ? digit == 1 || digit == 2 || digit == 5
                                          : digit <= 3 || digit == 5 || digit == 7;
      if (value < low * (1 - 1e-9) || value > high * (1 + 1e-9) ||
          (!named && (digit == 1.5 || (stride > 1 && digit > 1))))
        continue;
      scale.marks.emplace_back(!named ? "" : powers ? power_of_ten(decade) : number_text(value, value / 30), value);
    }
}

}  // namespace

std::size_t Scale::mark_length() const {
  std::size_t longest = 0;
  for (const auto& mark : marks) longest = std::max(longest, character_count(mark.first));
  return longest;
}

std::vector<double> round_numbers(Span span, int count) {
  const double rough = (span.second - span.first) / count, decade = std::pow(10, std::floor(std::log10(rough)));
  const double step = decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : rough > 1.001 * decade ? 2 : 1);
  std::vector<double> numbers;
  const double first = std::ceil(span.first / step - 1e-6);
  for (int n = 0; n <= 2 * count && first + n <= span.second / step + 1e-6; ++n)
    numbers.push_back((first + n) * step + 0.0);
  return numbers;
}

std::string number_text(double value, double step) {
  if (value == 0) return "0";
  const int exponent = static_cast<int>(std::floor(std::log10(std::abs(value)) + 1e-9));
  const int digits = std::max(1, exponent + 1 - static_cast<int>(std::floor(std::log10(step) + 1e-9)));
  const std::string text =
      exponent < -4 || exponent > 4
          ? fmt::format("{:.{}g}×{}", value / std::pow(10, exponent), digits, power_of_ten(exponent))
          : fmt::format("{:.{}g}", value, std::max(digits, exponent + 1));
  return replace_all(text, "-", "−");
}

Scale scale_over(Span span, bool logarithmic, double margin, int most_marks) {
  if (!(span.first <= span.second)) span = {1, 10};
  const auto [low, high] = span;
  Scale scale{span, logarithmic && low > 0 && high > 2.5 * low, {}};
  if (scale.logarithmic) {
    scale.range = {low / std::pow(high / low, margin), high * std::pow(high / low, margin)};
    add_logarithmic_marks(scale, most_marks);
    return scale;
  }
  const double pad = high - low > 1e-9 * std::abs(low) ? margin * (high - low) : low == 0 ? 1 : 0.05 * std::abs(low);
  scale.range = {low >= 0 ? std::max(low - pad, 0.0) : low - pad, high + pad};  // what is never negative looks so
  const std::vector<double> numbers = round_numbers(scale.range, most_marks);
  for (const double number : numbers)
    scale.marks.emplace_back(
        number_text(number, numbers.size() > 1 ? numbers[1] - numbers[0] : (high - low + pad) / 10), number);
  return scale;
}

}  // namespace viscoheat::plot
