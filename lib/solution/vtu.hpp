// A solution as VTK's XML files, for ParaView.
#pragma once

#include <filesystem>
#include <list>

#include "core/output_file.hpp"
#include "solution/solution.hpp"

namespace viscoheat {

/// The files, written but not yet committed. A steady solution is `path` itself. A series is NAME_0000.vtu and so
/// on, with the index NAME.pvd.
std::list<OutputFile> write_vtu(const std::filesystem::path& path, const Solution& solution);

}  // namespace viscoheat
