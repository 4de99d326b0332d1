libcordes_la_SOURCES += \
	lib/dg/basis.c lib/dg/basis.h \
	lib/dg/coarser.c lib/dg/coarser.h \
	lib/dg/curve.c lib/dg/curve.h \
	lib/dg/definite.c \
	lib/dg/degrees.c lib/dg/degrees.h \
	lib/dg/descent.c \
	lib/dg/family.c lib/dg/family.h \
	lib/dg/form.c lib/dg/form.h \
	lib/dg/frame.c \
	lib/dg/function.c lib/dg/function.h \
	lib/dg/grading.c \
	lib/dg/jumps.c lib/dg/jumps.h \
	lib/dg/level.c lib/dg/level.h \
	lib/dg/matrices.c \
	lib/dg/quadrature.c lib/dg/quadrature.h \
	lib/dg/space.c lib/dg/space.h \
	lib/dg/sweep.c lib/dg/sweep.h \
	lib/dg/trace.c lib/dg/trace.h \
	lib/dg/transfer.c lib/dg/transfer.h \
	lib/dg/volume.c lib/dg/volume.h
