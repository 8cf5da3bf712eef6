# SWEEP = KEY=VALUE VALUE ...: a run for each value, gathered into one table and one figure. device.mk and stack.mk
# include this, with the tool's command in swept_command and what it reads in swept_files.
ifdef sweep_key
$(error SWEEP is for a device or for a stack: include only one of device.mk and stack.mk)
endif
sweep_key := $(firstword $(subst =, ,$(SWEEP)))
sweep_values := $(patsubst $(sweep_key)=%,%,$(SWEEP))
ifeq ($(filter $(sweep_key)=%,$(firstword $(SWEEP))),)
$(error Write SWEEP as a key and its values, such as SWEEP = grain_size=2um 5um 10um)
endif
ifeq ($(words $(sweep_values)),1)
sweep_comma := ,
sweep_values := $(subst $(sweep_comma), ,$(sweep_values))
endif
sweep_numbers := $(shell seq $(words $(sweep_values)))
sweep_tables := $(sweep_numbers:%=$(OUT)/sweep-%.csv)
ifeq ($(MAKELEVEL)$(filter -j%,$(MAKEFLAGS)),0)
MAKEFLAGS += -j$(shell nproc)
endif

define sweep_run
sweep_$(1) = $$(swept_command) --set $$(call quoted,$$(sweep_key)=$$(word $(1),$$(sweep_values))) --threads 1 -q --csv
$$(eval $$(call table,sweep-$(1),$$(swept_files),sweep_$(1)))
endef
$(foreach number,$(sweep_numbers),$(eval $(call sweep_run,$(number))))

sweep_table = KEY=$(call quoted,$(sweep_key)) VALUES=$(call quoted,$(sweep_values)) \
  awk -f $(call script,sweep_table.awk) $(sweep_tables)
$(eval $(call table,sweep,$(sweep_tables),sweep_table))
sweep_figure = $(if $(SWEEP_COLUMN),COLUMN=$(call quoted,$(SWEEP_COLUMN))) \
  awk -f $(call script,sweep_figure.awk) $(OUT)/sweep.csv | gnuplot | $(call script,save.sh)
$(eval $(call step,sweep.png,$(OUT)/sweep.csv,sweep_figure))
all: $(OUT)/sweep.png
