# From coefficients and a device file to a picture. man viscoheat-pipelines lists the variables.
VISCOHEAT_HOME := $(abspath $(dir $(lastword $(MAKEFILE_LIST)))..)
include $(subst $() ,\ ,$(VISCOHEAT_HOME))/pipelines/common.mk

DEVICE ?= device.toml
COEFFICIENTS ?= $(OUT)/coefficients.nc
device_files = $(DEVICE) $(DEVICE_FILES) $(wildcard $(dir $(DEVICE))*.geo $(dir $(DEVICE))*.msh)

ifneq ($(PUBLISHED)$(TABLE),)
tabulated = $(VISC_COEFFS) $(call option,--published,$(PUBLISHED)) $(call option,--table,$(TABLE))
$(eval $(call step,coefficients.nc,$(TABLE) $(wildcard $(firstword $(VISC_COEFFS))),tabulated))
endif

solve = $(VHE_SOLVE) $(COEFFICIENTS) --device $(DEVICE) $(call option,--tolerance,$(TOLERANCE)) $(SOLVE_OPTIONS)
$(eval $(call step,device.nc,$(COEFFICIENTS) $(device_files),solve))
$(eval $(call figure,device,device.nc,$$(PLOT_OPTIONS)))

# ---- BOLTZMANN=1: the same device by the Boltzmann equation -------------------------------------------------------

ifeq ($(BOLTZMANN),1)
BTE_SOLVE ?= bte-solve
RELAXONS ?= $(OUT)/relaxons.nc
boltzmann = $(BTE_SOLVE) $(RELAXONS) --device $(DEVICE) $(BOLTZMANN_OPTIONS)
$(eval $(call step,boltzmann.nc,$(RELAXONS) $(device_files),boltzmann))
$(eval $(call figure,boltzmann,boltzmann.nc,$$(PLOT_OPTIONS)))
all: $(OUT)/boltzmann.png
endif

# ---- SWEEP = KEY=VALUE VALUE ...: a run for each value, gathered into one table and one figure --------------------

ifeq ($(SWEEP),)
all: $(OUT)/device.png
else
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
sweep_$(1) = $$(solve) --set $$(call quoted,$$(sweep_key)=$$(word $(1),$$(sweep_values))) --threads 1 -q --csv
$$(eval $$(call table,sweep-$(1),$$(COEFFICIENTS) $$(device_files),sweep_$(1)))
endef
$(foreach number,$(sweep_numbers),$(eval $(call sweep_run,$(number))))

sweep_table = KEY=$(call quoted,$(sweep_key)) VALUES=$(call quoted,$(sweep_values)) \
  awk -f $(call script,sweep_table.awk) $(sweep_tables)
$(eval $(call table,sweep,$(sweep_tables),sweep_table))
sweep_figure = awk -f $(call script,sweep_figure.awk) $(OUT)/sweep.csv | gnuplot | $(call script,save.sh)
$(eval $(call step,sweep.png,$(OUT)/sweep.csv,sweep_figure))
all: $(OUT)/sweep.png
endif
