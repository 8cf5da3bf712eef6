SOURCE = ../../silicon
TITLE = silicon at 300 K
ACCURACY = 2%
TEMPERATURES = 300
BOLTZMANN = 1
PLOT_OPTIONS = --figure flux

.DEFAULT_GOAL = picture
include ../../../pipelines/crystal.mk
include ../../../pipelines/device.mk

.PHONY: picture
picture: $(OUT)/boltzmann.png
