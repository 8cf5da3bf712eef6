# A coarse mesh and a loose tolerance keep this quick. For numbers, set ACCURACY in place of MESH and SMEARING.
SOURCE = ../../graphite
TITLE = graphite
MESH = 15,15,3
SMEARING = 12cm-1
TEMPERATURES = 100
BOLTZMANN = 1
BOLTZMANN_OPTIONS = --tolerance 0.1
.DEFAULT_GOAL = picture
include ../../../pipelines/crystal.mk
include ../../../pipelines/device.mk

.PHONY: picture
picture: $(OUT)/boltzmann.png
