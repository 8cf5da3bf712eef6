#include "import/phonopy/hdf5.hpp"

#include <hdf5.h>

#include <algorithm>
#include <fstream>

#include "core/error.hpp"
#include "core/input_record.hpp"
#include "core/run_files.hpp"
#include "core/strings.hpp"
#include "text/text_file.hpp"

namespace viscoheat {
namespace {

/// The most numbers that are read from one file.
constexpr double max_stored_values = 1e9;

/// An open object of HDF5.
class Hdf5Object {
 public:
  explicit Hdf5Object(hid_t id) : id_(id) {
    if (id < 0) fail("it is truncated or damaged");
  }
  ~Hdf5Object() { H5Idec_ref(id_); }
  Hdf5Object(const Hdf5Object&) = delete;
  Hdf5Object& operator=(const Hdf5Object&) = delete;

  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

void check_hdf5(herr_t status) {
  if (status < 0) fail("its data cannot be read: it is damaged, or compressed with a filter other than gzip");
}

bool has_hdf5_signature(const std::filesystem::path& path) {
  if (!std::filesystem::is_regular_file(path)) return false;  // a pipe would lose what is read here
  std::string start(4, '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), 4);
  return start == "\x89HDF";
}

/// A plain file stays on disk: the full third order can be gigabytes, of which few rows are needed.
hid_t open_hdf5(const std::filesystem::path& path) {
  protect_input(path);
  record_input(path);
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Hdf5Object access(H5Pcreate(H5P_FILE_ACCESS));
  H5Pset_file_locking(access, false, true);
  if (has_hdf5_signature(path)) return H5Fopen(path.c_str(), H5F_ACC_RDONLY, access);
  std::string bytes = read_bytes(path);
  H5Pset_fapl_core(access, 1 << 20, false);
  H5Pset_file_image(access, bytes.data(), bytes.size());
  return H5Fopen("decompressed image", H5F_ACC_RDONLY, access);
}

bool has_dataset(hid_t file, const char* name) { return H5Lexists(file, name, H5P_DEFAULT) > 0; }

std::vector<hsize_t> shape_of(hid_t dataset) {
  const Hdf5Object space(H5Dget_space(dataset));
  std::vector<hsize_t> shape(std::max(H5Sget_simple_extent_ndims(space), 0));
  H5Sget_simple_extent_dims(space, shape.data(), nullptr);
  return shape;
}

hid_t open_constants(hid_t file, int order) {
  const char* name = order == 3 ? "fc3" : has_dataset(file, "fc2") ? "fc2" : "force_constants";
  if (!has_dataset(file, name)) fail("it has no dataset '{}', so it does not hold constants of order {}", name, order);
  const std::vector<hsize_t> shape = shape_of(Hdf5Object(H5Dopen2(file, name, H5P_DEFAULT)));
  const auto directions = [](hsize_t length) { return length == 3; };
  if (shape.size() != 2UL * order || shape[1] != shape[order - 1] ||
      !std::all_of(shape.begin() + order, shape.end(), directions))
    fail("'{}' has the shape ({}), which is not that of force constants", name, listed(shape));
  return H5Dopen2(file, name, H5P_DEFAULT);
}

std::string stored_unit(hid_t file) {
  if (!has_dataset(file, "physical_unit")) return "";
  const Hdf5Object dataset(H5Dopen2(file, "physical_unit", H5P_DEFAULT)), type(H5Dget_type(dataset)),
      space(H5Dget_space(dataset));
  if (H5Tget_class(type) != H5T_STRING || H5Sget_simple_extent_npoints(space) != 1)
    fail("'physical_unit' is not one string");
  if (H5Tis_variable_str(type) > 0) {
    char* text = nullptr;
    check_hdf5(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, static_cast<void*>(&text)));
    const std::unique_ptr<void, herr_t (*)(void*)> guard(text, H5free_memory);
    return text == nullptr ? "" : text;
  }
  std::string text(H5Tget_size(type), '\0');
  check_hdf5(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, text.data()));
  return std::string(trim(text.data()));
}

/// The site of each row of the compact form.
std::vector<int> compact_sites(hid_t file, const Supercell& supercell, hsize_t rows) {
  std::vector<int> sites = supercell.first_sites();
  if (!has_dataset(file, "p2s_map") && sites.size() != rows)
    fail("it is for a primitive cell of {} atoms, and does not say which: leave out --primitive", rows);
  if (!has_dataset(file, "p2s_map")) return sites;
  sites.resize(rows);
  const Hdf5Object dataset(H5Dopen2(file, "p2s_map", H5P_DEFAULT));
  if (shape_of(dataset) != std::vector<hsize_t>{sites.size()}) fail("'p2s_map' does not have one entry for each row");
  check_hdf5(H5Dread(dataset, H5T_NATIVE_INT, H5S_ALL, H5S_ALL, H5P_DEFAULT, sites.data()));
  for (const int site : sites)
    if (site < 0 || site >= supercell.size()) fail("'p2s_map' names atom {}, which the supercell does not have", site);
  return sites;
}

std::vector<double> read_row(hid_t dataset, std::vector<hsize_t> shape, hsize_t row) {
  std::vector<hsize_t> start(shape.size());
  start[0] = row;
  shape[0] = 1;
  const Hdf5Object stored(H5Dget_space(dataset)),
      wanted(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
  check_hdf5(H5Sselect_hyperslab(stored, H5S_SELECT_SET, start.data(), nullptr, shape.data(), nullptr));
  std::vector<double> values(H5Sget_simple_extent_npoints(wanted));
  check_hdf5(H5Dread(dataset, H5T_NATIVE_DOUBLE, wanted, stored, H5P_DEFAULT, values.data()));
  if (!std::all_of(values.begin(), values.end(), [](double value) { return std::abs(value) < 1e30; }))
    fail("it holds values that are not finite");
  return values;
}

}  // namespace

bool is_hdf5(const std::filesystem::path& path) {
  const auto inner = path.stem().extension();
  return has_hdf5_signature(path) || inner == ".hdf5" || inner == ".h5";
}

bool is_alamode_hdf5(const std::filesystem::path& path) {
  if (!is_hdf5(path)) return false;
  return with_context(path.string(), [&] { return has_dataset(Hdf5Object(open_hdf5(path)), "ForceConstants"); });
}

StoredShape hdf5_shape(const std::filesystem::path& path, int order) {
  const Hdf5Object file(open_hdf5(path)), dataset(open_constants(file, order));
  const std::vector<hsize_t> shape = shape_of(dataset);
  return {static_cast<long>(shape[0]), static_cast<long>(shape[1])};
}

StoredConstants read_hdf5_constants(const std::filesystem::path& path, int order, const Supercell& supercell) {
  const Hdf5Object file(open_hdf5(path)), dataset(open_constants(file, order));
  const std::vector<hsize_t> shape = shape_of(dataset);
  check_shape(supercell, {static_cast<long>(shape[0]), static_cast<long>(shape[1])});

  const bool full = shape[0] == shape[1];
  const std::vector<int> sites = full ? supercell.first_sites() : compact_sites(file, supercell, shape[0]);
  if (const double count = 3.0 * static_cast<double>(sites.size()) * std::pow(3.0 * supercell.size(), order - 1);
      count > max_stored_values)
    fail("it has {:.2g} constants for the primitive cell, and the limit is {:.2g}", count, max_stored_values);
  StoredConstants constants{{}, stored_unit(file)};
  for (std::size_t row = 0; row < sites.size(); ++row)
    constants.rows[sites[row]] = read_row(dataset, shape, full ? sites[row] : row);
  return constants;
}

}  // namespace viscoheat
