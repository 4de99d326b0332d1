libcordes_la_SOURCES += \
	lib/multigrid/aggregation.c lib/multigrid/aggregation.h \
	lib/multigrid/band.c lib/multigrid/band.h \
	lib/multigrid/chain.c lib/multigrid/chain.h lib/multigrid/chain_rows.h \
	lib/multigrid/coarsening.c lib/multigrid/coarsening.h \
	lib/multigrid/coarsest.c lib/multigrid/coarsest.h \
	lib/multigrid/dilu.c \
	lib/multigrid/galerkin.c \
	lib/multigrid/hierarchy.h \
	lib/multigrid/interface.c lib/multigrid/interface.h \
	lib/multigrid/kcycle.c \
	lib/multigrid/level.c lib/multigrid/level.h \
	lib/multigrid/linked_layout.c lib/multigrid/linked_layout.h \
	lib/multigrid/linked_smoother.c lib/multigrid/linked_smoother.h \
	lib/multigrid/linked_values.c \
	lib/multigrid/multilevel.c lib/multigrid/multilevel.h \
	lib/multigrid/pairing.c \
	lib/multigrid/parallel_coarsening.c \
	lib/multigrid/patch_factor.c lib/multigrid/patch_factor.h \
	lib/multigrid/patches.c lib/multigrid/patches.h \
	lib/multigrid/shared_setup.c \
	lib/multigrid/shared_smoother.c lib/multigrid/shared_smoother.h \
	lib/multigrid/smoother.c lib/multigrid/smoother.h
