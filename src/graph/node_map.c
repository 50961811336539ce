/*
 * node_map.c
 *		A hash map from node numbers to int32: growing and freeing.
 */
#include "graph/node_map.h"

#include "graph/loop.h"
#include "port/pg_bitutils.h"

#define LEAST_ROOM 32

void
node_map_reserve(NodeMap *map, int32 count)
{
	NodeMap old = *map;
	size_t entry_count;

	if ((uint32) count <= map->room)
		return;
	map->room = pg_nextpower2_32(Max(count, LEAST_ROOM));
	map->shift = 31 - pg_leftmost_one_pos32(map->room);
	entry_count = 2 * (size_t) map->room;
	map->entries = NEW_ARRAY(NodeMapEntry, entry_count);
	for (size_t i = 0; i < entry_count; i++)
		map->entries[i] = (NodeMapEntry){FREE_ENTRY, NOT_MAPPED};
	for (size_t i = 0; i < 2 * (size_t) old.room; i++)
	{
		check_interrupts_at((int64) i);
		if (old.entries[i].node != FREE_ENTRY)
			*node_map_probe(map, old.entries[i].node) = old.entries[i];
	}
	smcs_free(old.entries);
}

void
node_map_free(NodeMap *map)
{
	smcs_free(map->entries);
	*map = (NodeMap){0};
}
