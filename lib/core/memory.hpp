// How much memory a computation may take.
#pragma once

namespace viscoheat {

/// Bytes: the least of what the machine has free, the limit of the control group (a container or a batch job),
/// and `ulimit -v`.
double available_memory();

}  // namespace viscoheat
