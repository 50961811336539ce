/*
 * drawing.c
 *		A subgraph as Graphviz DOT and as node-link JSON.
 *
 * Nodes come in the order of their ids and edges in the order of their ends, so the text depends
 * only on the subgraph.
 */
#include "api/subgraph.h"

#include "columns/ids.h"
#include "server/settings.h"

#include "mb/pg_wchar.h"
#include "utils/builtins.h"
#include "utils/json.h"
#include "utils/jsonb.h"

/* Only some overloads have it. */
#define ARG_LABELS 3

/* Graphviz reads no quoted string of over 16 kB, but joins those that have a + between them. */
#define DOT_STRING_BYTES 4096

/* About how many times its own length a text takes in memory on its way to being the result. */
#define DOT_COPIES 2
#define JSON_COPIES 20

/* Turning more than this into jsonb would keep a cancel waiting for over a second. */
#define MAX_JSON_BYTES (32 * 1024 * 1024)

typedef struct Drawing
{
	int32 node_count;
	char **ids;
	char **labels; /* NULL without the argument; an id that it lacks is its own label */
	bool *highlighted;
	Edge *edges; /* of positions in ids */
	int64 edge_count;
	bool ids_are_numbers;
} Drawing;

static int
compare_keys(const void *a, const void *b)
{
	return node_key_compare(*(const NodeKey *) a, *(const NodeKey *) b);
}

static void
add_node(Drawing *drawing, const Call *call, NodeKey key, KeyList highlight)
{
	CHECK_FOR_INTERRUPTS();
	drawing->ids[drawing->node_count] = id_text(key, call->kind);
	drawing->highlighted[drawing->node_count++] =
		highlight.count > 0 &&
		bsearch(&key, highlight.keys, highlight.count, sizeof(NodeKey), compare_keys) != NULL;
}

/* NULL if the call has none. */
static Jsonb *
arg_labels(const Call *call)
{
	Jsonb *labels;

	if (call->fcinfo->nargs <= ARG_LABELS || arg_is_null(call, ARG_LABELS))
		return NULL;
	labels = DatumGetJsonbP(arg_datum(call, ARG_LABELS));
	if (!JB_ROOT_IS_OBJECT(labels))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("labels must be a JSON object from ids to names"),
				errhint("Make one with jsonb_object_agg(id, name)."));
	return labels;
}

/* A value that is no string is shown as its JSON, as ->> would. */
static char *
label_of(Jsonb *labels, char *id)
{
	JsonbValue value;

	if (getKeyJsonValueFromContainer(&labels->root, id, (int) strlen(id), &value) == NULL ||
		value.type == jbvNull)
		return id;
	if (value.type == jbvString)
		return pnstrdup(value.val.string.val, value.val.string.len);
	return JsonbToCString(NULL, &JsonbValueToJsonb(&value)->root, 0);
}

/* The keys that jsonb_object_agg makes of char(n) ids are padded, and the ids here are not. */
static Jsonb *
with_trimmed_keys(Jsonb *labels)
{
	JsonbIterator *iterator = JsonbIteratorInit(&labels->root);
	JsonbParseState *state = NULL;
	JsonbValue *result = NULL;
	JsonbIteratorToken token;
	JsonbValue value;

	memory_require((int64) VARSIZE(labels) * JSON_COPIES);
	while ((token = JsonbIteratorNext(&iterator, &value, true)) != WJB_DONE)
	{
		CHECK_FOR_INTERRUPTS();
		if (token == WJB_KEY)
			value.val.string.len =
				id_trim((NodeKey){0, value.val.string.val, value.val.string.len}).length;
		result = pushJsonbValue(&state, token, token < WJB_BEGIN_ARRAY ? &value : NULL);
	}
	return JsonbValueToJsonb(result);
}

static void
add_labels(Drawing *drawing, Jsonb *labels)
{
	int64 bytes = 0;

	drawing->labels = NEW_ARRAY(char *, drawing->node_count);
	for (int32 i = 0; i < drawing->node_count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		drawing->labels[i] = label_of(labels, drawing->ids[i]);
		bytes += (int64) strlen(drawing->labels[i]);
		memory_require(bytes);
	}
}

static bool
make_drawing(Call *call, Drawing *drawing)
{
	Jsonb *labels = arg_labels(call);
	Subgraph subgraph;
	KeyList highlight;
	int32 *order;
	size_t count;

	if (!call_open_subgraph(call, &subgraph))
		return false;
	highlight = keys_for_columns(arg_ids(call, 2, "highlight"), &call->columns);
	(void) call_find_listed(call, highlight, "highlight", NULL);
	order = call_order_by_id(call, subgraph.nodes);
	count = (size_t) subgraph.nodes.count + subgraph.isolated.count;

	*drawing = (Drawing){.ids = NEW_ARRAY(char *, count),
						 .highlighted = NEW_ARRAY(bool, count),
						 .ids_are_numbers = call->kind == NODE_INTEGER};
	for (int32 i = 0; i < subgraph.nodes.count; i++)
		add_node(drawing, call, graph_index_key(call->index, subgraph.nodes.nodes[order[i]]),
				 highlight);
	for (int32 i = 0; i < subgraph.isolated.count; i++)
		add_node(drawing, call, subgraph.isolated.keys[i], highlight);
	drawing->edges = edges_in_order(&subgraph.graph, order, &drawing->edge_count);
	if (labels != NULL)
		add_labels(drawing,
				   columns_are_padded(&call->columns) ? with_trimmed_keys(labels) : labels);
	return true;
}

/* Called between pieces of output, which grows outside smcs_alloc. */
static void
check_output(const StringInfoData *output, int copies)
{
	CHECK_FOR_INTERRUPTS();
	memory_require((int64) output->len * copies);
}

/*
 * A label is no place for raw text: Graphviz expands \N and the like in it, and entities such as
 * &lt;.  Nor can a quoted name end in a backslash, so nodes are named by position.
 */
static void
append_dot_label(StringInfo dot, const char *label)
{
	int start = dot->len;

	appendStringInfoChar(dot, '"');
	for (int length; *label != '\0'; label += length)
	{
		length = pg_encoding_mblen_bounded(GetDatabaseEncoding(), label);
		if (dot->len - start > DOT_STRING_BYTES)
		{
			check_output(dot, DOT_COPIES);
			appendStringInfoString(dot, "\" + \"");
			start = dot->len;
		}
		if (*label == '"' || *label == '\\')
			appendStringInfo(dot, "\\%c", *label);
		else if (*label == '&')
			appendStringInfoString(dot, "&amp;");
		else if (*label == '\n')
			appendStringInfoString(dot, "\\n");
		else if ((unsigned char) *label < ' ' && *label != '\t')
			appendStringInfoChar(dot, ' '); /* SVG can't hold control characters */
		else
			appendBinaryStringInfo(dot, label, length);
	}
	appendStringInfoChar(dot, '"');
}

static void
draw_dot(Call *call)
{
	StringInfoData dot;
	Drawing drawing;

	if (!make_drawing(call, &drawing))
		return;
	initStringInfo(&dot);
	appendStringInfoString(&dot, "graph smcs {\n  node [style=filled, fillcolor=white];\n");
	for (int32 i = 0; i < drawing.node_count; i++)
	{
		appendStringInfo(&dot, "  n%d [label=", i + 1);
		append_dot_label(&dot, drawing.labels != NULL ? drawing.labels[i] : drawing.ids[i]);
		appendStringInfoString(&dot, drawing.highlighted[i] ? ", fillcolor=gold];\n" : "];\n");
		check_output(&dot, DOT_COPIES);
	}
	for (int64 i = 0; i < drawing.edge_count; i++)
	{
		appendStringInfo(&dot, "  n%d -- n%d;\n", drawing.edges[i].u + 1, drawing.edges[i].v + 1);
		check_output(&dot, DOT_COPIES);
	}
	appendStringInfoChar(&dot, '}');
	call_return_varlena(call, PointerGetDatum(cstring_to_text_with_len(dot.data, dot.len)));
}
SQL_FUNCTION(smcs_dot, draw_dot);

static void
append_json_id(StringInfo json, const Drawing *drawing, const char *before, int32 position)
{
	appendStringInfoString(json, before);
	if (drawing->ids_are_numbers)
		appendStringInfoString(json, drawing->ids[position]);
	else
		escape_json(json, drawing->ids[position]);
	check_output(json, JSON_COPIES);
}

static void
draw_json(Call *call)
{
	StringInfoData json;
	Drawing drawing;

	if (!make_drawing(call, &drawing))
		return;
	initStringInfo(&json);
	appendStringInfoString(&json,
						   "{\"directed\":false,\"multigraph\":false,\"graph\":{},\"nodes\":[");
	for (int32 i = 0; i < drawing.node_count; i++)
	{
		append_json_id(&json, &drawing, i > 0 ? ",{\"id\":" : "{\"id\":", i);
		if (drawing.labels != NULL)
		{
			appendStringInfoString(&json, ",\"label\":");
			escape_json(&json, drawing.labels[i]);
		}
		appendStringInfo(&json, ",\"highlight\":%s}", drawing.highlighted[i] ? "true" : "false");
	}
	appendStringInfoString(&json, "],\"links\":[");
	for (int64 i = 0; i < drawing.edge_count; i++)
	{
		append_json_id(&json, &drawing,
					   i > 0 ? ",{\"source\":" : "{\"source\":", drawing.edges[i].u);
		append_json_id(&json, &drawing, ",\"target\":", drawing.edges[i].v);
		appendStringInfoChar(&json, '}');
	}
	appendStringInfoString(&json, "]}");
	if (json.len > MAX_JSON_BYTES)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("subgraph is too large for smcs_json"),
				errdetail("Its JSON has %d bytes, and the limit is %d.", json.len, MAX_JSON_BYTES),
				errhint("Read its edges as rows with smcs_subgraph."));
	call_return_varlena(call, DirectFunctionCall1(jsonb_in, CStringGetDatum(json.data)));
}
SQL_FUNCTION(smcs_json, draw_json);
