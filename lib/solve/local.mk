libcordes_la_SOURCES += \
	lib/solve/adapt.c \
	lib/solve/backward.c \
	lib/solve/evolve.c \
	lib/solve/extrapolate.c lib/solve/extrapolate.h \
	lib/solve/howard.c lib/solve/howard.h \
	lib/solve/newton.c lib/solve/newton.h \
	lib/solve/sample.c lib/solve/sample.h \
	lib/solve/solve.h \
	lib/solve/stationary.c \
	lib/solve/steps.h
