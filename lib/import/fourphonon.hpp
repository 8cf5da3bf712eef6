// The four-phonon scattering rates that FourPhonon writes.
#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "core/tensor.hpp"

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

/// `BTE.qpoints`
ForeignMesh parse_fourphonon_points(std::string_view text);

/// `BTE.w_4ph`, for a mesh with this many irreducible points.
RatesAtTemperature parse_fourphonon_rates(std::string_view text, long points, double temperature);

/// `folder` is that of a run, with `BTE.qpoints` and folders such as `T300K`, or is one of those.
TabulatedRates read_fourphonon(const std::filesystem::path& folder);

}  // namespace viscoheat
