#include "device/expression.hpp"

#include <charconv>
#include <cmath>
#include <map>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "device/time_factors.hpp"

namespace viscoheat {

namespace {

std::vector<double> numbers_in(std::string_view text) {
  std::vector<double> numbers;
  for (std::size_t at = 0; (at = text.find_first_of("0123456789.", at)) != std::string_view::npos;) {
    const char* end = std::from_chars(text.data() + at, text.data() + text.size(), numbers.emplace_back()).ptr;
    at = std::max<std::size_t>(at + 1, end - text.data());
  }
  return numbers;
}

}  // namespace

/// A sum of shapes, each with a strength that depends only on time. A step asks for many places at one time, and
/// pays for a long train of pulses only once.
class Expression::Separated {
 public:
  Separated(const std::string& text, const std::vector<std::string>& variables) {
    std::map<std::string, std::size_t> known;
    for (const TimedTerm& term : timed_terms(text)) {
      const std::size_t index = known.try_emplace(term.rest, parts_.size()).first->second;
      if (index == parts_.size()) parts_.push_back({Formula(term.rest, variables)});
      parts_[index].addends.emplace_back(term.of_time, variables);
      if (term.may_underflow) parts_[index].off_at_zero = false;
    }
  }

  double operator()(const Vector3& place, double time) {
    if (time != time_) move_to(time);
    double sum = 0;
    for (const auto& [shape, strength] : active_) sum += strength * (*shape)({time, place.x(), place.y(), place.z()});
    return sum;
  }

 private:
  struct Part {
    Formula shape;
    std::vector<Formula> addends = {};  // of its strength
    bool off_at_zero = true;
  };

  void move_to(double time) {
    time_ = time;
    active_.clear();
    for (const Part& part : parts_) {
      double strength = 0;
      for (const Formula& addend : part.addends) strength += addend({time});
      if (strength != 0 || !part.off_at_zero) active_.emplace_back(&part.shape, strength);
    }
  }

  std::vector<Part> parts_;
  double time_ = NAN;
  std::vector<std::pair<const Formula*, double>> active_;
};

Expression::Expression(const std::string& text, Dimension dimension, double length_unit, std::string name,
                       bool axisymmetric)
    : length_unit_(length_unit), name_(std::move(name)) {
  if (to_number(text) == 0.0) return;
  std::string as_quantity;
  try {
    constant_ = parse_quantity(text, dimension);
    return;
  } catch (const Error& error) {
    if (to_number(text)) throw;
    as_quantity = error.what();
  }
  const std::vector<std::string> variables =
      axisymmetric ? std::vector<std::string>{"t", "r", "z"} : std::vector<std::string>{"t", "x", "y", "z"};
  formula_ = with_context(fmt::format("it is no quantity ({}), so it is read as a formula", as_quantity),
                          [&] { return Formula(text, variables); });
  numbers_ = numbers_in(text);
  for (int n = 0; n < static_cast<int>(variables.size()); ++n) uses_.at((n + 3) % 4) = formula_->uses(n);
  if (!depends_on_time()) return;
  try {
    separated_ = std::make_shared<Separated>(text, variables);
  } catch (const Error&) {
    separated_ = nullptr;  // added brackets have made a part too long for the parser
  }
}

double Expression::unchecked(const Vector3& position, double time) const {
  if (!formula_) return constant_;
  const Vector3 place = position / length_unit_;
  if (separated_)
    if (const double value = (*separated_)(place, time); std::isfinite(value)) return value;
  return (*formula_)({time, place.x(), place.y(), place.z()});
}

double Expression::operator()(const Vector3& position, double time) const {
  const double value = unchecked(position, time);
  if (!std::isfinite(value))
    fail("{} is not finite at ({}) and t = {:g} s", name_, listed(Vector3(position / length_unit_), ", ", "{:g}"),
         time);
  return value;
}

}  // namespace viscoheat
