libcordes_la_SOURCES += \
	lib/mesh/agglomerate.c \
	lib/mesh/build.c lib/mesh/build.h \
	lib/mesh/cluster.c \
	lib/mesh/coarsen.c \
	lib/mesh/convex.c \
	lib/mesh/cut.c \
	lib/mesh/cutter.c lib/mesh/cutter.h \
	lib/mesh/dual_graph.c lib/mesh/dual_graph.h \
	lib/mesh/extract.c \
	lib/mesh/face_planes.c lib/mesh/face_planes.h \
	lib/mesh/faces.c lib/mesh/faces.h \
	lib/mesh/generate/box.c \
	lib/mesh/generate/delaunay.c lib/mesh/generate/delaunay.h \
	lib/mesh/generate/disk.c \
	lib/mesh/generate/generate.h \
	lib/mesh/generate/polygon.c \
	lib/mesh/geometry.c lib/mesh/geometry.h \
	lib/mesh/grade.c \
	lib/mesh/grid.c lib/mesh/grid.h \
	lib/mesh/groups.c lib/mesh/groups.h \
	lib/mesh/hanging.c \
	lib/mesh/hierarchy.h \
	lib/mesh/history.c lib/mesh/history.h \
	lib/mesh/intersect.c \
	lib/mesh/lattice.c lib/mesh/lattice.h \
	lib/mesh/local_mesh.c lib/mesh/local_mesh.h \
	lib/mesh/mesh.h \
	lib/mesh/partition.c \
	lib/mesh/polytope.c lib/mesh/polytope.h \
	lib/mesh/refine.c lib/mesh/refine.h \
	lib/mesh/shape.c lib/mesh/shape.h \
	lib/mesh/sites.c lib/mesh/sites.h \
	lib/mesh/slice.c lib/mesh/slice.h \
	lib/mesh/split.c lib/mesh/split.h \
	lib/mesh/stars.c \
	lib/mesh/tree.c lib/mesh/tree.h
