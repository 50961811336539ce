EXTENSION = smcs
VERSION_NUMBER := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" smcs.control)

MODULE_big = smcs
OBJS = $(patsubst %.c,%.o,$(sort $(wildcard src/*/*.c src/*/*/*.c)))
INSTALL_SQL = sql/extension/smcs--$(VERSION_NUMBER).sql
UPDATE_SQL = sql/extension/smcs--0.2.0--$(VERSION_NUMBER).sql
DATA = $(wildcard sql/extension/released/smcs--*.sql)
DATA_built = $(INSTALL_SQL) $(UPDATE_SQL)
SCRIPT_PARTS = $(sort $(wildcard sql/extension/[0-9]*.sql))
EXTRA_CLEAN = build $(OBJS:.o=.d)

# Only what is marked PGDLLEXPORT is visible to the server.  PostgreSQL 15 does not mark the function
# itself in PG_FUNCTION_INFO_V1, so write "PGDLLEXPORT PG_FUNCTION_INFO_V1(name)"; likewise _PG_init.
PG_CPPFLAGS = -Isrc '-DPGDLLEXPORT=__attribute__((visibility("default")))'
# An implicit declaration would otherwise show only when the server loads the library.
PG_CFLAGS = -fvisibility=hidden -Werror=implicit-function-declaration -MMD -MP
SHLIB_LINK = -lm

REGRESS := $(basename $(notdir $(sort $(wildcard sql/*.sql))))
REGRESS_OPTS = --load-extension=smcs --encoding=UTF8 --no-locale
ISOLATION := $(basename $(notdir $(sort $(wildcard test/isolation/specs/*.spec))))
ISOLATION_OPTS = --inputdir=test/isolation $(filter-out --dbname=%,$(REGRESS_OPTS))

# The JIT compiler has nothing to gain from inlining these functions.
override with_llvm = no

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs 2>/dev/null)

# Without the server's headers, only the targets that install them first can run.
ifneq ($(wildcard $(PGXS)),)
include $(PGXS)

# PGXS's SCRIPTS cannot install a file under another name, or tell it where its modules are.
LOADER = $(DESTDIR)$(bindir)/smcs_load
LOADER_MODULES = $(DESTDIR)$(datadir)/smcs/smcs_loader
install: install-loader
uninstall: uninstall-loader
.PHONY: install-loader uninstall-loader
install-loader:
	$(MKDIR_P) '$(DESTDIR)$(bindir)' '$(LOADER_MODULES)'
	$(INSTALL_DATA) $(wildcard tools/smcs_loader/*.py) '$(LOADER_MODULES)/'
	rm -f '$(LOADER)'
	sed -e 's|^PROGRAMS = .*|PROGRAMS = "$(bindir)"|' \
		-e 's|^MODULES = .*|MODULES = "$(datadir)/smcs"|' tools/load.py > '$(LOADER)'
	chmod 755 '$(LOADER)'
uninstall-loader:
	rm -rf '$(LOADER)' '$(LOADER_MODULES)'
	-rmdir '$(dir $(LOADER_MODULES))'
else
all install installcheck:
	@echo "PGXS is missing: install postgresql-server-dev-15, or set PG_CONFIG." >&2; exit 1
endif

$(INSTALL_SQL) $(UPDATE_SQL): sql/extension/maintain-body.sql

$(INSTALL_SQL): sql/extension/assemble.sh $(SCRIPT_PARTS)
	$(SHELL) $< 'CREATE EXTENSION smcs' $(SCRIPT_PARTS) > $@

$(UPDATE_SQL): sql/extension/assemble.sh sql/extension/update-from-0.2.0.sql $(SCRIPT_PARTS)
	$(SHELL) $< 'ALTER EXTENSION smcs UPDATE' $(word 2,$^) > $@

# Names the server that the objects were built against, so that another PG_CONFIG rebuilds them.
SERVER_STAMP = build/server.txt
$(SERVER_STAMP): FORCE
	@mkdir -p $(@D)
	@server="$$($(PG_CONFIG) --version --includedir-server)"; \
		[ "$$server" = "$$(cat $@ 2>/dev/null)" ] || echo "$$server" > $@

$(OBJS): $(SERVER_STAMP)

.PHONY: FORCE
.DELETE_ON_ERROR:

-include $(OBJS:.o=.d)
include tools/developer.mk
