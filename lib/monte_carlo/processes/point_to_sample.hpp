// Points as they are drawn, before they have processes.
#pragma once

#include "monte_carlo/processes/process_finder.hpp"
#include "scattering/added_rates.hpp"

namespace viscoheat {

/// A point whose weight is the inverse of its density, with the added rates of its bands.
struct PointToSample {
  IrreduciblePoint modes;
  std::vector<AtAnchors> added;
  std::uint64_t key;
};

/// The points from `first` to before `end` of the set of each key, with the sets fastest.
/// Fails if a mode is imaginary, or the lowest temperature too low.
std::vector<PointToSample> drawn_points(const CrystalTables& tables, const RateSources& rates,
                                        const ZoneDensity& density, const std::vector<std::uint64_t>& keys, long first,
                                        long end);

/// The fractional coordinates of the points.
std::vector<Vector3> places_of(const Phonons& phonons, const Structure& structure);

}  // namespace viscoheat
