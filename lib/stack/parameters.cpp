#include "stack/parameters.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/strings.hpp"
#include "toml/overrides.hpp"

namespace viscoheat {
namespace {

constexpr std::size_t max_varied_keys = 12;

/// `place` returns a reference to the value in a stack, which may be an optional one.
template <typename Place>
StackValue value_in(Dimension dimension, Place place, bool reshapes_crystal = false) {
  return {dimension, [place](const Stack& own) { return std::optional<double>(place(own)).value_or(0); },
          [place](Stack& own, double value) { place(own) = value; }, 0, reshapes_crystal};
}

StackValue grain_value() {
  return value_in(
      Dimension::length, [](auto& own) -> auto& { return own.grain_size; }, true);
}

StackValue conductivity_value(const Stack& stack, std::size_t n, const std::string& part) {
  const Matrix3& given = stack.layers[n].conductor.conductivity;
  if (part.empty() && given(0, 0) != given(2, 2))
    fail("this layer has two: end the key in .1 for its plane, or .2 for across");
  if (!part.empty() && part != "1" && part != "2") fail("end the key in .1 for the plane, or .2 for across");
  const int first = part == "2" ? 2 : 0, last = part == "1" ? 1 : 2;
  return {Dimension::conductivity, [=](const Stack& own) { return own.layers[n].conductor.conductivity(last, last); },
          [=](Stack& own, double value) {
            for (int axis = first; axis <= last; ++axis) own.layers[n].conductor.conductivity(axis, axis) = value;
          }};
}

StackValue conductance_value(const Stack& stack, std::size_t n) {
  if (stack.layers[n].contact.kind == ContactLaw::Kind::formula)
    fail("the transmission fixes this: give a conductance with contact = \"low_pass\" instead");
  StackValue value = value_in(
      Dimension::conductance, [n](auto& own) -> auto& { return own.layers[n].conductance; });
  if (stack.touches_crystal(n)) value.crystal_contact = n;
  return value;
}

/// `rest` is the key from the layer's name on.
StackValue layer_value(const Stack& stack, std::string_view rest) {
  std::vector<std::string> names;
  names.reserve(stack.layers.size());
  for (const Layer& layer : stack.layers) names.push_back(layer.name);
  const std::size_t n = take_entry(rest, names, "layer"), dot = rest.find('.');
  const std::string key = lower_case(trim(rest.substr(0, dot))),
                    part(dot == std::string_view::npos ? "" : trim(rest.substr(dot + 1)));
  const bool crystal = stack.crystal == n;
  if (crystal && (key == "thermal_conductivity" || key == "specific_heat"))
    fail(
        "the input fixes this for the crystal: to fit it by Fourier's law, give the layer a thermal_conductivity and a "
        "specific_heat");
  if (key == "thermal_conductivity") return conductivity_value(stack, n, part);
  if (!part.empty()) fail("{} is a single value", excerpt(key));
  if (key == "specific_heat")
    return value_in(
        Dimension::specific_heat, [n](auto& own) -> auto& { return own.layers[n].conductor.specific_heat; });
  if (key == "conductance") return conductance_value(stack, n);
  if (key == "thickness")
    return value_in(
        Dimension::length, [n](auto& own) -> auto& { return own.layers[n].thickness; }, crystal);
  if (key == "grain_size" && crystal) return grain_value();
  if (key == "absorption_depth" && n == stack.absorber)
    return value_in(
        Dimension::length, [](auto& own) -> auto& { return own.absorption_depth; }, crystal);
  fail(
      "of a layer, a fit can find the thickness, thermal_conductivity, specific_heat, conductance or absorption_depth");
}

std::optional<StackValue> beam_value(const Stack& stack, const std::string& key) {
  using enum Dimension;
  if (key == "pump.radius")
    return StackValue{length, [](const Stack& own) { return own.pump.radius; },
                      [](Stack& own, double value) {
                        own.pump.radius = value;
                        if (own.probe.follows_pump) own.probe.radius = value;
                      }};
  if (key == "pump.ring")
    return value_in(
        length, [](auto& own) -> auto& { return own.pump.ring; });
  if (key == "pump.period")
    return value_in(
        length, [](auto& own) -> auto& { return own.pump.period; }, stack.crystal.has_value());
  if (key == "pump.duration")
    return value_in(
        time, [](auto& own) -> auto& { return own.timing.duration; });
  if (key == "probe.radius") {
    if (stack.probe.follows_pump) fail("the stack file must give it a value above zero to start from");
    return value_in(
        length, [](auto& own) -> auto& { return own.probe.radius; });
  }
  if (key == "probe.offset") {
    if (stack.is_scan()) fail("a scan has many: its probe.zero can be varied instead");
    return value_in(
        length, [](auto& own) -> auto& { return own.probe.offsets.front(); });
  }
  if (key != "probe.zero" || stack.has_grating()) return std::nullopt;
  StackValue zero = value_in(
      length, [](auto& own) -> auto& { return own.probe.zero; });
  zero.stride = stack.beam_width() / 2;
  return zero;
}

std::optional<StackValue> instrument_value(const Stack& stack, const std::string& key) {
  const Timing& timing = stack.timing;
  const auto is = [&](const char* name) { return key == fmt::format("{}.{}", timing.name(), name); };
  std::optional<StackValue> value;
  if (is("phase") && timing.kind != Timing::Kind::pulse) {
    value = value_in(
        Dimension::angle, [](auto& own) -> auto& { return own.instrument.phase; });
    value->stride = 0.3;
  } else if (is("baseline") && timing.kind == Timing::Kind::pulse) {
    value = value_in(
        Dimension::none, [](auto& own) -> auto& { return own.instrument.baseline; });
    value->stride = stack.instrument.signal_size > 0 ? stack.instrument.signal_size : 1;
  } else if (is("zero") && timing.kind != Timing::Kind::frequency) {
    value = value_in(
        Dimension::time, [](auto& own) -> auto& { return own.instrument.zero; });
    value->set = [](Stack& own, double zero) {
      for (double& time : own.timing.abscissae) time -= zero - own.instrument.zero.value_or(0);
      own.instrument.zero = zero;
    };
    const auto first = std::ranges::upper_bound(timing.abscissae, 0.0);
    value->stride = std::max(timing.duration, first == timing.abscissae.end() ? 1e-12 : 2 * *first);
  }
  return value;
}

/// The keys were joined by commas, which may stand in the name of a layer too.
std::vector<std::string> split_keys(const Stack& stack, const std::string& keys) {
  std::string text = listed(split(keys, ','), ",");
  for (const Layer& layer : stack.layers)
    if (layer.name.find(',') != std::string::npos)
      text = replace_all(text, listed(split(layer.name, ','), ","), replace_all(layer.name, ",", "\n"));
  std::vector<std::string> whole;
  for (const std::string_view key : split(text, ',')) whole.push_back(replace_all(key, "\n", ","));
  return whole;
}

StackValue value_with_start(const Stack& stack, const std::string& key) {
  StackValue value = value_at(stack, key);
  if (const double start = value.get(stack); value.stride == 0 && !(start > 0 && std::isfinite(start)))
    fail("the stack file must give it a value above zero to start from");
  return value;
}

Parameter parameter_of(const Stacks& stacks, const std::string& key) {
  Parameter parameter{key, {}};
  if (std::string_view rest = key; lower_case(key).starts_with("measurement.")) {
    rest.remove_prefix(key.find('.') + 1);
    std::vector<std::string> numbers;
    while (numbers.size() < stacks.size()) numbers.push_back(std::to_string(numbers.size() + 1));
    const std::size_t n = take_entry(rest, numbers, "measurement");
    parameter.places.emplace_back(n, value_with_start(stacks[n], std::string(rest)));
    return parameter;
  }
  for (std::size_t n = 0; n < stacks.size(); ++n) try {
      parameter.places.emplace_back(n, value_with_start(stacks[n], key));
    } catch (const Error&) {
      if (n + 1 == stacks.size() && parameter.places.empty()) throw;
    }
  for (const auto& [n, value] : parameter.places)
    if (value.get(stacks[n]) != parameter.get(stacks))
      fail("the measurements differ in it, so name one of them, as in measurement.{}.{}", n + 1, key);
  return parameter;
}

}  // namespace

StackValue value_at(const Stack& stack, const std::string& key) {
  const std::vector<std::string_view> path = split(key, '.');
  if (lower_case(path[0]) == "layer" && path.size() >= 3)
    return layer_value(stack, trim(std::string_view(key).substr(key.find('.') + 1)));
  const std::string name = lower_case(key);
  if (name == "grain_size") return grain_value();
  if (std::optional<StackValue> value = beam_value(stack, name)) return *value;
  if (std::optional<StackValue> value = instrument_value(stack, name)) return *value;
  fail(
      "a fit can find a value of a layer, as in layer.1.conductance, or grain_size, pump.radius, pump.ring, "
      "pump.period, pump.duration, probe.radius, probe.offset, probe.zero, {}",
      std::array{"or frequency.phase", "pulse.zero or pulse.baseline", "tdtr.zero or tdtr.phase"}.at(
          static_cast<int>(stack.timing.kind)));
}

const char* Parameter::unit() const {
  switch (first().dimension) {
    case Dimension::length:
      return "m";
    case Dimension::time:
      return "s";
    case Dimension::angle:
      return "rad";
    case Dimension::conductance:
      return "W/(m² K)";
    case Dimension::conductivity:
      return "W/(m K)";
    case Dimension::specific_heat:
      return "J/(m³ K)";
    default:
      return "";
  }
}

void Parameter::set(Stacks& stacks, double value) const {
  for (const auto& [n, own] : places) own.set(stacks[n], value);
}

double Parameter::limit(const Stacks& stacks) const {
  double lowest = INFINITY;
  for (const auto& [n, own] : places)
    if (own.crystal_contact) lowest = std::min(lowest, stacks[n].contact_limit);
  return lowest;
}

bool Parameter::reshapes_crystal() const {
  return std::ranges::any_of(places, [](const auto& place) { return place.second.reshapes_crystal; });
}

double Parameter::moved(double value, double distance) const {
  return first().stride > 0 ? value + distance * first().stride : value * std::exp(distance);
}

double Parameter::distance(double from, double to) const {
  return first().stride > 0 ? (to - from) / first().stride : std::log(to / from);
}

std::vector<Parameter> parameters_of(const Stacks& stacks, const std::string& keys, const std::string& option) {
  if (keys.empty()) return {};
  std::vector<Parameter> parameters;
  for (const std::string& key : split_keys(stacks.front(), keys)) {
    if (parameters.size() == max_varied_keys) fail("{} takes at most {} keys", option, max_varied_keys);
    const Parameter own = with_context(option + " " + excerpt(key), [&] { return parameter_of(stacks, key); });
    // Two spellings of one value show in that changing the one changes the other.
    const auto changes = [&](const Parameter& one, const Parameter& other) {
      Stacks changed = stacks;
      one.set(changed, one.moved(one.get(stacks), 1));
      return other.get(changed) != other.get(stacks);
    };
    for (const Parameter& earlier : parameters)
      if (changes(earlier, own) || changes(own, earlier))
        fail("{}: {} and {} are the same value", option, excerpt(earlier.key), excerpt(key));
    parameters.push_back(own);
  }
  return parameters;
}

std::vector<std::pair<Parameter, double>> uncertain_parameters(const Stacks& stacks) {
  std::vector<std::pair<Parameter, double>> all;
  for (std::size_t n = 0; n < stacks.size(); ++n)
    for (const UncertainValue& uncertain : stacks[n].uncertain) {
      const StackValue value = value_at(stacks[n], uncertain.key);
      auto shared = std::ranges::find_if(all, [&](const auto& other) {
        return other.first.key == uncertain.key && other.second == uncertain.deviation &&
               other.first.get(stacks) == value.get(stacks[n]);
      });
      if (shared == all.end()) shared = all.insert(shared, {{uncertain.key, {}}, uncertain.deviation});
      shared->first.places.emplace_back(n, value);
    }
  for (auto& [parameter, deviation] : all)
    if (parameter.places.size() == 1 && stacks.size() > 1)
      parameter.key = fmt::format("measurement.{}.{}", parameter.places.front().first + 1, parameter.key);
  return all;
}

}  // namespace viscoheat
