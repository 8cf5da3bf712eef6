// A run that has forces in place of constants: which of its files go together, and the fit of each order.
#pragma once

#include "import/phonopy/forces.hpp"
#include "import/phonopy/run.hpp"

namespace viscoheat {

class ForceRun {
 public:
  ForceRun(Sources& sources, const SupercellRun& cells, Reporter& reporter)
      : sources_(sources), cells_(cells), reporter_(reporter) {}

  /// From the forces of the harmonic supercell if the run has one, and `sources.harmonic` then names their file.
  ForeignCrystal harmonic();

  /// In the cell of the harmonic constants.
  void add_anharmonic(ForeignCrystal& crystal);

 private:
  struct Listing {
    std::filesystem::path path;
    YamlDisplacements displacements;
  };
  struct Fitted {
    std::filesystem::path file;
    int order;
    Matrix3i supercell;
    ForceFit constants;
  };

  const Listing& listing_for(const std::filesystem::path& forces);
  std::filesystem::path harmonic_forces(const Listing& listing) const;
  ForceUnits units_of(const std::filesystem::path& forces, const Listing& listing, const CellFile& of_supercell) const;
  ForceUnits likelier_units(const std::filesystem::path& forces, const Listing& listing,
                            const std::vector<DisplacedCell>& cells, const ListedSupercell& listed) const;
  ForceFit fit_harmonic(const std::filesystem::path& file, const Structure& structure, ForceSet set,
                        FitSettings settings) const;
  Fitted fit(const std::filesystem::path& file, bool harmonic_supercell, const Structure& structure);

  Sources& sources_;
  const SupercellRun& cells_;
  Reporter& reporter_;
  std::optional<Listing> listing_;
  std::optional<Fitted> both_orders_;
};

}  // namespace viscoheat
