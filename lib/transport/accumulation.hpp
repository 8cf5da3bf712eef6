// Which modes carry the heat and the momentum: κ and μ summed up to a frequency or a mean free path.
#pragma once

#include "relaxon/relaxons.hpp"

namespace viscoheat {

enum class Abscissa { frequency, mean_free_path };

/// The parts of κ and η that some modes carry. Components such as xxxx and xyxy are the same in η and μ.
struct Carried {
  Matrix3 conductivity = Matrix3::Zero();
  Tensor4 viscosity;
};

struct Accumulation {
  std::vector<double> thresholds;           // rad/s or m, ascending; no mode is above the last
  std::vector<Carried> exact, single_mode;  // by the modes up to each; `exact` is empty without the responses
};

/// A mode's exact mean free path is its mean free displacement along its velocity, and the single-mode one is |v|τ.
Accumulation accumulation(const Phonons& phonons, const Spectrum& spectrum, Abscissa abscissa);

/// A row for each temperature and threshold.
Table accumulation_table(const Phonons& phonons, const std::vector<Spectrum>& spectra, Abscissa abscissa);

}  // namespace viscoheat
