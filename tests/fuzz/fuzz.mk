# The fuzz target; part of the top-level Makefile.

FUZZ ?= $(basename $(notdir $(wildcard tests/fuzz/*.cpp)))
FUZZ_SECONDS ?= 300
FUZZ_BUILD := $(BUILD)/fuzz
SANITISERS := address,undefined -fno-sanitize-recover=all
FUZZ_FOLDERS := core algebra text toml netcdf crystal fitting import displace
FUZZ_SOURCES := $(addprefix lib/,$(addsuffix .cpp, \
  comparison/measurements stack/stack stack/stack_file stack/measured_sweep stack/readings stack/signals stack/panels \
  stack/sweep stack/sweep_columns stack/instrument stack/parameters boltzmann/contact \
  transport/material transport/material_table transport/medium transport/conduction transport/published \
  device/device device/device_file device/geometry_table device/region_tables device/value_keys \
  device/expression device/time_factors meshing/simplex meshing/simplex_mesh meshing/outline meshing/delaunay \
  meshing/thin_gaps meshing/triangulate meshing/gmsh meshing/gmsh_file meshing/seams meshing/cell_finder))

$(FUZZ_BUILD)/%: CXX = clang++
$(FUZZ_BUILD)/%: CXXFLAGS = -O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS -fsanitize=fuzzer-no-link,$(SANITISERS)
# gold warns of the address sanitiser's symbols.
$(FUZZ_BUILD)/%: LINKER =
$(FUZZ_BUILD)/%: LDFLAGS = -fsanitize=fuzzer,$(SANITISERS)

$(FUZZ_BUILD)/%.o: %.cpp | have-build have-fuzz
	$(call compile,)

# These folders are needed whole, and are compiled as one unit each.
$(FUZZ_FOLDERS:%=$(FUZZ_BUILD)/%.cpp): $(FUZZ_BUILD)/%.cpp: $$(call sources_in,lib/$$*)
	@mkdir -p $(@D) && for file in $^; do echo "$(hash)include \"$$file\""; done > $@
$(FUZZ_FOLDERS:%=$(FUZZ_BUILD)/%.o): %.o: %.cpp | have-build have-fuzz
	$(call compile,-iquote .)

$(FUZZ_BUILD)/parsers.a: $(FUZZ_FOLDERS:%=$(FUZZ_BUILD)/%.o) $(FUZZ_SOURCES:%.cpp=$(FUZZ_BUILD)/%.o)
	@$(AR) rcs $@ $^

$(FUZZ:%=$(FUZZ_BUILD)/bin/%): $(FUZZ_BUILD)/bin/%: $(FUZZ_BUILD)/tests/fuzz/%.o $(FUZZ_BUILD)/parsers.a
	$(link)

.PHONY: fuzz fuzz-seeds $(FUZZ:%=fuzz-%)
fuzz: $(FUZZ:%=fuzz-%) ## fuzz each family of parsers for FUZZ_SECONDS; FUZZ=name picks one

fuzz-seeds: $(BUILD)/bin/visc-coeffs
	@tests/fuzz/seed.sh $(FUZZ_BUILD)/corpus $(BUILD)/bin

$(FUZZ:%=fuzz-%): fuzz-%: $(FUZZ_BUILD)/bin/% fuzz-seeds
	@$< $(FUZZ_BUILD)/corpus/$* -max_total_time=$(FUZZ_SECONDS) -max_len=4096 -timeout=25 -malloc_limit_mb=500 \
	  -artifact_prefix=$(FUZZ_BUILD)/$*- > $(FUZZ_BUILD)/$*.log 2>&1 || { tail -n 40 $(FUZZ_BUILD)/$*.log; exit 1; }
	@echo "$*: $$(tail -n 1 $(FUZZ_BUILD)/$*.log)"
