// Identities between the parts of a file of relaxons, which an edit of only some of those parts breaks.
#pragma once

#include <optional>
#include <string>

#include "relaxon/relaxons.hpp"

namespace viscoheat {

/// What is wrong, in the names of the file's variables; nothing if all is well.
using Disagreement = std::optional<std::string>;

/// Whether `found` is within the share `tolerance` of `expected`, two symmetric tensors. A component is judged beside
/// the diagonal of its row and column, so that the weak axis of a layered crystal counts too.
Disagreement disagreement(std::string_view what, const Eigen::MatrixXd& found, std::string_view source,
                          const Eigen::MatrixXd& expected, double tolerance);

/// The tolerance where both sides are the same sum. It lets a file be stored as floats, or be made with other values
/// of ħ and k_B.
inline constexpr double same_sum_tolerance = 2e-3;

/// Σ a² v² τ / 3C in m²/s: one number that moves with the linewidths of the modes that carry the heat.
double single_mode_diffusivity(const Phonons& phonons, const Spectrum& spectrum);

/// Whether a tensor is symmetric and has no negative eigenvalue, but for rounding.
bool is_dissipative(const Matrix3& tensor);

/// The weights beside the mesh and the group, the sets of a sample, and the velocities beside their operator.
Disagreement disagreement_of_modes(const Relaxons& relaxons);

/// The relaxons beside the responses of the modes, and D_U beside the bounds that the modes put on it.
Disagreement disagreement_of_spectrum(const Phonons& phonons, const Spectrum& spectrum);

/// The zone boundary's parts of κ and η, beside those that the linewidths and the velocity operator give.
Disagreement disagreement_of_zone_boundary(const Phonons& phonons, const Spectrum& spectrum);

/// The κ and D_U of the compact collision matrix at one temperature, beside those of the spectrum.
Disagreement disagreement_of_matrix(const Relaxons& relaxons, std::size_t row);

}  // namespace viscoheat
