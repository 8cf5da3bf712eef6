# Modes and rates of our own, which the tools take as Callaway's model. It needs ncgen.
VISCOHEAT_HOME := $(abspath ../..)
include ../../pipelines/common.mk

modes = LC_ALL=C awk -f debye.awk | ncgen
coefficients = $(VISC_COEFFS) $(OUT)/modes.nc
ribbons = $(BTE_SOLVE) $(OUT)/modes.nc --ribbon 1um:10mm:9log -T 100

all: $(OUT)/coefficients.nc $(OUT)/ribbons.png
$(eval $(call step,modes.nc,debye.awk,modes))
$(eval $(call step,coefficients.nc,$(OUT)/modes.nc,coefficients))
$(eval $(call step,ribbons.nc,$(OUT)/modes.nc,ribbons))
$(eval $(call figure,ribbons,ribbons.nc))
