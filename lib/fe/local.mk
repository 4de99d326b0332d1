libcordes_la_SOURCES += \
	lib/fe/basis.c lib/fe/basis.h lib/fe/basis_kernel.h \
	lib/fe/cell_batch.c lib/fe/cell_loop.c lib/fe/cell_loop.h \
	lib/fe/cell_table.c lib/fe/cell_table.h \
	lib/fe/degrees.c lib/fe/degrees.h \
	lib/fe/element.c lib/fe/element.h \
	lib/fe/evaluate.c lib/fe/evaluate.h \
	lib/fe/family.c lib/fe/family.h \
	lib/fe/frame.c \
	lib/fe/function.c lib/fe/function.h \
	lib/fe/grading.c \
	lib/fe/quadrature.c lib/fe/quadrature.h \
	lib/fe/reduced.c lib/fe/reduced.h \
	lib/fe/space.c lib/fe/space.h \
	lib/fe/transfer.c lib/fe/transfer.h
