/*
 * spool.c
 *		Byte sequences that lie in memory while there is room, and else in temporary files.
 *
 * A spool is either one block or one file, and never comes back from its file.  When an allocation
 * finds memory short, the host asks for some back, and the largest spool goes.  So no step of a
 * build has to foresee what later ones will need.
 */
#include "graph/spool.h"

#include "lib/ilist.h"

/* Bytes are copied in steps of this many, with a check for a cancel before each. */
#define COPY_STEP ((int64) 1 << 20)

struct Spill
{
	MemoryHolder holder; /* first, so that the one is the other */
	Arena arena;
	dlist_head spools;
	bool has_files;
};

struct Spool
{
	Spill *spill; /* NULL once that has ended */
	dlist_node link;
	int64 size;
	TempFile *file;
	char *block;
	int64 room;
	bool is_growing; /* its block is being resized, and so can't be given back */
};

static void
write_file(TempFile *file, int64 offset, const char *source, int64 bytes)
{
	for (int64 done = 0; done < bytes; done += COPY_STEP)
	{
		smcs_check_interrupts();
		smcs_file_write(file, offset + done, source + done, (int32) Min(bytes - done, COPY_STEP));
	}
}

static void
move_to_file(Spool *spool)
{
	TempFile *file = smcs_file_create(spool->spill->arena);

	write_file(file, 0, spool->block, spool->size);
	smcs_free(spool->block);
	spool->file = file;
	spool->block = NULL;
	spool->room = 0;
	spool->spill->has_files = true;
}

static bool
release_largest(MemoryHolder *holder)
{
	Spool *largest = NULL;
	dlist_iter iterator;

	dlist_foreach (iterator, &((Spill *) holder)->spools)
	{
		Spool *spool = dlist_container(Spool, link, iterator.cur);

		if (!spool->is_growing && spool->room > (largest != NULL ? largest->room : 0))
			largest = spool;
	}
	if (largest != NULL)
		move_to_file(largest);
	return largest != NULL;
}

Spill *
spill_begin(void)
{
	Spill *spill = NEW_ZEROED(Spill, 1);

	spill->holder.release = release_largest;
	spill->arena = smcs_arena();
	dlist_init(&spill->spools);
	smcs_holder_add(&spill->holder);
	return spill;
}

void
spill_end(Spill *spill)
{
	dlist_iter iterator;

	dlist_foreach (iterator, &spill->spools)
		dlist_container(Spool, link, iterator.cur)->spill = NULL;
	smcs_holder_remove(&spill->holder);
	smcs_free(spill);
}

int64
spill_resident(const Spill *spill)
{
	int64 bytes = 0;
	dlist_iter iterator;

	dlist_foreach (iterator, unconstify(dlist_head *, &spill->spools))
		bytes += dlist_container(Spool, link, iterator.cur)->room;
	return bytes;
}

int64
spill_room(const Spill *spill)
{
	return Max(smcs_memory_left(spill->arena) + spill_resident(spill), 0);
}

void
spill_down_to(Spill *spill, int64 bytes)
{
	while (spill_resident(spill) > bytes && release_largest(&spill->holder))
		continue;
}

bool
spill_has_files(const Spill *spill)
{
	return spill->has_files;
}

void
spill_advise(Spill *spill, MemoryAdvice advice)
{
	spill->holder.advice = advice;
}

Spool *
spool_create(Spill *spill)
{
	Spool *spool = NEW_ZEROED(Spool, 1);

	spool->spill = spill;
	dlist_push_tail(&spill->spools, &spool->link);
	return spool;
}

Spool *
spool_of_block(Spill *spill, void *block, int64 bytes)
{
	Spool *spool = spool_create(spill);

	spool_append_block(spool, block, bytes);
	return spool;
}

void
spool_free(Spool *spool)
{
	if (spool->spill != NULL)
		dlist_delete(&spool->link);
	if (spool->file != NULL)
		smcs_file_close(spool->file);
	smcs_free(spool->block);
	smcs_free(spool);
}

void *
spool_take(Spool *spool)
{
	char *block = spool->block;
	int64 size = spool->size;
	bool has_slack = spool->room > size;

	if (spool->file != NULL || size == 0)
	{
		block = NEW_ARRAY(char, size);
		spool_read(spool, 0, block, size);
	}
	else
		spool->block = NULL;
	spool_free(spool);
	return has_slack ? smcs_resize(block, size, 1) : block;
}

int64
spool_size(const Spool *spool)
{
	return spool->size;
}

bool
spool_is_in_file(const Spool *spool)
{
	return spool->file != NULL;
}

/* Gives the block this much room, unless the spool goes to a file. */
static void
grow(Spool *spool, int64 room)
{
	Spill *spill = spool->spill;

	while (room > spool->room && spool->file == NULL &&
		   room - spool->room > smcs_memory_left(spill->arena))
		if (!release_largest(&spill->holder))
			move_to_file(spool);
	if (spool->file != NULL)
		return;
	spool->is_growing = true;
	spool->block = smcs_resize(spool->block, room, 1);
	spool->is_growing = false;
	spool->room = room;
}

void
spool_expect(Spool *spool, int64 bytes)
{
	if (bytes > spool->room && bytes < smcs_memory_left(spool->spill->arena) / 4)
		grow(spool, bytes);
}

void
spool_trim(Spool *spool)
{
	if (spool->room > spool->size && spool->size > 0)
		grow(spool, spool->size);
}

void
spool_append(Spool *spool, const void *source, int64 bytes)
{
	int64 offset = spool->size;

	if (spool->file == NULL && offset + bytes > spool->room)
		grow(spool, Max(offset + bytes, spool->room + spool->room / growth_share(spool->room)));
	spool->size += bytes;
	spool_write(spool, offset, source, bytes);
}

void
spool_append_block(Spool *spool, void *block, int64 bytes)
{
	if (spool->block == NULL && spool->file == NULL && bytes > 0)
	{
		spool->block = block;
		spool->size = spool->room = bytes;
		return;
	}

	/* A copy in memory would need the room twice. */
	if (spool->file == NULL && bytes > 0)
		move_to_file(spool);
	spool_append(spool, block, bytes);
	smcs_free(block);
}

void
spool_read(Spool *spool, int64 offset, void *target, int64 bytes)
{
	Assert(offset >= 0 && offset + bytes <= spool->size);
	for (int64 done = 0; done < bytes; done += COPY_STEP)
	{
		int32 step = (int32) Min(bytes - done, COPY_STEP);

		smcs_check_interrupts();
		if (spool->file != NULL)
			smcs_file_read(spool->file, offset + done, (char *) target + done, step);
		else
			memcpy((char *) target + done, spool->block + offset + done, step);
	}
}

void
spool_write(Spool *spool, int64 offset, const void *source, int64 bytes)
{
	Assert(offset >= 0 && offset + bytes <= spool->size);
	smcs_check_interrupts();
	if (spool->file != NULL)
		write_file(spool->file, offset, source, bytes);
	else if (bytes > 0)
		memcpy(spool->block + offset, source, bytes);
}

SpoolWriter *
spool_writer_begin(Spill *spill, int64 expected)
{
	SpoolWriter *writer = NEW_ARRAY(SpoolWriter, 1);

	writer->spool = spool_create(spill);
	writer->used = 0;
	spool_expect(writer->spool, expected);
	return writer;
}

void
spool_put_past_buffer(SpoolWriter *writer, const void *source, int64 bytes)
{
	spool_append(writer->spool, writer->buffer, writer->used);
	writer->used = 0;
	if (bytes > SPOOL_BUFFER_BYTES)
		spool_append(writer->spool, source, bytes);
	else
	{
		memcpy(writer->buffer, source, bytes);
		writer->used = bytes;
	}
}

Spool *
spool_writer_end(SpoolWriter *writer)
{
	Spool *spool = writer->spool;

	spool_append(spool, writer->buffer, writer->used);
	smcs_free(writer);
	spool_trim(spool);
	return spool;
}

SpoolReader *
spool_reader_begin(Spool *spool)
{
	SpoolReader *reader = NEW_ARRAY(SpoolReader, 1);

	reader->spool = spool;
	reader->offset = reader->used = reader->filled = 0;
	return reader;
}

void
spool_get_past_buffer(SpoolReader *reader, void *target, int64 bytes)
{
	for (int64 done = 0, step; done < bytes; done += step)
	{
		if (reader->used == reader->filled)
		{
			reader->used = 0;
			reader->filled = Min(reader->spool->size - reader->offset, SPOOL_BUFFER_BYTES);
			if (reader->filled == 0)
				smcs_fail(FAILURE_INTERNAL, "a spool was read past its end");
			spool_read(reader->spool, reader->offset, reader->buffer, reader->filled);
			reader->offset += reader->filled;
		}
		step = Min(bytes - done, reader->filled - reader->used);
		memcpy((char *) target + done, reader->buffer + reader->used, step);
		reader->used += step;
	}
}
