AC_PREREQ([2.71])
AC_INIT([masseyd], [0.3.0])
AC_CONFIG_SRCDIR([src/daemon/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CANONICAL_HOST
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

: "${CFLAGS=-O3 -g}"
AC_PROG_CC
AC_PROG_RANLIB
: "${ARFLAGS=cr}"
AC_SUBST([ARFLAGS])
AM_PROG_AR
AC_PROG_SED
PKG_PROG_PKG_CONFIG

AC_CHECK_SIZEOF([long])
AS_IF([test "$ac_cv_sizeof_long" != 8], [AC_MSG_ERROR([masseyd needs a 64-bit system])])

dnl FLINT 2.9 has no pkg-config file.
AC_SEARCH_LIBS([log2], [m])
AC_CHECK_LIB([gmp], [__gmpz_init], [], [AC_MSG_ERROR([GMP is missing (libgmp-dev)])])
AC_CHECK_LIB([flint], [fq_default_ctx_init_modulus_type], [],
  [AC_MSG_ERROR([FLINT 2.9 or later is missing (libflint-dev)])])
AC_CHECK_HEADER([bsd/sys/tree.h], [], [AC_MSG_ERROR([libbsd's headers are missing (libbsd-dev)])])
PKG_CHECK_MODULES([JANSSON], [jansson >= 2.11])
PKG_CHECK_MODULES([DAEMON], [libmicrohttpd >= 0.9.75 sqlite3 >= 3.37 libsodium >= 1.0.18])
PKG_CHECK_MODULES([ZLIB], [zlib])
PKG_CHECK_MODULES([CURL], [libcurl >= 7.85])
dnl Check is looked up when the tests are linked, since it may be installed after this runs.
AC_SUBST([CHECK_LIBS], ['`$(PKG_CONFIG) --libs check`'])

AC_ARG_WITH([postgresql],
  [AS_HELP_STRING([--without-postgresql], [leave out the PostgreSQL store, even if libpq is there])],
  [], [with_postgresql=auto])
have_libpq=0
AS_IF([test "$with_postgresql" != no],
  [PKG_CHECK_MODULES([LIBPQ], [libpq >= 14], [have_libpq=1],
    [AS_IF([test "$with_postgresql" = yes], [AC_MSG_ERROR([libpq is missing (libpq-dev)])])])])
AC_DEFINE_UNQUOTED([HAVE_LIBPQ], [$have_libpq], [1 if the PostgreSQL store is built.])
AM_CONDITIONAL([POSTGRESQL], [test $have_libpq = 1])

AC_ARG_ENABLE([vector-kernels],
  [AS_HELP_STRING([--disable-vector-kernels], [build only the portable kernel, with no intrinsics])])
x86_kernels=0
AS_IF([test "$host_cpu" = x86_64 && test "$enable_vector_kernels" != no], [x86_kernels=1])
AC_DEFINE_UNQUOTED([HAVE_X86_KERNELS], [$x86_kernels], [1 if the AVX2 and AVX-512 kernels are built.])
AM_CONDITIONAL([X86_KERNELS], [test $x86_kernels = 1])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR], [-Werror])])

AC_ARG_WITH([systemdunitdir],
  [AS_HELP_STRING([--with-systemdunitdir=DIR], [where units go @<:@PREFIX/lib/systemd/system@:>@])],
  [], [with_systemdunitdir='${prefix}/lib/systemd/system'])
AC_SUBST([systemdunitdir], [$with_systemdunitdir])

dnl Debian's Python packages belong to /usr/bin/python3, which may not be first on PATH.
AC_ARG_VAR([PYTHON], [the Python that runs the tests and benchmarks])
AC_PATH_PROG([PYTHON], [python3], [python3], [/usr/bin:$PATH])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
