// Scattering by the disorder of isotope masses.
#pragma once

#include "phonon/polarisations.hpp"
#include "scattering/processes.hpp"
#include "scattering/smearing.hpp"

namespace viscoheat {

class IsotopeScattering {
 public:
  IsotopeScattering(const Mesh& mesh, const Phonons& phonons, const Polarisations& polarisations,
                    const Structure& structure);

  /// Appends the processes filed under `star`, with rate = (π / 2N_q) ω₁ω₂ Σ_b g_b |ε*₁b·ε₂b|² δ(ω₁ − ω₂).
  void append_processes(int star, const Smearing& smearing, std::vector<Process>& processes) const;

 private:
  const Mesh& mesh_;
  const Phonons& phonons_;
  /// A column for each mode: the nine real numbers of √g_b ε_b ε_b† for each atom with isotopes, averaged over
  /// the multiplet. The overlap of two modes is the dot product of their columns.
  Eigen::MatrixXd densities_;
};

}  // namespace viscoheat
