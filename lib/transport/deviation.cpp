#include "transport/deviation.hpp"

#include "netcdf/fields.hpp"
#include "text/quantity.hpp"

namespace viscoheat {
namespace {

constexpr std::size_t max_map_points = 1'000'000;

const netcdf::Variable length_axis{"length", {"length"}, "m", "total length of the device"};

std::vector<netcdf::Field<Deviation>> deviation_fields(bool solved) {
  const std::vector<std::string> over = {"temperature", "length"};
  using D = Deviation;
  // clang-format off
  std::vector<netcdf::Field<D>> fields = {
      {&D::fdn, {"fdn", over, "1", "Fourier deviation number"}, "fdn"},
      {&D::pi1, {"pi1", over, "1", "drift against diffusive heat flux"}, "pi1"},
      {&D::pi2, {"pi2", over, "1", "temperature gradient against momentum dissipation"}, "pi2"},
      {&D::pi3, {"pi3", over, "1", "viscosity against momentum dissipation"}, "pi3"},
      {&D::drift_velocity, {"drift_velocity", over, "m s-1", "estimate of the drift velocity"}, "u0_m_per_s"},
      {&D::drift_velocity_low, {"drift_velocity_low", over, "m s-1", "its limit where viscosity dominates"}, ""},
      {&D::drift_velocity_high, {"drift_velocity_high", over, "m s-1", "its limit where dissipation dominates"}, ""},
      {&D::l2_distance, {"l2_distance", over, "K", "root mean square of Fourier's temperature less the viscous one"}, "l2_distance_K"},
      {&D::mean_drift_velocity, {"mean_drift_velocity", over, "m s-1", "mean drift along x in the wide part"}, "mean_u_m_per_s"}};
  // clang-format on
  fields.resize(fields.size() - (solved ? 0 : 2));
  return fields;
}

}  // namespace

Deviation fourier_deviation(const Medium& medium, double total_length, double delta_t) {
  const Tensor4& mu = medium.viscosity;
  const double length = total_length / 5, coupling = std::abs(medium.coupling(0, 0)), friction = medium.friction(0, 0);
  const double force = coupling / medium.temperature * delta_t / length;  // on the momentum, for each volume
  const double shear = mu(0, 0, 0, 0) + mu(0, 1, 0, 1);
  const double low = 3. / 7 * force * length * length / shear, high = 2. / 7 * force / friction;
  const double drift = 1 / (1 / low + 1 / high);
  const double pi1 = coupling * drift * length / (medium.conductivity(0, 0) * delta_t);
  const double pi3 = (shear + 2 * mu(0, 1, 1, 0)) / (friction * length * length);
  return {1 / (1 / pi1 + 1 / pi3), pi1, force / (friction * drift), pi3, drift, low, high};
}

std::size_t DeviationMap::peak(std::optional<std::size_t> row) const {
  const auto among = row ? std::span(points).subspan(*row * lengths.size(), lengths.size()) : std::span(points);
  return &*std::ranges::max_element(among, {}, &Deviation::fdn) - points.data();
}

DeviationMap deviation_map(const std::vector<Material>& materials, std::vector<double> lengths,
                           std::optional<double> grain_size, double delta_t) {
  if (materials.size() * lengths.size() > max_map_points) fail("a map may have at most {} points", max_map_points);
  DeviationMap map{netcdf::gathered(materials, &Material::temperature), std::move(lengths), grain_size, delta_t, {}};
  for (const Material& material : materials)
    for (const double length : map.lengths)
      map.points.push_back(fourier_deviation(medium_of(material, map.size_for(length)).restricted(2), length, delta_t));
  return map;
}

bool isotropic_in_plane(const Material& material) {
  const auto isotropic = [](const Matrix3& t) {
    return std::abs(t(0, 0) - t(1, 1)) + std::abs(t(0, 1)) < 0.05 * t(0, 0);
  };
  return isotropic(material.conductivity) && isotropic(material.specific_momentum) &&
         isotropic(material.momentum_dissipation);
}

Table deviation_table(const DeviationMap& map) {
  Table table = grid_table("T_K", map.temperatures, "length_m", map.lengths);
  append_fields(table, deviation_fields(map.solved()), map.points);
  return table;
}

std::string deviation_summary(const DeviationMap& map) {
  const std::size_t count = map.lengths.size();
  Table table{{"T_K", "largest_fdn", "at_length"}, {}};
  for (std::size_t row = 0; row < map.temperatures.size(); ++row) {
    const std::size_t peak = map.peak(row);
    table.rows.push_back({map.temperatures[row], map.points[peak].fdn, with_prefix(map.lengths[peak % count], "m")});
  }
  const std::size_t peak = map.peak();
  return to_aligned_text(table) + fmt::format("\nFourier's law fails most at {:g} K and {}, where the FDN is {:.3g}.\n",
                                              map.temperatures[peak / count],
                                              with_prefix(map.lengths[peak % count], "m"), map.points[peak].fdn);
}

void write_deviation_map(netcdf::Writer& file, const DeviationMap& map) {
  if (map.grain_size) file.attribute("grain_size", *map.grain_size);
  file.attribute("delta_t", map.delta_t);
  if (map.solved()) file.attribute("conductivity", name_of(map.conduction));
  write_coordinate(file, netcdf::temperature_axis, map.temperatures);
  write_coordinate(file, length_axis, map.lengths);
  write_fields(file, deviation_fields(map.solved()), map.points);
}

DeviationMap read_deviation_map(const netcdf::Reader& file) {
  file.expect_kind("fdn_map");
  return {file.read_finite(netcdf::temperature_axis), file.read_finite(length_axis),
          file.number_attribute("grain_size"), file.number_attribute("delta_t").value_or(not_given),
          read_fields(file, deviation_fields(true))};
}

}  // namespace viscoheat
