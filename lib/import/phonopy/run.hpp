// Constants that are indexed by the atoms of a supercell, with the files that say which atoms those are:
// fc2.hdf5, fc3.hdf5, FORCE_CONSTANTS and FORCE_CONSTANTS_2ND.
#pragma once

#include "crystal/sites.hpp"
#include "import/phonopy/cell_file.hpp"

namespace viscoheat {

/// The supercell of a file of constants or forces.
struct ListedSupercell {
  CellFile file;    // of the run that made it
  Structure sites;  // in that file's order
};

class SupercellRun {
 public:
  /// Reads `sources.cell`.
  SupercellRun(const Sources& sources, Reporter& reporter);

  const CellFile& file() const { return file_; }

  /// `text` is that of the harmonic file, or empty for HDF5. The cell is one that the constants have rows for.
  ForeignCrystal harmonic(std::string_view text);

  /// From fc3.hdf5, in the cell of the harmonic constants.
  ForeignTerms<3> cubic(const ForeignCrystal& harmonic) const;

  /// The run's cell with its dipoles and isotopes, for constants that are yet to be fitted.
  ForeignCrystal without_constants() const;

  /// The supercell of this order for the file `data`. `atoms` is its size, or 0 if that is not known.
  ListedSupercell supercell_for(const std::filesystem::path& data, int order, long atoms,
                                const Structure& primitive) const;

 private:
  Structure cell_for(long rows, long columns) const;
  std::optional<ListedSupercell> from_listing(const std::filesystem::path& data, int order, long atoms,
                                              const Structure& primitive) const;
  Structure from_near_files(int order, long atoms) const;
  double harmonic_unit(const std::string& named, const CellFile& file, const ForeignCrystal& in_electronvolts) const;
  double cubic_unit(const ForeignCrystal& harmonic, const ForeignTerms<3>& in_electronvolts) const;

  const Sources& sources_;
  Reporter& reporter_;
  CellFile file_;
  double harmonic_unit_ = ev_harmonic;
};

/// Its sites as images of the atoms of `primitive`.
Supercell located_in(const Structure& primitive, const ListedSupercell& listed);

}  // namespace viscoheat
