// Points as they are drawn, before they have processes.
#pragma once

#include "monte_carlo/processes/process_finder.hpp"
#include "scattering/added_rates.hpp"

namespace viscoheat {

struct ModeToSample : Leg {
  double weight;    // the inverse of its point's density
  AtAnchors added;  // its added rates
};

struct PointToSample {
  IrreduciblePoint point;
  std::vector<ModeToSample> modes;
  std::uint64_t key;
};

/// They have yet to get their keys. Fails if a mode is imaginary, or the lowest temperature too low.
std::vector<PointToSample> points_at(const CrystalTables& tables, const RateSources& rates,
                                     const std::vector<Vector3>& wavevectors, const std::vector<double>& weights);

/// The points from `first` to before `end` of the set of each key, with the sets fastest.
std::vector<PointToSample> drawn_points(const CrystalTables& tables, const RateSources& rates,
                                        const ZoneDensity& density, const std::vector<std::uint64_t>& keys, long first,
                                        long end);

/// `added_rates`, for points that are on no mesh.
std::vector<Eigen::MatrixXd> added_rates_at(const Crystal& crystal, const RateSources& rates, const Phonons& phonons,
                                            const std::vector<double>& temperatures);

}  // namespace viscoheat
