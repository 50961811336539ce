# Targets for working on smcs, included by the Makefile.  doc/contributing.md describes them.

# The algorithm folders also build into stand-alone programs: with sanitizers for the tests, and
# as the server builds them for the benchmark.
PORTABLE_SOURCES = $(wildcard src/graph/*.c src/connectivity/*.c src/search/*.c) \
	$(filter-out test/unit/test_%.c,$(wildcard test/unit/*.c))
UNIT_PROGRAMS = $(patsubst test/%.c,build/%,$(wildcard test/unit/test_*.c))
ORACLE_PROGRAMS = $(patsubst test/%.c,build/%,$(wildcard test/oracle/*.c))
BENCH_PROGRAMS = $(patsubst test/%.c,build/%,$(wildcard test/bench/*.c))

PROGRAM_CPPFLAGS = -DFRONTEND -D_GNU_SOURCE -Isrc -Itest/unit -isystem $(includedir_server)
PROGRAM_LIBS = -L$(pkglibdir) -L$(libdir) -lpgcommon -lpgport -lm
# The server's -fwrapv would hide signed overflow from UBSan.
SANITIZED_CFLAGS = $(filter-out -fwrapv -O2,$(CFLAGS)) -O1 -DUSE_ASSERT_CHECKING \
	-fsanitize=address,undefined -fno-sanitize-recover=all

build/sanitized/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(SANITIZED_CFLAGS) $(PROGRAM_CPPFLAGS) -c -o $@ $<

build/optimized/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(PROGRAM_CPPFLAGS) -c -o $@ $<

$(UNIT_PROGRAMS) $(ORACLE_PROGRAMS): build/%: build/sanitized/test/%.o \
		$(PORTABLE_SOURCES:%.c=build/sanitized/%.o)
	@mkdir -p $(@D)
	$(CC) -fsanitize=address,undefined -o $@ $^ $(PROGRAM_LIBS)

$(BENCH_PROGRAMS): build/%: build/optimized/test/%.o $(PORTABLE_SOURCES:%.c=build/optimized/%.o)
	@mkdir -p $(@D)
	$(CC) -o $@ $^ $(PROGRAM_LIBS)

.PHONY: unit-programs oracle-programs bench-programs
unit-programs: $(UNIT_PROGRAMS)
oracle-programs: $(ORACLE_PROGRAMS)
bench-programs: $(BENCH_PROGRAMS)

-include $(wildcard build/sanitized/*/*/*.d build/optimized/*/*/*.d)
