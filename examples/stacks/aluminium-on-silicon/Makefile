# The conductivity that TDTR would report against the radius of its beams: a sweep for each of two temperatures.
SOURCE = ../../silicon
TITLE = silicon
ACCURACY = 5%
TEMPERATURES = 80,300
SCATTER_OPTIONS = --boltzmann
STACK_OPTIONS = --tolerance 1e-2
SWEEP = pump.radius=1um 2um 5um 10um 20um 50um
SWEEP_COLUMN = apparent_conductivity_W_per_mK

.DEFAULT_GOAL = picture
include ../../../pipelines/crystal.mk
include ../../../pipelines/stack.mk

$(OUT)/%K/sweep.csv: $(RELAXONS) FORCE
	@$(MAKE) OUT=$(@D) RELAXONS=$(RELAXONS) STACK=$*K.toml $@

sweeps := $(OUT)/300K/sweep.csv $(OUT)/80K/sweep.csv
draw = gnuplot -c apparent.gp $(sweeps) | $(call script,save.sh)
$(eval $(call step,apparent.png,$(sweeps) apparent.gp,draw))

.PHONY: picture
picture: $(OUT)/apparent.png
