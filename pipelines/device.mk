# From coefficients and a device file to a picture. man viscoheat-pipelines lists the variables.
VISCOHEAT_HOME := $(shell f='$(subst ','\'',$(MAKEFILE_LIST))'; for _ in $$f; do [ -f "$$f" ] || f=$$(printf %s "$$f" | cut -d' ' -f2-); done; realpath -s "$$(dirname "$$f")/..")
include $(subst $() ,\ ,$(VISCOHEAT_HOME))/pipelines/common.mk

DEVICE ?= device.toml
COEFFICIENTS ?= $(OUT)/coefficients.nc
# A step watches whatever the device file names. Its geometry is an input too, so that a rule of the user's can renew it.
vh_geometries = $(wildcard $(dir $(call vh_input,DEVICE))*.geo $(dir $(call vh_input,DEVICE))*.msh)
vh_geometry = $(foreach name,$(vh_geometries),$(if $(findstring "$(notdir $(name))",$(subst ',",$(file <$(call vh_named,DEVICE)))),$(name)))
device_files = $(call vh_input,DEVICE) $(DEVICE_FILES) $(wildcard $(vh_geometry))

ifneq ($(PUBLISHED)$(TABLE),)
tabulated = $(VISC_COEFFS) $(call option,--published,$(PUBLISHED)) $(call vh_argument,TABLE,--table)
$(eval $(call step,coefficients.nc,$(call vh_input,TABLE),tabulated))
endif

solve = $(VHE_SOLVE) $(call vh_argument,COEFFICIENTS) $(call vh_argument,DEVICE,--device) \
  $(call option,--tolerance,$(TOLERANCE)) $(SOLVE_OPTIONS)
$(eval $(call step,device.nc,$(call vh_input,COEFFICIENTS) $(device_files),solve))
$(eval $(call figure,device,device.nc,$$(PLOT_OPTIONS)))

# ---- BOLTZMANN=1: the same device by the Boltzmann equation -------------------------------------------------------

ifneq ($(with_boltzmann),)
RELAXONS ?= $(OUT)/relaxons.nc
boltzmann = $(BTE_SOLVE) $(call vh_argument,RELAXONS) $(call vh_argument,DEVICE,--device) $(BOLTZMANN_OPTIONS)
$(eval $(call step,boltzmann.nc,$(call vh_input,RELAXONS) $(device_files),boltzmann))
$(eval $(call figure,boltzmann,boltzmann.nc,$$(PLOT_OPTIONS)))
all: $(OUT)/boltzmann.png
endif

# ---- SWEEP = KEY=VALUE VALUE ...: a run for each value, gathered into one table and one figure --------------------

ifeq ($(SWEEP),)
all: $(OUT)/device.png
else
swept_command = $(solve)
swept_files = $(call vh_input,COEFFICIENTS) $(device_files)
include $(subst $() ,\ ,$(VISCOHEAT_HOME))/pipelines/sweep.mk
endif
