SOURCE = ../../silicon
TITLE = silicon at 300 K
ACCURACY = 3%
TEMPERATURES = 300
BOLTZMANN = 1
BOLTZMANN_OPTIONS = --tolerance 0.02
PLOT_OPTIONS = --slice x=0 --laws boltzmann,fourier
.DEFAULT_GOAL = picture
include ../../../pipelines/crystal.mk
include ../../../pipelines/device.mk

.PHONY: picture
picture: $(OUT)/boltzmann.png
