libcordes_la_SOURCES += \
	lib/schwarz/algebraic.c lib/schwarz/algebraic.h \
	lib/schwarz/compose.h \
	lib/schwarz/decomposition.c lib/schwarz/decomposition.h \
	lib/schwarz/farm.c lib/schwarz/farm.h \
	lib/schwarz/farm_private.h \
	lib/schwarz/farm_setup.c \
	lib/schwarz/method.h \
	lib/schwarz/multilevel.c lib/schwarz/multilevel.h \
	lib/schwarz/patches.c lib/schwarz/patches.h \
	lib/schwarz/preconditioner.c lib/schwarz/preconditioner.h \
	lib/schwarz/seam.c lib/schwarz/seam.h \
	lib/schwarz/smoother.c lib/schwarz/smoother.h \
	lib/schwarz/smoother_setup.c \
	lib/schwarz/twolevel.c lib/schwarz/twolevel.h
