// The normal modes at one wavevector.
#pragma once

#include <array>

#include "core/constants.hpp"
#include "phonon/dynamical_matrix.hpp"

namespace viscoheat {

/// Modes closer than this form a multiplet, in rad/s.
inline constexpr double multiplet_width = 1e-4 * terahertz;

struct Modes {
  /// rad/s, ascending, and negative for an imaginary mode. The members of a multiplet have exactly the same value.
  Eigen::VectorXd frequency;
  /// m/s, one column for each band, averaged over multiplets.
  Eigen::Matrix3Xd velocity;
  /// v_ss′ = ⟨s|∂D/∂q|s′⟩ / (ω_s + ω_s′) in m/s.
  std::array<Eigen::MatrixXcd, 3> velocity_operator;
  /// Unit vectors as columns, with the atoms' positions in the Bloch phases.
  Eigen::MatrixXcd polarisation;
  /// 3 at Γ, where the acoustic modes come first, have frequency zero and are left out of everything; else 0.
  int first_band = 0;

  int bands() const { return static_cast<int>(frequency.size()); }
  /// The first band of the multiplet that `band` is in, and the number of its members.
  int multiplet_start(int band) const;
  int multiplet_size(int band) const;
};

/// The modes at `q` in rad/m. Those closer than `width` are merged.
Modes modes_at(const Crystal& crystal, const Vector3& q, double width = multiplet_width);

/// The frequencies in rad/s at a wavevector in fractional coordinates: ascending, negative if imaginary, and with
/// no mode left out or merged.
Eigen::VectorXd frequencies_at(const Crystal& crystal, const Vector3& fractional);

}  // namespace viscoheat
