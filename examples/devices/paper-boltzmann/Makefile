SOURCE = ../../graphite
TITLE = graphite at 100 K
MESH = 25,25,3
SMEARING = 9cm-1
TEMPERATURES = 100
BOLTZMANN = 1

.DEFAULT_GOAL = picture
include ../../../pipelines/crystal.mk
include ../../../pipelines/device.mk

.PHONY: picture
picture: $(OUT)/boltzmann.png
