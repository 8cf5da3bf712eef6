SOURCE = ../../graphite
TITLE = graphite at 50 K
MESH = 25,25,3
SMEARING = 9cm-1
TEMPERATURES = 50
BOLTZMANN = 1
DEVICE = ../side-chamber/device.toml
BOLTZMANN_OPTIONS = --tolerance 3e-3 --set walls=kinetic
.DEFAULT_GOAL = picture
include ../../../pipelines/crystal.mk
include ../../../pipelines/device.mk

.PHONY: picture
picture: $(OUT)/boltzmann.png

# `make flakes`: the heat that flows backwards through the chamber, in flakes of these thicknesses. A mesh of wavevectors
# cannot describe a flake, so this has modes of its own.
THICKNESSES = 80nm 200nm 400nm 1um 3um 1mm
sampled = $(SCATTER_DIAG) $(OUT)/crystal.nc --accuracy 8% --components xy -T $(TEMPERATURES) $(scatter_options) --boltzmann
$(eval $(call step,sampled.nc,$(OUT)/crystal.nc,sampled,rate_files))
define flake
flake_$(1) = $$(BTE_SOLVE) $$(OUT)/sampled.nc $$(call vh_argument,DEVICE,--device) --set thickness=$(1) --csv
$$(eval $$(call table,flake-$(1),$$(OUT)/sampled.nc $$(device_files),flake_$(1)))
endef
$(foreach thickness,$(THICKNESSES),$(eval $(call flake,$(thickness))))

.PHONY: flakes
flakes: $(THICKNESSES:%=$(OUT)/flake-%.csv)
	@awk -f $(call script,columns.awk) -f backflow.awk $^ | awk -f $(call script,align.awk)
