// The dynamical matrix.
#pragma once

#include "crystal/crystal.hpp"

namespace viscoheat {

/// D_ij = Σ_R Φ(0i, Rj) exp(iq·(R + τ_j − τ_i)) / √(m_i m_j) in 1/s², with the dipoles' part, and its analytic
/// gradient. `q` is Cartesian, in rad/m; Wang's dipole term needs it to be a shortest image.
BlochMatrix dynamical_matrix(const Crystal& crystal, const Vector3& q);

}  // namespace viscoheat
