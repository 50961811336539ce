/*
 * node_map.h
 *		A hash map from node or component numbers, or their complements, to int32.
 *
 * Linear probing in a table that is at most half full.  Searches spend much of their time here, so
 * an entry is eight bytes, without the status byte that simplehash.h would add, and there is no
 * deletion.  A zeroed NodeMap is an empty one.
 */
#ifndef SMCS_NODE_MAP_H
#define SMCS_NODE_MAP_H

#include "graph/graph.h"

/* The value of a node that is not in the map. */
#define NOT_MAPPED (-1)

/* The one key that can't be put. */
#define FREE_ENTRY PG_INT32_MIN

typedef struct NodeMapEntry
{
	int32 node; /* or FREE_ENTRY */
	int32 value;
} NodeMapEntry;

typedef struct NodeMap
{
	NodeMapEntry *entries;
	uint32 count;
	uint32 room; /* half the entries */
	int shift;   /* takes a 32-bit hash to an entry's position */
} NodeMap;

/* Makes room for `count` nodes in all. */
extern void node_map_reserve(NodeMap *map, int32 count);

/* Leaves the map empty and usable. */
extern void node_map_free(NodeMap *map);

/* The node's entry, or the free one where it belongs.  The map has entries. */
static inline NodeMapEntry *
node_map_probe(const NodeMap *map, int32 node)
{
	uint32 mask = 2 * map->room - 1;
	uint32 position = (uint32) (((uint64) node * UINT64CONST(0x9E3779B97F4A7C15)) >> 32);

	position >>= map->shift;
	while (map->entries[position].node != node && map->entries[position].node != FREE_ENTRY)
		position = (position + 1) & mask;
	return &map->entries[position];
}

static inline int32
node_map_get(const NodeMap *map, int32 node)
{
	return map->room == 0 ? NOT_MAPPED : node_map_probe(map, node)->value;
}

/* The place of a node's value, which is NOT_MAPPED if the node is new.  Good until the next put. */
static inline int32 *
node_map_slot(NodeMap *map, int32 node)
{
	NodeMapEntry *entry;

	if (unlikely(map->count == map->room))
		node_map_reserve(map, (int32) map->count + 1);
	entry = node_map_probe(map, node);
	if (entry->node == FREE_ENTRY)
	{
		entry->node = node;
		map->count++;
	}
	return &entry->value;
}

static inline void
node_map_put(NodeMap *map, int32 node, int32 value)
{
	*node_map_slot(map, node) = value;
}

#endif
