// Displaced supercells of a model crystal with their exact forces, and the files in which phono3py keeps such runs.
#pragma once

#include <random>

#include "import/supercell.hpp"
#include "import/writers.hpp"

namespace viscoheat::test {

/// In m and N.
struct Displaced {
  std::vector<std::pair<int, Vector3>> moves;
  std::vector<Vector3> forces;
};

class ModelSupercell {
 public:
  /// Its sites are in a random order. The crystal must outlive it.
  ModelSupercell(const Crystal& crystal, const Matrix3i& matrix, std::mt19937& random);

  /// Each atom of the cell along ±x, ±y and ±z.
  std::vector<Displaced> singles() const;
  /// Those, and then each with each site in the same way. Pairs beyond the cutoff have forces of zero.
  std::vector<Displaced> pairs(double cutoff = INFINITY) const;
  std::vector<Displaced> shaken(int count, std::mt19937& random) const;

  Structure structure() const;
  Supercell sites() const;
  const Matrix3i& matrix() const { return matrix_; }

 private:
  int site_of(int atom, const Vector3i& cell) const;
  /// By the Taylor series of the crystal's constants.
  Displaced with_forces(std::vector<std::pair<int, Vector3>> moves) const;

  const Crystal& crystal_;
  Matrix3i matrix_;
  std::vector<std::pair<int, Vector3i>> sites_;
  struct PlacedTerm {
    const double* value;
    std::vector<int> sites;
  };
  std::vector<PlacedTerm> terms_;  // of every order, once for each cell
};

/// The norm of the difference over that of the true constants, both as the supercell sees them.
template <int Order>
double missed_share(const ForeignTerms<Order>& fitted, const ForceTerms<Order>& truth) {
  ForceTerms<Order> both = fitted.terms;
  scale_terms(both, -1);
  both.insert(both.end(), truth.begin(), truth.end());
  return std::sqrt(squared_norm(merged(both, fitted.supercell)) / squared_norm(merged(truth, fitted.supercell)));
}

/// The cells of a YAML file. `harmonic` is a supercell for the harmonic constants alone.
std::string yaml_head(const Crystal& crystal, const ModelSupercell& main, const Calculator& calculator,
                      const ModelSupercell* harmonic = nullptr);

/// The list under `displacement_pairs` or `phonon_displacements`.
std::string yaml_systematic(const std::vector<Displaced>& cells, const Calculator& calculator, bool with_forces);
/// The tables under `dataset` or `phonon_dataset`.
std::string yaml_dataset(const std::vector<Displaced>& cells, const Calculator& calculator, bool with_forces);
/// FORCES_FC3 or FORCES_FC2. Where all atoms are displaced, it has six columns.
std::string forces_text(const std::vector<Displaced>& cells, const Calculator& calculator);
/// phonopy's FORCE_SETS: of type 1 for single displacements, and else of type 2.
std::string force_sets_text(const std::vector<Displaced>& cells, const Calculator& calculator);

}  // namespace viscoheat::test
