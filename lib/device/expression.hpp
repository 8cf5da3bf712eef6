// Values that may depend on place and time.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "algebra/tensor.hpp"
#include "text/formula.hpp"
#include "text/quantity.hpp"

namespace viscoheat {

/// Copies share their parser, so they belong to one thread.
class Expression {
 public:
  explicit Expression(double constant) : constant_(constant) {}

  /// A quantity with its unit, or a formula that gives SI from x, y and z in `length_unit` and t in seconds.
  /// An `axisymmetric` one calls the first two coordinates r and z. `name` stands for it in messages.
  Expression(const std::string& text, Dimension dimension, double length_unit, std::string name,
             bool axisymmetric = false);

  /// `position` is in m. Fails where the value is not finite.
  double operator()(const Vector3& position, double time) const;
  double unchecked(const Vector3& position, double time) const;

  bool depends_on(int axis) const { return uses_.at(axis); }
  bool depends_on_place() const { return uses_[0] || uses_[1] || uses_[2]; }
  bool depends_on_time() const { return uses_[3]; }

  const std::string& name() const { return name_; }
  /// The numbers that are written in the formula, without their signs.
  const std::vector<double>& numbers() const { return numbers_; }

 private:
  class Separated;

  std::optional<Formula> formula_;
  std::shared_ptr<Separated> separated_;  // the same formula, if it has a t
  double length_unit_ = 1;
  std::string name_;
  std::vector<double> numbers_;
  double constant_ = 0;
  std::array<bool, 4> uses_ = {};  // the three coordinates, and t
};

}  // namespace viscoheat
