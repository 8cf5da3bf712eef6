// Values that may depend on place and time.
#pragma once

#include <memory>
#include <string>

#include "core/quantity.hpp"
#include "core/tensor.hpp"

namespace viscoheat {

/// Copies share their parser, so they belong to one thread.
class Expression {
 public:
  explicit Expression(double constant) : constant_(constant) {}

  /// A quantity with its unit, or a formula that gives SI from x, y and z in `length_unit` and t in seconds.
  /// `name` stands for it in messages.
  Expression(const std::string& text, Dimension dimension, double length_unit, std::string name);

  /// `position` is in m. Fails where the value is not finite.
  double operator()(const Vector3& position, double time) const;

  bool depends_on_time() const { return depends_on_time_; }
  bool depends_on_place() const { return depends_on_place_; }

 private:
  struct Formula;

  std::shared_ptr<Formula> formula_;
  double constant_ = 0;
  bool depends_on_time_ = false, depends_on_place_ = false;
};

}  // namespace viscoheat
