# How fast metal lines on silicon cool, for three periods.
SOURCE = ../../silicon
TITLE = silicon
ACCURACY = 10%
TEMPERATURES = 300
SCATTER_OPTIONS = --boltzmann
.DEFAULT_GOAL = picture
include ../../../pipelines/crystal.mk

# $(call period,PERIOD,HEIGHT): the height of the lines is in periods.
define period
lines_$(1) = $$(BTE_SOLVE) $$(OUT)/relaxons.nc --device device.toml --tolerance 0.03 --set geometry.unit=$(1) \
  --set 'geometry.polygon=[[-0.5,-8],[0.5,-8],[0.5,0],[0.125,0],[0.125,$(2)],[-0.125,$(2)],[-0.125,0],[-0.5,0]]' \
  --set 'region.nickel.polygon=[[-0.125,0],[0.125,0],[0.125,$(2)],[-0.125,$(2)]]'
$$(eval $$(call step,$(1).nc,$$(OUT)/relaxons.nc device.toml,lines_$(1)))
endef
$(eval $(call period,100nm,0.1))
$(eval $(call period,400nm,0.025))
$(eval $(call period,1600nm,0.00625))
laws = --laws boltzmann,fourier --label '100 nm' --label '400 nm' --label '1600 nm' --title 'nickel lines on silicon'
$(eval $(call figure,cooling,100nm.nc 400nm.nc 1600nm.nc,$$(laws)))

.PHONY: picture
picture: $(OUT)/cooling.png
