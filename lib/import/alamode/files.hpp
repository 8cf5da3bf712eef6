// The files of ALAMODE: the XML file of force constants that alm writes, and the input of anphon.
#pragma once

#include <string_view>

#include "import/foreign.hpp"
#include "import/unheeded.hpp"

namespace viscoheat {

/// What counts of anphon's input. The lists are by element, and empty if not given.
struct AnphonInput {
  std::string constants = {};           // FCSXML, or FCSFILE in ALAMODE 2
  std::string harmonic_constants = {};  // FC2XML or FC2FILE
  std::string cubic_constants = {};     // FC3FILE
  std::string quartic_constants = {};   // FC4FILE
  std::string born = {};                // BORNINFO
  int nonanalytic = 0;
  bool transport = false;  // MODE = RTA
  bool isotopes = false;
  std::vector<double> masses = {}, mass_variances = {};  // kg; ISOFACT
  std::optional<Matrix3> lattice = {};                   // of the primitive cell
  std::vector<std::string> elements = {};                // KD
  bool complete = true;                                  // it has &kpoint, without which anphon does not run
  std::vector<Unheeded> unheeded = {};

  bool operator==(const AnphonInput&) const = default;
};

AnphonInput parse_anphon_input(std::string_view text);

/// The supercell of an input of alm or of an XML file, with its atoms in their order.
Structure parse_alm_input(std::string_view text);
Structure parse_alamode_supercell(std::string_view text);

/// The primitive cell, its isotopes if the input is for transport, and the harmonic constants.
ForeignCrystal parse_alamode_harmonic(std::string_view text, const AnphonInput& input);

/// The third or the fourth order, in the primitive cell of the harmonic constants, which may come from another
/// supercell.
template <int Order>
ForeignTerms<Order> parse_alamode_anharmonic(std::string_view text, const Structure& primitive);

}  // namespace viscoheat
