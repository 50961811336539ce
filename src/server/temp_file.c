/*
 * temp_file.c
 *		Temporary files that last as long as a memory context.
 *
 * They are PostgreSQL's own, so they count against temp_file_limit, show in the statistics, and go
 * when the backend ends or the server restarts.  A graph that a connection keeps outlives its
 * transaction, so no resource owner has its files: the context's reset closes them.
 */
#include "server/temp_file.h"

#include "commands/tablespace.h"
#include "executor/instrument.h"
#include "server/progress.h"
#include "storage/ipc.h"
#include "utils/wait_event.h"

#define NO_FILE (-1)

/* Stays in its context until that goes, since a callback can't be taken back. */
struct TempFile
{
	File file;
	int64 written; /* bytes that are not yet counted as a block */
	int64 read;
	MemoryContextCallback callback;
};

/* At a backend's exit, the server closes all, and may have done so already. */
void
smcs_file_close(TempFile *file)
{
	File open = file->file;

	file->file = NO_FILE;
	if (open != NO_FILE && !proc_exit_inprogress)
		FileClose(open);
}

static void
close_with_context(void *file)
{
	smcs_file_close(file);
}

/*
 * A file that may outlive its transaction always goes to the database's own tablespace, so that it
 * is in the way of no DROP TABLESPACE.  These can be too large for that one.  The only other way to
 * have a file counted and cleaned up is to lose it at the transaction's end.
 */
static File
open_in_temp_tablespace(void)
{
	Oid own = MyDatabaseTableSpace;
	Oid chosen;
	File file;

	PrepareTempTablespaces();
	chosen = GetNextTempTableSpace();
	MyDatabaseTableSpace = OidIsValid(chosen) ? chosen : own;
	PG_TRY();
	{
		file = OpenTemporaryFile(true);
	}
	PG_FINALLY();
	{
		MyDatabaseTableSpace = own;
	}
	PG_END_TRY();
	return file;
}

TempFile *
smcs_file_create(Arena arena)
{
	TempFile *file = MemoryContextAlloc(arena, sizeof(TempFile));

	*file = (TempFile){NO_FILE, .callback = {.func = close_with_context, .arg = file}};
	MemoryContextRegisterResetCallback(arena, &file->callback);
	file->file = open_in_temp_tablespace();
	return file;
}

/* Adds to a count of bytes, and takes the whole blocks out of it. */
static int64
whole_blocks(int64 *count, int32 bytes)
{
	int64 blocks = (*count + bytes) / BLCKSZ;

	*count = (*count + bytes) % BLCKSZ;
	return blocks;
}

void
smcs_file_write(TempFile *file, int64 offset, const void *source, int32 bytes)
{
	int64 blocks = whole_blocks(&file->written, bytes);

	for (int32 done = 0, step; done < bytes; done += step)
	{
		step = (int32) FileWrite(file->file, (char *) source + done, bytes - done, offset + done,
								 WAIT_EVENT_BUFFILE_WRITE);
		if (step <= 0)
			ereport(ERROR, errcode_for_file_access(),
					errmsg("could not write to file \"%s\": %m", FilePathName(file->file)));
	}
	pgBufferUsage.temp_blks_written += blocks;
	progress_spilled(blocks);
}

int64
read_fully(File file, int64 offset, void *target, int64 bytes)
{
	for (int64 done = 0; done < bytes;)
	{
		int64 step = FileRead(file, (char *) target + done, (int) Min(bytes - done, PG_INT32_MAX),
							  offset + done, WAIT_EVENT_BUFFILE_READ);

		if (step == 0)
			errno = EIO;
		if (step <= 0)
			ereport(ERROR, errcode_for_file_access(),
					errmsg("could not read file \"%s\": %m", FilePathName(file)));
		done += step;
	}
	return offset + bytes;
}

void
smcs_file_read(TempFile *file, int64 offset, void *target, int32 bytes)
{
	(void) read_fully(file->file, offset, target, bytes);
	pgBufferUsage.temp_blks_read += whole_blocks(&file->read, bytes);
}
