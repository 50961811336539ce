/*
 * shapes.h
 *		Seeded test graphs, among them those whose cores and components differ.
 *
 * An add_ function appends a shape on new nodes to an edge list and returns its first node.  None
 * makes a self-loop, but the random ones may repeat an edge.
 */
#ifndef SMCS_SHAPES_H
#define SMCS_SHAPES_H

#include "graph/graph.h"

#include "common/pg_prng.h"

/* Start from {0}. */
typedef struct EdgeList
{
	int32 node_count;
	int64 count;
	int64 room;
	Edge *edges;
} EdgeList;

extern pg_prng_state seeded_random(uint64 seed);

/* Uniform from low to high, both included. */
extern int32 random_between(pg_prng_state *random, int32 low, int32 high);

extern int32 add_nodes(EdgeList *list, int32 count);

/* Joins two nodes that the list has, unless they are the same. */
extern void add_edge(EdgeList *list, int32 u, int32 v);

extern int32 add_clique(EdgeList *list, int32 size);
extern int32 add_path(EdgeList *list, int32 size);
extern int32 add_star(EdgeList *list, int32 size);
extern int32 add_bipartite(EdgeList *list, int32 left, int32 right);

/* A ring in which each node is joined to the next `reach`: a cycle for a reach of 1. */
extern int32 add_circulant(EdgeList *list, int32 size, int32 reach);

/* Each edge is kept with the chance `share`.  Two rows make a ladder. */
extern int32 add_grid(EdgeList *list, int32 rows, int32 columns, double share,
					  pg_prng_state *random);

/* A grid whose rows and columns wrap around. */
extern int32 add_torus(EdgeList *list, int32 rows, int32 columns);

/* Each clique is joined to the next by `links` edges, at most size squared. */
extern int32 add_clique_chain(EdgeList *list, int32 cliques, int32 size, int32 links);
extern int32 add_clique_ring(EdgeList *list, int32 cliques, int32 size, int32 links);

/* A ring of cliques, each with `links` random edges to the next; some may repeat. */
extern int32 add_loose_ring(EdgeList *list, int32 cliques, int32 size, int32 links,
							pg_prng_state *random);

/* A ring of cliques in which each node is joined to its like in the next. */
extern int32 add_prism(EdgeList *list, int32 cliques, int32 size);

extern int32 add_tree(EdgeList *list, int32 size, pg_prng_state *random);
extern int32 add_random(EdgeList *list, int32 size, int64 edges, pg_prng_state *random);

/* Pairs `degree` ends of each node at random: regular but for a few loops and repeats. */
extern int32 add_regular(EdgeList *list, int32 size, int32 degree, pg_prng_state *random);

/* add_circulant, with one end of each edge moved to a random node with the chance `share`. */
extern int32 add_small_world(EdgeList *list, int32 size, int32 reach, double share,
							 pg_prng_state *random);

/* Groups within groups, each denser than the links that join it to its sibling. */
extern int32 add_clusters(EdgeList *list, int32 size, pg_prng_state *random);

/* Permutes the nodes' numbers, the order of the edges and their directions. */
extern void shuffle_edges(EdgeList *list, pg_prng_state *random);

/* The list as a simple graph with sorted lists. */
extern Graph simple_graph(const EdgeList *list);

/*
 * A shuffled graph of at most max_nodes nodes, with no repeated edge; some nodes may have none.
 * Consecutive seeds go through all the kinds above, mixtures of them, and the empty graph.
 */
extern EdgeList shape_edges(uint64 seed, int32 max_nodes);

/* The same as a simple graph with sorted lists. */
extern Graph shape_graph(uint64 seed, int32 max_nodes);

/* Joins random nodes of the range that starts at `one` to random nodes of that at `other`. */
extern void link_ranges(EdgeList *list, int32 one, int32 other, int32 size, int64 edges,
						pg_prng_state *random);

#endif
