# A coarse mesh and a loose tolerance keep this quick. For numbers, set ACCURACY in place of MESH and SMEARING.
SOURCE = ../../graphite
TITLE = graphite
MESH = 15,15,3
SMEARING = 12cm-1
TEMPERATURES = 100
SCATTER_OPTIONS = --boltzmann
STACK_OPTIONS = --tolerance 1e-2

.DEFAULT_GOAL = picture
include ../../../pipelines/crystal.mk
include ../../../pipelines/stack.mk

.PHONY: picture
picture: $(OUT)/stack.png
