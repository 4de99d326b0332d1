libcordes_la_SOURCES += \
	lib/multigrid/aggregation.h \
	lib/multigrid/coarsening.c lib/multigrid/coarsening.h \
	lib/multigrid/interface.c lib/multigrid/interface.h \
	lib/multigrid/level.c lib/multigrid/level.h \
	lib/multigrid/multilevel.c lib/multigrid/multilevel.h \
	lib/multigrid/parallel_coarsening.c \
	lib/multigrid/patches.c lib/multigrid/patches.h \
	lib/multigrid/smoother.c lib/multigrid/smoother.h \
	lib/multigrid/smoother_setup.c
