# From a stack file to a picture of what the probe sees. man viscoheat-pipelines lists the variables.
VISCOHEAT_HOME := $(shell f='$(subst ','\'',$(MAKEFILE_LIST))'; for _ in $$f; do [ -f "$$f" ] || f=$$(printf %s "$$f" | cut -d' ' -f2-); done; realpath -s "$$(dirname "$$f")/..")
include $(subst $() ,\ ,$(VISCOHEAT_HOME))/pipelines/common.mk

STACK ?= stack.toml
stack_files = $(foreach name,RELAXONS STACK MEASURED,$(call vh_input,$(name)))

probe = $(PUMP_PROBE) $(call vh_argument,RELAXONS) $(call vh_argument,STACK,--stack) $(call vh_argument,MEASURED,--measured) \
  $(call option,--fit,$(FIT)) $(STACK_OPTIONS)
$(eval $(call step,stack.nc,$(stack_files),probe))
$(eval $(call figure,stack,stack.nc,$$(STACK_PLOT_OPTIONS)))

ifeq ($(SWEEP),)
all: $(OUT)/stack.png
else
swept_command = $(probe)
swept_files = $(stack_files)
# A table of the sweep is made from the measurement, and so cannot be it.
never_made += $(if $(filter sweep.csv sweep-%.csv,$(notdir $(MEASURED))),$(call vh_input,MEASURED))
include $(subst $() ,\ ,$(VISCOHEAT_HOME))/pipelines/sweep.mk
endif
