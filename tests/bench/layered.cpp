// layered OUTPUT: the tests' layered crystal of springs, which has a fourth order.
#include "../unit/support/springs.hpp"

using namespace viscoheat;

int main(int argc, char** argv) try {
  netcdf::Writer file(std::vector<std::string>(argv, argv + argc).at(1), "crystal");
  write_crystal(file, test::layered_springs());
  file.close();
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
