/*
 * column_words.c
 *		A column's name as a list of words, whatever its case style.
 *
 * Words end at punctuation, at a capital, and between letters and digits.  Bytes outside ASCII
 * count as letters, except those of a byte-order mark, which a file's first header often carries.
 */
#include "columns/column_words.h"

#include "utils/formatting.h"

/* Bounds the search for a way to split a word. */
#define MAX_PARTS 5

typedef enum Character
{
	CHARACTER_SEPARATOR,
	CHARACTER_DIGIT,
	CHARACTER_CAPITAL,
	CHARACTER_LETTER
} Character;

bool
word_in(const char *word, const char *vocabulary)
{
	size_t length = strlen(word);

	if (length == 0)
		return false;
	for (const char *at = strstr(vocabulary, word); at != NULL; at = strstr(at + 1, word))
		if ((at == vocabulary || at[-1] == ' ') && (at[length] == ' ' || at[length] == '\0'))
			return true;
	return false;
}

bool
words_meet(const List *words, const char *vocabulary)
{
	for (int i = 0; i < list_length(words); i++)
		if (word_in(list_nth(words, i), vocabulary))
			return true;
	return false;
}

List *
words_without(const List *words, const char *vocabulary)
{
	List *kept = NIL;

	for (int i = 0; i < list_length(words); i++)
		if (!word_in(list_nth(words, i), vocabulary))
			kept = lappend(kept, list_nth(words, i));
	return kept;
}

List *
words_not_among(const List *words, const List *others)
{
	List *kept = NIL;

	for (int i = 0; i < list_length(words); i++)
		if (!words_meet(others, list_nth(words, i)))
			kept = lappend(kept, list_nth(words, i));
	return kept;
}

bool
words_equal(const List *a, const List *b)
{
	if (list_length(a) != list_length(b))
		return false;
	for (int i = 0; i < list_length(a); i++)
		if (strcmp(list_nth(a, i), list_nth(b, i)) != 0)
			return false;
	return true;
}

static Character
classify(char c)
{
	return c >= '0' && c <= '9'                          ? CHARACTER_DIGIT
		   : c >= 'A' && c <= 'Z'                        ? CHARACTER_CAPITAL
		   : (c >= 'a' && c <= 'z') || IS_HIGHBIT_SET(c) ? CHARACTER_LETTER
														 : CHARACTER_SEPARATOR;
}

/* Whether the character at `at` belongs to the word before it.  "IPAddress" is IP and Address. */
static bool
continues_word(const char *at)
{
	Character before = classify(at[-1]);
	Character here = classify(at[0]);

	if (before == CHARACTER_CAPITAL && here == CHARACTER_CAPITAL)
		return classify(at[1]) != CHARACTER_LETTER;
	return here == before || (before == CHARACTER_CAPITAL && here == CHARACTER_LETTER);
}

const char *
skip_byte_order_mark(const char *name)
{
	/* In UTF-8, and as it comes out of a file that was read as Latin-1. */
	static const char *const marks[] = {"\xEF\xBB\xBF", "\xC3\xAF\xC2\xBB\xC2\xBF"};

	for (size_t i = 0; i < lengthof(marks); i++)
		if (strncmp(name, marks[i], strlen(marks[i])) == 0)
			return name + strlen(marks[i]);
	return name;
}

List *
words_of_name(const char *name)
{
	List *words = NIL;

	for (const char *start = skip_byte_order_mark(name); *start != '\0';)
	{
		const char *end = start + 1;

		if (classify(*start) != CHARACTER_SEPARATOR)
		{
			while (continues_word(end))
				end++;
			words = lappend(words, asc_tolower(start, end - start));
		}
		start = end;
	}
	return words;
}

/* NIL if there is no way.  The longest first part wins, and only the last may be one letter. */
static List *
split_word(const char *word, int parts, bool (*is_known)(const char *word))
{
	char first[NAMEDATALEN];

	if (is_known(word))
		return list_make1(pstrdup(word));
	for (size_t length = strlen(word) - 1; parts > 1 && length >= 2; length--)
	{
		List *rest;

		strlcpy(first, word, length + 1);
		rest = is_known(first) ? split_word(word + length, parts - 1, is_known) : NIL;
		if (rest != NIL)
			return lcons(pstrdup(first), rest);
	}
	return NIL;
}

List *
words_split_further(const List *words, bool (*is_known)(const char *word))
{
	List *result = NIL;

	for (int i = 0; i < list_length(words); i++)
	{
		List *parts = split_word(list_nth(words, i), MAX_PARTS, is_known);

		CHECK_FOR_INTERRUPTS();
		result = parts != NIL ? list_concat(result, parts) : lappend(result, list_nth(words, i));
	}
	return result;
}
