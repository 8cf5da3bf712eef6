// The values of a stack that can be varied, by their keys.
#pragma once

#include "stack/stack.hpp"
#include "text/quantity.hpp"

namespace viscoheat {

/// One value of one stack.
struct StackValue {
  Dimension dimension;
  std::function<double(const Stack&)> get;
  std::function<void(Stack&, double)> set;
  /// A large change of a value that may have either sign. Zero for one that stays above zero, and changes by factors.
  double stride = 0;
  bool reshapes_crystal = false;
  std::optional<std::size_t> crystal_contact = {};  // its layer, if it is a conductance to the crystal
};

/// For a key as `--set` spells it. Fails if the stack has no such value, or it cannot be varied.
StackValue value_at(const Stack& stack, const std::string& key);

/// The stack of each measurement.
using Stacks = std::vector<Stack>;

/// A value that some of them share.
struct Parameter {
  std::string key;
  std::vector<std::pair<std::size_t, StackValue>> places;  // each with the index of its stack

  const StackValue& first() const { return places.front().second; }
  const char* unit() const;
  double get(const Stacks& stacks) const { return first().get(stacks[places.front().first]); }
  void set(Stacks& stacks, double value) const;
  /// The highest value that a crystal allows.
  double limit(const Stacks& stacks) const;
  bool reshapes_crystal() const;

  /// A distance is in strides, or else in the logarithm.
  double moved(double value, double distance) const;
  double distance(double from, double to) const;
  /// The change of the value for each unit of distance.
  double rate_at(double value) const { return first().stride > 0 ? first().stride : value; }
  /// A distance that is short enough for a slope. A crystal that is solved anew moves by a part of the tolerance,
  /// which a very short one would take for a slope.
  double slope_step() const { return reshapes_crystal() ? 5e-2 : 1e-3; }
};

/// For keys with commas between them, which may be in a layer's name too. A key is of all stacks that have it, or of
/// one if it starts as `measurement.2.` does. Fails, naming the `option`, if one cannot be varied or comes twice.
std::vector<Parameter> parameters_of(const Stacks& stacks, const std::string& keys, const std::string& option);

/// The values that carry an uncertainty, each with it. Stacks that agree on both share the value.
std::vector<std::pair<Parameter, double>> uncertain_parameters(const Stacks& stacks);

}  // namespace viscoheat
