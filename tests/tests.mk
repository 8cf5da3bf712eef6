# The check, lint, format and bench targets; part of the top-level Makefile.

UNIT_FOLDERS := $(filter-out support,$(notdir $(wildcard tests/unit/*)))
UNIT_TESTS := $(UNIT_FOLDERS:%=$(BUILD)/tests/%)

$(foreach folder,$(wildcard tests/unit/*),$(eval $(call as_unit,$(folder))))
$(call precompiled,test).gch: | have-gtest
$(UNIT_TESTS): FILE_LIBS = -lgmock -lgtest -lgtest_main

.SECONDEXPANSION:
$(UNIT_TESTS): $(BUILD)/tests/%: $$(tests/unit/$$*_objects) $(tests/unit/support_objects) $(LIBRARY)
	$(link)

.PHONY: check check-long check-assertions check-units
check check-long: $(TOOLS) $(MPI_PROGRAMS) $(MAN_PAGES) $(UNIT_TESTS) | $(groups_for_check:%=have-%)

check: ## run the tests that take under 10 s each
	@VISCOHEAT_BUILD='$(abspath $(BUILD))' tests/run $(UNIT_TESTS)

check-long: ## run the slower tests
	@VISCOHEAT_BUILD='$(abspath $(BUILD))' tests/run --long $(UNIT_TESTS)

check-assertions: | have-build have-gtest ## run the unit tests with Eigen's and libstdc++'s assertions on
	@$(MAKE) BUILD=$(BUILD)/assertions ASSERTIONS=1 check-units

check-units: $(UNIT_TESTS)
	@printf '%s\n' $^ | OPENBLAS_NUM_THREADS=1 OMP_WAIT_POLICY=passive xargs -P $(JOBS) -I{} \
	  sh -c '{} --gtest_brief=1 --gtest_filter="-Long*"'

# ---- Lint ---------------------------------------------------------------------------------------------------------

CODE := $(shell find lib tools tests -name '*.[ch]pp')
SCRIPTS := .ci/run tests/run tests/layers \
  $(shell find $(wildcard tests pipelines examples) -name '*.sh' -o -name '*.bash' -o -name '*.bats')
# Parsing Eigen costs more than checking our code, so a folder of sources is read as one translation unit.
LINT_FOLDERS := $(addprefix lint-,$(LIB_FOLDERS) $(wildcard tests/unit/*))
LINT_PROGRAMS := $(addprefix lint-,tools tests/bench tests/fuzz)
LINT_FILES := $(addprefix lint-,$(wildcard tools/*.cpp tests/bench/*.cpp tests/fuzz/*.cpp))
LINT_FLAGS = $(PROJECT_FLAGS) -Wall -Wextra -Itests/unit -DVISCOHEAT_SOURCE_DIR='"$(CURDIR)"' -I. -DVISCOHEAT_MPI $(call system_headers,ompi-c) -Werror

define lint_unit
@echo "LINT $(@:lint-%=%)"
@$(CXX) $(LINT_FLAGS) $(2) -fsyntax-only $(1)
@clang-tidy --quiet --config-file=.clang-tidy $(1) -- $(LINT_FLAGS) $(2) -fno-caret-diagnostics
endef

.PHONY: lint lint-format lint-layers lint-shell format $(LINT_FOLDERS) $(LINT_PROGRAMS) $(LINT_FILES)
lint: lint-format lint-layers $(LINT_FOLDERS) $(LINT_PROGRAMS) lint-shell ## format, layers, warnings, clang-tidy, shellcheck

lint-format: | have-format
	@clang-format --dry-run --Werror $(CODE)

lint-layers:
	@tests/layers

lint-shell: | have-lint
	@shellcheck -x $(SCRIPTS)

$(LINT_FOLDERS): lint-%: | $(groups_for_lint:%=have-%)
	@mkdir -p $(dir $(BUILD)/lint/$*)
	@printf '#include "%s"\n' $(call sources_in,$*) > $(BUILD)/lint/$*.cpp
	$(call lint_unit,$(BUILD)/lint/$*.cpp)

# Programs define the same names, such as `main`. So their headers come first, and then each in a namespace of its own.
$(LINT_PROGRAMS): lint-%: | $(groups_for_lint:%=have-%)
	@mkdir -p $(dir $(BUILD)/lint/$*)
	@{ grep -h '^#include' $*/*.cpp; for file in $*/*.cpp; do \
	  printf 'namespace %s {\n#include "%s"\n}\n' "$${file//[^a-z0-9]/_}" $$file; done; } > $(BUILD)/lint/$*.cpp
	$(call lint_unit,$(BUILD)/lint/$*.cpp,-iquote $*)

$(LINT_FILES): lint-%: | $(groups_for_lint:%=have-%)
	$(call lint_unit,$*)

format: | have-format ## reformat the C++ sources
	@clang-format -i $(CODE)

# ---- Benchmarks ---------------------------------------------------------------------------------------------------

BENCH_PROGRAMS := $(patsubst tests/bench/%.cpp,$(BUILD)/bench/%,$(wildcard tests/bench/*.cpp))
BENCH ?= $(basename $(notdir $(wildcard tests/bench/*.sh)))

$(eval $(call singly,tests/bench))
$(BUILD)/bench/%: $(BUILD)/obj/tests/bench/%.o $(LIBRARY)
	$(link)

.PHONY: bench
bench: $(TOOLS) $(BENCH_PROGRAMS) | have-bench have-plot ## measure time and memory, beside installed peers; BENCH=name picks a part
	@failed=; for name in $(BENCH); do \
	  VISCOHEAT_BUILD='$(abspath $(BUILD))' bash tests/bench/$$name.sh || failed="$$failed $$name"; done; \
	  [ -z "$$failed" ] || { echo "These benchmarks failed:$$failed" >&2; exit 1; }
