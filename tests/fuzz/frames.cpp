#include "displace/calculator_inputs.hpp"
#include "import/alamode/files.hpp"
#include "import/frames/frame_collector.hpp"
#include "import/frames/frame_files.hpp"

#include "fuzz.hpp"

using namespace viscoheat;

void feed(std::string_view text) {
  static const Structure cell{
      angstrom * Vector3(4, 3, 3).asDiagonal(),
      {{"B", Vector3::Zero(), 10.8 * dalton}, {"As", angstrom * Vector3(2, 1.5, 1.5), 74.9 * dalton}}};
  try_each(
      [&] {
        FrameCollector collector(cell);
        for (const AtomFrame& frame : parse_frames(text, [] { return cell; })) collector.add(frame);
      },
      [&] { pw_files(PwInput(text), simple_cubic(), "cell"); }, [&] { parse_alm_input(text); });
}
