// What a part of a device is made of, at any temperature.
#pragma once

#include <functional>

#include "transport/material.hpp"

namespace viscoheat {

class Substance {
 public:
  /// A property of an ordinary conductor, against the temperature in K.
  using Property = std::function<double(double)>;

  /// A crystal, by its sorted table.
  Substance(std::vector<Material> table) : table_(std::move(table)) {}
  Substance(const Material& crystal) : table_{crystal} {}
  /// An ordinary conductor, with a conductivity for each axis. It `varies` if any property is a formula.
  Substance(std::array<Property, 3> conductivity, Property specific_heat, bool varies);

  bool is_crystal() const { return !table_.empty(); }
  bool varies() const { return is_crystal() ? table_.size() > 1 : varies_; }
  /// The lowest and the highest temperature at which it is known, in K.
  std::pair<double, double> range() const;

  /// A conductor has only a conductivity and a specific heat. Fails outside the range, and where one is not positive.
  Material at(double temperature) const;

 private:
  std::vector<Material> table_;
  std::array<Property, 3> conductivity_;
  Property specific_heat_;
  bool varies_ = false;
};

}  // namespace viscoheat
