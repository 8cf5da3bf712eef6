#include "stack/stack_file.hpp"

#include "algebra/axes.hpp"
#include "core/input_record.hpp"
#include "stack/parameters.hpp"
#include "text/text_file.hpp"
#include "toml/uncertainties.hpp"

namespace viscoheat {
namespace {

using Kind = Timing::Kind;

bool is_crystal(const TomlTable& table) { return !table.has("thermal_conductivity") && !table.has("specific_heat"); }

double length_or_zero(const TomlTable& table, std::string_view key) {
  return table.has(key) ? table.get(key, distance_from) : 0;
}

/// Of either sign. Zero needs no unit.
std::optional<double> signed_value(const TomlTable& table, std::string_view key, Dimension dimension) {
  if (!table.has(key)) return std::nullopt;
  return table.get(key, [&](const toml::node& node) {
    const std::string text = TomlTable::text_of(node);
    return to_number(text) == 0.0 ? 0 : parse_quantity(text, dimension);
  });
}

std::vector<double> distinct_values(const TomlTable& table, std::string_view key, Dimension dimension) {
  return table.get(key, [&](const toml::node& list) {
    std::vector<double> values = ascending_list(list, dimension);
    values.erase(std::unique(values.begin(), values.end()), values.end());
    return values;
  });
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

void read_contact(const TomlTable& table, bool last, Layer& layer) {
  for (const char* key : {"conductance", "contact", "transmission"}) {
    if (last) table.refuse(key, "it is to the layer below, and this is the last layer");
    if (table.has("transmission") && std::string_view(key) != "transmission")
      table.refuse(key, "the transmission stands in its place");
  }
  layer.conductance = positive_or_endless(table, "conductance", Dimension::conductance);
  if (table.has("contact"))
    layer.contact.kind = table.get("contact", names_low_pass) ? ContactLaw::Kind::low_pass : ContactLaw::Kind::grey;
  if (!table.has("transmission")) return;
  layer.contact = {ContactLaw::Kind::formula, table.text("transmission")};
  table.get("transmission", [&](const toml::node&) { chance_from(layer.contact.formula); });
}

void read_layer(const TomlTable& table, const std::string& name, bool last, Stack& stack) {
  Layer layer{name};
  layer.thickness = positive_or_endless(table, "thickness", Dimension::length);
  if (!last && std::isinf(layer.thickness) && !(stack.layers.empty() && stack.absorber > 0))
    fail(
        "the layer {} has no thickness, but only the last layer may be endless, or a first one that lets the light "
        "through",
        excerpt(name));
  read_contact(table, last, layer);
  if (stack.layers.size() != stack.absorber) table.refuse("absorption_depth", "only one layer takes up light");
  if (const double depth = length_or_zero(table, "absorption_depth"); depth > 0) stack.absorption_depth = depth;

  if (is_crystal(table)) {
    stack.crystal = stack.layers.size();
    read_crystal(table, stack);
    if (stack.crystal == stack.absorber && !stack.absorption_depth)
      fail("the crystal takes up the light, so the layer {} needs an absorption_depth above zero", excerpt(name));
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
      top.entries("layer", {"name", "thickness", "thermal_conductivity", "specific_heat", "conductance", "contact",
                            "transmission", "absorption_depth", "normal", "direction", "grain_size"});
  if (tables.empty() || tables.size() > max_layers) fail("a stack has from 1 to {} entries [[layer]]", max_layers);
  if (std::count_if(tables.begin(), tables.end(), is_crystal) > 1)
    fail(
        "two layers are of crystal, but only one layer can be: give the others a thermal_conductivity and a "
        "specific_heat");
  const std::vector<std::string> names = names_of(tables, "layer");
  const auto absorber =
      std::ranges::find_if(tables, [](const TomlTable& table) { return table.has("absorption_depth"); });
  if (absorber != tables.end()) stack.absorber = absorber - tables.begin();
  for (std::size_t n = 0; n < tables.size(); ++n) read_layer(tables[n], names[n], n + 1 == tables.size(), stack);
  for (std::size_t n = 0; n < tables.size(); ++n)
    if (!stack.touches_crystal(n))
      tables[n].refuse("transmission", "only a contact to the crystal has this: give a conductance");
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
    return TomlTable(node, {"power", "energy", "flux", "fluence", "radius", "ring", "period", "duration"});
  };
  const TomlTable pump = top.get("pump", pump_table);
  if (!top.has("frequency") && !top.has("tdtr") && (pump.has("energy") || pump.has("fluence")))
    stack.timing.kind = Kind::pulse;
  stack.pump = pump_from(pump, stack.timing.kind);
  if (stack.timing.kind == Kind::frequency)
    pump.refuse("duration", "this is that of a pulse, and [frequency] has none");
  if (pump.has("duration")) stack.timing.duration = pump.positive("duration", Dimension::time);
  stack.probe = {stack.pump.radius, {0}, true};
  if (!top.has("probe")) return;
  const TomlTable probe = top.get("probe", [](const toml::node& node) {
    return TomlTable(node, {"radius", "offset", "zero"});
  });
  if (stack.has_grating()) return reporter.warn("the signal of a grating is its amplitude, so [probe] is not used");
  if (probe.has("radius")) stack.probe = {probe.positive("radius", Dimension::length)};
  if (probe.has("offset") && !probe.get("offset", [](const toml::node& node) {
        return !node.is_array() && to_number(TomlTable::text_of(node)) == 0.0;
      }))
    stack.probe.offsets = distinct_values(probe, "offset", Dimension::length);
  stack.probe.zero = signed_value(probe, "zero", Dimension::length).value_or(0);
}

Instrument instrument_from(const TomlTable& table, Kind kind) {
  const bool in_time = kind != Kind::frequency;
  const Dimension along = in_time ? Dimension::time : Dimension::frequency;
  return {.phase = signed_value(table, "phase", Dimension::angle),
          .zero = signed_value(table, "zero", Dimension::time),
          .baseline = signed_value(table, "baseline", Dimension::none),
          .first = signed_value(table, in_time ? "earliest" : "lowest", along).value_or(-INFINITY),
          .last = signed_value(table, in_time ? "latest" : "highest", along).value_or(INFINITY)};
}

bool is_in_pump(const toml::node& node) {
  const std::string name = lower_case(TomlTable::text_of(node));
  if (name != "pump" && name != "probe") fail("it must be \"pump\" or \"probe\"");
  return name == "pump";
}

void read_timing(const TomlTable& top, bool measured, Stack& stack) {
  if (measured && !top.has("frequency") && !top.has("pulse") && !top.has("tdtr")) return;
  const std::string_view name = top.one_of({"frequency", "pulse", "tdtr"});
  Timing& timing = stack.timing;
  timing.kind = name == "frequency" ? Kind::frequency : name == "pulse" ? Kind::pulse : Kind::tdtr;
  const std::vector<std::string_view> keys = std::array<std::vector<std::string_view>, 3>{
      {{"frequencies", "lowest", "highest", "phase"},
       {"times", "earliest", "latest", "zero", "baseline"},
       {"delays", "modulation", "repetition", "delay_in", "earliest", "latest", "zero",
        "phase"}}}.at(static_cast<int>(timing.kind));
  top.get(name, [&](const toml::node& node) {
    const TomlTable table(node, keys);
    if (!measured || table.has(keys.front()))
      timing.abscissae =
          distinct_values(table, keys.front(), timing.kind == Kind::frequency ? Dimension::frequency : Dimension::time);
    stack.instrument = instrument_from(table, timing.kind);
    if (timing.kind != Kind::tdtr) return;
    timing.modulation = table.positive("modulation", Dimension::frequency);
    timing.repetition = table.positive("repetition", Dimension::frequency);
    timing.delay_in_pump = table.has("delay_in") && table.get("delay_in", is_in_pump);
  });
}

ApparentPart apparent_part_from(const toml::node& node) {
  const std::string name = lower_case(TomlTable::text_of(node));
  if (name != "both" && name != "in_plane" && name != "across") fail("it must be \"in_plane\", \"across\" or \"both\"");
  return name == "both" ? ApparentPart::both : name == "across" ? ApparentPart::across : ApparentPart::in_plane;
}

void add_uncertainty(const StatedUncertainty& stated, Stack& stack) {
  // No fit depends on the pump's strength.
  for (const char* key : {"pump.power", "pump.energy", "pump.flux", "pump.fluence"})
    if (stated.key == key) return;
  const StackValue value =
      with_context("only what can be fitted may have one", [&] { return value_at(stack, stated.key); });
  const double size = value.get(stack), deviation = stated.deviation(size, value.dimension);
  if (value.stride == 0 && !(deviation < size && std::isfinite(size))) fail("it must be smaller than the value");
  if (deviation > 0) stack.uncertain.push_back({stated.key, deviation});
}

toml::table document_from(std::string_view text, const std::vector<Override>& overrides) {
  toml::table document = parse_toml(text);
  if (document.contains("geometry")) fail("this is a device file: give it to --device");
  for (const Override& change : overrides) apply_override(document, change);
  return document;
}

TomlTable top_of(const toml::table& document) {
  return {
      document,
      {"temperature", "grain_size", "apparent", "layer", "pump", "probe", "frequency", "pulse", "tdtr", "measurement"}};
}

Stack stack_from(toml::table document, bool measured, Reporter& reporter) {
  const std::vector<StatedUncertainty> uncertainties = take_uncertainties(document);
  const TomlTable top = top_of(document);
  Stack stack;
  if (top.has("grain_size")) stack.grain_size = top.positive("grain_size", Dimension::length);
  if (top.has("apparent")) stack.apparent = top.get("apparent", apparent_part_from);
  read_layers(top, stack);
  if (stack.crystal || top.has("temperature")) stack.temperature = top.positive("temperature", Dimension::temperature);
  for (const char* key : {"grain_size", "apparent"})
    if (!stack.crystal)
      top.refuse(key, "this is about the input's crystal, and every layer here is an ordinary conductor");
  read_timing(top, measured, stack);
  read_beams(top, stack, reporter);
  for (const StatedUncertainty& stated : uncertainties)
    with_context("the uncertainty of " + stated.key, [&] { add_uncertainty(stated, stack); });
  if (!measured) check_limits(stack);
  return stack;
}

/// One text, or a list of them.
std::vector<std::string> texts_in(const toml::node& node) {
  if (!node.is_array()) return {TomlTable::text_of(node)};
  std::vector<std::string> texts;
  for (const toml::node& item : TomlTable::array_of(node)) texts.push_back(TomlTable::text_of(item));
  return texts;
}

}  // namespace

std::vector<StackEntry> parse_stacks(std::string_view text, const std::vector<Override>& overrides, bool measured,
                                     Reporter& reporter) {
  toml::table document = document_from(text, overrides);
  const std::vector<TomlTable> tables = top_of(document).entries("measurement", {"file", "columns", "set"});
  if (tables.empty()) return {{stack_from(std::move(document), measured, reporter)}};
  if (measured) fail("this file names its tables under [[measurement]], so leave out --measured");
  if (tables.size() > max_measurements) fail("a stack has at most {} entries [[measurement]]", max_measurements);
  std::vector<StackEntry> entries;
  for (const TomlTable& table : tables)
    with_context(fmt::format("measurement {}", entries.size() + 1), [&] {
      std::vector<Override> all = overrides;
      if (table.has("set"))
        for (const std::string& change : table.get("set", texts_in)) all.push_back(parse_override(change));
      if (table.text("file").empty()) table.refuse("file", "it is empty");
      entries.push_back({stack_from(document_from(text, all), true, reporter), table.text("file"),
                         table.has("columns") ? listed(table.get("columns", texts_in), ",") : ""});
    });
  return entries;
}

std::vector<StackEntry> read_stacks(const std::filesystem::path& path, const std::vector<Override>& overrides,
                                    bool measured, Reporter& reporter) {
  const std::string text = read_text_file(path, max_toml_bytes, &reporter);
  record_text("stack_file", text);
  std::vector<StackEntry> entries =
      with_context(input_name(path), [&] { return parse_stacks(text, overrides, measured, reporter); });
  for (StackEntry& entry : entries)
    if (!entry.file.empty()) entry.file = path.parent_path() / entry.file;
  return entries;
}

}  // namespace viscoheat
