# Build with `rpmbuild -tb cordes-VERSION.tar.gz`.  The names of the packages
# that it needs are Fedora's.  `--with petsc` adds cordes-mpi, for Open MPI.
%bcond_with petsc

Name:           cordes
Version:        0.2.0
Release:        1%{?dist}
Summary:        Solver for Hamilton-Jacobi-Bellman and Isaacs equations
License:        GPL-3.0-or-later
Source0:        %{name}-%{version}.tar.gz

BuildRequires:  dejavu-sans-fonts
BuildRequires:  flexiblas-devel
BuildRequires:  gcc
BuildRequires:  gcc-c++
BuildRequires:  gsl-devel
BuildRequires:  make
BuildRequires:  metis-devel
BuildRequires:  pkgconfig(cairo)
BuildRequires:  pkgconfig(libdeflate)
BuildRequires:  pkgconfig(zlib)
BuildRequires:  suitesparse-devel
%if %{with petsc}
BuildRequires:  openmpi-devel
BuildRequires:  petsc-openmpi-devel
%endif
Requires:       %{name}-libs%{?_isa} = %{version}-%{release}
Recommends:     dejavu-sans-fonts

%description
cordes solves second-order Hamilton-Jacobi-Bellman and Isaacs equations, as
arise in stochastic control, option pricing and games, with up to six states.
It uses a monotone Markov chain scheme with extrapolation, or an hp
discontinuous Galerkin scheme with Schwarz preconditioners. This package has
the programs, their manual and the example problems.

%package libs
Summary:        Shared library of cordes

%description libs
The shared library of cordes, a solver for Hamilton-Jacobi-Bellman equations.

%package devel
Summary:        Development files of cordes
Requires:       %{name}-libs%{?_isa} = %{version}-%{release}

%description devel
The header, the manual and an example for C and C++ programs that solve
Hamilton-Jacobi-Bellman equations with cordes, or use its preconditioners.

%if %{with petsc}
%package mpi
Summary:        MPI module of cordes
Requires:       %{name}%{?_isa} = %{version}-%{release}

%description mpi
The module, built on PETSc, with which newton-gmres and krylov run on many
machines under mpirun.
%endif

%prep
%setup -q

%build
%{?with_petsc:%{?_openmpi_load}}
# The kernels rely on the vectoriser.
export CFLAGS="%{optflags} -O3"
%configure --disable-silent-rules --docdir=%{_docdir}/%{name}-devel \
    --with-cairo --with-libdeflate --with-metis %{?with_petsc:--with-petsc}
%make_build

%install
%make_install
find %{buildroot} -name '*.la' -delete

%check
%{?with_petsc:%{?_openmpi_load}}
%make_build check

%files
%doc README NEWS doc
%{_bindir}/*
%{_datadir}/%{name}/
%{_datadir}/bash-completion/
%{_mandir}/man[157]/*

%files libs
%license COPYING
%{_libdir}/libcordes.so.0
%{_libdir}/libcordes.so.0.*

%files devel
%{_includedir}/cordes.h
%{_libdir}/libcordes.so
%{_libdir}/pkgconfig/cordes.pc
%{_mandir}/man3/*
%doc %{_docdir}/%{name}-devel/

%if %{with petsc}
%files mpi
%{_libdir}/%{name}/
%endif

%changelog
* Mon Dec 21 2026 The cordes developers <developers@cordes.example> - 0.2.0-1
- New upstream release, which adds hjb-solve, hjb-simulate and hjb-forward.

* Sun Dec 20 2026 The cordes developers <developers@cordes.example> - 0.1.0-1
- Initial release.
