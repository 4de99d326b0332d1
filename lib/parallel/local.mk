libcordes_la_SOURCES += \
	lib/parallel/comm.c lib/parallel/comm.h \
	lib/parallel/halo.c lib/parallel/halo.h \
	lib/parallel/ordering.c lib/parallel/ordering.h
