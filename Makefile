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

BUILD_PACKAGES := g++ make pkg-config libeigen3-dev libopenblas-dev liblapacke-dev libsuitesparse-dev \
  libboost-program-options-dev libnetcdf-dev libhdf5-dev libsymspg-dev libyaml-cpp-dev libtomlplusplus-dev \
  libmuparser-dev libfmt-dev libpugixml-dev libudunits2-dev zlib1g-dev liblzma-dev lowdown dpkg-dev
RUN_PACKAGES := gmsh gnuplot-nox fonts-dejavu-core
TEST_PACKAGES := libgtest-dev libgmock-dev bats netcdf-bin udunits-bin nco xz-utils time libopenmpi-dev openmpi-bin
LINT_PACKAGES := clang-format clang-tidy libomp-dev shellcheck clang libclang-rt-dev
PACKAGES = $(BUILD_PACKAGES) $(RUN_PACKAGES) $(TEST_PACKAGES) $(LINT_PACKAGES)
SUDO = $(if $(filter 0,$(shell id -u)),,sudo)

# With `deps` among the goals, everything that needs a package waits for it. That is also why the flags below
# call pkg-config from the recipes, not while this file is read.
AFTER_DEPS := $(filter deps,$(MAKECMDGOALS))

.PHONY: deps
deps: ## install the Debian packages that are missing
	@missing=$$(for package in $(PACKAGES); do \
	  dpkg-query -W -f='$${Status}' $$package 2>/dev/null | grep 'ok installed' > /dev/null || echo $$package; done); \
	if [ -n "$$missing" ]; then \
	  $(SUDO) apt-get update && \
	  $(SUDO) env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $$missing; \
	fi

# ---- Build --------------------------------------------------------------------------------------------------------

MODULES := eigen3 netcdf hdf5 spglib yaml-cpp tomlplusplus muparser fmt pugixml openblas lapacke zlib liblzma
CXXFLAGS ?= -O2
system_headers = $$(pkg-config --cflags $(1) | sed 's/-I/-isystem /g')
PROJECT_FLAGS = -std=c++20 -fopenmp -Wall -Wextra -Wno-psabi -Ilib -DEIGEN_NO_DEBUG -DEIGEN_DONT_PARALLELIZE \
  -DVISCOHEAT_VERSION='"$(VERSION)"' -isystem /usr/include/suitesparse $(call system_headers,$(MODULES))
# --as-needed: a tool loads only the shared libraries that it calls.
PROJECT_LIBS = -fopenmp -Wl,--as-needed -lboost_program_options -lumfpack -lcholmod -lamd -ludunits2 \
  $$(pkg-config --libs $(MODULES))

LIB_SOURCES := $(wildcard lib/*/*.cpp)
TOOLS := $(patsubst tools/%.cpp,$(BUILD)/bin/%,$(wildcard tools/*.cpp))
LIBRARY := $(BUILD)/libviscoheat.a
objects = $(patsubst %.cpp,$(BUILD)/obj/%.o,$(1))

define compile
@mkdir -p $(@D)
@echo "CXX  $<"
@$(CXX) $(PROJECT_FLAGS) $(CPPFLAGS) $(CXXFLAGS) $(FILE_FLAGS) -MMD -MP -c $< -o $@
endef

define link
@mkdir -p $(@D)
@echo "LINK $@"
@$(CXX) $(LDFLAGS) $(filter %.o %.a,$^) $(FILE_LIBS) $(PROJECT_LIBS) -o $@
endef

.PRECIOUS: $(BUILD)/obj/%.o
.PHONY: all
all: $(TOOLS) ## build the tools into build/bin (the default)

$(BUILD)/obj/%.o: %.cpp | $(AFTER_DEPS)
	$(compile)

$(LIBRARY): $(call objects,$(LIB_SOURCES))
	@rm -f $@
	@$(AR) rcs $@ $^

$(BUILD)/bin/%: $(BUILD)/obj/tools/%.o $(LIBRARY)
	$(link)

# `make MPI=1` links scatter-diag with Open MPI. Only lib/cli/launch.cpp knows the difference. The stamp relinks
# when the choice changes, and the tests keep an MPI build of their own.
MPI_PROGRAMS := $(BUILD)/tests/mpi/scatter-diag $(if $(filter 1,$(MPI)),$(BUILD)/bin/scatter-diag)
MPI_STAMP := $(BUILD)/obj/mpi-$(if $(filter 1,$(MPI)),on,off)

$(BUILD)/obj/launch_mpi.o: FILE_FLAGS = -DVISCOHEAT_MPI $(call system_headers,ompi-c)
$(BUILD)/obj/launch_mpi.o: lib/cli/launch.cpp | $(AFTER_DEPS)
	$(compile)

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
$(BUILD)/man/%: man/%.md | $(AFTER_DEPS)
	@mkdir -p $(@D)
	@sed -E '1s/^# (.*)/## NAME\n\n\1/' $< | lowdown -s -Tman --out-no-smarty -M shiftheadinglevelby=-1 \
	  -M title=$(basename $*) -M section=$(subst .,,$(suffix $*)) -M 'source=viscoheat $(VERSION)' | \
	  sed -E 's/^(tab\(\|\)) expand/\1/; s/^((l )+)l\.$$/\1lx./; s/^\.TH .*/&\n.nh\n.ad l/' > $@

# ---- Tests, lint, benchmarks, and the rest ------------------------------------------------------------------------

include tests/tests.mk
-include tests/fuzz/fuzz.mk
-include pipelines/project.mk

ifneq ($(filter clean,$(MAKECMDGOALS)),)
.NOTPARALLEL:
endif

.PHONY: clean help
clean: ## remove everything that was built
	rm -rf $(BUILD)

help: ## list these targets
	@sed -nE 's/^([a-z-]+):.*## (.*)/\1\t\2/p' $(filter-out %.d,$(MAKEFILE_LIST)) | expand -t 14
