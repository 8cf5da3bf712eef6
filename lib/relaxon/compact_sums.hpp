// Sums over all modes with a compact collision matrix, whose functions are known only at the irreducible ones.
#pragma once

#include <functional>

#include "relaxon/relaxons.hpp"

namespace viscoheat {

/// Uᵀ f over all modes, for a field that turns by `turns`. It has three columns, and a row for each irreducible mode,
/// with that mode's weight in it.
Eigen::MatrixXd amplitudes_of(const CompactMatrices& compact, std::size_t row, const Eigen::MatrixXd& weighted,
                              const RepresentationMatrices& turns);

/// The same for `vector(mode)`, which turns like a vector.
Eigen::MatrixXd vector_amplitudes(const Relaxons& relaxons, std::size_t row,
                                  const std::function<Vector3(const ThermalMode&)>& vector);

/// What √(AⁱAᵏ) D_Uⁱᵏ would be with no in-scattering.
Matrix3 friction_of_linewidths(const Phonons& phonons, double temperature, const Eigen::MatrixXd& rates);

/// D_U, in 1/s.
Matrix3 dissipation_of_matrix(const Relaxons& relaxons, std::size_t row);

}  // namespace viscoheat
