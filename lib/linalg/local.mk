libcordes_la_SOURCES += \
	lib/linalg/blocks.c lib/linalg/blocks.h \
	lib/linalg/blocks_expand.c \
	lib/linalg/blocks_layout.c \
	lib/linalg/cholesky.c lib/linalg/cholesky.h \
	lib/linalg/dense.c lib/linalg/dense.h \
	lib/linalg/equilibrate.c lib/linalg/equilibrate.h \
	lib/linalg/factor.c lib/linalg/factor.h \
	lib/linalg/ilu.c lib/linalg/ilu.h \
	lib/linalg/links.c lib/linalg/links.h \
	lib/linalg/local_rows.c lib/linalg/local_rows.h \
	lib/linalg/lu.c lib/linalg/lu.h \
	lib/linalg/operator.c lib/linalg/operator.h \
	lib/linalg/panel.c lib/linalg/panel.h \
	lib/linalg/panel_kernel.h \
	lib/linalg/small.c lib/linalg/small.h lib/linalg/small_kernel.h \
	lib/linalg/sparse.c lib/linalg/sparse.h \
	lib/linalg/vector.c lib/linalg/vector.h
