// A crystal with its force constants, and its netCDF file.
#pragma once

#include "crystal/dipoles.hpp"
#include "crystal/symmetry.hpp"
#include "netcdf/reader.hpp"
#include "netcdf/writer.hpp"

namespace viscoheat {

/// The constants are averaged over the space group and over the order of their legs.
struct Crystal {
  Structure structure;
  ForceTerms<2> harmonic;
  ForceTerms<3> cubic;
  Dipoles dipoles;
  double thickness = 0;  // of a layer in a box of vacuum, m; 0 for a bulk crystal
  ForceTerms<4> quartic = {};

  /// The volume that results are given for: the cell's, or a layer's area times its thickness.
  double volume() const {
    return structure.volume() * (thickness > 0 ? thickness / widest_vacuum(structure).period : 1);
  }
};

void write_crystal(netcdf::Writer& file, const Crystal& crystal);

/// Averages the constants, in case the file's writer did not.
Crystal read_crystal(const netcdf::Reader& file);

}  // namespace viscoheat
