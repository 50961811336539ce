/*
 * unit_map.h
 *		From nodes and components to the units of a region.  Start from {0}.
 *
 * A small change fills a small hash table.  Once a batch has met many units, nodes go into an array
 * instead, without which a large batch takes up to 1.3 times as long.
 */
#ifndef SMCS_UNIT_MAP_H
#define SMCS_UNIT_MAP_H

#include "graph/node_map.h"
#include "update/reshape.h"

/* The array pays once there has been an entry for every so many nodes. */
#define NODES_PER_ENTRY 32

typedef struct UnitMap
{
	NodeMap hashed;
	int64 past_entries;
	int32 *by_node; /* each value less NOT_MAPPED, so that zeroes are empty */
	int32 node_limit;
	IntList listed; /* the nodes in the array */
} UnitMap;

static inline bool
unit_map_in_array(const UnitMap *map, Part part)
{
	return (uint32) part < (uint32) map->node_limit;
}

static inline int32
unit_map_get(const UnitMap *map, Part part)
{
	return unit_map_in_array(map, part) ? map->by_node[part] + NOT_MAPPED
										: node_map_get(&map->hashed, part);
}

static inline void
unit_map_put(UnitMap *map, Part part, int32 unit)
{
	if (unit_map_in_array(map, part))
	{
		map->by_node[part] = unit - NOT_MAPPED;
		int_list_add(&map->listed, part);
	}
	else
		node_map_put(&map->hashed, part, unit);
}

/* Takes time in the number of entries.  The array is made only if it fits in `memory` bytes. */
static inline void
unit_map_empty(UnitMap *map, int32 node_limit, int64 memory)
{
	map->past_entries += map->hashed.count;
	node_map_free(&map->hashed);
	while (map->listed.count > 0)
		map->by_node[map->listed.items[--map->listed.count]] = 0;
	if (map->by_node == NULL && map->past_entries > node_limit / NODES_PER_ENTRY &&
		node_limit * (int64) sizeof(int32) < memory)
	{
		map->by_node = NEW_ZEROED(int32, node_limit);
		map->node_limit = node_limit;
	}
}

static inline void
unit_map_free(UnitMap *map)
{
	node_map_free(&map->hashed);
	smcs_free(map->by_node);
	int_list_free(&map->listed);
}

#endif
