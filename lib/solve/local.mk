libcordes_la_SOURCES += \
	lib/solve/evolve.c lib/solve/evolve.h \
	lib/solve/newton.c lib/solve/newton.h \
	lib/solve/sample.c lib/solve/sample.h \
	lib/solve/solver.c lib/solve/solver.h
