// What a calculation of relaxons is asked to do.
#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "crystal/crystal.hpp"
#include "phonon/laue_group.hpp"
#include "relaxon/provenance.hpp"
#include "scattering/added_rates.hpp"
#include "scattering/thinning.hpp"

namespace viscoheat {

struct RelaxonSettings {
  Vector3i mesh;
  std::optional<double> smearing;    // σ in rad/s; automatic if empty
  std::vector<double> temperatures;  // K, ascending
  bool dense = false;
  bool use_symmetry = true;            // time reversal is used in any case: it defines parity
  std::vector<int> eigenvectors = {};  // the relaxons whose eigenvectors to keep; needs `dense`
  std::filesystem::path cache = {};    // none if empty
  int rank = 0;                        // of the compact collision matrix; 0 for none
  std::optional<Thinning> thinning = {};
  RateSources added = {};
  std::optional<Accuracy> accuracy = {};  // in place of a mesh
  bool four_phonons = false;              // needs `accuracy`
};

/// The operations of the space group that the calculation may use.
inline std::vector<SymmetryOperation> usable_operations(const Crystal& crystal, const RelaxonSettings& settings) {
  std::vector<SymmetryOperation> operations = space_group(crystal.structure);
  if (!settings.use_symmetry) operations.resize(1);
  return operations;
}

}  // namespace viscoheat
