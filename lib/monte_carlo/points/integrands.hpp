// Sums over the bands at a wavevector that resemble the integrands of the results, but need no process.
//
// In place of a mode's rates they take a guess. A poor guess costs time, and no accuracy.
#pragma once

#include "monte_carlo/modes/mode_batch.hpp"
#include "monte_carlo/points/importance.hpp"
#include "monte_carlo/points/zone_density.hpp"
#include "relaxon/accuracy.hpp"

namespace viscoheat {

class Integrands {
 public:
  using Guess = std::function<ModeRates(double frequency, const Vector3& q, const Vector3& velocity)>;

  /// Without a guess, the rates go as ω².
  Integrands(const Zone& zone, const Dynamics& dynamics, const Importance& importance, Guess guess = {});

  /// A column for each wavevector, and a row for each integrand at each anchor. Several threads may call it at once.
  /// Those of films and wires cost the most, and are left at zero without `walls`.
  Eigen::MatrixXd at(std::span<const Vector3> wavevectors, bool walls = true) const;
  /// A density for points that serves κ, μ and D at all temperatures, and a κ that a sample's size sets.
  /// It follows each component as closely as that is wanted.
  ZoneDensity density(const Accuracy& accuracy = {1, 0}) const;
  /// A density that follows the specific heat in the colder part of the range of temperatures.
  ZoneDensity density_of_heat() const;

 private:
  /// The density follows these: κ and η; the same with rates that go as ω², lest the guess miss some long-lived modes;
  /// D; and the ballistic κ.
  static constexpr int leading = 2 * Importance::flows + Importance::losses + 3;
  /// The ballistic η, then A and C.
  static constexpr int harmonic = 9 + 3 + 1;
  /// κ of a thin and of a thick film normal to each axis, and of such wires along it.
  static constexpr int confined = 4 * 3;
  using Parts = Eigen::Array<double, anchor_count, leading + harmonic + confined>;

  double innermost() const;
  Parts parts_of(double frequency, const Vector3& q, const Vector3& velocity, bool walls) const;
  Eigen::Array<double, anchor_count, confined> between_walls(const Vector3& velocity, const AtAnchors& linewidth) const;

  const Zone& zone_;
  const Dynamics& dynamics_;
  const Importance& importance_;
  Guess guess_;
  std::array<std::vector<Vector3>, 3> axes_;  // the lines into which the group turns x, y and z
};

}  // namespace viscoheat
