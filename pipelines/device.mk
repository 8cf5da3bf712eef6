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
swept_command = $(solve)
swept_files = $(COEFFICIENTS) $(device_files)
include $(subst $() ,\ ,$(VISCOHEAT_HOME))/pipelines/sweep.mk
endif
