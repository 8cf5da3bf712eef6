# From a stack file to a picture of what the probe sees. man viscoheat-pipelines lists the variables.
VISCOHEAT_HOME := $(abspath $(dir $(lastword $(MAKEFILE_LIST)))..)
include $(subst $() ,\ ,$(VISCOHEAT_HOME))/pipelines/common.mk

STACK ?= stack.toml
stack_files = $(RELAXONS) $(STACK) $(MEASURED)

probe = $(BTE_SOLVE) $(RELAXONS) --stack $(STACK) $(call option,--measured,$(MEASURED)) $(call option,--fit,$(FIT)) \
  $(STACK_OPTIONS)
$(eval $(call step,stack.nc,$(stack_files),probe))
$(eval $(call figure,stack,stack.nc,$$(STACK_PLOT_OPTIONS)))

ifeq ($(SWEEP),)
all: $(OUT)/stack.png
else
swept_command = $(probe)
swept_files = $(stack_files)
include $(subst $() ,\ ,$(VISCOHEAT_HOME))/pipelines/sweep.mk
endif
