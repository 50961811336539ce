/*
 * column_kinds.c
 *		What the names of columns say about the kinds of node that they hold.
 *
 * Names such as customer_id and device_id speak of two kinds, and source_type or source_dataset_l
 * of a column that tells kinds apart.  Either is only a sign, which leads to a WARNING at most.
 */
#include "columns/column_kinds.h"

#include "columns/column_names.h"
#include "columns/column_vocabulary.h"

/* Where an id comes from, as in source_dataset_l beside unique_id_l. */
#define DATASET_WORDS                                                                              \
	"dataset datasource set source src origin system database db namespace catalog collection"

/*
 * What a name says that its ids stand for.  A role may be played by any actor, so owner_id and
 * company_id can be one kind of node, while owner_id and car_id can't.  Anyone is any person.
 */
#define ROLES                                                                                      \
	"owner buyer seller sender receiver recipient beneficiary payer payee lender borrower donor "  \
	"author reviewer reporter creator editor admin moderator approver assignee voter fan "         \
	"subscriber sponsor boss leader coach guest host supplier client investor shareholder caller"
#define ANYONE "user username person people member individual"
#define PERSONS                                                                                    \
	"customer employee actor player student teacher patient doctor driver rider agent merchant "   \
	"vendor artist director character"
#define ACTORS ANYONE " " PERSONS " account acct profile company firm organization org"

/* Unlike other words, these say what a column holds even without "id". */
#define THINGS                                                                                     \
	"item product movie film book song track album paper article document post page tag topic "    \
	"category group team club project course event order invoice transaction device card phone "   \
	"ip address session shop store brand venue place drug disease gene protein recipe ingredient " \
	"repo skill game video listing booking building meeting"

/* These place one thing against another, whatever they are, as markers and counterparts do. */
#define RELATIONS                                                                                  \
	"old new prev previous next last current original duplicate master main primary secondary "    \
	"canonical base root sub super sibling father mother twin mate rival enemy foe ally match "    \
	"synonym antonym alias alternative alternate substitute replacement successor prerequisite "   \
	"prereq depends dependency requires component subsidiary affiliate competitor adjacent link "  \
	"reference citation cites reply replies reports retweet mention follow like with of on for "   \
	"unique record row node vertex entity"

bool
column_name_is_type_of(const List *name, const List *id)
{
	const char *vague = FILLER_WORDS " " LABEL_WORDS " node entity item record content";
	List *owner = words_without(words_without(name, TYPE_WORDS), vague);
	List *subject = words_without(id, vague);

	/* "object" is vague in source_object_id, but not in object_id. */
	if (list_length(subject) > 1)
		subject = words_without(subject, "object");
	return words_meet(name, TYPE_WORDS) && owner != NIL && words_equal(owner, subject);
}

bool
column_name_is_dataset_of(const List *name, const List *id, const List *other_id)
{
	List *marker = words_not_among(id, other_id);
	List *rest = words_not_among(name, id);

	return marker != NIL && words_not_among(marker, name) == NIL &&
		   words_meet(rest, DATASET_WORDS " " TYPE_WORDS) &&
		   words_without(rest, DATASET_WORDS " " TYPE_WORDS " " FILLER_WORDS " " LABEL_WORDS
											 " data") == NIL;
}

static bool
is_listed_thing(const char *word)
{
	return word_in(word, ROLES " " ACTORS " " THINGS);
}

static bool
is_thing(const char *word)
{
	return is_listed_thing(word) || word_is_known(word);
}

/* The singular, if it is listed. */
static const char *
singular_of(const char *word)
{
	const char *shorter = pnstrdup(word, strlen(word) - 1);

	return word[strlen(word) - 1] == 's' && is_listed_thing(shorter) ? shorter : word;
}

/* The words that could say what the ids stand for.  The last is the noun. */
static List *
things_of(const ColumnName *name)
{
	List *words = words_split_further(name->words, is_thing);
	List *things = NIL;

	if (name->topic == TOPIC_TIME || name->topic == TOPIC_BOOKKEEPING)
		return NIL;
	for (int i = 0; i < list_length(words); i++)
	{
		const char *word = singular_of(list_nth(words, i));

		if (is_listed_thing(word) ||
			(words_meet(words, ID_WORDS) && strlen(word) > 2 && !word_is_marker(word) &&
			 (word[0] < '0' || word[0] > '9') && verb_of(word, "ee ed ing") == NULL &&
			 !word_in(word,
					  FILLER_WORDS " " LABEL_WORDS " " COUNTERPARTS " " QUALIFIERS " " RELATIONS)))
			things = lappend(things, unconstify(char *, word));
	}
	return things;
}

/* Whether `a` may be another word for `b`, or for a part that one plays. */
static bool
may_stand_for(const char *a, const char *b)
{
	bool is_role = word_in(a, ROLES) || (!is_listed_thing(a) && verb_of(a, "er or") != NULL);

	/* As "cust" does for "customer". */
	if (strncmp(a, b, strlen(a)) == 0)
		return true;
	if (is_role)
		return word_in(b, ROLES " " ACTORS) || !is_listed_thing(b);
	return word_in(a, ANYONE) && word_in(b, ANYONE " " PERSONS);
}

bool
column_names_differ_in_kind(const char *first, const char *second)
{
	ColumnName names[2] = {column_name_read(first), column_name_read(second)};
	List *a = things_of(&names[0]);
	List *b = things_of(&names[1]);

	return a != NIL && b != NIL && !may_stand_for(llast(a), llast(b)) &&
		   !may_stand_for(llast(b), llast(a));
}
