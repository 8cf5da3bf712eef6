PUBLISHED = silicon
.DEFAULT_GOAL = picture
include ../../../pipelines/device.mk

reversed = $(solve) --set boundary.1.temperature=60K --set boundary.2.temperature=300K
$(eval $(call step,reversed.nc,$(COEFFICIENTS) $(device_files),reversed))
$(eval $(call figure,both,device.nc reversed.nc,--label forward --label reversed))

.PHONY: picture
picture: $(OUT)/both.png
