libcordes_la_SOURCES += \
	lib/mesh/agglomerate.c \
	lib/mesh/box.c \
	lib/mesh/build.c lib/mesh/build.h \
	lib/mesh/coarsen.c \
	lib/mesh/convex.c \
	lib/mesh/cut.c \
	lib/mesh/cutter.c lib/mesh/cutter.h \
	lib/mesh/delaunay.c lib/mesh/delaunay.h \
	lib/mesh/disk.c \
	lib/mesh/extract.c \
	lib/mesh/faces.c lib/mesh/faces.h \
	lib/mesh/generate.h \
	lib/mesh/geometry.c lib/mesh/geometry.h \
	lib/mesh/grade.c \
	lib/mesh/grid.c lib/mesh/grid.h \
	lib/mesh/hanging.c \
	lib/mesh/hierarchy.h \
	lib/mesh/history.c lib/mesh/history.h \
	lib/mesh/intersect.c \
	lib/mesh/lattice.c lib/mesh/lattice.h \
	lib/mesh/mesh.h \
	lib/mesh/network.c lib/mesh/network.h \
	lib/mesh/partition.c \
	lib/mesh/piece.c lib/mesh/piece.h \
	lib/mesh/polygon.c \
	lib/mesh/refine.c lib/mesh/refine.h \
	lib/mesh/shape.c lib/mesh/shape.h \
	lib/mesh/sites.c lib/mesh/sites.h \
	lib/mesh/slice.c lib/mesh/slice.h \
	lib/mesh/split.c lib/mesh/split.h \
	lib/mesh/stars.c \
	lib/mesh/tree.c lib/mesh/tree.h
