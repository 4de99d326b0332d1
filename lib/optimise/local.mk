libcordes_la_SOURCES += \
	lib/optimise/bracket.c \
	lib/optimise/dinkelbach.c \
	lib/optimise/grid.c \
	lib/optimise/interpolant.c \
	lib/optimise/newton.c \
	lib/optimise/optimiser.c lib/optimise/optimiser.h \
	lib/optimise/pattern_search.c lib/optimise/pattern_search.h \
	lib/optimise/plan.c \
	lib/optimise/scale.c \
	lib/optimise/scan.c \
	lib/optimise/separated.c \
	lib/optimise/stationary.c \
	lib/optimise/subproblem.c lib/optimise/subproblem.h
