// Finding the processes of a point's modes with three partners.
//
// A triple of wavevectors costs about ten times as much as a pair, and as a rule matters less. So the triples are
// spread thinly along the sequence of the pairs, and their rates are raised to make up for that. To all that follows,
// they are then just more processes of those pairs.
#pragma once

#include "monte_carlo/processes/crystal_tables.hpp"
#include "monte_carlo/processes/point_transform.hpp"
#include "monte_carlo/processes/sampled_process.hpp"
#include "monte_carlo/processes/triples.hpp"
#include "scattering/contraction.hpp"

namespace viscoheat {

/// One thread's workspace.
class FourPhononFinder {
 public:
  struct Search {
    const IrreduciblePoint& point;
    const PointTransform& first_legs;  // set to that point; it has the polarisations
    std::uint64_t key;
    double spacing;  // the pairs for each triple
  };

  FourPhononFinder(const CrystalTables& tables, const QuarticLayout& layout);

  /// As `ProcessFinder::find`, for the triples that stand among those pairs.
  void find(const Search& search, long first, const std::vector<long>& ends, ProcessesByBand& processes);

 private:
  struct Resonance {
    double delta;
    std::array<Leg, 3> partners;
  };

  void add_triple(const Search& search, long n, const std::vector<long>& ends, ProcessesByBand& processes);
  void select(const Search& search, long n, int band, int band2);

  const CrystalTables& tables_;
  int bands_;
  int second_bands_;  // how many of the second leg's bands a triple takes
  std::vector<PartnerTriple> triples_;
  std::vector<long> places_;  // of those, among the pairs
  ModeBatch modes_;           // three for each triple
  QuarticTransform transform_;
  Contraction contraction_;
  std::vector<Resonance> resonances_;
  std::vector<Element> elements_;  // one for each of those
};

}  // namespace viscoheat
