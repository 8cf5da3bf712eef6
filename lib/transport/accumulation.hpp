// Which modes carry the heat and the momentum: κ and μ summed up to a frequency or a mean free path.
#pragma once

#include "transport/mode_parts.hpp"

namespace viscoheat {

enum class Abscissa { frequency, mean_free_path };

struct Accumulation {
  std::vector<double> thresholds;           // rad/s or m, ascending; no mode is above the last
  std::vector<Carried> exact, single_mode;  // by the modes up to each; `exact` is empty without the responses
};

/// Of one band or of all. The thresholds are the same either way.
Accumulation accumulation(const Phonons& phonons, const Spectrum& spectrum, Abscissa abscissa,
                          std::optional<int> band = {});

/// A row for each temperature and threshold, and perhaps for each band.
Table accumulation_table(const Phonons& phonons, const std::vector<Spectrum>& spectra, Abscissa abscissa, bool by_band);

}  // namespace viscoheat
