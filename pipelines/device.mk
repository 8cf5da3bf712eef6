# From coefficients and a device file to a picture. man viscoheat-pipelines lists the variables.
VISCOHEAT_HOME := $(abspath $(dir $(lastword $(MAKEFILE_LIST)))..)
include $(subst $() ,\ ,$(VISCOHEAT_HOME))/pipelines/common.mk

DEVICE ?= device.toml
COEFFICIENTS ?= $(OUT)/coefficients.nc

ifneq ($(PUBLISHED)$(TABLE),)
tabulated = $(VISC_COEFFS) $(call option,--published,$(PUBLISHED)) $(call option,--table,$(TABLE))
$(eval $(call step,coefficients.nc,$(TABLE) $(wildcard $(firstword $(VISC_COEFFS))),tabulated))
endif

solve = $(VHE_SOLVE) $(COEFFICIENTS) --device $(DEVICE) $(call option,--tolerance,$(TOLERANCE)) $(SOLVE_OPTIONS)
$(eval $(call step,device.nc,$(COEFFICIENTS) $(DEVICE) $(wildcard $(dir $(DEVICE))*.geo $(dir $(DEVICE))*.msh),solve))
$(eval $(call figure,device,device.nc,$$(PLOT_OPTIONS)))

all: $(OUT)/device.png
