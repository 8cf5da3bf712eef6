TITLE = BAs
TEMPERATURES = 200,250,300,400,500,600
FOUR_PHONONS = 1
include ../../pipelines/crystal.mk
