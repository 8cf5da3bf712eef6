#include "device/region_tables.hpp"

#include <algorithm>
#include <set>

#include "core/strings.hpp"
#include "device/value_keys.hpp"
#include "transport/material_table.hpp"
#include "transport/published.hpp"

namespace viscoheat {
namespace {

/// A quantity, or a formula in T that gives SI.
struct PropertyReader {
  bool any_formula = false;

  Substance::Property operator()(const toml::node& node, Dimension dimension, const char* key) {
    const std::string text = TomlTable::text_of(node);
    try {
      return [value = positive_from(node, dimension)](double) { return value; };
    } catch (const Error&) {
      if (text.find('T') == std::string::npos) throw;
    }
    any_formula = true;
    const Formula formula = with_context("it is no quantity, so it is read as a formula in T that gives SI",
                                         [&] { return Formula(text, {"T"}); });
    return [formula, key](double temperature) {
      const double value = formula({temperature});
      if (!(value > 0 && std::isfinite(value)))
        fail("{} is {:g} at {:.4g} K, but must be positive and finite", key, value, temperature);
      return value;
    };
  }
};

/// One value for all axes, or one for each. Two are for r and z.
std::array<Substance::Property, 3> conductivity_from(const toml::node& node, const Device& device,
                                                     PropertyReader& read) {
  const auto property = [&](const toml::node& item) {
    return read(item, Dimension::conductivity, "thermal_conductivity");
  };
  std::vector<Substance::Property> values;
  if (!node.is_array()) values.assign(3, property(node));
  if (node.is_array())
    for (const toml::node& item : TomlTable::array_of(node)) values.push_back(property(item));
  if (values.size() == 2 && device.axisymmetric()) values.insert(values.begin(), values.front());
  if (values.size() != 3) fail("give one value, or three for x, y and z");
  return {values[0], values[1], values[2]};
}

Substance conductor_from(const TomlTable& table, const Device& device) {
  table.refuse("grain_size", "only a crystal has grains here: give the conductivity that they lead to");
  PropertyReader read;
  const auto conductivity =
      table.get("thermal_conductivity", [&](const toml::node& node) { return conductivity_from(node, device, read); });
  Substance::Property specific_heat = [](double) { return 0; };
  if (table.has("specific_heat") || !device.steady())
    specific_heat = table.get(
        "specific_heat", [&](const toml::node& node) { return read(node, Dimension::specific_heat, "specific_heat"); });
  return {conductivity, specific_heat, read.any_formula};
}

Substance crystal_from(const TomlTable& table, std::string_view key, const CrystalLoader& load_crystal,
                       const Device& device) {
  table.refuse("specific_heat", "a crystal has its own, in its coefficients");
  return table.get(key, [&](const toml::node& node) {
    const std::string name = TomlTable::text_of(node);
    if (key == "coefficients" && !load_crystal) fail("no other file can be read here");
    Reporter silent;
    Substance crystal(key == "published" ? parse_material_table(published_table(name), silent) : load_crystal(name));
    crystal.at(device.temperature);  // fails here, where the line is known
    return crystal;
  });
}

Region region_from(const TomlTable& table, const std::string& name, const CrystalLoader& load_crystal,
                   const Device& device) {
  const std::string_view key = table.one_of({"thermal_conductivity", "coefficients", "published"});
  Region region{name, key == "thermal_conductivity" ? conductor_from(table, device)
                                                    : crystal_from(table, key, load_crystal, device)};
  if (table.has("grain_size")) region.grain_size = table.positive("grain_size", Dimension::length);
  if (table.has("crystal")) region.rotation = table.get("crystal", rotation_from);
  return region;
}

int index_named(const std::vector<std::string>& names, const toml::node& node, const char* kind) {
  const std::string name = TomlTable::text_of(node);
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) fail("there is no {} {}; the device has: {}", kind, excerpt(name), listed(names));
  return static_cast<int>(found - names.begin());
}

void read_interfaces(const TomlTable& top, const std::vector<std::string>& names, Device& device) {
  std::set<std::pair<int, int>> touching, listed;
  for (const fem::Facet& facet : device.mesh.boundary())
    if (fem::is_border(facet.tag))
      touching.emplace(device.mesh.cells[facet.cell].region, fem::region_beyond(facet.tag));
  for (const TomlTable& table : top.entries("interface", {"between", "conductance", "contact"})) {
    const auto [first, second] = table.get("between", [&](const toml::node& node) {
      const toml::array& both = TomlTable::array_of(node);
      if (both.size() != 2) fail("the names of two regions are expected");
      const int a = index_named(names, both[0], "region"), b = index_named(names, both[1], "region");
      if (a == b) fail("the names of two different regions are expected");
      if (!touching.contains({a, b}))
        fail("{} and {} do not touch, so they have no interface", excerpt(names[a]), excerpt(names[b]));
      if (!listed.emplace(std::min(a, b), std::max(a, b)).second) fail("these two have an interface already");
      return std::pair(a, b);
    });
    const Contact contact = contact_in(table);
    const bool low_pass = is_low_pass(table);
    if (contact == Contact::black && !device.is_crystal(first) && !device.is_crystal(second))
      table.refuse("conductance", "only a crystal has a black contact, and these two are ordinary conductors");
    if (contact == Contact::black) device.interfaces.push_back({first, second});
    if (contact == Contact::unstated)
      device.interfaces.push_back({first, second,
                                   table.get("conductance",
                                             [&](const toml::node&) {
                                               return expression_in(table, "conductance", Dimension::conductance,
                                                                    device, false);
                                             }),
                                   low_pass});
  }
  for (const auto& [first, second] : touching)
    if (first < second && !listed.contains({first, second}) && (device.is_crystal(first) || device.is_crystal(second)))
      device.unstated_borders.push_back({first, second});
}

void read_averages(const TomlTable& top, const std::vector<std::string>& regions, Device& device) {
  std::vector<std::string> boundaries;
  for (const Boundary& boundary : device.boundaries) boundaries.push_back(boundary.name);
  const std::vector<TomlTable> tables = top.entries("average", {"name", "boundary", "region", "weight"});
  const std::vector<std::string> names = names_of(tables, "average");
  for (const TomlTable& table : tables) {
    Average average{names[device.averages.size()],
                    {},
                    {},
                    expression_in(table, "weight", Dimension::none, device, false).value_or(Expression(1))};
    if (table.one_of({"boundary", "region"}) == "boundary")
      average.boundary =
          table.get("boundary", [&](const toml::node& node) { return index_named(boundaries, node, "boundary"); });
    else
      average.region =
          table.get("region", [&](const toml::node& node) { return index_named(regions, node, "region"); });
    device.averages.push_back(std::move(average));
  }
}

}  // namespace

std::vector<TomlTable> region_tables(const TomlTable& top) {
  std::vector<TomlTable> tables =
      top.entries("region", {"name", "interval", "polygon", "circle", "group", "thermal_conductivity", "specific_heat",
                             "coefficients", "published", "grain_size", "crystal", "heat_source"});
  if (tables.size() > max_regions) fail("a device may have at most {} regions", max_regions);
  return tables;
}

void read_regions(const TomlTable& top, const CrystalLoader& load_crystal, Device& device) {
  const std::vector<TomlTable> tables = region_tables(top);
  std::vector<std::string> names = names_of(tables, "region");
  for (const TomlTable& table : tables) {
    const std::string& name = names[device.regions.size()];
    if (name == device.region_name(0))
      table.refuse("name", "that is the name of the input's crystal, which fills what no region covers");
    Region region = region_from(table, name, load_crystal, device);
    region.heat_source =
        expression_in(table, "heat_source", Dimension::power_density, device, device.transient.has_value());
    device.regions.push_back(std::move(region));
  }
  names.insert(names.begin(), device.region_name(0));
  read_interfaces(top, names, device);
  read_averages(top, names, device);
}

}  // namespace viscoheat
