// Scattering rates that another code has computed for a crystal, on a mesh of its own.
#pragma once

#include <vector>

#include "algebra/tensor.hpp"

namespace viscoheat {

/// The irreducible points of another code's Γ-centred mesh.
struct ForeignMesh {
  Vector3i divisions;
  std::vector<Vector3i> addresses;  // in steps along the reciprocal lattice vectors
};

/// The matrices have a row for each band and a column for each point.
struct RatesAtTemperature {
  double temperature;           // K, to the nearest kelvin
  Eigen::MatrixXd frequencies;  // rad/s
  Eigen::MatrixXd rates;        // 1/s
};

struct TabulatedRates {
  ForeignMesh mesh;
  std::vector<RatesAtTemperature> tables;  // coldest first
};

}  // namespace viscoheat
