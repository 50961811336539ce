/*
 * drawing.c
 *		A subgraph as Graphviz DOT and as node-link JSON.
 *
 * Nodes come in the order of their ids and edges in the order of their ends, so the text depends
 * only on the subgraph.
 */
#include "api/subgraph.h"

#include "graph/sort.h"
#include "source/ids.h"
#include "server/settings.h"

#include "mb/pg_wchar.h"
#include "utils/builtins.h"
#include "utils/json.h"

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

static void
add_edges(Drawing *drawing, const Graph *graph, const int32 *order)
{
	int32 *position = NEW_ARRAY(int32, graph->node_count);
	int32 *later = NEW_ARRAY(int32, graph->node_count);

	drawing->edges = NEW_ARRAY(Edge, graph->offsets[graph->node_count] / 2);
	for (int32 i = 0; i < graph->node_count; i++)
		position[order[i]] = i;
	for (int32 u = 0; u < graph->node_count; u++)
	{
		NodeList neighbors = graph_neighbors(graph, order[u]);
		int32 count = 0;

		CHECK_FOR_INTERRUPTS();
		for (int32 i = 0; i < neighbors.count; i++)
			if (position[neighbors.nodes[i]] > u)
				later[count++] = position[neighbors.nodes[i]];
		sort_nodes(later, count);
		for (int32 i = 0; i < count; i++)
			drawing->edges[drawing->edge_count++] = (Edge){u, later[i]};
	}
}

static bool
make_drawing(Call *call, Drawing *drawing)
{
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
	add_edges(drawing, &subgraph.graph, order);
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
append_dot_label(StringInfo dot, const char *id)
{
	int start = dot->len;

	appendStringInfoChar(dot, '"');
	for (int length; *id != '\0'; id += length)
	{
		length = pg_encoding_mblen_bounded(GetDatabaseEncoding(), id);
		if (dot->len - start > DOT_STRING_BYTES)
		{
			appendStringInfoString(dot, "\" + \"");
			start = dot->len;
		}
		if (*id == '"' || *id == '\\')
			appendStringInfo(dot, "\\%c", *id);
		else if (*id == '&')
			appendStringInfoString(dot, "&amp;");
		else if (*id == '\n')
			appendStringInfoString(dot, "\\n");
		else if ((unsigned char) *id < ' ' && *id != '\t')
			appendStringInfoChar(dot, ' '); /* SVG can't hold control characters */
		else
			appendBinaryStringInfo(dot, id, length);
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
		append_dot_label(&dot, drawing.ids[i]);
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
