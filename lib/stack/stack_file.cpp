#include "stack/stack_file.hpp"

#include "algebra/axes.hpp"
#include "core/input_record.hpp"
#include "text/text_file.hpp"
#include "toml/toml_table.hpp"

namespace viscoheat {
namespace {

using Kind = Timing::Kind;

bool is_crystal(const TomlTable& table) { return !table.has("thermal_conductivity") && !table.has("specific_heat"); }

double length_or_zero(const TomlTable& table, std::string_view key) {
  return table.has(key) ? table.get(key, distance_from) : 0;
}

/// Infinite without the key, or for "inf".
double positive_or_endless(const TomlTable& table, std::string_view key, Dimension dimension) {
  return !table.has(key) || lower_case(table.text(key)) == "inf" ? INFINITY : table.positive(key, dimension);
}

Matrix3 layer_conductivity(const toml::node& node) {
  const auto positive = [](const toml::node& item) { return positive_from(item, Dimension::conductivity); };
  if (!node.is_array()) return positive(node) * Matrix3::Identity();
  const toml::array& both = TomlTable::array_of(node);
  if (both.size() != 2) fail("give one value, or two as [in the plane, across]");
  return Vector3(positive(both[0]), positive(both[0]), positive(both[1])).asDiagonal();
}

void read_crystal(const TomlTable& table, Stack& stack) {
  const Vector3 normal = table.has("normal") ? table.get("normal", axis_from) : Vector3::UnitZ();
  Vector3 along = std::abs(normal.x()) < 0.9 ? Vector3::UnitX() : Vector3::UnitY();
  if (table.has("direction"))
    along = table.get("direction", [&](const toml::node& node) {
      Vector3 direction = axis_from(node);
      if (std::abs(direction.dot(normal)) > 1e-3)
        fail("it lies in the plane, so it must be at right angles to the normal");
      return direction;
    });
  const Matrix3 axes = axes_along(normal, along);
  for (int row = 0; row < 3; ++row) stack.axes.row(row) = axes.row((row + 1) % 3);
  if (stack.grain_size) table.refuse("grain_size", "the top of the file has it already");
  if (table.has("grain_size")) stack.grain_size = table.positive("grain_size", Dimension::length);
}

void read_layer(const TomlTable& table, const std::string& name, bool last, Stack& stack) {
  Layer layer{name};
  layer.thickness = positive_or_endless(table, "thickness", Dimension::length);
  if (!last && std::isinf(layer.thickness))
    fail("the layer {} has no thickness, but only the last layer may be endless", excerpt(name));
  if (last) table.refuse("conductance", "it is to the layer below, and this is the last layer");
  layer.conductance = positive_or_endless(table, "conductance", Dimension::conductance);
  if (!stack.layers.empty()) table.refuse("absorption_depth", "only the top layer takes up light");
  if (table.has("absorption_depth")) stack.absorption_depth = table.positive("absorption_depth", Dimension::length);

  if (is_crystal(table)) {
    stack.crystal = stack.layers.size();
    read_crystal(table, stack);
    if (stack.layers.empty() && !stack.absorption_depth)
      fail("the crystal is bare, so the layer {} needs the absorption_depth of the light", excerpt(name));
  } else {
    for (const char* key : {"normal", "direction", "grain_size"})
      table.refuse(key, "only the input's crystal has this, and a layer with a conductivity is an ordinary conductor");
    layer.conductor = {table.get("thermal_conductivity", layer_conductivity),
                       table.positive("specific_heat", Dimension::specific_heat)};
  }
  stack.layers.push_back(std::move(layer));
}

void read_layers(const TomlTable& top, Stack& stack) {
  const std::vector<TomlTable> tables =
      top.entries("layer", {"name", "thickness", "thermal_conductivity", "specific_heat", "conductance",
                            "absorption_depth", "normal", "direction", "grain_size"});
  if (tables.empty() || tables.size() > max_layers) fail("a stack has from 1 to {} entries [[layer]]", max_layers);
  if (std::count_if(tables.begin(), tables.end(), is_crystal) > 1)
    fail(
        "two layers are of crystal, but only one layer can be: give the others a thermal_conductivity and a "
        "specific_heat");
  const std::vector<std::string> names = names_of(tables, "layer");
  for (std::size_t n = 0; n < tables.size(); ++n) read_layer(tables[n], names[n], n + 1 == tables.size(), stack);
}

Pump pump_from(const TomlTable& table, Kind kind) {
  Pump pump;
  const bool grating = table.one_of({"radius", "period"}) == "period", pulse = kind == Kind::pulse;
  (grating ? pump.period : pump.radius) = table.positive(grating ? "period" : "radius", Dimension::length);
  if (grating) table.refuse("ring", "a grating has no ring");
  pump.ring = length_or_zero(table, "ring");
  using enum Dimension;
  constexpr std::array<std::pair<std::string_view, Dimension>, 4> strengths = {
      {{"power", power}, {"energy", energy}, {"flux", heat_flux}, {"fluence", fluence}}};
  const auto [wanted, dimension] = strengths.at((grating ? 2 : 0) + (pulse ? 1 : 0));
  for (const auto& other : strengths)
    if (other.first != wanted)
      table.refuse(other.first, fmt::format("a {} that is {} has its '{}' instead", grating ? "grating" : "beam",
                                            pulse ? "a single pulse" : "modulated", wanted));
  pump.strength = table.positive(wanted, dimension);
  return pump;
}

void read_beams(const TomlTable& top, Stack& stack, Reporter& reporter) {
  const auto pump_table = [](const toml::node& node) {
    return TomlTable(node, {"power", "energy", "flux", "fluence", "radius", "ring", "period"});
  };
  const TomlTable pump = top.get("pump", pump_table);
  if (!top.has("frequency") && !top.has("tdtr") && (pump.has("energy") || pump.has("fluence")))
    stack.timing.kind = Kind::pulse;
  stack.pump = pump_from(pump, stack.timing.kind);
  stack.probe = {stack.pump.radius, 0, true};
  if (!top.has("probe")) return;
  const TomlTable probe = top.get("probe", [](const toml::node& node) {
    return TomlTable(node, {"radius", "offset"});
  });
  if (stack.has_grating()) return reporter.warn("the signal of a grating is its amplitude, so [probe] is not used");
  if (probe.has("radius")) stack.probe = {probe.positive("radius", Dimension::length)};
  stack.probe.offset = length_or_zero(probe, "offset");
}

Timing timing_from(const TomlTable& top, bool measured) {
  if (measured && !top.has("frequency") && !top.has("pulse") && !top.has("tdtr")) return {};
  const std::string_view name = top.one_of({"frequency", "pulse", "tdtr"});
  return top.get(name, [&](const toml::node& node) {
    Timing timing{name == "frequency" ? Kind::frequency : name == "pulse" ? Kind::pulse : Kind::tdtr};
    const std::vector<std::string_view> keys =
        std::array<std::vector<std::string_view>, 3>{
            {{"frequencies"}, {"times", "earliest"}, {"delays", "modulation", "repetition", "earliest"}}}
            .at(static_cast<int>(timing.kind));
    const TomlTable table(node, keys);
    if (!measured || table.has(keys.front()))
      timing.abscissae = table.get(keys.front(), [&](const toml::node& list) {
        std::vector<double> values =
            ascending_list(list, timing.kind == Kind::frequency ? Dimension::frequency : Dimension::time);
        values.erase(std::unique(values.begin(), values.end()), values.end());
        return values;
      });
    if (table.has("earliest")) timing.earliest = table.positive("earliest", Dimension::time);
    if (timing.kind != Kind::tdtr) return timing;
    timing.modulation = table.positive("modulation", Dimension::frequency);
    timing.repetition = table.positive("repetition", Dimension::frequency);
    return timing;
  });
}

ApparentPart apparent_part_from(const toml::node& node) {
  const std::string name = lower_case(TomlTable::text_of(node));
  if (name != "both" && name != "in_plane" && name != "across") fail("it must be \"in_plane\", \"across\" or \"both\"");
  return name == "both" ? ApparentPart::both : name == "across" ? ApparentPart::across : ApparentPart::in_plane;
}

}  // namespace

Stack parse_stack(std::string_view text, const std::vector<Override>& overrides, bool measured, Reporter& reporter) {
  toml::table document = parse_toml(text);
  if (document.contains("geometry")) fail("this is a device file: give it to --device");
  for (const Override& change : overrides) apply_override(document, change);
  const TomlTable top(
      document, {"temperature", "grain_size", "apparent", "layer", "pump", "probe", "frequency", "pulse", "tdtr"});
  Stack stack;
  if (top.has("grain_size")) stack.grain_size = top.positive("grain_size", Dimension::length);
  if (top.has("apparent")) stack.apparent = top.get("apparent", apparent_part_from);
  read_layers(top, stack);
  if (stack.crystal || top.has("temperature")) stack.temperature = top.positive("temperature", Dimension::temperature);
  for (const char* key : {"grain_size", "apparent"})
    if (!stack.crystal)
      top.refuse(key, "this is about the input's crystal, and every layer here is an ordinary conductor");
  stack.timing = timing_from(top, measured);
  read_beams(top, stack, reporter);
  if (!measured) check_limits(stack);
  return stack;
}

Stack read_stack(const std::filesystem::path& path, const std::vector<Override>& overrides, bool measured,
                 Reporter& reporter) {
  const std::string text = read_text_file(path, max_toml_bytes, &reporter);
  record_text("stack_file", text);
  return with_context(input_name(path), [&] { return parse_stack(text, overrides, measured, reporter); });
}

}  // namespace viscoheat
