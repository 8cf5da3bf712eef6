// A stack of flat layers under a pump and a probe. Everything is in SI.
#pragma once

#include <string>
#include <vector>

#include "layer/ports.hpp"

namespace viscoheat {

struct Layer {
  std::string name;
  Conductor conductor = {};  // of the crystal: empty until its modes have been read
  double thickness = INFINITY;
  double conductance = INFINITY;  // to the layer below
};

struct Pump {
  /// The power in W, or the energy of a pulse in J. Of a grating, those for each m².
  double strength = 1;
  double radius = 0, ring = 0;
  double period = 0;  // of a grating along x, which stands in the place of a beam
};

struct ProbeBeam {
  double radius = 0, offset = 0;  // the offset is along x
  bool follows_pump = false;      // the file gives it no radius of its own
};

/// What is recorded, and when.
struct Timing {
  enum class Kind { frequency, pulse, tdtr };

  Kind kind = Kind::frequency;
  std::vector<double> abscissae = {};     // ascending: frequencies in Hz, or times or delays
  double modulation = 0, repetition = 0;  // Hz
  double earliest = -INFINITY;            // measurements before this time are left out
};

/// The components of the crystal's conductivity that a fit of Fourier's law may change.
enum class ApparentPart { by_symmetry, both, in_plane, across };

struct Stack {
  double temperature = NAN;
  std::vector<Layer> layers = {};               // from the top down
  std::optional<double> absorption_depth = {};  // of the top layer; none if its face takes the heat

  std::optional<std::size_t> crystal = {};  // the layer that is the input's crystal
  Matrix3 axes = Matrix3::Identity();       // the rows are x, y and z of the stack, in the axes of that crystal
  std::optional<double> grain_size = {};
  double face_specularity = 0;  // of a free membrane
  ApparentPart apparent = ApparentPart::by_symmetry;

  Pump pump = {};
  ProbeBeam probe = {};
  Timing timing = {};

  bool has_grating() const { return pump.period > 0; }
  /// That of pump and probe together.
  double beam_width() const { return std::hypot(pump.radius, probe.radius); }
  LayerShape shape_of(std::size_t layer) const {
    return {layers[layer].thickness, layer == 0 ? absorption_depth : std::nullopt, layer + 1 < layers.size(),
            face_specularity};
  }
};

/// Fails if the stack is past a limit of size or time.
void check_limits(const Stack& stack);

}  // namespace viscoheat
