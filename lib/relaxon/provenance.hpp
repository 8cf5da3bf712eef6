// What a result was computed from, so that runs on different meshes can be matched.
#pragma once

#include <optional>
#include <string>

#include "crystal/crystal.hpp"
#include "relaxon/accuracy.hpp"
#include "scattering/thinning.hpp"

namespace viscoheat {

struct Provenance {
  Vector3i mesh = Vector3i::Zero();  // zero if not known
  double smearing = 0;               // σ, rad/s
  bool automatic_smearing = false;
  std::vector<double> crystal_signature = {};  // shorter, or empty, from a file that does not have it all
  std::string added_rates = {};                // their description
  std::optional<Thinning> thinning = {};
  std::optional<Accuracy> accuracy = {};  // of a run without a mesh

  bool is_free_layer() const { return mesh.minCoeff() == 1; }
};

/// A few numbers that change with anything in the crystal that matters, but hardly with rounding.
/// The first is its volume.
std::vector<double> signature_of(const Crystal& crystal);

/// What differs between two crystals, such as "isotopes", as far as both signatures tell.
std::optional<std::string> difference_between(const std::vector<double>& signature, const std::vector<double>& other);
bool is_whole_signature(const std::vector<double>& signature);

void write_provenance(netcdf::Writer& file, const Provenance& provenance);
Provenance read_provenance(const netcdf::Reader& file);

}  // namespace viscoheat
