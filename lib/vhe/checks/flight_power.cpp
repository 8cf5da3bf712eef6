#include "vhe/checks/flight_power.hpp"

#include <algorithm>
#include <bit>

#include "algebra/linear_algebra.hpp"
#include "algebra/quasi_random.hpp"
#include "core/parallel.hpp"

namespace viscoheat {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The trial fields are three temperatures, of which the last is the jump, and two φ. Each φ drives a flight twice: by
/// the part of δ that follows the velocity, which couples it to T, and by the whole δ, which couples it to itself.
constexpr int temperatures = 3, jump = 2, drifts = 2, trials = temperatures + drifts,
              drives = temperatures + 2 * drifts;
using Drives = Eigen::Matrix<double, drives, 1>;
using DrivePairs = Eigen::Matrix<double, drives, drives>;

/// Sums along chords.
struct FlightSums {
  DrivePairs flown = DrivePairs::Zero();              // ∫ F gᵀ
  Eigen::Matrix2d stirred = Eigen::Matrix2d::Zero();  // ∫ (vτ + δ)·φ δ·φ, which keeps the bulk's κ
  double plain = 0;                                   // ∫ F² of Fourier's temperature, whose mean is known
};

class TrialFields {
 public:
  TrialFields(const FlightGas& gas, const Flow& flow, const Inflow& inflow, int corners)
      : corners_(corners),
        flow_(flow),
        inflow_(inflow),
        drifts_{product(gas.resistivity, flow.flux), product(gas.resistivity, flow.flux_fourier)} {}

  void add(const Chord& chord, double weight, FlightSums& sums) const {
    FlightSums own;
    Drives departure = Drives::Zero();
    for (const ChordLeg& leg : chord.legs) {
      const auto [start, end] = driven(leg);
      if (&leg == &chord.legs.front()) {
        if (chord.first.facet < 0) departure = start.drives;
        departure[jump] = jump_at(chord.first);
        own.flown(jump, jump) += departure[jump] * departure[jump] / 2;
      }
      add_leg(start.drives, end.drives, leg.lifetimes, departure, own.flown);
      own.stirred += leg.lifetimes * (mean_product(start.whole(), end.whole(), start.whole(), end.whole()) +
                                      mean_product(start.along, end.along, start.coupled(), end.coupled()));
      own.plain += leg.lifetimes * start.drives[1] * start.drives[1];
    }
    const double fall = jump_at(chord.last);
    own.flown.row(jump) -= fall * (departure - fall / 2 * Drives::Unit(jump));
    sums.flown += weight * own.flown;
    sums.stirred += weight * own.stirred;
    sums.plain += weight * own.plain;
  }

 private:
  struct Driven {
    Drives drives;
    Eigen::Vector2d along;  // vτ·φ

    Eigen::Vector2d coupled() const { return drives.segment<drifts>(temperatures); }
    Eigen::Vector2d whole() const { return drives.tail<drifts>(); }
  };

  /// Of a bᵀ over a leg, along which both are linear.
  static Eigen::Matrix2d mean_product(const Eigen::Vector2d& a0, const Eigen::Vector2d& a1, const Eigen::Vector2d& b0,
                                      const Eigen::Vector2d& b1) {
    return (a0 * (2 * b0 + b1).transpose() + a1 * (b0 + 2 * b1).transpose()) / 6;
  }

  /// Solves dg/ds + g = F for a drive that is linear in s, and adds ∫ F gᵀ.
  static void add_leg(const Drives& start, const Drives& end, double x, Drives& departure, DrivePairs& flown) {
    constexpr double short_leg = 0.01;
    if (x < short_leg) {
      const Drives mean = (start + end) / 2, change = x * (1 - x / 2) * (mean - departure),
                   integral = x * (departure + change / 2);
      flown.noalias() += mean * integral.transpose();
      departure += change;
      return;
    }
    const double left = std::exp(-x);
    const Drives slope = (end - start) / x, settled = start - slope, rest = departure - settled,
                 integral = x * settled + x * x / 2 * slope + (1 - left) * rest,
                 moment = x * x / 2 * settled + x * x * x / 3 * slope + (1 - left - x * left) * rest;
    flown.noalias() += start * integral.transpose();
    flown.noalias() += slope * moment.transpose();
    departure = settled + x * slope + left * rest;
  }

  /// At the start and the end of a leg.
  std::array<Driven, 2> driven(const ChordLeg& leg) const {
    std::array<Driven, 2> ends = {{{Drives::Zero(), {0, 0}}, {Drives::Zero(), {0, 0}}}};
    const int first = leg.cell->nodes[0];
    for (int k = 0; k < corners_; ++k) {
      const int node = leg.cell->nodes[k];
      const double pace = leg.vectors.col(0).dot(leg.cell->slopes.col(k));
      ends[0].drives[0] -= pace * (flow_.temperature[node] - flow_.temperature[first]);
      ends[0].drives[1] -= pace * (flow_.temperature_fourier[node] - flow_.temperature_fourier[first]);
      for (int n = 0; n < drifts; ++n) {
        const Vector3 parts = leg.vectors.transpose() * Vector3::Map(&drifts_.at(n)(0, node));
        for (int end = 0; end < 2; ++end) {
          const double weight = (end == 0 ? leg.start : leg.end)[k];
          ends.at(end).along[n] += weight * parts[0];
          ends.at(end).drives[temperatures + n] += weight * parts[1];
          ends.at(end).drives[temperatures + drifts + n] += weight * parts[2];
        }
      }
    }
    ends[1].drives.head<2>() = ends[0].drives.head<2>();
    return ends;
  }

  double jump_at(const ChordEnd& end) const { return end.facet < 0 ? 0 : inflow_(*end.cell, end.facet); }

  int corners_;
  const Flow& flow_;
  const Inflow& inflow_;
  std::array<Eigen::Matrix3Xd, drifts> drifts_;
};

/// Draws points where heat is dissipated.
class PointDrawer {
 public:
  PointDrawer(const SmallCells& cells, const FlightGas& gas, const Flow& flow) : cells_(cells) {
    for (const SmallCell& cell : cells.all()) {
      double density = 0;
      if (cell.region == gas.region) {
        for (const Eigen::Matrix3Xd* field : {&flow.flux, &flow.flux_fourier})
          for (int k = 0; k < cells.corners(); ++k)
            density += field->col(cell.nodes[k]).dot(gas.resistivity * field->col(cell.nodes[k]));
        const Vector3 gradient = cell.gradient_of(flow.temperature_fourier);
        gradient_square_ += cell.volume * gradient * gradient.transpose();
      }
      densities_.push_back(density);
      sums_.push_back((sums_.empty() ? 0 : sums_.back()) + density * cell.volume);
    }
  }

  bool empty() const { return !(sums_.back() > 0); }
  /// ∫ ∇T ∇Tᵀ of Fourier's temperature.
  const Matrix3& gradient_square() const { return gradient_square_; }

  std::pair<const SmallCell*, fem::Barycentric> draw(double lot, std::uint64_t key) const {
    fem::Barycentric point = fem::Barycentric::Zero();
    for (int k = 0; k < cells_.corners(); ++k) point[k] = 1e-9 - std::log1p(-lot_of(subkey(key, k)));
    return {&cells_.all()[std::upper_bound(sums_.begin(), sums_.end() - 1, lot * sums_.back()) - sums_.begin()],
            point / point.sum()};
  }

  /// Any point of a chord could have drawn it.
  double chance_of(const Chord& chord) const {
    double sum = 0;
    for (const ChordLeg& leg : chord.legs) sum += leg.lifetimes * densities_[leg.cell - cells_.all().data()];
    return sum / sums_.back();
  }

 private:
  const SmallCells& cells_;
  std::vector<double> densities_, sums_;
  Matrix3 gradient_square_ = Matrix3::Zero();
};

/// A root of a tensor that is a sum of squares, but for rounding and interpolation.
Matrix3 power_of(const Matrix3& tensor, double exponent, double floor) {
  const Eigensystem system = eigensystem(tensor);
  const VectorXd values = system.values.cwiseMax(floor).array().pow(exponent);
  return overlaps(system.vectors.transpose(), values, system.vectors.transpose());
}

/// The quadratic form of one group on the trial fields. Its flights lie evenly on a sphere, or in a layered crystal on
/// a cylinder, which is then stretched to the group's κ.
MatrixXd form_of_group(const SmallCells& cells, const Device& device, const TrialFields& fields,
                       const PointDrawer& drawer, const PathGroup& group, double faster, int chords,
                       std::uint64_t key) {
  const double floor = 1e-9 * group.single_mode.trace(), scale = std::sqrt(3 * group.path() / group.flux) / faster;
  const Matrix3 flight = scale * power_of(group.single_mode, 0.5, floor),
                coupled = scale * group.inscattering * power_of(group.single_mode, -0.5, floor),
                whole = scale * power_of(group.collective, 0.5, 0);
  const Eigensystem shape = eigensystem(group.single_mode);
  const Matrix3 axes = shape.vectors;
  const bool planar = shape.values[0] < shape.values[1] / 4;
  FlightSums sums;
  for (int n = 0; n < chords; ++n) {
    const Vector3 lots = sobol_point(key, n);
    const double radius = std::sqrt(planar ? 2. / 3 : 1 - lots[2] * lots[2]), angle = 2 * std::numbers::pi * lots[1];
    const Vector3 direction = axes * Vector3(lots[2], radius * std::cos(angle), radius * std::sin(angle));
    Matrix3 vectors;
    vectors << flight * direction, coupled * direction, whole * direction;
    const auto [cell, point] = drawer.draw(lots[0], subkey(key, n));
    const Chord chord = chord_through(cells, device, *cell, point, vectors);
    if (const double chance = drawer.chance_of(chord); chance > 0)
      fields.add(chord, (shape.values[0] < shape.values[2] / 2 ? 1 : group.crowding(direction)) / chance, sums);
  }
  // The sum that is known exactly sets the scale, which takes most of the noise away.
  const double known = group.single_mode.cwiseProduct(drawer.gradient_square()).sum(),
               factor = sums.plain > 0 ? known / (faster * sums.plain) : 0;
  const MatrixXd flown = sums.flown;
  MatrixXd form = flown.topLeftCorner(trials, trials);
  form.bottomRightCorner(drifts, drifts) = flown.bottomRightCorner(drifts, drifts) - faster * sums.stirred;
  return factor / 2 * (form + form.transpose());
}

/// The inverse of a form on the fields for which it is clearly positive.
MatrixXd inverse_where_positive(const MatrixXd& form) {
  VectorXd scales = form.diagonal();
  for (double& scale : scales) scale = scale > 0 ? 1 / std::sqrt(scale) : 0;
  Eigensystem system = eigensystem(scaled_rows(scales, scaled_rows(scales, form).transpose()));
  for (double& value : system.values) value = value > 1e-5 ? 1 / value : 0;
  const MatrixXd rows = scaled_rows(scales, system.vectors).transpose();
  return overlaps(rows, system.values, rows);
}

/// By its parts in the ballistic conductance and in each sum for κ.
std::vector<double> shares_of_chords(const std::vector<PathGroup>& groups) {
  const auto parts_of = [](const PathGroup& group) -> Eigen::Array4d {
    return {group.flux, group.single_mode.trace(), std::abs(group.inscattering.trace()), group.collective.trace()};
  };
  Eigen::Array4d sums = Eigen::Array4d::Constant(1e-300);
  for (const PathGroup& group : groups) sums += parts_of(group);
  std::vector<double> shares;
  shares.reserve(groups.size());
  for (const PathGroup& group : groups) shares.push_back((parts_of(group) / sums).mean());
  return shares;
}

}  // namespace

Vector3 mean_over(const SmallCells& cells, const SmallCell& cell, const Eigen::Matrix3Xd& field, int facet) {
  Vector3 sum = Vector3::Zero();
  for (int k = 0; k < cells.corners(); ++k)
    if (k != facet) sum += field.col(cell.nodes[k]);
  return sum / (cells.corners() - (facet < 0 ? 0 : 1));
}

double power_along(const SmallCells& cells, int region, const Eigen::Matrix3Xd& flux, const VectorXd& temperature) {
  double power = 0;
  for (const SmallCell& cell : cells.all())
    if (cell.region == region) power -= cell.volume * mean_over(cells, cell, flux).dot(cell.gradient_of(temperature));
  return power;
}

double flight_power(const SmallCells& cells, const Device& device, const FlightGas& gas, const Flow& flow,
                    const Inflow& inflow, double rate, int chords) {
  const PointDrawer drawer(cells, gas, flow);
  if (drawer.empty()) return 0;
  const TrialFields fields(gas, flow, inflow, cells.corners());
  const std::vector<double> shares = shares_of_chords(gas.groups);
  std::vector<MatrixXd> forms(shares.size(), MatrixXd::Zero(trials, trials));
  parallel_for(std::ssize(forms), [&](long n) {
    constexpr double negligible = 1e-3;
    const PathGroup& group = gas.groups[n];
    if (shares[n] > negligible)
      forms[n] = form_of_group(
          cells, device, fields, drawer, group, 1 + group.path() / gas.grain_size + rate * group.lifetime,
          static_cast<int>(std::bit_ceil(4 + static_cast<unsigned>(0.7 * shares[n] * chords))), scrambled(n + 1));
  });
  MatrixXd form = MatrixXd::Zero(trials, trials);
  for (const MatrixXd& part : forms) form += part;

  VectorXd work(temperatures);
  work << power_along(cells, gas.region, flow.flux, flow.temperature),
      power_along(cells, gas.region, flow.flux, flow.temperature_fourier), 0;
  for (const SmallCell& cell : cells.all())
    for (int facet = 0; facet < cells.corners() && cell.region == gas.region; ++facet)
      if (cell.beyond.at(facet) < 0) work[jump] += cells.area_of(cell, facet) * std::pow(inflow(cell, facet), 2);
  const MatrixXd coupling = form.bottomLeftCorner(drifts, temperatures),
                 conduction =
                     form.topLeftCorner(temperatures, temperatures) +
                     overlaps(coupling,
                              product(inverse_where_positive(-form.bottomRightCorner(drifts, drifts)), coupling));
  return overlaps(work, product(inverse_where_positive(conduction), work))(0);
}

}  // namespace viscoheat
