// Joining the other processes that mpirun started.
#pragma once

#include <memory>

#include "core/ranks.hpp"

namespace viscoheat {

/// The ranks of this run: one alone, unless an MPI launcher started it. A build without MPI then fails,
/// since each copy would do all the work. So do ranks that cannot reach each other.
std::unique_ptr<Ranks> launched_ranks();

}  // namespace viscoheat
