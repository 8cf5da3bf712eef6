// A stack of flat layers under a pump and a probe. Everything is in SI.
#pragma once

#include <string>
#include <vector>

#include "boltzmann/contact.hpp"
#include "layer/ports.hpp"

namespace viscoheat {

struct Layer {
  std::string name;
  Conductor conductor = {};  // of the crystal: empty until its modes have been read
  double thickness = INFINITY;
  double conductance = INFINITY;    // to the layer below
  ContactLaw contact = {};          // likewise; it matters only beside the crystal
  bool conductance_varies = false;  // so the crystal is solved for a range of it
};

struct Pump {
  /// The power in W, or the energy of a pulse in J. Of a grating, those for each m².
  double strength = 1;
  double radius = 0, ring = 0;
  double period = 0;  // of a grating along x, which stands in the place of a beam
};

struct ProbeBeam {
  double radius = 0;
  std::vector<double> offsets = {0};  // along x, ascending. Several make a scan
  bool follows_pump = false;          // the file gives it no radius of its own
  double zero = 0;                    // the offset at which it is on the pump's centre
};

/// What is recorded, and when.
struct Timing {
  enum class Kind { frequency, pulse, tdtr };

  Kind kind = Kind::frequency;
  std::vector<double> abscissae = {};     // ascending: frequencies in Hz, or times or delays
  double modulation = 0, repetition = 0;  // Hz
  double duration = 0;                    // of a Gaussian pulse: its full width at half its height
  bool delay_in_pump = false;

  /// The name of its table in a stack file.
  const char* name() const { return std::array{"frequency", "pulse", "tdtr"}.at(static_cast<int>(kind)); }
};

/// What stands between a signal and its measurement. Each value is empty until it is given or found.
struct Instrument {
  std::optional<double> phase = {};           // which it adds, in rad
  std::optional<double> zero = {};            // the time that it gives the pulse; the abscissae are counted from there
  std::optional<double> baseline = {};        // which it adds to a pulse, in the unit of its table
  double signal_size = 0;                     // in that unit
  double first = -INFINITY, last = INFINITY;  // measurements at other abscissae are left out
};

/// A value of the stack that is not exactly known.
struct UncertainValue {
  std::string key;
  double deviation;  // the standard one
};

/// The components of the crystal's conductivity that a fit of Fourier's law may change.
enum class ApparentPart { by_symmetry, both, in_plane, across };

struct Stack {
  double temperature = NAN;
  std::vector<Layer> layers = {};               // from the top down
  std::size_t absorber = 0;                     // the layer that takes up the light; those above let it through
  std::optional<double> absorption_depth = {};  // of that layer; none if its top face takes the heat

  std::optional<std::size_t> crystal = {};  // the layer that is the input's crystal
  Matrix3 axes = Matrix3::Identity();       // the rows are x, y and z of the stack, in the axes of that crystal
  std::optional<double> grain_size = {};
  double contact_limit = INFINITY;  // the most conductance that it can have, once its modes have been read
  double face_specularity = 0;      // of a free membrane
  ApparentPart apparent = ApparentPart::by_symmetry;

  Pump pump = {};
  ProbeBeam probe = {};
  Timing timing = {};
  Instrument instrument = {};
  std::vector<UncertainValue> uncertain = {};

  bool has_grating() const { return pump.period > 0; }
  /// That of pump and probe together.
  double beam_width() const { return std::hypot(pump.radius, probe.radius); }
  /// The ring's radius and the farthest offset together.
  double apart() const;
  bool is_scan() const { return probe.offsets.size() > 1; }

  /// A layer above the absorber is turned over, so that the heat comes from its top too.
  LayerShape shape_of(std::size_t layer) const;
  /// Whether the conductance under this layer is to the crystal.
  bool touches_crystal(std::size_t layer) const {
    return layer + 1 < layers.size() && (crystal == layer || crystal == layer + 1);
  }
  /// The layers whose conductances are those of the crystal's top and bottom, as `shape_of` turns it.
  std::array<std::optional<std::size_t>, 2> crystal_contacts() const;
};

/// Fails if the stack is past a limit of size or time.
void check_limits(const Stack& stack);

}  // namespace viscoheat
