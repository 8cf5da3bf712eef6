# What every pipeline shares. A fragment sets VISCOHEAT_HOME before it includes this. Since its own path
# may have blanks, it drops words from the front of MAKEFILE_LIST until what is left is a file.
ifndef viscoheat_common
viscoheat_common := included

OUT ?= out
SHELL := /bin/bash
.SHELLFLAGS := -o pipefail -c
.DELETE_ON_ERROR:
.PHONY: all clean FORCE
all:

# Numbers have a decimal point, and names sort alike, whatever the user's locale.
override LC_ALL := C.UTF-8
export LC_ALL

# The tools beside these fragments: in a checkout, or under the same prefix.
VISCOHEAT_BIN ?= $(VISCOHEAT_HOME)/build/bin

# Any step can be replaced by a command that takes the same arguments.
PHONON_IMPORT ?= phonon-import
SCATTER_DIAG ?= scatter-diag
VISC_COEFFS ?= visc-coeffs
FDN_MAP ?= fdn-map
SECOND_SOUND ?= second-sound
VHE_SOLVE ?= vhe-solve
BTE_SOLVE ?= bte-solve
# A bte-solve of the user's own does the stacks too, unless they have a command of their own.
PUMP_PROBE ?= $(if $(subst bte-solve,,$(BTE_SOLVE)),$(BTE_SOLVE),pump-probe)
VHE_PLOT ?= vhe-plot

include $(subst $() ,\ ,$(VISCOHEAT_HOME))/pipelines/names.mk

override OUT := $(call vh_named,OUT)
ifneq ($(words $(OUT))$(filter -%,$(OUT)),1)
$(error OUT must name one folder, without blanks and with no - in front. It is "$(OUT)")
endif
vh_unfit := : ; = | \ * ? [ $$ $(vh_hash) % & < > ( ) ' " `
$(call vh_refuse,OUT,$(vh_unfit))
export PATH := $(call vh_named,VISCOHEAT_BIN):$(PATH)
with_boltzmann = $(filter 1 yes true on,$(BOLTZMANN))

# ---- Steps --------------------------------------------------------------------------------------------------------

# $(shell) does not get what this file exports.
vh_environment = LC_ALL=$(LC_ALL) PATH=$(call quoted,$(PATH))
vh_keeper = $(call script,step.sh)

# A run holds OUT from before it looks at any file. A make that it starts shares that, and -n and -q need no turn.
vh_held := $(subst $(vh_blank),?,$(abspath $(OUT)))
vh_only_asks := $(strip $(foreach flag,n q,$(findstring $(flag),$(firstword -$(MAKEFLAGS)))))
ifeq ($(filter $(vh_held),$(VISCOHEAT_HELD))$(MAKE_RESTARTS)$(vh_only_asks),)
$(shell $(call script,lock.sh) $(OUT) $$PPID)
endif
export VISCOHEAT_HELD += $(vh_held)
# A step can outlive a make that is killed. So its processes share a second lock, for which the next run waits too.
# That file is a script which takes the lock on itself, and then becomes the step's shell.
vh_sharing = $(if $(realpath $(OUT)/.viscoheat.busy),$(OUT)/.viscoheat.busy) -o pipefail -c

# The files that the user has named, other than those that a step makes. The defaults of fragments do not count.
vh_given_results := $(foreach name,COEFFICIENTS RELAXONS,$(if $($(name)),$(name)))
vh_given = $(foreach name,DEVICE STACK TABLE MEASURED $(vh_given_results),$(call vh_escaped,$(name))) $(DEVICE_FILES) $(IMPORT_FILES)
vh_spared = $(call vh_listed,$(filter-out $(vh_made:./%=%),$(vh_given:./%=%)) $(never_made))

# $(eval $(call step,FILE,INPUTS,COMMAND_VARIABLE[,OTHER_VARIABLE])): makes $(OUT)/FILE with `COMMAND -o FILE`. It does so
# again when an input changes, or the text of either variable, or a program or file that they name. A hidden file beside
# it has the record, which is read once all variables have their last values.
.SECONDEXPANSION:
recorded = $(strip $($(1)) $($(2)))
differs = $(or $(subst $(1),,$(2)),$(subst $(2),,$(1)))
vh_record = $(strip $(file <$(dir $(OUT)/$(1)).$(notdir $(1)).command))
# $(call vh_state,FILE,TEXT): that of the files which the step reads.
vh_state = $(shell $(vh_environment) $(vh_keeper) state $(call vh_listed,$(inputs_of_$(1))) $(call quoted,$(2)))
# $(call vh_departs,FILE,TEXT,RECORD): a record is the text and then the state, which is asked for only if the text is there.
vh_departs = $(if $(findstring $(2),$(3)),$(call differs,$(3),$(strip $(2) $(vh_state))),yes)
vh_stale = $(if $(wildcard $(OUT)/$(1)),$(call vh_departs,$(1),$(call recorded,$(2),$(3)),$(vh_record)))
define step
vh_made += $$(OUT)/$(1)
inputs_of_$(1) := $(foreach name,$(2),$(if $(findstring *,$(name)),$(wildcard $(name)),$(name)))
$$(OUT)/$(1): private .SHELLFLAGS = $$(vh_sharing)
$$(OUT)/$(1): $(2)
	@$$(vh_keeper) claim $$(OUT)/$(1) $$(vh_spared) || exit
	$$($(3)) -o $$@
	@[ $$$$? = 0 ] && $$(vh_keeper) record $$(OUT)/$(1) $$(call vh_listed,$$(inputs_of_$(1))) $$(call quoted,$$(call recorded,$(3),$(4)))
$$(OUT)/$(1): $$$$(if $$$$(call vh_stale,$(1),$(3),$(4)),FORCE)
endef

# $(call state_of,COMMAND): a checksum of the files that it prints, one in a line.
state_of = $(shell export $(vh_environment); $(vh_keeper) state "$$({ $(1); } 2> /dev/null | sed 's/./\\&/g')" '')
# $(call source_state,ARGUMENTS): that of the files which phonon-import reads.
source_state = $(call state_of,phonon-import $(1) --list-files)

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
	@$(vh_keeper) clean $(OUT) $(vh_spared)

endif
