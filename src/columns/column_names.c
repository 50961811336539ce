/*
 * column_names.c
 *		What the names of columns say about whether they hold an edge.
 *
 * Two names match if they differ by a pair of markers and their stem speaks of a node.  That admits
 * from_user_id and to_user_id, and keeps out price_from and price_to.  They also match if one names
 * the counterpart of the other, as friend_id does of user_id.  column_vocabulary.h has the words.
 *
 * A name is read once, into every way in which it could be an end.  Matching only compares those.
 */
#include "columns/column_names.h"

#include "columns/column_vocabulary.h"

#include "utils/formatting.h"

/* The families that follow those of usual_markers, which count from 1. */
enum
{
	FAMILY_VERB = lengthof(usual_markers) + 1, /* inviter, invitee */
	FAMILY_QUALIFIED,                          /* product_id, related_product_id */
	FAMILY_COUNTERPART,                        /* user_id, friend_id */
	FAMILY_EXPORTED                            /* _start, _end */
};

/*
 * One way to read a name as an end.  It matches a reading of the other end that is otherwise equal.
 */
typedef struct Reading
{
	int family;
	int end;
	List *stem;
	const char *verb; /* "" outside FAMILY_VERB */
	Likeness likeness;
} Reading;

bool
word_is_marker(const char *word)
{
	for (size_t i = 0; i < lengthof(usual_markers); i++)
		if (word_in(word, usual_markers[i].sources) || word_in(word, usual_markers[i].targets))
			return true;
	return false;
}

char *
verb_of(const char *word, const char *endings)
{
	size_t length = strlen(word);

	for (size_t ending = 2; ending <= 3 && ending + 3 <= length; ending++)
		if (word_in(word + length - ending, endings))
			return pnstrdup(word, length - ending);
	return NULL;
}

bool
word_is_known(const char *word)
{
	for (size_t i = 0; i < lengthof(nouns); i++)
		if (word_in(word, nouns[i].words))
			return true;

	/* A "writer" is not the right one of two writes. */
	return word_in(word, OTHER_WORDS) || (word_is_marker(word) && !word_in(word, "l r"));
}

/* "inviteeid" has no capitals left once SQL has folded it, and its verb is in no vocabulary. */
static List *
split_ids_from_verbs(const List *words)
{
	List *result = NIL;

	for (int i = 0; i < list_length(words); i++)
	{
		char *word = list_nth(words, i);
		char *before_id = verb_of(word, "id");

		if (before_id != NULL && verb_of(before_id, "er or ee ed ing") != NULL)
			result = lappend(lappend(result, before_id), "id");
		else
			result = lappend(result, word);
	}
	return result;
}

/* The last word that is no filler, label or number, or "". */
static const char *
noun_of(const List *words)
{
	for (int i = list_length(words) - 1; i >= 0; i--)
	{
		const char *word = list_nth(words, i);

		if (!word_in(word, FILLER_WORDS " " LABEL_WORDS) && (word[0] < '0' || word[0] > '9'))
			return word;
	}
	return "";
}

static Topic
topic_of(const List *words)
{
	const char *noun = noun_of(words_without(words, "from to start end begin source target a b"));
	List *rest = words_without(words, FILLER_WORDS " " LABEL_WORDS " user username last");

	if (words_meet(words, "by") && words_meet(words, BOOKKEEPING_VERBS))
		return TOPIC_BOOKKEEPING;
	if (list_length(rest) == 1 &&
		words_meet(rest, words_meet(words, "user username uid") ? BOOKKEEPERS " " BOOKKEEPING_VERBS
																: BOOKKEEPERS))
		return TOPIC_BOOKKEEPING;
	if (word_in(noun, TIME_WORDS))
		return TOPIC_TIME;
	if (word_in(noun, ATTRIBUTE_WORDS) || words_meet(words, ATTRIBUTE_PREFIXES))
		return TOPIC_ATTRIBUTE;
	return words_meet(words, STAFF) ? TOPIC_STAFF : TOPIC_OPEN;
}

static Likeness
likeness_of_stem(const List *stem, Style style)
{
	const char *noun = noun_of(stem);
	Likeness most =
		stem != NIL && word_in(llast(stem), LABEL_WORDS) ? LIKENESS_DETAIL : LIKENESS_USUAL;

	for (size_t i = 0; i < lengthof(nouns); i++)
		if ((nouns[i].styles & style) != 0 && word_in(noun, nouns[i].words))
			return Min(most, nouns[i].likeness);
	if (words_meet(stem, ID_WORDS))
		return most;
	if (noun[0] == '\0' && (style & (STYLE_ROLE | STYLE_WAY)) != 0)
		return most;

	/* Such as symbol1 and symbol2, though not first_name and second_name. */
	return style == STYLE_SERIES && words_meet(stem, "symbol") ? LIKENESS_DETAIL : LIKENESS_NONE;
}

static void
add_reading(ColumnName *name, Reading reading)
{
	if (reading.verb == NULL)
		reading.verb = "";
	if (reading.likeness != LIKENESS_NONE)
		name->readings =
			lappend(name->readings, memcpy(palloc(sizeof(Reading)), &reading, sizeof(Reading)));
}

static void
read_marker(ColumnName *name, const char *word, List *stem)
{
	/* Without a stem, "scanned" beside "scanner" is more likely a flag or a count. */
	const char *endings[2] = {"er or ing", stem != NIL ? "ee ed" : "ee"};

	for (int end = 0; end < 2; end++)
	{
		const char *verb = verb_of(word, endings[end]);

		for (int m = 0; m < (int) lengthof(usual_markers); m++)
		{
			const Markers *markers = &usual_markers[m];

			if (word_in(word, end == 0 ? markers->sources : markers->targets) &&
				(stem != NIL || !markers->needs_stem))
				add_reading(name, (Reading){m + 1, end, stem, NULL,
											likeness_of_stem(stem, markers->style)});
		}
		if (verb != NULL)
			add_reading(
				name, (Reading){FAMILY_VERB, end, stem, verb, likeness_of_stem(stem, STYLE_ROLE)});
	}
	if (stem != NIL && noun_of(stem)[0] != '\0' && word_in(word, COUNTERPARTS " " QUALIFIERS))
		add_reading(
			name, (Reading){FAMILY_QUALIFIED, 1, stem, NULL, likeness_of_stem(stem, STYLE_SERIES)});

	/* Loaders number the second of two equal names: person_id and person_id_2. */
	if (word_in(word, "1 2") && word == llast(name->words) && words_meet(stem, ID_WORDS))
		add_reading(name, (Reading){FAMILY_QUALIFIED, 1, stem, NULL, LIKENESS_DETAIL});
}

/* user_id and friend_id; also user and friend_id, since the fillers need not agree. */
static void
read_counterpart(ColumnName *name)
{
	List *rest = words_without(name->words, FILLER_WORDS " " LABEL_WORDS);
	Likeness most = words_meet(name->words, LABEL_WORDS) ? LIKENESS_DETAIL : LIKENESS_USUAL;

	add_reading(name, (Reading){FAMILY_QUALIFIED, 0, name->words, NULL, LIKENESS_USUAL});
	if (strcmp(name->lower, "uid") == 0)
		rest = list_make1("user");
	if (list_length(rest) != 1)
		return;
	if (words_meet(rest, COUNTERPARTS))
		add_reading(name, (Reading){FAMILY_COUNTERPART, 1, NIL, NULL, most});
	else if (words_meet(rest, PEOPLE " " PEOPLE_OR_TENANTS))
		add_reading(name, (Reading){FAMILY_COUNTERPART, 0, NIL, NULL,
									words_meet(rest, PEOPLE) ? most : LIKENESS_DETAIL});
}

/* A bare "start" and "end" are mostly a range, but not as Neo4j's tools spell them. */
static void
read_exported(ColumnName *name)
{
	static const char *const spellings[2][2] = {{"_start", ":start_id"}, {"_end", ":end_id"}};

	for (int end = 0; end < 2; end++)
		if (strcmp(name->lower, spellings[end][0]) == 0 ||
			strstr(name->lower, spellings[end][1]) != NULL)
			add_reading(name, (Reading){FAMILY_EXPORTED, end, NIL, NULL, LIKENESS_USUAL});
}

List *
column_name_words(const char *name)
{
	return split_ids_from_verbs(words_split_further(words_of_name(name), word_is_known));
}

ColumnName
column_name_read(const char *text)
{
	ColumnName name = {.lower = asc_tolower(text, strlen(text))};

	name.words = column_name_words(text);
	name.topic = topic_of(name.words);
	for (int i = 0; i < list_length(name.words); i++)
		read_marker(&name, list_nth(name.words, i), list_delete_nth_cell(list_copy(name.words), i));
	read_counterpart(&name);
	read_exported(&name);
	return name;
}

/* Whether the text around a marker sets it off and ends in one of PLAIN_STEMS. */
static bool
is_plain_stem(const char *marker, const char *before, const char *after)
{
	bool starts = before[0] == '\0' || before[strlen(before) - 1] == '_';
	bool ends = after[0] == '\0' || after[0] == '_';
	char stem[NAMEDATALEN];
	size_t length = snprintf(stem, sizeof(stem), "%s%s", before, after);
	const char *last;

	if (marker[0] == '1' ? !ends : !starts || (!ends && strlen(marker) == 1))
		return false;
	while (length > 0 && stem[length - 1] == '_')
		stem[--length] = '\0';
	last = strrchr(stem, '_');
	return word_in(last != NULL ? last + 1 : stem, PLAIN_STEMS);
}

/* Compares the names letter by letter, so only "_" separates words, and a stem may be any word. */
static bool
differ_plainly(const char *source, const char *target, const Markers *markers)
{
	const char *marker = markers->sources;

	for (const char *at = strstr(source, marker); at != NULL; at = strstr(at + 1, marker))
	{
		const char *after = at + strlen(marker);
		size_t before_length = at - source;
		size_t shared = before_length + strlen(after);
		char before[NAMEDATALEN];
		char other[NAMEDATALEN];

		if (strlen(target) <= shared || strncmp(source, target, before_length) != 0 ||
			strcmp(target + strlen(target) - strlen(after), after) != 0)
			continue;
		strlcpy(before, source, before_length + 1);
		strlcpy(other, target + before_length, strlen(target) - shared + 1);
		if (strchr(other, ' ') == NULL && word_in(other, markers->targets) &&
			(shared == 0 ? !markers->needs_stem : is_plain_stem(marker, before, after)))
			return true;
	}
	return false;
}

NameMatch
column_names_match(const ColumnName *source, const ColumnName *target)
{
	NameMatch best = {LIKENESS_NONE};

	for (int i = 0; i < list_length(source->readings); i++)
		for (int j = 0; j < list_length(target->readings); j++)
		{
			const Reading *a = list_nth(source->readings, i);
			const Reading *b = list_nth(target->readings, j);
			Likeness likeness = Min(a->likeness, b->likeness);

			if (a->end == 0 && b->end == 1 && a->family == b->family && likeness > best.likeness &&
				strcmp(a->verb, b->verb) == 0 && words_equal(a->stem, b->stem))
				best = (NameMatch){likeness, a->family, a->stem,
								   a->family < FAMILY_VERB &&
									   usual_markers[a->family - 1].is_movement};
		}
	for (size_t m = 0; m < lengthof(plain_markers); m++)
		if (differ_plainly(source->lower, target->lower, &plain_markers[m]))
			best.likeness = LIKENESS_PLAIN;
	return best;
}

bool
column_name_is_third(const ColumnName *name, const NameMatch *match)
{
	return match->family > 0 && match->family < FAMILY_VERB &&
		   usual_markers[match->family - 1].style == STYLE_SERIES &&
		   list_length(name->words) == list_length(match->stem) + 1 &&
		   words_equal(words_without(name->words, "3 c z three third"), match->stem);
}
