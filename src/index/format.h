/*
 * format.h
 *		The stored form of a GraphIndex, and what the files that implement it share.
 *
 * doc/format.md describes the arrays.  Nothing read from a page is trusted: every access is
 * checked against its array's length, and every walk along links has a bound.
 */
#ifndef SMCS_FORMAT_H
#define SMCS_FORMAT_H

#include "graph/int_list.h"
#include "index/graph_index.h"

/* These values are stored. */
typedef enum IndexArray
{
	ARRAY_ARCS,            /* int32: neighbour lists */
	ARRAY_LISTS,           /* uint64 by node: a packed ArcList */
	ARRAY_PLACES,          /* int32 by node: its deepest component, NO_COMPONENT, or a stray */
	ARRAY_KEYS,            /* int64 by node: KeyTable.values */
	ARRAY_KEY_BYTES,       /* KeyTable.bytes */
	ARRAY_KEY_HASH,        /* HashSlot: from an id to its node */
	ARRAY_ROWS,            /* EdgeRows */
	ARRAY_ROW_HASH,        /* HashSlot: from an edge to its entry in ARRAY_ROWS */
	ARRAY_COMPONENTS,      /* ComponentRecord */
	ARRAY_STRAYS,          /* Stray */
	ARRAY_LEVELS,          /* int32 by connectivity: how many components have it */
	ARRAY_NODE_RANKS,      /* int32 by node */
	ARRAY_COMPONENT_RANKS, /* int32 by component */
	ARRAY_EDGE_LEVELS,     /* uint32 by node: a bit for each connectivity that its edges have */
	ARRAY_COUNT
} IndexArray;

/* Stored as it is, followed by the arrays' lengths.  It has no padding. */
typedef struct IndexHeader
{
	int64 edge_count;
	int64 unusual_count; /* edges whose rows are not usual_rows */
	uint32 usual_rows;
	int32 kind;
	int32 node_count;
	int32 built_nodes; /* nodes numbered by the build; "late" ones follow */
	int32 max_connectivity;
	int32 reshaped; /* 1 once the hierarchy has changed */
	int32 stray_count;
	int32 free_stray;     /* linked by `next` */
	int32 free_component; /* linked by `next_sibling` */
	int32 has_narrow_ids; /* 1 if the build saw only integers from 0 to 2^32 - 1 */
} IndexHeader;

struct GraphIndex
{
	IndexHeader header;
	bool has_ranks; /* and edge levels; older formats are read without */
	PageSet *pages;
	char *key_buffer; /* what graph_index_key returns */
	int64 key_room;
};

/* The nodes from low up to, but without, high. */
typedef struct NodeRange
{
	int32 low;
	int32 high;
} NodeRange;

/* Bounds on a set of nodes: each is in [low, high), or else is late. */
typedef struct Extent
{
	int32 low;
	int32 high;
	int32 has_late;
} Extent;

/*
 * A component's own nodes are those whose deepest component it is.  They are the nodes of its home
 * range that haven't left, and its strays.  Roots are in no list of siblings.
 */
typedef struct ComponentRecord
{
	int32 parent;
	int32 connectivity;
	int32 size; /* 0 for a free record */
	Extent extent;
	NodeRange solid;   /* some range of nodes that are all members; may be empty */
	int32 jump;        /* until reshaped: the first ancestor with a lower extent.low */
	int32 first_child; /* the largest, or after changes a guess at it */
	int32 next_sibling;
	int32 previous_sibling;
	int32 home_start;
	int32 home_end;
	int32 first_stray;
} ComponentRecord;

/*
 * A component's units are its children and its own nodes, and each has a rank.  In a component of
 * connectivity k, a ranked unit has at most k edges to units of the same rank or higher.  So the
 * ranked units can be peeled off, and none is in a better connected set of units.
 */
#define LOWEST_RANK 0
#define UNRANKED PG_INT32_MAX

/* A connectivity's bit in ARRAY_EDGE_LEVELS */
static inline uint32
level_bit(int32 connectivity)
{
	return (uint32) 1 << (uint32) connectivity % 32;
}

#define NO_STRAY (-1)

/* A stray is a node that a change has taken out of the component of its home range. */
typedef struct Stray
{
	int32 node;
	int32 component;
	int32 next;
	int32 previous;
} Stray;

/* Turns a stray's number into its entry in ARRAY_PLACES, and back. */
#define STRAY_PLACE(number) (-2 - (number))

typedef struct ArcList
{
	int64 start;
	int32 degree;
} ArcList;

typedef struct HashSlot
{
	uint32 hash;
	uint32 entry; /* plus one; 0 in an empty slot */
} HashSlot;

#define ARRAY_LENGTH(index, array, type)                                                           \
	((index)->pages->arrays[array].length / (int64) sizeof(type))

/* Defines read_NAME and write_NAME for an array of one type. */
#define DEFINE_ACCESS(name, array, type)                                                           \
	static inline type read_##name(GraphIndex *index, int64 position)                              \
	{                                                                                              \
		type value;                                                                                \
                                                                                                   \
		pages_read(index->pages, array, (int64) sizeof(type) * position, &value, sizeof(type));    \
		return value;                                                                              \
	}                                                                                              \
	static inline void write_##name(GraphIndex *index, int64 position, type value)                 \
	{                                                                                              \
		pages_write(index->pages, array, (int64) sizeof(type) * position, &value, sizeof(type));   \
	}

DEFINE_ACCESS(arc, ARRAY_ARCS, int32)
DEFINE_ACCESS(packed_list, ARRAY_LISTS, uint64)
DEFINE_ACCESS(place, ARRAY_PLACES, int32)
DEFINE_ACCESS(key_value, ARRAY_KEYS, int64)
DEFINE_ACCESS(rows, ARRAY_ROWS, EdgeRows)
DEFINE_ACCESS(record, ARRAY_COMPONENTS, ComponentRecord)
DEFINE_ACCESS(stray, ARRAY_STRAYS, Stray)
DEFINE_ACCESS(level, ARRAY_LEVELS, int32)
DEFINE_ACCESS(node_rank, ARRAY_NODE_RANKS, int32)
DEFINE_ACCESS(component_rank, ARRAY_COMPONENT_RANKS, int32)
DEFINE_ACCESS(edge_levels, ARRAY_EDGE_LEVELS, uint32)

static inline void
expect_sound(bool sound, const char *problem)
{
	if (unlikely(!sound))
		smcs_fail(FAILURE_DAMAGED, "%s", problem);
}

static inline int32
node_limit_of(const GraphIndex *index)
{
	return (int32) ARRAY_LENGTH(index, ARRAY_PLACES, int32);
}

static inline int32
component_limit_of(const GraphIndex *index)
{
	return (int32) ARRAY_LENGTH(index, ARRAY_COMPONENTS, ComponentRecord);
}

static inline uint64
pack_list(ArcList list)
{
	return (uint64) list.start * (MAX_DEGREE + 1) + list.degree;
}

static inline ArcList
unpack_list(uint64 packed)
{
	return (ArcList){(int64) (packed / (MAX_DEGREE + 1)), (int32) (packed & MAX_DEGREE)};
}

static inline ArcList
read_list(GraphIndex *index, int32 node)
{
	ArcList list = unpack_list(read_packed_list(index, node));

	expect_sound(list.degree < node_limit_of(index), "a node has too many neighbours");
	return list;
}

/* As pages_peek */
static inline const int32 *
peek_arcs(const GraphIndex *index, int64 start, int32 count)
{
	return (const int32 *) pages_peek(index->pages, ARRAY_ARCS, start * (int64) sizeof(int32),
									  count * (int64) sizeof(int32));
}

static pg_attribute_always_inline int32
read_deepest(GraphIndex *index, int32 node)
{
	int32 place = read_place(index, node);

	return likely(place >= NO_COMPONENT) ? place : read_stray(index, STRAY_PLACE(place)).component;
}

static inline ComponentRecord
empty_record(int32 parent, int32 connectivity)
{
	return (ComponentRecord){.parent = parent,
							 .connectivity = connectivity,
							 .jump = NO_COMPONENT,
							 .first_child = NO_COMPONENT,
							 .next_sibling = NO_COMPONENT,
							 .previous_sibling = NO_COMPONENT,
							 .first_stray = NO_STRAY};
}

/* A component that is in use. */
static inline ComponentRecord
read_component(GraphIndex *index, int32 component)
{
	ComponentRecord record = read_record(index, component);

	expect_sound(record.connectivity >= 1 && record.size > record.connectivity &&
					 record.size <= node_limit_of(index),
				 "a component has an impossible size or connectivity");
	return record;
}

/* Connectivity falls at each step, so walks that climb with this end. */
static inline ComponentRecord
read_ancestor(GraphIndex *index, int32 ancestor, int32 connectivity_below)
{
	ComponentRecord record = read_component(index, ancestor);

	expect_sound(record.connectivity < connectivity_below,
				 "a component is no better connected than its parent");
	return record;
}

/* Whether a component is exactly the range of its extent, as all are after a build. */
static inline bool
is_range(const ComponentRecord *record)
{
	return !record->extent.has_late &&
		   record->size == (int64) record->extent.high - record->extent.low;
}

static inline NodeRange
extent_range(Extent extent)
{
	return (NodeRange){extent.low, extent.high};
}

static inline bool
in_range(NodeRange range, int32 node)
{
	return node >= range.low && node < range.high;
}

/* A page of an array that has four bytes for each node.  Good until the next fetch. */
typedef struct NodeWords
{
	NodeRange nodes;
	const int32 *words;
} NodeWords;

/* The one that holds a node. */
static inline NodeWords
read_node_words(GraphIndex *index, IndexArray array, int32 node)
{
	int32 per_page = PAGE_BYTES / (int32) sizeof(int32);
	int32 low = node - node % per_page;
	const char *page = pages_holding(index->pages, array, node * (int64) sizeof(int32));

	smcs_check_interrupts();
	return (NodeWords){{low, low + Min(per_page, node_limit_of(index) - low)},
					   (const int32 *) page};
}

/* An index that is being built.  Its arrays become pages at the end; NULL is an empty one. */
typedef struct Draft
{
	GraphIndex *index;
	Spill *spill;
	Spool *arrays[ARRAY_COUNT];
} Draft;

/* Takes over the block. */
static inline void
draft_set_array(Draft *draft, IndexArray array, void *block, int64 bytes)
{
	draft->arrays[array] = spool_of_block(draft->spill, block, bytes);
}

/* header.c */
extern GraphIndex *graph_index_create(IndexHeader header, PageSource source);

/* hash_table.c */
typedef bool (*EntryMatcher)(GraphIndex *index, int64 entry, const void *wanted);
extern uint32 scramble(uint64 value);
extern void slots_build(Draft *draft, IndexArray array, Spool *hashes);
extern int64 slots_find(GraphIndex *index, IndexArray array, uint32 hash, EntryMatcher matches,
						const void *wanted);
extern void slots_add(GraphIndex *index, IndexArray array, uint32 hash, int64 entry);

/* id_map.c */
extern void keys_build(Draft *draft, SpooledKeys keys, const int32 *number);
extern int32 keys_find(GraphIndex *index, NodeKey key);
extern int32 keys_add(GraphIndex *index, NodeKey key);

/* neighbor_lists.c */
extern void rows_build(Draft *draft, const KeyedGraph *graph, const int32 *number);
extern void edges_read(GraphIndex *index, int32 node, Extent extent, IntList *buffer);
extern bool edges_read_first(GraphIndex *index, int32 node, Extent extent, int32 count,
							 IntList *buffer);
extern void edges_read_outside(GraphIndex *index, int32 node, Extent extent, NodeRange hole,
							   IntList *buffer);
extern uint32 edges_stored_rows(GraphIndex *index, int32 u, int32 v);
extern void edges_set_rows(GraphIndex *index, Edge edge, uint32 before, uint32 after);

static inline Extent
whole_extent(const GraphIndex *index)
{
	return (Extent){0, index->header.built_nodes, true};
}

/* ranks.c */
typedef struct Ranking Ranking;
extern Ranking *ranking_begin(Draft *draft, const ComponentRecord *records, int32 component_count);
extern int64 ranking_bytes(const Ranking *ranking);
extern void ranking_add(Ranking *ranking, int32 node, NodeList list);
extern void ranking_end(Ranking *ranking, Draft *draft);

/* list_build.c */
extern void lists_build(Draft *draft, const SpooledGraph *graph, const int32 *number,
						Ranking *ranking);

/* edge_levels.c */
extern void edge_levels_note(GraphIndex *index, int32 node, int32 connectivity);
extern int32 edge_levels_first(GraphIndex *index, NodeRange nodes, int32 connectivity);

/* rank_check.c */
typedef struct RankFaults
{
	int64 ranks;       /* ranked units with too many edges to later ones */
	int64 edge_levels; /* edges with a connectivity that one of their ends rules out */
} RankFaults;

extern RankFaults ranks_check(GraphIndex *index);

/* edge_listing.c.  A unit is a node by its number, or a component after all nodes. */
typedef void (*UnitEdgeVisitor)(void *context, Edge edge, Edge units, int32 connectivity);
extern void visit_unit_edges(GraphIndex *index, UnitEdgeVisitor visit, void *context);

/* hierarchy.c */
typedef void (*RangeVisitor)(void *context, NodeRange range);
extern void visit_member_ranges(GraphIndex *index, int32 component, RangeVisitor visit,
								void *context);
extern void visit_own_nodes(GraphIndex *index, int32 component, NodeVisitor visit, void *context);

#endif
