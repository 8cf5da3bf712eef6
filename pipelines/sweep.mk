# SWEEP = KEY=VALUE VALUE ... [KEY=VALUE ...]: a run for each combination, gathered into one table and one figure.
# device.mk and stack.mk include this, with the tool's command in swept_command and what it reads in swept_files.
ifdef sweep_keys
$(error SWEEP is for a device or for a stack: include only one of device.mk and stack.mk)
endif
sweep_comma := ,
sweep_bracket := (
sweep_usage := Write SWEEP as a key and its values, such as SWEEP = grain_size=2um 5um 10um

# ---- The keys and their values --------------------------------------------------------------------------------------

# $(call sweep_head,WORD): what stands before its first equals sign, if it has one.
sweep_head = $(if $(findstring =,$(1)),$(filter-out =%,$(firstword $(subst =, =,$(1)))))
# $(call sweep_key_in,WORD): the key that it begins with. The equals sign of a table or a formula begins none.
sweep_marks = $(strip $(foreach mark,{ [ $(sweep_bracket) < > !,$(findstring $(mark),$(1))) $(filter "% '%,$(1)))
sweep_key_in = $(if $(call sweep_marks,$(call sweep_head,$(1)))$(filter $(call sweep_head,$(1))==%,$(1)),,$(call sweep_head,$(1)))

# sweep_pairs has each word of SWEEP as KEY=VALUE.
sweep_key := $(or $(call sweep_head,$(firstword $(SWEEP))),$(error $(sweep_usage)))
sweep_keys := $(sweep_key)
sweep_pairs :=
define sweep_take
sweep_key := $(or $(call sweep_key_in,$(sweep_word)),$(sweep_key))
sweep_keys += $(filter-out $(sweep_keys),$(sweep_key))
sweep_pairs += $(sweep_key)=$(patsubst $(sweep_key)=%,%,$(sweep_word))
endef
$(foreach sweep_word,$(SWEEP),$(eval $(value sweep_take)))

# $(call sweep_values,KEY): if they are one word, commas separate them.
sweep_words = $(patsubst $(1)=%,%,$(filter $(1)=%,$(sweep_pairs)))
sweep_values = $(strip $(if $(word 2,$(sweep_words)),$(sweep_words),$(subst $(sweep_comma), ,$(sweep_words))))
$(foreach key,$(sweep_keys),$(if $(call sweep_values,$(key)),,$(error $(key) has no values. $(sweep_usage))))

# ---- The runs -------------------------------------------------------------------------------------------------------

# A run is named by the numbers of its values, such as sweep-2-1, so it keeps its name when any key gets one more.
sweep_count = $(shell seq $(words $(1)))
sweep_numbers := $(call sweep_count,$(sweep_keys))
sweep_runs := sweep
define sweep_multiply
sweep_suffixes := $(addprefix -,$(call sweep_count,$(call sweep_values,$(key))))
sweep_runs := $(foreach run,$(sweep_runs),$(addprefix $(run),$(sweep_suffixes)))
endef
$(foreach key,$(sweep_keys),$(eval $(value sweep_multiply)))
ifeq ($(MAKELEVEL)$(filter -j%,$(MAKEFLAGS)),0)
MAKEFLAGS += -j$(shell nproc)
endif

# $(call sweep_value,RUN,NUMBER): that of the key with this number.
sweep_value = $(word $(word $(2),$(subst -, ,$(1:sweep-%=%))),$(call sweep_values,$(word $(2),$(sweep_keys))))
sweep_settings = $(foreach n,$(sweep_numbers),--set $(call quoted,$(word $(n),$(sweep_keys))=$(call sweep_value,$(1),$(n))))
define sweep_run
$(1) = $$(swept_command) $$(call sweep_settings,$(1)) --threads 1 -q --csv
$$(eval $$(call table,$(1),$$(swept_files),$(1)))
endef
$(foreach run,$(sweep_runs),$(eval $(call sweep_run,$(run))))

sweep_tables := $(sweep_runs:%=$(OUT)/%.csv)
sweep_cells := $(foreach run,$(sweep_runs),$(foreach n,$(sweep_numbers),$(call sweep_value,$(run),$(n))))
sweep_table = KEYS=$(call quoted,$(strip $(sweep_keys))) VALUES=$(call quoted,$(sweep_cells)) \
  awk -f $(call script,sweep_table.awk) $(sweep_tables)
$(eval $(call table,sweep,$(sweep_tables),sweep_table))
$(eval $(call figure,sweep,sweep.csv,$$(call option,--column,$$(strip $$(SWEEP_COLUMN)))))
all: $(OUT)/sweep.png
