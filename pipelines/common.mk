# What every pipeline shares. A fragment sets VISCOHEAT_HOME before it includes this.
ifndef viscoheat_common
viscoheat_common := included

OUT ?= out
SHELL := /bin/bash
.SHELLFLAGS := -o pipefail -c
.DELETE_ON_ERROR:
.PHONY: all clean FORCE
all:

# The tools beside these fragments: in a checkout, or under the same prefix.
VISCOHEAT_BIN ?= $(VISCOHEAT_HOME)/build/bin
export PATH := $(VISCOHEAT_BIN):$(PATH)

# Any step can be replaced by a command that takes the same arguments.
PHONON_IMPORT ?= phonon-import
SCATTER_DIAG ?= scatter-diag
VISC_COEFFS ?= visc-coeffs
FDN_MAP ?= fdn-map
SECOND_SOUND ?= second-sound
VHE_SOLVE ?= vhe-solve
BTE_SOLVE ?= bte-solve
VHE_PLOT ?= vhe-plot

# $(call quoted,TEXT): one word of the shell.
quoted = '$(subst ','\'',$(1))'
# $(call option,NAME,VALUE): nothing if the value is empty.
option = $(if $(2),$(1) $(call quoted,$(2)))
script = $(call quoted,$(VISCOHEAT_HOME)/pipelines/scripts/$(1))

# $(eval $(call step,FILE,INPUTS,COMMAND_VARIABLE[,OTHER_VARIABLE])): makes $(OUT)/FILE with `COMMAND -o FILE`, and
# again whenever the text of the command or of the other variable changes. A hidden file beside it keeps that text.
recorded = $(strip $($(1)) $($(2)))
differs = $(or $(subst $(1),,$(2)),$(subst $(2),,$(1)))
define step
$$(OUT)/$(1): $(2) $$(OUT)/.$(1).command
	$$($(3)) -o $$@
$$(OUT)/.$(1).command: $$(if $$(call differs,$$(strip $$(file <$$(OUT)/.$(1).command)),$$(call recorded,$(3),$(4))),FORCE)
	@mkdir -p $$(@D) && printf '%s\n' $$(call quoted,$$(call recorded,$(3),$(4))) > $$@
endef

# $(eval $(call figure,NAME,FILES,OPTIONS)): draws $(OUT)/NAME.png from files in $(OUT).
define figure
draw_$(1) = $$(VHE_PLOT) $$(addprefix $$(OUT)/,$(2)) $(3)
$$(eval $$(call step,$(1).png,$$(addprefix $$(OUT)/,$(2)),draw_$(1)))
endef

# $(eval $(call table,NAME,INPUTS,COMMAND_VARIABLE)): $(OUT)/NAME.csv holds what the command prints.
define table
tabulate_$(1) = $$($(3)) | $$(call script,save.sh)
$$(eval $$(call step,$(1).csv,$(2),tabulate_$(1)))
endef

# Only what a pipeline has made is removed, since OUT may be a folder with other things in it.
clean:
	@for record in $(OUT)/.*.command; do name=$${record##*/.}; rm -f "$$record" "$(OUT)/$${name%.command}"; done
	@rmdir $(OUT) 2> /dev/null || true

endif
