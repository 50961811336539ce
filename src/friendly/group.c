/*
 * group.c
 *		Keeps a group's edges, conflicts and connectedness up to date as nodes join and leave.
 *
 * Members and outsiders lie in buckets by their number of links into the group, so the best linked
 * outsider and the worst linked member are at hand.  Each member posts its conflicts on the slots
 * that they concern, so the change of f(S) by any move is read off one slot.
 *
 * Connectedness has a certificate: the members are ranked, and the group is "in order" if each but
 * the first has a neighbour of lower rank.  A member that is no one's only such neighbour can leave
 * without a search.
 */
#include "friendly/group.h"

#include "graph/loop.h"

static inline int32 *
bucket_head(Group *group, const Slot *slot)
{
	Bucket *bucket = &group->buckets[slot->links];

	return slot->member ? &bucket->members : &bucket->outsiders;
}

static inline void
unlist(Group *group, Slot *slot)
{
	if (!slot->listed)
		return;
	slot->listed = false;
	if (slot->next != NO_SLOT)
		group->slots[slot->next].previous = slot->previous;
	if (slot->previous != NO_SLOT)
		group->slots[slot->previous].next = slot->next;
	else
		*bucket_head(group, slot) = slot->next;
}

static inline void
enlist(Group *group, int32 number)
{
	Slot *slot = &group->slots[number];
	int32 *head;

	if (slot->member ? number < group->query_count : slot->links == 0 || slot->barred)
		return;
	head = bucket_head(group, slot);
	slot->listed = true;
	slot->previous = NO_SLOT;
	slot->next = *head;
	if (*head != NO_SLOT)
		group->slots[*head].previous = number;
	*head = number;
	if (slot->member)
		group->fewest_links = Min(group->fewest_links, slot->links);
	else
		group->most_links = Max(group->most_links, slot->links);
}

static inline void
change_links(Group *group, int32 number, int32 change)
{
	unlist(group, &group->slots[number]);
	group->slots[number].links += change;
	enlist(group, number);
}

void
group_set_aside(Group *group, int32 slot)
{
	unlist(group, &group->slots[slot]);
	int_list_add(&group->aside, slot);
}

void
group_restore(Group *group)
{
	while (group->aside.count > 0)
		change_links(group, group->aside.items[--group->aside.count], 0);
}

void
group_bar(Group *group, int32 slot, bool barred)
{
	group->slots[slot].barred = barred;
	change_links(group, slot, 0);
}

int32
group_slot(Group *group, int32 node)
{
	int32 *number = node_map_slot(&group->numbers, node);

	if (*number == NOT_MAPPED)
	{
		RESERVE(group->slots, group->slot_room, group->slot_count + 1);
		*number = group->slot_count++;
		group->slots[*number] = (Slot){.node = node};
	}
	return *number;
}

static NodeList
slots_of(Group *group, NodeList nodes)
{
	int32 *slots = nodes.count > 0 ? NEW_ARRAY(int32, nodes.count) : NULL;

	for (int32 i = 0; i < nodes.count; i++)
	{
		check_interrupts_at(i + 1);
		slots[i] = group_slot(group, nodes.nodes[i]);
	}
	group->work += 2 * (int64) nodes.count;
	return (NodeList){slots, nodes.count};
}

static Ties *
load_ties(Group *group, int32 number)
{
	int32 node = group->slots[number].node;
	Ties *ties = group->slots[number].ties;
	ConflictView *conflicts = group->conflicts;

	if (ties != NULL)
		return ties;
	ties = NEW_ZEROED(Ties, 1);
	ties->neighbors = slots_of(group, group->view->neighbors(group->view, node));
	ties->dislikes = slots_of(group, conflicts->opponents(conflicts, node, DISLIKES));
	ties->disliked_by = slots_of(group, conflicts->opponents(conflicts, node, DISLIKED_BY));
	group->slots[number].ties = ties;
	return ties;
}

/* Posts (+1) or withdraws (-1) what a member's dislikes mean for f(S) and for other slots. */
static void
post_conflicts(Group *group, const Slot *member, int32 sign)
{
	NodeList dislikes = member->ties->dislikes;

	if (member->disliked == 0)
	{
		for (int32 i = 0; i < dislikes.count; i++)
			group->slots[dislikes.nodes[i]].would_upset += sign;
		group->work += dislikes.count;
		return;
	}
	group->in_conflict += sign;
	if (member->disliked == 1)
		group->slots[member->disliked_xor].alone_upsets += sign;
}

/* Accounts for the conflicts and the volume of a node that joins (+1) or leaves (-1). */
static void
account_for(Group *group, int32 number, int32 sign)
{
	const Ties *ties = group->slots[number].ties;
	int64 volume = 1 + (int64) ties->neighbors.count + ties->disliked_by.count;

	for (int32 i = 0; i < ties->disliked_by.count; i++)
	{
		Slot *other = &group->slots[ties->disliked_by.nodes[i]];

		if (other->member)
			post_conflicts(group, other, -1);
		other->disliked += sign;
		other->disliked_xor ^= number;
		if (other->member)
			post_conflicts(group, other, 1);
	}
	post_conflicts(group, &group->slots[number], sign);
	group->edges += (int64) sign * group->slots[number].links;
	group->volume += sign * (volume + ties->dislikes.count);
	group->work += volume;
	smcs_check_interrupts();
}

/* Drops a member's stale inner edges. */
static Ties *
tidy_ties(Group *group, int32 number)
{
	Ties *ties = group->slots[number].ties;
	int32 kept = 0;

	group->work += ties->inner_count;
	if (ties->inner_count == group->slots[number].links)
		return ties;
	for (int32 i = 0; i < ties->inner_count; i++)
		if (group->slots[ties->inner[i].slot].ties->stay == ties->inner[i].stay)
			ties->inner[kept++] = ties->inner[i];
	ties->inner_count = kept;
	return ties;
}

static void
add_inner_edge(Ties *ties, int32 slot, uint32 stay)
{
	RESERVE(ties->inner, ties->inner_room, ties->inner_count + 1);
	ties->inner[ties->inner_count++] = (InnerEdge){slot, stay};
}

static void
set_membership(Group *group, int32 number, bool member)
{
	Slot *slot = &group->slots[number];

	unlist(group, slot);
	slot->member = member;
	slot->ties->stay++;
	enlist(group, number);
}

void
group_join(Group *group, int32 slot)
{
	Ties *ties = load_ties(group, slot);
	int32 buckets_before = group->bucket_count;

	RESERVE(group->buckets, group->bucket_count, group->members.count + 2);
	for (int32 links = buckets_before; links < group->bucket_count; links++)
		group->buckets[links] = (Bucket){NO_SLOT, NO_SLOT};

	set_membership(group, slot, true);
	ties->position = group->members.count;
	int_list_add(&group->members, slot);
	ties->rank = ++group->clock;
	ties->supports = group->slots[slot].links;
	ties->inner_count = 0;
	for (int32 i = 0; i < ties->neighbors.count; i++)
	{
		int32 number = ties->neighbors.nodes[i];
		const Slot *neighbor = &group->slots[number];

		if (neighbor->member)
		{
			if (neighbor->ties->inner_count > 2 * neighbor->links + 8)
				tidy_ties(group, number);
			add_inner_edge(neighbor->ties, slot, ties->stay);
			add_inner_edge(ties, number, neighbor->ties->stay);
		}
		change_links(group, number, 1);
	}
	account_for(group, slot, 1);
}

void
group_leave(Group *group, int32 slot)
{
	const Ties *ties = group->slots[slot].ties;
	int32 last = group->members.items[--group->members.count];

	group->members.items[ties->position] = last;
	group->slots[last].ties->position = ties->position;
	set_membership(group, slot, false);
	for (int32 i = 0; i < ties->neighbors.count; i++)
	{
		const Slot *neighbor = &group->slots[ties->neighbors.nodes[i]];

		if (neighbor->member && neighbor->ties->rank > ties->rank)
			neighbor->ties->supports--;
		change_links(group, ties->neighbors.nodes[i], -1);
	}
	account_for(group, slot, -1);
}

Group *
group_create(GraphView *view, NodeList query, ConflictView *conflicts)
{
	Group *group = NEW_ARRAY(Group, 1);

	*group = (Group){.view = view, .conflicts = conflicts, .query_count = query.count};
	for (int32 i = 0; i < query.count; i++)
		group_slot(group, query.nodes[i]);
	for (int32 slot = 0; slot < query.count; slot++)
		group_join(group, slot);
	return group;
}

void
group_assign(Group *group, NodeList nodes)
{
	for (int32 i = 0; i < nodes.count; i++)
	{
		int32 slot = group_slot(group, nodes.nodes[i]);

		group->slots[slot].tally = 1;
	}
	for (int32 i = group->members.count - 1; i >= group->query_count; i--)
		if (group->slots[group->members.items[i]].tally == 0)
			group_leave(group, group->members.items[i]);
	for (int32 i = 0; i < nodes.count; i++)
	{
		int32 slot = group_slot(group, nodes.nodes[i]);

		group->slots[slot].tally = 0;
		if (!group->slots[slot].member)
			group_join(group, slot);
	}
	group_reorder(group, NO_SLOT);
}

/* Ranks the members as they stand in the queue. */
static void
rank_queue(Group *group)
{
	for (int32 i = 0; i < group->queue.count; i++)
		group->slots[group->queue.items[i]].ties->rank = ++group->clock;
	for (int32 i = 0; i < group->queue.count; i++)
	{
		Ties *ties = tidy_ties(group, group->queue.items[i]);

		smcs_check_interrupts();
		ties->supports = 0;
		for (int32 j = 0; j < ties->inner_count; j++)
			ties->supports += group->slots[ties->inner[j].slot].ties->rank < ties->rank;
	}
}

bool
group_reorder(Group *group, int32 without)
{
	IntList *queue = &group->queue;
	bool connected;

	queue->count = 0;
	int_list_add(queue, 0);
	group->slots[0].ties->visit = ++group->clock;
	for (int32 i = 0; i < queue->count && queue->count < group->members.count; i++)
	{
		const Ties *ties = tidy_ties(group, queue->items[i]);

		smcs_check_interrupts();
		for (int32 j = 0; j < ties->inner_count; j++)
		{
			int32 slot = ties->inner[j].slot;

			if (slot != without && !group_reached(group, slot))
			{
				group->slots[slot].ties->visit = group->clock;
				int_list_add(queue, slot);
			}
		}
	}
	if (without != NO_SLOT)
		int_list_add(queue, without);
	connected = queue->count == group->members.count;
	if (connected)
		rank_queue(group);
	group->ordered_at = group->work;
	return connected;
}

bool
group_can_spare(Group *group, int32 slot)
{
	const Ties *ties = tidy_ties(group, slot);

	for (int32 i = 0; i < ties->inner_count; i++)
	{
		const Ties *other = group->slots[ties->inner[i].slot].ties;

		if (other->rank > ties->rank && other->supports == 1)
			return (group_is_small(group) || group->work - group->ordered_at >= group->edges) &&
				   group_reorder(group, slot);
	}
	return true;
}
