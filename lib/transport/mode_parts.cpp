#include "transport/mode_parts.hpp"

#include <fmt/format.h>

namespace viscoheat {

ModePart single_mode_part(const ThermalMode& mode, double lifetime) {
  const Matrix3 flight = mode.point.weight * lifetime * mode.velocity_square();
  return {mode.speed() * lifetime,
          {mode.a * mode.a * flight, interleaved_product(mode.b * mode.b * mode.point.wavevector_square(), flight)}};
}

// The response takes the place of the drive times τ. What the zone boundary adds stays as it is.
ModePart exact_part(const ThermalMode& mode, double lifetime, const double* response) {
  ModePart part = single_mode_part(mode, lifetime);
  const Vector3 v = mode.velocity(), q = mode.point.wavevector, further = Vector3::Map(response) - lifetime * v;
  if (mode.speed() > 0) part.path += v.dot(further) / mode.speed();
  for (int row = 0; row < 9; ++row) {
    const int i = row / 3, j = row % 3;
    part.carried.conductivity(i, j) += mode.point.weight * mode.a * mode.a * v[i] * further[j];
    for (int column = 0; column < 9; ++column)
      part.carried.viscosity.pairs(row, column) += mode.point.weight * mode.b * mode.b * q[i] * v[j] *
                                                   (response[3 + column] - q[column / 3] * v[column % 3] * lifetime);
  }
  return part;
}

Table mode_table(const Phonons& phonons, const Spectrum& spectrum) {
  Table table{{"T_K", "q_x_per_m", "q_y_per_m", "q_z_per_m", "band", "weight", "frequency_THz", "v_x_m_per_s",
               "v_y_m_per_s", "v_z_m_per_s", "specific_heat_J_per_m3K", "rate_normal_per_s", "rate_umklapp_per_s",
               "rate_isotope_per_s", "rate_added_per_s"},
              {}};
  for (const char* kind : {"", "SMA_"}) {
    table.header.push_back(fmt::format("mean_free_path_{}m", kind));
    for (const std::string_view pair : axis_pairs)
      table.header.push_back(fmt::format("kappa_{}{}_W_per_mK", kind, pair));
  }
  const Linewidths& linewidths = spectrum.linewidths;
  const bool four_phonons = linewidths.four_phonon.size() > 0;
  if (four_phonons) table.header.emplace_back("rate_four_phonon_per_s");
  const Eigen::MatrixXd rates = linewidths.total();
  const double whole = phonons.total_weight();
  for_each_mode(phonons, spectrum.temperature, [&](const ThermalMode& mode) {
    const long index = mode.star * rates.rows() + mode.band;
    const Vector3 q = mode.point.wavevector, v = mode.velocity();
    std::vector<Table::Cell>& row = table.rows.emplace_back();
    row = {spectrum.temperature,
           q[0],
           q[1],
           q[2],
           mode.band + 1.0,
           mode.point.weight / whole,
           mode.point.frequency[mode.band] / terahertz,
           v[0],
           v[1],
           v[2],
           mode.point.weight * mode.a * mode.a,
           linewidths.normal(index),
           linewidths.umklapp(index),
           linewidths.isotope(index),
           linewidths.extra.size() > 0 ? linewidths.extra(index) : 0.0};
    const ModePart unknown{NAN, {Matrix3::Constant(NAN), {}}};
    for (const ModePart& part :
         {spectrum.responses.size() > 0 ? exact_part(mode, 1 / rates(index), &spectrum.responses(0, index)) : unknown,
          single_mode_part(mode, 1 / rates(index))}) {
      const Matrix3 averaged = phonons.symmetrised(part.carried.conductivity);
      row.emplace_back(part.path);
      for (const std::string_view pair : axis_pairs)
        row.emplace_back((averaged(pair[0] - 'x', pair[1] - 'x') + averaged(pair[1] - 'x', pair[0] - 'x')) / 2);
    }
    if (four_phonons) row.emplace_back(linewidths.four_phonon(index));
  });
  return table;
}

}  // namespace viscoheat
