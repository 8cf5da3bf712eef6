// The phonon dispersion.
#include <Eigen/Geometry>

#include "crystal/lattice.hpp"
#include "phonon/modes.hpp"
#include "plot/figures.hpp"

namespace viscoheat::plot {
namespace {

using ZonePath = std::vector<std::pair<std::string, Vector3>>;

/// The usual path for a face-centred cubic or a hexagonal lattice, else one around the faces of the zone.
ZonePath zone_path(const Structure& structure) {
  const Matrix3 b = reduced_basis(structure.reciprocal());
  const auto cosine = [&](int i, int j) { return b.col(i).dot(b.col(j)) / b.col(i).squaredNorm(); };
  const auto is = [&](int i, int j, double value) {
    return std::abs(std::abs(cosine(i, j)) - value) + std::abs(std::abs(cosine(j, i)) - value) < 1e-4;
  };
  const auto obtuse = [&](int i, int j) -> Vector3 { return cosine(i, j) < 0 ? Vector3(b.col(j)) : -b.col(j); };
  const std::pair<std::string, Vector3> gamma{"Γ", Vector3::Zero()};
  if (is(0, 1, 1. / 3) && is(1, 2, 1. / 3) && is(0, 2, 1. / 3)) {
    const Vector3 x = b.col(0) + obtuse(0, 1), y = b.col(0) + obtuse(0, 2);
    return {gamma, {"X", x / 2}, {"W", x / 2 + y / 4}, {"K", 3 * (x + y) / 8}, gamma, {"L", b.col(0) / 2}};
  }
  for (int c = 0; c < 3; ++c)
    if (const int i = (c + 1) % 3, j = (c + 2) % 3; is(i, j, 0.5) && is(i, c, 0) && is(j, c, 0))
      return {gamma, {"M", b.col(i) / 2}, {"K", (2 * b.col(i) + obtuse(i, j)) / 3}, gamma, {"A", b.col(c) / 2}};
  const Matrix3 half = structure.reciprocal() / 2;
  return {gamma, {"½00", half.col(0)}, {"½½0", half.col(0) + half.col(1)}, {"0½0", half.col(1)},
          gamma, {"00½", half.col(2)}};
}

Panels dispersion(const Crystal& crystal) {
  constexpr int points_on_leg = 60;
  const ZonePath path = zone_path(crystal.structure);
  const Matrix3 to_fractional = inverse_of(crystal.structure.reciprocal());
  double whole = 0, walked = 0;
  for (std::size_t leg = 1; leg < path.size(); ++leg) whole += (path[leg].second - path[leg - 1].second).norm();
  Panel panel{"", {"wavevector"}, {"frequency (THz)"}};
  panel.x_marks = {{path.front().first, 0}};
  Series& bands = panel.series.emplace_back(Series{"", Style::solid});
  for (std::size_t leg = 1; leg < path.size(); ++leg) {
    const Vector3 start = path[leg - 1].second, way = path[leg].second - start;
    // Just off the ends, where a polar crystal's frequencies depend on the direction.
    const Eigen::VectorXd along = Eigen::VectorXd::LinSpaced(points_on_leg, 1e-4, 1 - 1e-4);
    Eigen::MatrixXd frequencies(3 * crystal.structure.size(), points_on_leg);
    for (int n = 0; n < points_on_leg; ++n)
      frequencies.col(n) = frequencies_at(crystal, to_fractional * (start + along[n] * way)) / terahertz;
    for (const auto band : frequencies.rowwise()) {
      for (int n = 0; n < points_on_leg; ++n) bands.rows.push_back({(walked + along[n] * way.norm()) / whole, band[n]});
      bands.rows.push_back({NAN, NAN});
    }
    panel.x_marks.emplace_back(path[leg].first, (walked += way.norm()) / whole);
  }
  panel.x.range = {-1e-9, 1 + 1e-9};
  return {panel};
}

}  // namespace

Panels crystal_panels(const netcdf::Reader& file, const Choices& choices) {
  return chosen_from({{"dispersion", [&] { return dispersion(read_crystal(file)); }}}, choices);
}

}  // namespace viscoheat::plot
