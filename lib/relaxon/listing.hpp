// From the spectra of the blocks to the list of relaxons.
#pragma once

#include "relaxon/block.hpp"
#include "relaxon/relaxons.hpp"

namespace viscoheat {

/// With C, A and the linewidths, and all else zero or empty.
Spectrum bare_spectrum(const Phonons& phonons, double temperature, Linewidths linewidths);

/// Where a relaxon comes from: a component of the field that is an eigenvector of a block.
struct RelaxonOrigin {
  int block;
  long index;
  int partner;
};

/// Every relaxon of these spectra, longest lifetime first.
std::vector<RelaxonOrigin> relaxon_order(const std::vector<Block>& blocks, const std::vector<BlockSpectrum>& spectra);

/// The relaxons in that order. C and A are taken from `thermal`.
std::vector<Relaxon> listed_relaxons(const std::vector<Block>& blocks, const std::vector<BlockSpectrum>& spectra,
                                     const Spectrum& thermal);

/// The same at each temperature, for Ritz pairs. A file has one number of relaxons for all, so some are compressed.
void set_ritz_relaxons(const std::vector<Block>& blocks, std::vector<std::vector<BlockSpectrum>> by_temperature,
                       std::vector<Spectrum>& spectra);

/// The solutions of all blocks, put together at the irreducible modes as `Spectrum::responses`.
Eigen::MatrixXd mode_responses(const Stars& points, const Phonons& phonons, double temperature,
                               const std::vector<Block>& blocks, const std::vector<BlockSpectrum>& spectra);

}  // namespace viscoheat
