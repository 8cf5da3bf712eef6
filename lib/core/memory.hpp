// The memory of this process.
#pragma once

#include <cstddef>

namespace viscoheat {

/// Bytes: the least of what the machine has free, what is left in the control group (a container or a batch
/// job), and `ulimit -v`.
double available_memory();

/// Asks the allocator to keep freed memory, and to take the first few hundred megabytes in huge pages.
/// Without the huge pages, the paper's device and a ribbon take 12% longer on a virtual machine.
void reduce_page_faults();

/// The same wish for one large array that has not been touched yet.
void prefer_huge_pages(void* start, std::size_t bytes);

}  // namespace viscoheat
