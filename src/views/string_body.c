/*
 * string_body.c
 *		What can be known about a function whose body is a string.
 *
 * Such a body is parsed under the search_path of the moment, and PL/pgSQL keeps the types that it
 * first found for as long as the connection lasts.  So whoever has the connection decides what it
 * means, unless the function sets a path of its own: one that ends in pg_temp, and in which nobody
 * can plant an object who lacks the owner's rights.  Setting a path around the call would change
 * the function's meaning, and come too late.
 *
 * With such a path, IMMUTABLE is taken at its word.  The body's words are still looked up, in
 * strings and comments too: a function that one of them names must pass as well, and a date's
 * literal would be read in the time zone of whoever calls first.
 */
#include "views/string_body.h"

#include "server/as_owner.h"
#include "views/fingerprint.h"
#include "views/functions.h"
#include "views/types.h"

#include "access/htup_details.h"
#include "access/transam.h"
#include "catalog/namespace.h"
#include "catalog/pg_language.h"
#include "catalog/pg_namespace.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "parser/scansup.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/catcache.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"
#include "utils/syscache.h"
#include "utils/varlena.h"

#define PATH_SETTING "search_path="

typedef struct Body
{
	Verdict *verdict;
	Form_pg_proc row;
	char *name; /* for messages */
	List *words;
	List *schemas; /* that are on that path, or that a word names */
} Body;

static bool
is_word_byte(char byte)
{
	return isalnum((unsigned char) byte) || byte == '_' || IS_HIGHBIT_SET(byte);
}

static List *
add_word(List *words, char *word)
{
	truncate_identifier(word, (int) strlen(word), false);
	return lappend(words, word);
}

/* Each run of letters in lower case and, as it is, whatever stands between two double quotes. */
static List *
words_of(const char *text)
{
	List *words = NIL;
	const char *end;

	for (const char *start = text; *start != '\0'; start = Max(end, start + 1))
	{
		CHECK_FOR_INTERRUPTS();
		if (*start == '"' && (end = strchr(start + 1, '"')) != NULL)
			words = add_word(words, pnstrdup(start + 1, end - start - 1));
		for (end = start; is_word_byte(*end) || (end > start && end[0] == '$' && end[1] != '$');)
			end++;
		if (end > start)
			words = add_word(words, downcase_identifier(start, (int) (end - start), false, false));
	}
	return words;
}

static bool
has_word(const Body *body, const char *word)
{
	ListCell *cell;

	foreach (cell, body->words)
		if (strcmp(lfirst(cell), word) == 0)
			return true;
	return false;
}

/* The names on the function's own path; NIL if it has none. */
static List *
own_path(HeapTuple function)
{
	bool is_null;
	Datum settings = SysCacheGetAttr(PROCOID, function, Anum_pg_proc_proconfig, &is_null);
	List *names = NIL;
	Datum *values;
	int count = 0;

	if (!is_null)
		deconstruct_array(DatumGetArrayTypeP(settings), TEXTOID, -1, false, TYPALIGN_INT, &values,
						  NULL, &count);
	for (int i = 0; i < count; i++)
	{
		char *setting = TextDatumGetCString(values[i]);

		if (pg_strncasecmp(setting, PATH_SETTING, strlen(PATH_SETTING)) == 0 &&
			!SplitIdentifierString(setting + strlen(PATH_SETTING), ',', &names))
			return NIL;
	}
	return names;
}

static bool
is_same_for_all(List *path)
{
	ListCell *cell;

	foreach (cell, path)
		if (strcmp(lfirst(cell), "$user") == 0 ||
			(strncmp(lfirst(cell), "pg_temp", strlen("pg_temp")) == 0) !=
				(lnext(path, cell) == NULL))
			return false;
	return path != NIL && strcmp(llast(path), "pg_temp") == 0;
}

/* Whether a role that lacks the owner's rights may create objects there. */
static bool
is_open_to_others(Oid schema, Oid owner)
{
	HeapTuple tuple = SearchSysCache1(NAMESPACEOID, ObjectIdGetDatum(schema));
	bool is_default;
	Datum rights;
	bool is_open;
	Acl *list;

	if (!HeapTupleIsValid(tuple))
		return true;
	is_open = !role_has_rights_of(((Form_pg_namespace) GETSTRUCT(tuple))->nspowner, owner);
	rights = SysCacheGetAttr(NAMESPACEOID, tuple, Anum_pg_namespace_nspacl, &is_default);
	list = is_default ? NULL : DatumGetAclP(rights);
	for (int i = 0; list != NULL && i < ACL_NUM(list); i++)
	{
		AclItem item = ACL_DAT(list)[i];

		is_open |=
			(ACLITEM_GET_PRIVS(item) & ACL_CREATE) &&
			(item.ai_grantee == ACL_ID_PUBLIC || !role_has_rights_of(item.ai_grantee, owner));
	}
	ReleaseSysCache(tuple);
	return is_open;
}

static Oid
type_named(const char *word, Oid schema)
{
	return GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum(word),
						   ObjectIdGetDatum(schema));
}

static bool
names_type_in(const Body *body, Oid schema)
{
	ListCell *cell;

	foreach (cell, body->words)
		if (OidIsValid(type_named(lfirst(cell), schema)))
			return true;
	return false;
}

/* A path skips the schemas that the first caller may not use, and then comes to pg_temp. */
static void
judge_schema(Body *body, Oid schema)
{
	Verdict *verdict = body->verdict;
	const char *fault = is_open_to_others(schema, verdict->owner) ? "other roles can create objects"
						: body->row->prolang != SQLlanguageId &&
								!may_use_schema(ACL_ID_PUBLIC, schema) &&
								names_type_in(body, schema)
							? "not every role can find its types"
							: NULL;

	body->schemas = lappend_oid(body->schemas, schema);
	verdict->schemas = list_append_unique_oid(verdict->schemas, schema);
	if (fault != NULL)
		note_doubt(verdict,
				   psprintf("it calls the function %s, whose search_path has the schema \"%s\", "
							"where %s",
							body->name, get_namespace_name(schema), fault),
				   "Take the schema off the function's search_path, and qualify its names.");
}

static void
judge_path(Body *body, List *path)
{
	Verdict *verdict = body->verdict;
	Oid temporary;
	Oid schema;
	ListCell *cell;

	if (is_same_for_all(path))
	{
		foreach (cell, path)
			if (OidIsValid(schema = get_namespace_oid(lfirst(cell), true)))
				judge_schema(body, schema);
		return;
	}
	verdict->keeps_names |= body->row->prolang != SQLlanguageId &&
							(has_word(body, "declare") ||
							 strcmp(get_language_name(body->row->prolang, false), "plpgsql") != 0);
	GetTempNamespaceState(&temporary, &schema);
	verdict->settings |= USES_SEARCH_PATH | (names_type_in(body, temporary) ? USES_TEMP_SCHEMA : 0);
	note_doubt(verdict,
			   psprintf("it calls the function %s, whose body is a string that each caller's "
						"search_path may give another meaning",
						body->name),
			   psprintf("Give the function an SQL-standard body, or a path of its own that has the "
						"schemas it uses and ends in pg_temp, as in ALTER FUNCTION %s SET "
						"search_path = %s, pg_temp.",
						format_procedure_qualified(body->row->oid),
						body->row->pronamespace == PG_PUBLIC_NAMESPACE ? "public" : "pg_catalog"));
}

static bool
handles_time(const Body *body)
{
	bool found = type_holds_time(body->row->prorettype);
	ListCell *word;
	ListCell *schema;

	for (int i = 0; i < body->row->pronargs; i++)
		found |= type_holds_time(body->row->proargtypes.values[i]);
	foreach (word, body->words)
		foreach (schema, body->schemas)
		{
			Oid type = type_named(lfirst(word), lfirst_oid(schema));

			found |= OidIsValid(type) && !type_is_rowtype(type) && type_holds_time(type);
		}
	return found;
}

/* 0.2.0 let a writer's setting reach the index, so what it built of such a view doesn't count. */
void
note_quoting(Verdict *verdict)
{
	verdict->settings |= USES_OUTPUT_SETTINGS;
	verdict->facts = mix_text(verdict->facts, "quote_ident");
}

static List *
add_functions_named(List *functions, const Body *body, const char *word)
{
	CatCList *candidates = SearchSysCacheList1(PROCNAMEARGSNSP, CStringGetDatum(word));

	for (int i = 0; i < candidates->n_members; i++)
	{
		Form_pg_proc row = (Form_pg_proc) GETSTRUCT(&candidates->members[i]->tuple);

		if (row->oid >= FirstNormalObjectId && row->oid != body->row->oid &&
			list_member_oid(body->schemas, row->pronamespace))
			functions = list_append_unique_oid(functions, row->oid);
	}
	ReleaseSysCacheList(candidates);
	return functions;
}

List *
judge_string_body(Verdict *verdict, HeapTuple function)
{
	Form_pg_proc row = (Form_pg_proc) GETSTRUCT(function);
	bool is_null;
	Datum source = SysCacheGetAttr(PROCOID, function, Anum_pg_proc_prosrc, &is_null);
	Body body = {verdict, row, format_procedure(row->oid), words_of(TextDatumGetCString(source)),
				 .schemas = list_make1_oid(PG_CATALOG_NAMESPACE)};
	List *named = NIL;
	ListCell *cell;

	verdict->has_string_body = true;
	verdict->settings |= USES_OUTPUT_SETTINGS;
	judge_path(&body, own_path(function));
	foreach (cell, body.words)
	{
		Oid schema = get_namespace_oid(lfirst(cell), true);

		if (OidIsValid(schema))
			body.schemas = list_append_unique_oid(body.schemas, schema);
	}
	if (has_word(&body, "quote_ident") || has_word(&body, "format"))
		note_quoting(verdict);
	if (handles_time(&body))
	{
		verdict->settings |= USES_TIME_SETTINGS;
		note_doubt(verdict,
				   psprintf("it calls the function %s, whose body is a string that handles dates "
							"or times",
							body.name),
				   "Give the function an SQL-standard body, or compute the value in a stored "
				   "generated column.");
	}

	foreach (cell, body.words)
		named = add_functions_named(named, &body, lfirst(cell));
	list_sort(named, list_oid_cmp);
	foreach (cell, named)
		verdict->facts = mix_function(verdict->facts, lfirst_oid(cell));
	return named;
}
