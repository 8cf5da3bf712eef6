// A first, rough look at the processes of a few points, from which the real sample is planned.
#pragma once

#include "monte_carlo/processes/point_to_sample.hpp"

namespace viscoheat {

/// What a process adds to the linewidth of its first leg, whose fluctuations are `own`.
AtAnchors rates_of(const Importance& importance, const SampledProcess& process, const Leg& first, const AtAnchors& own);

/// A mode's linewidth, with the added rates, as some partners show it, and the variance of that estimate.
struct Tally {
  long partners = 0;
  double spacing;  // of the triples among those
  AtAnchors whole, resistive, variance = AtAnchors::Zero(), resistive_variance = AtAnchors::Zero();
  AtAnchors four_phonon_variance = AtAnchors::Zero();  // their part of `variance`
  /// Its share of the momentum that its processes lose, without the added rates.
  Importance::Friction friction = Importance::Friction::Zero();

  /// Of no partner.
  Tally(const ModeToSample& mode, double spacing) : spacing(spacing), whole(mode.added), resistive(mode.added) {}
  /// Counts the processes of more partners, which bring their number to `now`.
  void add(const Importance& importance, const ModeToSample& mode, const ProcessList& list, long now);
};

struct Pilot {
  struct Mode : ModeToSample {
    Tally tally;
  };
  /// Gives the tallies of a point's modes. The finder has been set to that point.
  using Look = std::function<std::vector<Tally>(const PointToSample& point, ProcessFinder& finder)>;

  /// Each mode gets the same few partners.
  Pilot(const CrystalTables& tables, const std::vector<PointToSample>& points);
  /// Looks at more points.
  void add(const CrystalTables& tables, const std::vector<PointToSample>& points, const Look& look);

  /// The modes that were added last.
  std::span<const Mode> latest() const { return std::span(modes).subspan(first_latest); }

  std::vector<Mode> modes;  // with the bands fastest
  std::size_t first_latest = 0;
};

}  // namespace viscoheat
