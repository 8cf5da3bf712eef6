TITLE = diamond
MESH = 19
TEMPERATURES = 50,60,70,85,100,120,140,170,200,250,300,350,400,500,600
SMEARING = 8cm-1
include ../../pipelines/crystal.mk
