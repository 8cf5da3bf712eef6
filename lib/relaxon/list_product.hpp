// Products with Ω from a mesh's list of processes. One pass over the list serves several blocks.
//
// A pass reads 16 bytes for each process, and waits for memory. So it goes in tiles of modes that fit a core's cache.
#pragma once

#include "core/ranks.hpp"
#include "relaxon/block.hpp"

namespace viscoheat {

/// At whatever temperature the collisions have when it is called. The arguments must outlive it.
Multiply list_product(const Mesh& mesh, const std::vector<Block>& blocks, Collisions& collisions, const Ranks& ranks);

}  // namespace viscoheat
