SOURCE = ../../graphite
TITLE = graphite (model potential) at 50 K
MESH = 25,25,3
SMEARING = 9cm-1
TEMPERATURES = 50
BOLTZMANN = 1
DEVICE = ../side-chamber/device.toml
BOLTZMANN_OPTIONS = --tolerance 3e-3
.DEFAULT_GOAL = picture
include ../../../pipelines/crystal.mk
include ../../../pipelines/device.mk

.PHONY: picture
picture: $(OUT)/boltzmann.png
