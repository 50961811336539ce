# Targets for working on smcs, included by the Makefile.  doc/contributing.md describes them.

# Debian's Python modules belong to Debian's interpreter, which need not be the first on PATH.
TEST_PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
PACKAGES = tools/packages.sh
SANDBOX = tools/sandbox.sh
# The scripts run make themselves, after any packages are in place and with their own parallelism.
AFRESH = env -u MAKEFLAGS -u MFLAGS -u MAKELEVEL

.PHONY: demo psql test quick-test lint run-linters format bench dist deb

demo:
	@$(PACKAGES) server
	@$(AFRESH) $(SANDBOX) psql -X -q -v ON_ERROR_STOP=1 -P pager=off -f demo/demo.sql

psql:
	@$(PACKAGES) server
	@$(AFRESH) $(SANDBOX) --extension psql

test:
	@$(PACKAGES) server test package bench
	@$(AFRESH) $(TEST_PYTHON) -B test/scripts/run_tests.py $(ONLY)

quick-test:
	@$(PACKAGES) server
	@$(AFRESH) $(TEST_PYTHON) -B test/scripts/run_tests.py regress isolation unit

# In two steps, because the flags are known only once the server's headers are installed.
lint:
	@$(PACKAGES) server lint
	@$(MAKE) --no-print-directory run-linters

run-linters: export COMPILER = $(CC) $(filter-out -MMD -MP,$(CFLAGS))
run-linters: export TEST_CPPFLAGS = $(PROGRAM_CPPFLAGS)
run-linters: export SERVER_CPPFLAGS = $(PG_CPPFLAGS) -D_GNU_SOURCE -isystem $(includedir_server)
run-linters: export PERL_MODULES = $(top_builddir)/src/test/perl
run-linters:
	@$(TEST_PYTHON) -B test/scripts/lint.py $(ONLY)

bench:
	@$(PACKAGES) server bench
	@$(AFRESH) $(MAKE) -s --no-print-directory bench-programs
	@$(AFRESH) $(SANDBOX) --extension --set fsync=on --logs build/logs/bench \
		$(TEST_PYTHON) -B test/bench/run.py $(BENCH)

dist:
	@mkdir -p build
	git archive --format=zip --prefix=smcs-$(VERSION_NUMBER)/ -o build/smcs-$(VERSION_NUMBER).zip HEAD

deb:
	@$(PACKAGES) server package
	@$(AFRESH) tools/deb.sh $(VERSION_NUMBER)

format:
	clang-format -i $(wildcard src/*/*.[ch] src/*/*/*.[ch] test/*/*.[ch])

# The algorithm folders also build into stand-alone programs: with sanitizers for the tests, and
# as the server builds them for the benchmark.
PORTABLE_FOLDERS = graph connectivity index update steiner exact minimal minimal/paper smallest \
	community friendly
PORTABLE_SOURCES = $(wildcard $(PORTABLE_FOLDERS:%=src/%/*.c)) \
	$(filter-out test/unit/test_%.c,$(wildcard test/unit/*.c))
UNIT_PROGRAMS = $(patsubst test/%.c,build/%,$(wildcard test/unit/test_*.c))
ORACLE_PROGRAMS = $(patsubst test/%.c,build/%,$(wildcard test/oracle/*.c))
BENCH_PROGRAMS = $(patsubst test/%.c,build/%,$(wildcard test/bench/*.c))

PROGRAM_CPPFLAGS = -DFRONTEND -D_GNU_SOURCE -Isrc -Itest/unit -isystem $(includedir_server)
PROGRAM_LIBS = -L$(pkglibdir) -L$(libdir) -lpgcommon -lpgport -lm
# The server's -fwrapv would hide signed overflow from UBSan.
SANITIZED_CFLAGS = $(filter-out -fwrapv -O2,$(CFLAGS)) -O1 -DUSE_ASSERT_CHECKING \
	-fsanitize=address,undefined -fno-sanitize-recover=all

build/sanitized/%.o: %.c $(SERVER_STAMP)
	@mkdir -p $(@D)
	$(CC) $(SANITIZED_CFLAGS) $(PROGRAM_CPPFLAGS) -c -o $@ $<

build/optimized/%.o: %.c $(SERVER_STAMP)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(PROGRAM_CPPFLAGS) -c -o $@ $<

$(UNIT_PROGRAMS) $(ORACLE_PROGRAMS): build/%: build/sanitized/test/%.o \
		$(PORTABLE_SOURCES:%.c=build/sanitized/%.o)
	@mkdir -p $(@D)
	$(CC) -fsanitize=address,undefined -o $@ $^ $(PROGRAM_LIBS)

$(BENCH_PROGRAMS): build/%: build/optimized/test/%.o $(PORTABLE_SOURCES:%.c=build/optimized/%.o)
	@mkdir -p $(@D)
	$(CC) -o $@ $^ $(PROGRAM_LIBS)

older-builds:
	@$(AFRESH) test/scripts/older_builds.sh

.PHONY: older-builds unit-programs oracle-programs bench-programs
unit-programs: $(UNIT_PROGRAMS)
oracle-programs: $(ORACLE_PROGRAMS)
bench-programs: $(BENCH_PROGRAMS)

-include $(wildcard build/*/*/*/*.d build/*/*/*/*/*.d)
