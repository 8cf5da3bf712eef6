# viscoheat: `make help` lists the targets.

VERSION := 1.0.0
BUILD ?= build
JOBS ?= $(shell nproc)
MAKEFLAGS += -j$(JOBS) --no-builtin-rules --no-print-directory
SHELL := /bin/bash
.SHELLFLAGS := -o pipefail -c
.DELETE_ON_ERROR:
.DEFAULT_GOAL := all

# ---- Debian packages ----------------------------------------------------------------------------------------------

# Each entry is PACKAGE=PROBE. The probe shows that the package is there, however it was installed: it is a
# pkg-config module (.pc), a header, a command, or nothing.
build_packages := g++= make= pkg-config=pkg-config libeigen3-dev=eigen3.pc libopenblas-dev=openblas.pc \
  liblapacke-dev=lapacke.pc libsuitesparse-dev=cholmod.h libboost-program-options-dev=boost/program_options/option.hpp \
  libnetcdf-dev=netcdf.pc libhdf5-dev=hdf5.pc libsymspg-dev=spglib.pc libyaml-cpp-dev=yaml-cpp.pc \
  libtomlplusplus-dev=tomlplusplus.pc libmuparser-dev=muparser.pc libfmt-dev=fmt.pc libpugixml-dev=pugixml.pc \
  libudunits2-dev=udunits2.h zlib1g-dev=zlib.pc liblzma-dev=liblzma.pc libarchive-dev=libarchive.pc \
  libssl-dev=libcrypto.pc libnanoflann-dev=nanoflann.hpp
plot_packages := gnuplot-nox=gnuplot fonts-dejavu-core=
gmsh_packages := gmsh=gmsh
mpi_packages := libopenmpi-dev=ompi-c.pc openmpi-bin=mpirun
man_packages := lowdown=lowdown
deb_packages := dpkg-dev=dpkg-shlibdeps
gtest_packages := libgtest-dev=gtest/gtest.h libgmock-dev=gmock/gmock.h
check_packages := bats=bats netcdf-bin=ncgen udunits-bin=udunits2 nco=ncks xz-utils=xz bzip2=bzip2 \
  locales=/usr/sbin/locale-gen mawk=mawk
espresso_packages := quantum-espresso=pw.x quantum-espresso-data=
bench_packages := time=/usr/bin/time
solver_packages := libmumps-seq-dev=dmumps_c.h
format_packages := clang-format=clang-format
lint_packages := clang-tidy=clang-tidy libomp-dev= shellcheck=shellcheck
fuzz_packages := clang=clang++ libclang-rt-dev= libomp-dev= xz-utils=xz bzip2=bzip2
ALL_GROUPS := build plot gmsh mpi man deb gtest check espresso bench solver format lint fuzz

# The groups that each goal needs. Any other goal is part of the build.
groups_for_demo := build plot
groups_for_paper := build plot
groups_for_experiment := build plot
groups_for_man := man
groups_for_install := build man plot gmsh
groups_for_deb := build man deb
groups_for_check := build plot gmsh mpi man gtest check bench
groups_for_check-long := $(groups_for_check) espresso
groups_for_bench := gtest solver build plot gmsh bench check
groups_for_format := format
groups_for_lint := build mpi gtest solver format lint
groups_for_fuzz := build fuzz
OTHER_GOALS := $(filter-out deps clean help,$(MAKECMDGOALS))
groups_for = $(or $(groups_for_$(1)),$(groups_for_$(firstword $(subst -, ,$(1)))),build) $(if $(filter 1,$(MPI)),mpi)
WANTED_GROUPS := $(if $(OTHER_GOALS),$(foreach goal,$(OTHER_GOALS),$(call groups_for,$(goal))),$(ALL_GROUPS))
PACKAGES = $(sort $(foreach group,$(WANTED_GROUPS),$(foreach entry,$($(group)_packages),$(firstword $(subst =, ,$(entry))))))
SUDO = $(if $(filter 0,$(shell id -u)),,sudo)

.PHONY: deps $(ALL_GROUPS:%=have-%)
deps: ## install the missing Debian packages: those that the other goals need, or all of them
	@missing=$$(for package in $(PACKAGES); do \
	  dpkg-query -W -f='$${Status}' $$package 2>/dev/null | grep 'ok installed' > /dev/null || echo $$package; done); \
	if [ -n "$$missing" ]; then \
	  $(SUDO) apt-get update && \
	  $(SUDO) env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $$missing; \
	fi

# A target that needs a group waits for have-GROUP, and that for `deps` if it is among the goals. This is also why
# the flags below call pkg-config from the recipes, not while this file is read.
$(ALL_GROUPS:%=have-%): have-%: $(filter deps,$(MAKECMDGOALS))
	@missing=$$(for entry in $($*_packages); do probe=$${entry#*=}; case $$probe in \
	    '') ;; \
	    *.pc) pkg-config --exists $${probe%.pc} ;; \
	    *.h | *.hpp) printf '#if !__has_include(<%s>)\n#error\n#endif\n' $$probe | \
	      $(CXX) -E -x c++ $(SUITESPARSE) $(CPPFLAGS) $(CXXFLAGS) - ;; \
	    *) command -v $$probe ;; \
	  esac > /dev/null 2>&1 || echo $${entry%=*}; done); \
	[ -z "$$missing" ] || { echo "Missing:" $$missing". Run: make deps $(or $(OTHER_GOALS),all)" >&2; exit 1; }

# ---- Build --------------------------------------------------------------------------------------------------------

MODULES := eigen3 netcdf hdf5 spglib yaml-cpp tomlplusplus muparser fmt pugixml openblas lapacke zlib liblzma libarchive \
  libcrypto
SUITESPARSE := -isystem /usr/include/suitesparse
# `make check-assertions` builds with ASSERTIONS=1, in a folder of its own.
ASSERTION_FLAGS := $(if $(filter 1,$(ASSERTIONS)),-D_GLIBCXX_ASSERTIONS,-DEIGEN_NO_DEBUG)
system_headers = $$(pkg-config --cflags $(1) | sed 's/-I/-isystem /g')
PROJECT_FLAGS = -std=c++20 -fopenmp -Wno-psabi -Ilib $(ASSERTION_FLAGS) -DEIGEN_DONT_PARALLELIZE \
  -DVISCOHEAT_VERSION='"$(VERSION)"' $(SUITESPARSE) $(call system_headers,$(MODULES))
# --as-needed: a tool loads only the shared libraries that its folders call. gold links in a third of the time.
LINKER := $(if $(shell command -v ld.gold),-fuse-ld=gold)
PROJECT_LIBS = $(LINKER) -fopenmp -Wl,--as-needed -lboost_program_options -lcholmod -lamd -ludunits2 \
  $$(pkg-config --libs $(MODULES))

# Code is compiled in one of three flavours, each with a precompiled header of its own. CXXFLAGS comes last, and so
# overrides them. Warnings and the check of format strings cost time, so they are left to `make lint`.
HOT_FOLDERS := $(addprefix lib/,core algebra text crystal fitting phonon scattering relaxon monte_carlo advice sparse \
  fem boltzmann layer)
# The compiler's garbage collection frees little here, so it starts only near a gigabyte.
QUICK_FLAGS := -DFMT_CONSTEVAL= -w --param ggc-min-heapsize=450000
# A square root that need not set errno can run in the lanes of a vector.
hot_flags := $(if $(filter 1,$(ASSERTIONS)),-O1,-O2) -fno-math-errno $(QUICK_FLAGS)
cold_flags := -O1 $(QUICK_FLAGS)
test_flags = $(cold_flags) -DVISCOHEAT_TESTS -Itests/unit -DVISCOHEAT_SOURCE_DIR='"$(CURDIR)"'
flavour_of = $(if $(filter $(HOT_FOLDERS) tests/bench,$(1)),hot,$(if $(filter tests/%,$(1)),test,cold))
precompiled = $(BUILD)/obj/$(1)/precompiled.hpp

CCACHE ?= $(shell command -v ccache)
export CCACHE_SLOPPINESS ?= pch_defines,time_macros,include_file_mtime,include_file_ctime

# $(call compile,FLAGS)
define compile
@mkdir -p $(@D)
@echo "CXX  $(<:$(BUILD)/obj/%.cpp=%)"
@$(CCACHE) $(CXX) $(PROJECT_FLAGS) $(1) $(CPPFLAGS) $(CXXFLAGS) $(FILE_FLAGS) -MMD -MP -c $< -o $@
endef
flavoured = $($(1)_flags) -include $(call precompiled,$(1)) $(if $(CCACHE),-fpch-preprocess)

define link
@mkdir -p $(@D)
@echo "LINK $@"
@$(CXX) $(LDFLAGS) $(filter %.o,$^) $(filter %.a,$^) $(FILE_LIBS) $(PROJECT_LIBS) -o $@
endef

$(call precompiled,%): lib/precompiled.hpp
	@mkdir -p $(@D) && cp $< $@
$(call precompiled,%).gch: $(call precompiled,%) | have-build
	$(call compile,$($*_flags) -x c++-header)

# $(eval $(call singly,FOLDER)): the rule for each source of a folder on its own.
define singly
$(BUILD)/obj/$(1)/%.o: $(1)/%.cpp $(call precompiled,$(call flavour_of,$(1))).gch
	$$(call compile,$$(call flavoured,$(call flavour_of,$(1))))
endef

sources_in = $(sort $(wildcard $(1)/*.cpp $(1)/*/*.cpp))

# $(eval $(call as_unit,FOLDER)): compiles a folder with its subfolders as one unit, so that its files share Eigen's
# instantiations, and sets FOLDER_objects. Up to three files that have been edited since then are compiled singly,
# which takes 2 to 4 s for a file of lib/vhe or lib/stack, against 14 to 18 s for its folder.
define as_unit
$(call singly,$(1))
$(1)_edited := $$(shell find $(1) -name '*.cpp' -newer $(BUILD)/obj/$(1).whole 2> /dev/null)
$(1)_loose := $$(if $$(word 4,$$($(1)_edited)),,$$(sort $$($(1)_edited)))
$(1)_members := $$(filter-out $$($(1)_loose),$$(call sources_in,$(1)))
$(1)_includes := $$(patsubst %,"%",$$($(1)_members))
$(1)_objects := $(BUILD)/obj/$(1).o $$($(1)_loose:%.cpp=$(BUILD)/obj/%.o)
ifneq ($$(strip $$($(1)_includes)),$$(filter "%",$$(file <$(BUILD)/obj/$(1).cpp)))
.PHONY: $(BUILD)/obj/$(1).cpp
endif
$(BUILD)/obj/$(1).cpp:
	@mkdir -p $$(@D) && for file in $$($(1)_members); do echo "$$(hash)include \"$$$$file\""; done > $$@
$(BUILD)/obj/$(1).o: $(BUILD)/obj/$(1).cpp $(call precompiled,$(call flavour_of,$(1))).gch
	@$$(if $$($(1)_loose),:,touch $(BUILD)/obj/$(1).whole)
	$$(call compile,-iquote . $$(call flavoured,$(call flavour_of,$(1))))
endef
hash := \#

LIB_FOLDERS := $(filter-out %.hpp,$(wildcard lib/*))
$(foreach folder,$(LIB_FOLDERS),$(eval $(call as_unit,$(folder))))
$(eval $(call singly,tools))

TOOLS := $(patsubst tools/%.cpp,$(BUILD)/bin/%,$(wildcard tools/*.cpp))
LIBRARY := $(BUILD)/libviscoheat.a

.PRECIOUS: $(BUILD)/obj/tools/%.o $(BUILD)/obj/tests/bench/%.o $(call precompiled,%) $(call precompiled,%).gch
.PHONY: all
all: $(LIBRARY) $(TOOLS) ## build the tools into build/bin (the default)

# Only one small file knows the commit, and it is written only when that changes. A copy of the sources that lies
# inside some other repository has none, unless `make COMMIT=...` names it.
GIT := git --no-optional-locks
COMMIT := $(if $(wildcard .git),$(shell $(GIT) rev-parse --verify -q HEAD 2> /dev/null && \
  $(GIT) status --porcelain -- Makefile lib tools | sed -n '1s/.*/dirty/p'))
commit_source := namespace viscoheat { const char* build_commit() { return "$(or $(subst $() ,-,$(COMMIT)),unknown)"; } }
ifneq ($(commit_source),$(strip $(file <$(BUILD)/obj/commit.cpp)))
.PHONY: $(BUILD)/obj/commit.cpp
endif
$(BUILD)/obj/commit.cpp:
	@mkdir -p $(@D) && echo '$(commit_source)' > $@
$(BUILD)/obj/commit.o: $(BUILD)/obj/commit.cpp | have-build
	$(call compile,)

$(LIBRARY): $(foreach folder,$(LIB_FOLDERS),$($(folder)_objects)) $(BUILD)/obj/commit.o
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/bin/%: $(BUILD)/obj/tools/%.o $(LIBRARY)
	$(link)

# `make MPI=1` links scatter-diag with Open MPI. Only lib/cli/launch.cpp knows the difference. The stamp relinks
# when the choice changes, and the tests keep an MPI build of their own.
MPI_PROGRAMS := $(BUILD)/tests/mpi/scatter-diag $(if $(filter 1,$(MPI)),$(BUILD)/bin/scatter-diag)
MPI_STAMP := $(BUILD)/obj/mpi-$(if $(filter 1,$(MPI)),on,off)

$(BUILD)/obj/launch_mpi.o: FILE_FLAGS = -DVISCOHEAT_MPI $(call system_headers,ompi-c)
$(BUILD)/obj/launch_mpi.o: lib/cli/launch.cpp | have-build have-mpi
	$(call compile,$(cold_flags))

$(MPI_PROGRAMS): private FILE_LIBS = $$(pkg-config --libs ompi-c)
$(MPI_PROGRAMS): $(BUILD)/obj/tools/scatter-diag.o $(BUILD)/obj/launch_mpi.o $(LIBRARY)
	$(link)

$(BUILD)/bin/scatter-diag: $(MPI_STAMP)
$(MPI_STAMP):
	@mkdir -p $(@D) && rm -f $(@D)/mpi-on $(@D)/mpi-off && touch $@

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)

# ---- Manual -------------------------------------------------------------------------------------------------------

MAN_PAGES := $(patsubst man/%.md,$(BUILD)/man/%,$(wildcard man/*.[1-9].md))

.PHONY: man
man: $(MAN_PAGES) ## build the man pages into build/man

# The title line, `# name - summary`, becomes the NAME section. Tables get their spare width in the last column.
$(BUILD)/man/%: man/%.md | have-man
	@mkdir -p $(@D)
	@sed -E '1s/^# (.*)/## NAME\n\n\1/' $< | lowdown -s -Tman --out-no-smarty -M shiftheadinglevelby=-1 \
	  -M title=$(basename $*) -M section=$(subst .,,$(suffix $*)) -M 'source=viscoheat $(VERSION)' | \
	  sed -E 's/^(tab\(\|\)) expand/\1/; s/^((l )+)l\.$$/\1lx./; s/^\.TH .*/&\n.nh\n.ad l/' > $@

# ---- Tests, lint, benchmarks, and the rest ------------------------------------------------------------------------

include tests/tests.mk
$(BUILD)/bench/device_solvers: private FILE_LIBS = -ldmumps_seq -lumfpack
$(BUILD)/bench/layered: $(BUILD)/obj/tests/unit/support/springs.o
$(BUILD)/obj/tests/bench/device_solvers.o: | have-solver
-include tests/fuzz/fuzz.mk
-include pipelines/project/project.mk

ifneq ($(filter clean,$(MAKECMDGOALS)),)
.NOTPARALLEL:
endif

.PHONY: clean help
clean: ## remove everything that was built
	rm -rf $(BUILD)

help: ## list these targets
	@sed -nE 's/^([a-z-]+):.*## (.*)/\1\t\2/p' $(filter-out %.d,$(MAKEFILE_LIST)) | expand -t 14
