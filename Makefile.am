AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/src $(JANSSON_CFLAGS) $(DAEMON_CFLAGS) $(LIBPQ_CFLAGS) \
	$(CURL_CFLAGS) $(ZLIB_CFLAGS)
# The AVX2 kernel's proofs of exactness assume that no product is fused unless it says so.
AM_CFLAGS = -std=c11 -pthread -ffp-contract=off -Wall -Wextra -Wshadow -Wstrict-prototypes \
	-Wmissing-prototypes -Wvla $(WERROR)

# ---- Programs ----

sbin_PROGRAMS = masseyd
bin_PROGRAMS = massey
noinst_LIBRARIES = libmassey.a
core = libmassey.a $(vector_kernels) $(JANSSON_LIBS) $(ZLIB_LIBS)

libmassey_a_SOURCES = \
	src/base/assets.h src/base/budget.c src/base/budget.h src/base/buffer.c src/base/buffer.h \
	src/base/isolate.c src/base/isolate.h src/base/log.c src/base/log.h src/base/parallel.c \
	src/base/parallel.h src/base/problem.c src/base/problem.h src/base/util.c src/base/util.h \
	src/base/work.c src/base/work.h \
	src/kernel/additive.c src/kernel/additive.h src/kernel/carryless_lanes.h \
	src/kernel/carryless_portable.c src/kernel/carryless_wide.h src/kernel/kernel.c \
	src/kernel/kernel.h src/kernel/loops.h src/kernel/loops_additive.h \
	src/kernel/loops_portable.c src/kernel/modular.h src/kernel/modular_portable.c \
	src/kernel/ntt.c src/kernel/ntt.h src/kernel/tiles.h \
	src/expression/mpoly.c src/expression/mpoly.h src/expression/numeral.c \
	src/expression/numeral.h src/expression/parser.c src/expression/parser.h \
	src/field/arithmetic.c src/field/arithmetic.h src/field/block.c src/field/block.h \
	src/field/element.c src/field/element.h src/field/extension.c src/field/extension.h \
	src/field/field.c src/field/field.h src/field/flint_fq.c src/field/flint_fq.h \
	src/field/large.c src/field/large.h src/field/name.c src/field/name.h src/field/open.c \
	src/field/open.h src/field/packing.c src/field/packing.h src/field/scalar.c \
	src/field/scalar.h src/field/vec.c src/field/vec.h \
	src/poly/backend.c src/poly/backend.h src/poly/crt.c src/poly/crt.h src/poly/multiplier.c \
	src/poly/multiplier.h src/poly/plan.c src/poly/plan.h src/poly/poly.c src/poly/poly.h \
	src/poly/product.c src/poly/product.h src/poly/product_binary.c src/poly/product_extension.c \
	src/poly/product_prime.c src/poly/product_rational.c src/poly/relay.c src/poly/relay.h \
	src/poly/remainders.c src/poly/remainders.h src/poly/residue.c src/poly/residue.h \
	src/engine/matrix/approximant.c src/engine/matrix/approximant.h \
	src/engine/matrix/approximant_leaf.c src/engine/matrix/approximant_leaf.h \
	src/engine/matrix/determinant.c src/engine/matrix/determinant.h src/engine/matrix/echelon.c \
	src/engine/matrix/echelon.h src/engine/matrix/generator.c src/engine/matrix/generator.h \
	src/engine/matrix/online_basis.c src/engine/matrix/online_basis.h \
	src/engine/matrix/open_leaf.c src/engine/matrix/open_leaf.h src/engine/matrix/points.c \
	src/engine/matrix/points.h src/engine/matrix/popov.c src/engine/matrix/popov.h \
	src/engine/matrix/segments.c src/engine/matrix/segments.h src/engine/matrix/stack.c \
	src/engine/matrix/stack.h src/engine/outcome/profile.c src/engine/outcome/profile.h \
	src/engine/outcome/verdict.c src/engine/outcome/verdict.h src/engine/rational/images.c \
	src/engine/rational/images.h src/engine/rational/rational.c src/engine/rational/rational.h \
	src/engine/ring/reeds_sloane.c src/engine/ring/reeds_sloane.h src/engine/ring/ring.c \
	src/engine/ring/ring.h src/engine/scalar/bit_slices.c src/engine/scalar/bit_slices.h \
	src/engine/scalar/leaf_binary.c src/engine/scalar/leaf_generic.c src/engine/scalar/massey.c \
	src/engine/scalar/massey.h src/engine/scalar/steps.c src/engine/scalar/steps.h \
	src/engine/scalar/unapplied.c src/engine/scalar/unapplied.h src/engine/solver.c \
	src/engine/solver.h \
	src/analysis/check.c src/analysis/check.h src/analysis/check_determinant.c \
	src/analysis/closed_form.c src/analysis/closed_form.h src/analysis/closed_part.c \
	src/analysis/closed_part.h src/analysis/closed_text.c src/analysis/closed_text.h \
	src/analysis/factors.c src/analysis/factors.h src/analysis/forecast.c src/analysis/forecast.h \
	src/analysis/forms.c src/analysis/forms.h src/analysis/graeffe.c src/analysis/graeffe.h \
	src/analysis/logarithm.c src/analysis/logarithm.h src/analysis/notation.c \
	src/analysis/notation.h src/analysis/period.c src/analysis/period.h src/analysis/predict.c \
	src/analysis/predict.h src/analysis/probe.c src/analysis/probe.h src/analysis/randomness.c \
	src/analysis/randomness.h src/analysis/register.c src/analysis/register.h \
	src/analysis/roots.c src/analysis/roots.h \
	src/guess/equations/hermite.c src/guess/equations/hermite.h src/guess/equations/lift.c \
	src/guess/equations/lift.h src/guess/equations/linear.c src/guess/equations/linear.h \
	src/guess/equations/search.c src/guess/equations/search.h src/guess/equations/trails.c \
	src/guess/equations/trails.h src/guess/far/far_terms.c src/guess/far/far_terms.h \
	src/guess/far/splitting.c src/guess/far/splitting.h src/guess/far/steps.c \
	src/guess/far/steps.h src/guess/guesses.c src/guess/guesses.h src/guess/inquiry/equation.c \
	src/guess/inquiry/equation.h src/guess/inquiry/evidence.c src/guess/inquiry/evidence.h \
	src/guess/inquiry/guess_text.c src/guess/inquiry/guess_text.h src/guess/inquiry/inquiry.c \
	src/guess/inquiry/inquiry.h src/guess/inquiry/reduction.c src/guess/inquiry/reduction.h \
	src/guess/inquiry/sample.c src/guess/inquiry/sample.h src/guess/numbers/brief.c \
	src/guess/numbers/brief.h src/guess/numbers/fit.c src/guess/numbers/fit.h \
	src/guess/numbers/formula.c src/guess/numbers/halving.c src/guess/numbers/hypergeometric.c \
	src/guess/numbers/hypergeometric.h src/guess/numbers/kinds.h src/guess/numbers/nonlinear.c \
	src/guess/numbers/product_form.c src/guess/numbers/product_form.h src/guess/numbers/stencil.c \
	src/guess/numbers/stencil.h src/guess/numbers/stencil_text.c src/guess/numbers/transforms.c \
	src/guess/numbers/triangle.c src/guess/outlook.c src/guess/outlook.h \
	src/guess/streams/corrected.c src/guess/streams/corrected.h src/guess/streams/damage.c \
	src/guess/streams/damage.h src/guess/streams/disguises.h src/guess/streams/modular.c \
	src/guess/streams/modular.h src/guess/streams/noisy_bits.c src/guess/streams/noisy_bits.h \
	src/guess/streams/segments.c src/guess/streams/window.c src/guess/streams/window.h \
	src/guess/streams/words.c \
	src/residues/fraction.c src/residues/fraction.h src/residues/joining.c src/residues/joining.h \
	src/residues/lifted.c src/residues/lifted.h src/residues/shadow.c src/residues/shadow.h \
	src/residues/survey.c src/residues/survey.h \
	src/paper/algebra.c src/paper/algebra.h src/paper/explain.c src/paper/explain.h \
	src/paper/groebner.c src/paper/groebner.h src/paper/minimal.c src/paper/minimal.h \
	src/paper/normal_form.c src/paper/normal_form.h src/paper/presentation.c \
	src/paper/presentation.h \
	src/input/basis.c src/input/basis.h src/input/binary.c src/input/binary.h \
	src/input/bytes/decode.c src/input/bytes/decode.h src/input/bytes/files.c \
	src/input/bytes/files.h src/input/document.c src/input/document.h src/input/inquiry.c \
	src/input/inquiry.h src/input/json/json.h src/input/json/object.c src/input/json/scanner.c \
	src/input/json/scanner.h src/input/json/terms.c src/input/plain/cells.c \
	src/input/plain/cells.h src/input/plain/count_line.c src/input/plain/count_line.h \
	src/input/plain/layout.c src/input/plain/layout.h src/input/plain/plain_list.c \
	src/input/plain/plain_list.h src/input/plain/surroundings.c src/input/plain/surroundings.h \
	src/input/printout/generators.c src/input/printout/lines.c src/input/printout/lists.c \
	src/input/printout/oeis.c src/input/printout/printout.c src/input/printout/printout.h \
	src/input/printout/rewrite.c src/input/printout/rewrite.h src/input/printout/series.c \
	src/input/printout/terms.c src/input/sequences.c src/input/sequences.h \
	src/input/terms/batch.c src/input/terms/batch.h src/input/terms/doubts.c \
	src/input/terms/doubts.h src/input/terms/notation.c src/input/terms/notation.h \
	src/input/terms/span.c src/input/terms/span.h src/input/text.c src/input/text.h \
	src/store/codec.c src/store/codec.h src/store/group_commit.c src/store/group_commit.h \
	src/store/health.c src/store/health.h src/store/removal.c src/store/removal.h src/store/sql.c \
	src/store/sql.h src/store/sqlite.c src/store/sqlite_link.c src/store/sqlite_link.h \
	src/store/sqlite_room.c src/store/sqlite_room.h src/store/sqlite_schema.c \
	src/store/sqlite_schema.h src/store/store.c src/store/store.h \
	src/session/append.c src/session/append.h src/session/cache.c src/session/cache.h \
	src/session/commit.c src/session/commit.h src/session/id.c src/session/id.h \
	src/session/leases.c src/session/leases.h src/session/listing.c src/session/listing.h \
	src/session/loan.c src/session/loan.h src/session/quota.c src/session/quota.h \
	src/session/registry.c src/session/registry.h src/session/session.c src/session/session.h \
	src/session/standing.c src/session/standing.h src/session/strands.c src/session/strands.h \
	src/session/summary.c src/session/summary.h src/session/sweeper.c src/session/sweeper.h \
	src/session/termlog.c src/session/termlog.h \
	src/api/call/call.c src/api/call/call.h src/api/call/errand.c src/api/call/errand.h \
	src/api/call/errand_list.c src/api/call/errand_list.h src/api/call/grant.c \
	src/api/call/grant.h src/api/call/metrics.c src/api/call/metrics.h src/api/call/params.c \
	src/api/call/params.h src/api/call/service.h src/api/handlers/appends.c \
	src/api/handlers/appends.h src/api/handlers/creation.c src/api/handlers/creation.h \
	src/api/handlers/grants.c src/api/handlers/grants.h src/api/handlers/guessing.c \
	src/api/handlers/guessing.h src/api/handlers/known_equation.c \
	src/api/handlers/known_equation.h src/api/handlers/paper.c src/api/handlers/paper.h \
	src/api/handlers/predictions.c src/api/handlers/predictions.h src/api/handlers/request.c \
	src/api/handlers/request.h src/api/handlers/service_info.c src/api/handlers/service_info.h \
	src/api/handlers/sessions.c src/api/handlers/sessions.h src/api/handlers/solve.c \
	src/api/handlers/solve.h src/api/handlers/solve_each.c src/api/handlers/solve_each.h \
	src/api/handlers/solve_many.c src/api/handlers/solve_many.h src/api/handlers/subject.c \
	src/api/handlers/subject.h src/api/handlers/watch.c src/api/handlers/watch.h \
	src/api/openapi.c src/api/openapi.h src/api/reply/applications.c src/api/reply/applications.h \
	src/api/reply/extras.c src/api/reply/extras.h src/api/reply/members.c src/api/reply/members.h \
	src/api/reply/standing.c src/api/reply/standing.h src/api/reply/writer.c \
	src/api/reply/writer.h src/api/routes.c src/api/routes.h
nodist_libmassey_a_SOURCES = page_assets.c openapi_assets.c

postgresql_sources = \
	src/store/pg_dial.c src/store/pg_dial.h src/store/pg_link.c src/store/pg_link.h \
	src/store/pg_schema.c src/store/pg_schema.h src/store/postgres.c
if POSTGRESQL
libmassey_a_SOURCES += $(postgresql_sources)
endif

# Only these files get CPU flags, so one binary runs on any x86-64.
if X86_KERNELS
vector_kernels = libavx2.a libvpclmul.a libavx512.a
noinst_LIBRARIES += $(vector_kernels)
libavx2_a_SOURCES = \
	src/kernel/carryless_avx2.c src/kernel/doubles_avx2.h src/kernel/loops_avx2.c \
	src/kernel/ntt_avx2.c src/kernel/residue_avx2.c
libavx2_a_CFLAGS = $(AM_CFLAGS) -mavx2 -mfma -mpclmul
libvpclmul_a_SOURCES = src/kernel/carryless_vpclmul.c
libvpclmul_a_CFLAGS = $(libavx2_a_CFLAGS) -mvpclmulqdq
libavx512_a_SOURCES = \
	src/kernel/carryless_avx512.c src/kernel/ifma_avx512.h src/kernel/lanes_avx512.h \
	src/kernel/loops_avx512.c src/kernel/ntt_avx512.c src/kernel/residue_avx512.c
libavx512_a_CFLAGS = $(AM_CFLAGS) -mavx512f -mavx512dq -mprefer-vector-width=512 -mavx512ifma -mvpclmulqdq -mpclmul
endif

masseyd_SOURCES = \
	src/http/acceptor.c src/http/acceptor.h src/http/access.c src/http/access.h \
	src/http/connections.c src/http/connections.h src/http/exchange.c src/http/exchange.h \
	src/http/headers.c src/http/headers.h src/http/pool.c src/http/pool.h src/http/scheduler.c \
	src/http/scheduler.h src/http/server.c src/http/server.h src/http/server_state.h \
	src/http/tokens.c src/http/tokens.h \
	src/daemon/listener.c src/daemon/listener.h src/daemon/main.c src/daemon/settings.c \
	src/daemon/settings.h src/daemon/settings_file.c src/daemon/settings_file.h \
	src/daemon/systemd.c src/daemon/systemd.h
masseyd_LDADD = $(core) $(DAEMON_LIBS) $(LIBPQ_LIBS)

massey_SOURCES = \
	src/cli/commands.h src/cli/extras.c src/cli/extras.h src/cli/feed.c src/cli/feed.h \
	src/cli/guesses.c src/cli/guesses.h src/cli/json_view.h src/cli/local.c src/cli/main.c \
	src/cli/options.c src/cli/options.h src/cli/progress.c src/cli/progress.h src/cli/remote.c \
	src/cli/remote.h src/cli/report.c src/cli/report.h src/cli/stream.c
massey_LDADD = $(core) $(CURL_LIBS) $(DAEMON_LIBS) $(LIBPQ_LIBS)

page = \
	src/web/algebra.js src/web/answer.js src/web/api.js src/web/chart.js src/web/copy.js \
	src/web/dom.js src/web/guesses.js src/web/icon.svg src/web/index.html src/web/latex.js \
	src/web/link.js src/web/main.js src/web/math.js src/web/panel.js src/web/register.js \
	src/web/result.js src/web/sessions.js src/web/solve.js src/web/steps.js src/web/style.css \
	src/web/words.js \
	src/js/client.js src/js/elements.js src/js/errors.js src/js/massey.js src/js/primes.js \
	src/js/session.js src/js/transport.js

page_assets.c: $(page) build-aux/embed Makefile
	$(AM_V_GEN)$(srcdir)/build-aux/embed page_assets $(page:%=$(srcdir)/%) >$@.tmp && mv $@.tmp $@
openapi_assets.c: src/api/schemas.json build-aux/embed
	$(AM_V_GEN)$(srcdir)/build-aux/embed openapi_assets $(srcdir)/src/api/schemas.json >$@.tmp \
		&& mv $@.tmp $@

CLEANFILES = page_assets.c openapi_assets.c
EXTRA_DIST = $(page) src/js/package.json src/js/massey.d.ts src/js/replies.d.ts \
	src/api/schemas.json build-aux/embed

# ---- Installation ----

dist_man_MANS = docs/massey.1 docs/masseyd.8
dist_doc_DATA = \
	README.md docs/api.md docs/architecture.md docs/clients.md docs/cluster.md docs/guesses.md \
	docs/guide-capture.md docs/guide-terms.md docs/guide-workers.md docs/input.md \
	docs/mathematics.md docs/matrices.md docs/operations.md docs/performance.md docs/stopping.md \
	docs/page.png
examplesdir = $(docdir)/examples
dist_examples_DATA = \
	conf/haproxy.cfg conf/masseyd.conf docs/examples/block_wiedemann.py \
	docs/examples/interpolate.py docs/examples/walks.py docs/examples/wiedemann.py \
	docs/examples/stream.html
dist_systemdunit_DATA = systemd/masseyd.socket
systemdunit_DATA = systemd/masseyd.service

systemd/masseyd.service: systemd/masseyd.service.in Makefile
	$(AM_V_GEN)$(MKDIR_P) systemd && $(SED) -e 's|@sbindir[@]|$(sbindir)|' \
		-e 's|@sysconfdir[@]|$(sysconfdir)|' $(srcdir)/systemd/masseyd.service.in >$@

# Settings that someone has edited are neither overwritten nor removed.
settings = $(DESTDIR)$(sysconfdir)/masseyd.conf
install-data-local:
	$(MKDIR_P) "$(DESTDIR)$(sysconfdir)"
	test -e "$(settings)" || $(INSTALL_DATA) $(srcdir)/conf/masseyd.conf "$(settings)"
uninstall-local:
	if cmp -s $(srcdir)/conf/masseyd.conf "$(settings)"; then rm "$(settings)"; fi

CLEANFILES += systemd/masseyd.service
python_client = \
	src/python/massey/__init__.py src/python/massey/algebra.py src/python/massey/client.py \
	src/python/massey/elements.py src/python/massey/errors.py src/python/massey/moduli.py \
	src/python/massey/private.py src/python/massey/py.typed src/python/massey/results.py \
	src/python/massey/session.py src/python/massey/transport.py src/python/pyproject.toml
EXTRA_DIST += bootstrap build-aux/install-packages build-aux/wheel_backend.py pyproject.toml \
	Containerfile compose.yaml systemd/masseyd.service.in debian/changelog debian/control \
	debian/rules debian/source/format $(python_client)

# ---- Tests ----

check_PROGRAMS = tests/unit-tests
tests_unit_tests_SOURCES = \
	tests/unit/fields.h tests/unit/main.c tests/unit/ring_oracle.c tests/unit/support.c \
	tests/unit/support.h tests/unit/test_analysis.c tests/unit/test_checks.c \
	tests/unit/test_engine.c tests/unit/test_kernel.c tests/unit/test_matrix.c \
	tests/unit/test_paper.c tests/unit/test_product.c tests/unit/test_rational.c \
	tests/unit/test_ring.c tests/unit/test_termlog.c
tests_unit_tests_LDADD = $(core) @CHECK_LIBS@

SUITES = unit service
check-local: $(check_PROGRAMS) masseyd massey
	@PYTHON=$(PYTHON) $(srcdir)/tests/run . $(SUITES)

CLEANFILES += tests.log
service_tests = \
	tests/service/algebra_systems.py tests/service/client.mjs tests/service/conftest.py \
	tests/service/contract.py tests/service/equations.py tests/service/harness.py \
	tests/service/postgres.py tests/service/relay.py tests/service/released.py \
	tests/service/sequences.py tests/service/streams.py tests/service/test_access.py \
	tests/service/test_analysis.py tests/service/test_answers.py tests/service/test_bounds.py \
	tests/service/test_captures.py tests/service/test_cli.py tests/service/test_client.py \
	tests/service/test_cluster.py tests/service/test_daemon.py tests/service/test_derived.py \
	tests/service/test_docs.py tests/service/test_durability.py tests/service/test_fairness.py \
	tests/service/test_formulas.py tests/service/test_full_disk.py tests/service/test_grants.py \
	tests/service/test_guess.py tests/service/test_input.py tests/service/test_javascript.py \
	tests/service/test_limits.py tests/service/test_load.py tests/service/test_many.py \
	tests/service/test_matrices.py tests/service/test_meaning.py tests/service/test_memory.py \
	tests/service/test_page.py tests/service/test_paper.py tests/service/test_printouts.py \
	tests/service/test_private.py tests/service/test_released.py tests/service/test_rings.py \
	tests/service/test_sessions.py tests/service/test_sick_store.py tests/service/test_standby.py \
	tests/service/test_threads.py tests/service/test_workers.py tests/service/writers.py \
	tests/service/wrong_factors.c \
	tests/fixtures/released-0.1.0.json tests/fixtures/released-0.2.0.json \
	tests/fixtures/schema-1.db tests/fixtures/schema-1.sql tests/fixtures/schema-2.db \
	tests/fixtures/schema-2.sql
EXTRA_DIST += tests/run $(service_tests)

# ---- Fuzzing: see tests/fuzz/run ----

fuzzers = tests/fuzz/field tests/fuzz/json tests/fuzz/polynomial tests/fuzz/requests tests/fuzz/terms
$(fuzzers): tests/fuzz/%: tests/fuzz/%.c tests/fuzz/fuzz.h libmassey.a $(vector_kernels)
	$(AM_V_CCLD)$(MKDIR_P) tests/fuzz && $(COMPILE) -fsanitize=fuzzer -o $@ $< $(core) \
		$(DAEMON_LIBS) $(LIBPQ_LIBS) $(LIBS)
fuzzers: $(fuzzers)

CLEANFILES += $(fuzzers)
EXTRA_DIST += $(fuzzers:=.c) tests/fuzz/fuzz.h tests/fuzz/run tests/fuzz/seeds

# ---- Benchmarks ----

EXTRA_PROGRAMS = tests/bench/bare
tests_bench_bare_LDADD = $(DAEMON_LIBS)

# The peers and a C++ compiler are needed here alone, so configure does not look for them.
peers = tests/bench/far_terms tests/bench/linbox tests/bench/peers tests/bench/plain_ring
LINBOX_ARCH = -march=haswell
tests/bench/far_terms: peer_flags = -lgmp
tests/bench/peers: peer_flags = -lntl -lflint -lgmp
tests/bench/linbox: peer_flags = $(LINBOX_ARCH) -DNDEBUG -DDISABLE_COMMENTATOR -w -llinbox \
	-lgivaro -lntl -lflint -lopenblas -lgmpxx -lgmp
$(peers): tests/bench/%: tests/bench/%.cpp tests/bench/timed.h
	$(AM_V_GEN)$(MKDIR_P) tests/bench && $(CXX) -O2 -Wall -Wextra -o $@ $< $(peer_flags)

bench: masseyd tests/bench/bare $(peers)
	MASSEY_BUILD=$(abs_builddir) PYTHONPATH=$(abs_srcdir)/tests/service \
		$(PYTHON) -B $(srcdir)/tests/bench/run.py $(PARTS)

CLEANFILES += tests/bench/bare $(peers)
benchmarks = \
	tests/bench/against_peers.py tests/bench/against_release.py tests/bench/at_scale.py \
	tests/bench/beyond_solving.py tests/bench/captures.py tests/bench/far_terms.cpp \
	tests/bench/guessing.py tests/bench/linbox.cpp tests/bench/matrix_sequences.py \
	tests/bench/peers.cpp tests/bench/plain_ring.cpp tests/bench/run.py tests/bench/timed.h \
	tests/bench/timing.py tests/bench/workers.py
EXTRA_DIST += $(benchmarks)

.PHONY: bench fuzzers
