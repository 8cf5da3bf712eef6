// Constants that are fitted to files of frames.
#pragma once

#include "import/foreign.hpp"
#include "import/sources.hpp"

namespace viscoheat {

/// Where a folder has no third order, its forces.xyz stands for that, beside its POSCAR and any harmonic constants of
/// q2r.x. False if it has no such file.
bool find_frames(const std::filesystem::path& folder, Sources& sources);

/// All orders, in the primitive cell of `sources.cell`.
ForeignCrystal crystal_from_frames(const Sources& sources, Reporter& reporter);

/// The higher orders alone.
void add_from_frames(ForeignCrystal& crystal, const Sources& sources, Reporter& reporter);

}  // namespace viscoheat
