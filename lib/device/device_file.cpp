#include "device/device_file.hpp"

#include <algorithm>

#include "algebra/spacing.hpp"
#include "core/strings.hpp"
#include "device/geometry_table.hpp"
#include "device/region_tables.hpp"
#include "device/value_keys.hpp"

namespace viscoheat {
namespace {

using Entry = const toml::node&;

std::vector<std::pair<int, int>> periodic_pairs(const std::vector<TomlTable>& tables,
                                                const std::vector<std::string>& names) {
  std::vector<std::pair<int, int>> pairs;
  std::vector<bool> paired(tables.size());
  for (int from = 0; from < static_cast<int>(tables.size()); ++from) {
    if (tables[from].has("temperature_drop") || tables[from].has("periodic"))
      tables[from].get("periodic", [&](Entry node) {
        const auto to =
            static_cast<int>(std::find(names.begin(), names.end(), TomlTable::text_of(node)) - names.begin());
        if (to == static_cast<int>(names.size()) || to == from) fail("it must be the name of another boundary");
        if (paired[from] || paired[to]) fail("a boundary can be in one pair only, and only one side names the other");
        paired[from] = paired[to] = true;
        pairs.emplace_back(from, to);
      });
  }
  for (std::size_t n = 0; n < tables.size(); ++n)
    for (const char* key : {"temperature", "heat_flux", "conductance", "slip_length"})
      if (paired[n]) tables[n].refuse(key, "a periodic boundary is no wall, and cannot have this");
  return pairs;
}

double slip_length_of(Entry node) {
  return lower_case(TomlTable::text_of(node)) == "inf" ? INFINITY : distance_from(node);
}

Boundary boundary_from(const TomlTable& table, const std::string& name, Device& device) {
  const bool timed = device.transient.has_value();
  Boundary boundary{name, expression_in(table, "temperature", Dimension::temperature, device, timed),
                    expression_in(table, "heat_flux", Dimension::heat_flux, device, timed)};
  boundary.contact = contact_in(table);
  boundary.low_pass = is_low_pass(table);
  if (boundary.contact == Contact::unstated)
    boundary.conductance = expression_in(table, "conductance", Dimension::conductance, device, false);
  else if (boundary.heat_flux)
    table.refuse("heat_flux", "a black or perfect contact holds a temperature: give the conductance as a number");
  else if (!boundary.temperature)
    boundary.temperature = Expression(device.temperature);
  if (boundary.fixes_temperature() && boundary.heat_flux) table.one_of({"temperature", "heat_flux"});
  if (table.has("slip_length")) boundary.slip_length = table.get("slip_length", slip_length_of);
  if (table.has("temperature_drop"))
    boundary.temperature_drop = table.get("temperature_drop", [](Entry node) {
      return parse_quantity(TomlTable::text_of(node), Dimension::temperature);
    });
  return boundary;
}

std::vector<double> frequencies_from(Entry node) {
  return TomlTable(node, {"frequencies"}).get("frequencies", [](Entry value) {
    std::vector<double> list = ascending_list(value, Dimension::frequency);
    if (list.front() <= 0) fail("must be above zero");
    return list;
  });
}

Vector3 position_from(const std::vector<double>& coordinates, const Device& device) {
  if (static_cast<int>(coordinates.size()) != device.dimension())
    fail("this device needs {} coordinates for a point", device.dimension());
  Vector3 position = Vector3::Zero();
  std::copy(coordinates.begin(), coordinates.end(), position.begin());
  return device.unit * position;
}

void read_samples(const TomlTable& top, Device& device) {
  const auto position = [&](Entry node) {
    return position_from(TomlTable::numbers_of(node, device.dimension()), device);
  };
  if (top.has("probes"))
    top.get("probes", [&](Entry list) {
      for (Entry probe : TomlTable::array_of(list)) device.probes.push_back(position(probe));
    });
  for (const TomlTable& cut : top.entries("cut", {"from", "to", "points"}))
    device.cuts.push_back({cut.get("from", position), cut.get("to", position),
                           cut.has("points") ? cut.integer("points", 2, max_samples) : default_cut_points});
}

/// A number of even outputs until the end, or a list of times.
std::vector<double> times_from(const TomlTable& table) {
  const bool counted = !table.has("outputs") || table.get("outputs", [](Entry node) {
    return !node.is_array() && to_number(TomlTable::text_of(node));
  });
  if (counted)
    return evenly_until(table.positive("end", Dimension::time),
                        table.has("outputs") ? table.integer("outputs", 2, max_list_length + 1) : 101);
  const double end = table.has("end") ? table.positive("end", Dimension::time) : INFINITY;
  return table.get("outputs", [&](Entry node) {
    std::vector<double> times = ascending_list(node, Dimension::time);
    times.erase(std::unique(times.begin(), times.end(), [](double a, double b) { return b - a <= 1e-9 * b; }),
                times.end());
    if (times.front() < 0 || times.back() == 0) fail("no time may be negative, and one must be above zero");
    if (times.back() > end * (1 + 1e-9)) fail("{} is after the end", with_prefix(times.back(), "s"));
    return times;
  });
}

void read_run(const TomlTable& top, Device& device) {
  if (top.has("transient") && top.has("frequency")) fail("a run is either [transient] or [frequency]");
  if (top.has("frequency")) device.frequencies = top.get("frequency", frequencies_from);
  if (!top.has("transient")) return;
  device.transient = top.get("transient", [&](Entry node) {
    const TomlTable table(node, {"end", "outputs", "initial_temperature"});
    return Transient{times_from(table),
                     expression_in(table, "initial_temperature", Dimension::temperature, device, true)
                         .value_or(Expression(device.temperature))};
  });
}

/// Which equations hold. The device must have its kind of run and its boundaries.
void read_law(const TomlTable& top, Device& device) {
  if (top.has("conductivity"))
    device.conduction = top.get("conductivity", [](Entry node) { return parse_conduction(TomlTable::text_of(node)); });
  device.kinetic_walls = top.has("walls") && top.get("walls", [](Entry node) {
    const std::string word = lower_case(trim(TomlTable::text_of(node)));
    if (word != "kinetic" && word != "published") fail("{} is neither kinetic nor published", excerpt(word));
    return word == "kinetic";
  });
  if (device.kinetic_walls && device.conduction == Conduction::total)
    device.doubts.emplace_back("kinetic walls go with the diffusive conductivity, and total counts the drift twice");
  if (device.kinetic_walls && device.conduction == Conduction::unstated) device.conduction = Conduction::diffusive;
  device.nonlinear = top.has("nonlinear") && top.get("nonlinear", flag_from);
  if (device.nonlinear && !device.frequencies.empty())
    top.refuse("nonlinear", "[frequency] gives a linear response: write the cosine into a [transient] run");
  const auto drops = [](const Boundary& boundary) { return boundary.temperature_drop != 0; };
  if (device.nonlinear && std::any_of(device.boundaries.begin(), device.boundaries.end(), drops))
    top.refuse("nonlinear",
               "with a temperature_drop each period has another temperature, so the flow would not repeat");
}

void check_black_contacts(const std::vector<TomlTable>& tables, const Device& device) {
  std::vector<bool> on_crystal(tables.size());
  for (const fem::Facet& facet : device.mesh.boundary())
    if (facet.tag >= 0 && device.is_crystal(device.mesh.cells[facet.cell].region)) on_crystal[facet.tag] = true;
  for (std::size_t n = 0; n < tables.size(); ++n)
    if (device.boundaries[n].contact == Contact::black && !on_crystal[n])
      tables[n].refuse("conductance", "only a crystal has a black contact, and this boundary touches none");
}

}  // namespace

Device parse_device(std::string_view text, const MeshLoader& load_mesh, const CrystalLoader& load_crystal,
                    const std::vector<Override>& overrides) {
  toml::table document = parse_toml(text);
  for (const Override& change : overrides) apply_override(document, change);
  const TomlTable top(document, {"temperature", "grain_size", "thickness", "face_specularity", "conductivity", "walls",
                                 "nonlinear", "l2_region", "heat_source", "probes", "geometry", "crystal", "boundary",
                                 "region", "interface", "average", "transient", "frequency", "cut"});
  std::vector<std::string_view> boundary_keys = {"name",        "temperature", "heat_flux",        "conductance",
                                                 "slip_length", "periodic",    "temperature_drop", "contact"};
  boundary_keys.insert(boundary_keys.end(), place_keys.begin(), place_keys.end());
  const std::vector<TomlTable> boundaries = top.entries("boundary", boundary_keys);
  if (boundaries.size() > max_boundaries)
    fail("the device has {} boundaries, and the limit is {}: let one formula serve many", boundaries.size(),
         max_boundaries);
  const std::vector<std::string> names = names_of(boundaries, "boundary");
  const auto periodic = periodic_pairs(boundaries, names);
  const double temperature = top.positive("temperature", Dimension::temperature);
  const Parts parts{boundaries, region_tables(top), periodic};
  Geometry geometry = top.get("geometry", [&](Entry node) { return read_geometry(node, parts, load_mesh); });

  Device device{std::move(geometry.mesh), geometry.unit, temperature};
  device.doubts = std::move(geometry.doubts);
  if (top.has("grain_size")) device.grain_size = top.positive("grain_size", Dimension::length);
  if (top.has("thickness")) device.thickness = top.positive("thickness", Dimension::length);
  if (!device.thickness) top.refuse("face_specularity", "only a flake has faces: give its thickness too");
  if (top.has("face_specularity"))
    device.face_specularity = top.get("face_specularity", [](Entry node) {
      const double share = parse_quantity(TomlTable::text_of(node), Dimension::none);
      if (share < 0 || share > 1) fail("it must be from 0 to 1");
      return share;
    });
  if (top.has("crystal")) device.rotation = top.get("crystal", rotation_from);
  read_run(top, device);
  for (std::size_t n = 0; n < names.size(); ++n)
    device.boundaries.push_back(boundary_from(boundaries[n], names[n], device));
  read_law(top, device);
  device.heat_source =
      expression_in(top, "heat_source", Dimension::power_density, device, device.transient.has_value());
  device.l2_region = expression_in(top, "l2_region", Dimension::none, device, false);
  read_regions(top, load_crystal, device);
  check_black_contacts(boundaries, device);
  read_samples(top, device);
  return device;
}

Vector3 parse_position(std::string_view text, const Device& device) {
  return position_from(parse_list(text, Dimension::none), device);
}

}  // namespace viscoheat
