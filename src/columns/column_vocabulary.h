/*
 * column_vocabulary.h
 *		The words that people use in the names of an edge table's columns.  Private to
 *		column_names.c and column_kinds.c.
 *
 * A marker is the word by which the names of two ends differ, and the stem is the rest: in
 * from_user_id and to_user_id, the markers are "from" and "to" and the stem is "user id".
 */
#ifndef SMCS_COLUMN_VOCABULARY_H
#define SMCS_COLUMN_VOCABULARY_H

/* Markers differ in which stems make them the ends of an edge. */
typedef enum Style
{
	STYLE_ROLE = 1,  /* sender, receiver */
	STYLE_WAY = 2,   /* from, to: these also bound ranges */
	STYLE_SPAN = 4,  /* start, end: these most often do */
	STYLE_SERIES = 8 /* 1, 2: these also number the lines of an address */
} Style;

#define ANY_STYLE (STYLE_ROLE | STYLE_WAY | STYLE_SPAN | STYLE_SERIES)

typedef struct Markers
{
	const char *sources; /* any of these goes with any of the targets */
	const char *targets;
	Style style;
	bool needs_stem;
	bool is_movement;
} Markers;

static const Markers usual_markers[] = {
	{"source src origin orig org", "target tgt trg dst dest destination sink resp to", STYLE_ROLE,
	 .is_movement = true},
	{"from", "to dest destination target", STYLE_WAY, .is_movement = true},
	{"start begin init", "end finish term", STYLE_SPAN, .needs_stem = true, .is_movement = true},
	{"sender sending originator remitter",
	 "receiver receiving recipient rcpt addressee beneficiary to", STYLE_ROLE, .is_movement = true},
	{"caller calling", "callee called receiver recipient", STYLE_ROLE, .is_movement = true},
	{"payer payor", "payee receiver recipient beneficiary", STYLE_ROLE, .is_movement = true},
	{"departure depart dep", "arrival arrive arr destination", STYLE_ROLE, .is_movement = true},
	{"pickup pu", "dropoff do", STYLE_ROLE, .needs_stem = true, .is_movement = true},
	{"debit", "credit", STYLE_SPAN, .needs_stem = true, .is_movement = true},
	{"client local", "server remote", STYLE_ROLE, .needs_stem = true, .is_movement = true},
	{"input", "output", STYLE_WAY, .needs_stem = true, .is_movement = true},
	{"o", "d", STYLE_WAY, .needs_stem = true, .is_movement = true},
	{"sa sip saddr", "da dip daddr", STYLE_ROLE, .is_movement = true},
	{"out", "in", STYLE_SPAN, .needs_stem = true},
	{"1", "2", STYLE_SERIES, .needs_stem = true},
	{"0", "1", STYLE_SERIES, .needs_stem = true},
	{"a", "b", STYLE_SERIES, .needs_stem = true},
	{"x", "y", STYLE_SERIES, .needs_stem = true},
	{"one first", "two second", STYLE_SERIES, .needs_stem = true},
	{"left lhs l ltable", "right rhs r rtable", STYLE_SERIES, .needs_stem = true},
	{"low lower smaller", "high higher larger", STYLE_SERIES, .needs_stem = true},
	{"home", "away visitor", STYLE_SPAN, .needs_stem = true},
	{"white", "black", STYLE_SPAN, .needs_stem = true},
	{"by", "to", STYLE_SERIES, .needs_stem = true},
	{"u", "v", STYLE_ROLE},
	{"i", "j", STYLE_ROLE},
	{"actor", "target", STYLE_ROLE},
	{"head", "tail", STYLE_ROLE},
	{"subject subj", "object obj", STYLE_ROLE},
	{"ego", "alter", STYLE_ROLE},
	{"parent", "child", STYLE_ROLE},
	{"ancestor", "descendant", STYLE_ROLE},
	{"predecessor", "successor", STYLE_ROLE},
	{"upstream", "downstream", STYLE_ROLE},
	{"dependent package", "dependency", STYLE_ROLE},
	{"follower", "followee followed following leader", STYLE_ROLE},
	{"following", "followed", STYLE_ROLE},
	{"subscriber fan patron supporter follower", "creator publisher idol", STYLE_ROLE},
	{"requester requestor initiator inviter creator challenger",
	 "addressee requested recipient receiver responder accepter acceptor invited opponent assignee",
	 STYLE_ROLE},
	{"retweeter", "retweeted", STYLE_ROLE},
	{"nominator", "nominee", STYLE_ROLE},
	{"voter", "candidate", STYLE_ROLE},
	{"blocker", "blocked", STYLE_ROLE},
	{"referrer", "referred referee referral", STYLE_ROLE},
	{"mentor teacher tutor advisor", "student pupil protege", STYLE_ROLE},
	{"manager supervisor", "subordinate report", STYLE_ROLE},
	{"husband", "wife", STYLE_ROLE},
	{"winner", "loser", STYLE_ROLE},
	{"attacker", "defender victim", STYLE_ROLE},
	{"buyer", "seller", STYLE_ROLE},
	{"lender", "borrower", STYLE_ROLE},
	{"debtor", "creditor", STYLE_ROLE},
	{"donor giver", "recipient receiver", STYLE_ROLE},
	{"exporter", "importer", STYLE_ROLE},
	{"shipper", "consignee", STYLE_ROLE},
	{"citing citer", "cited", STYLE_ROLE},
	{"bait", "prey", STYLE_ROLE},
	{"predator", "prey", STYLE_ROLE},
	{"ligand", "receptor", STYLE_ROLE},
	{"regulator tf", "target", STYLE_ROLE},
	{"pre presynaptic", "post postsynaptic", STYLE_SPAN, .needs_stem = true},
};

/* The only markers and last words of a stem that make a plain pair, which outranks foreign keys. */
static const Markers plain_markers[] = {
	{"source", "target destination dest"},
	{"src", "dst dest tgt"},
	{"from", "to"},
	{"u", "v"},
	{"start", "end", .needs_stem = true},
	{"1", "2", .needs_stem = true},
	{"a", "b", .needs_stem = true},
};

#define PLAIN_STEMS "id node nodeid vertex user userid"

/* Words that make any stem a node's, and words that say nothing of what it names. */
#define ID_WORDS "id ids uid uuid guid fk pk"
#define FILLER_WORDS ID_WORDS " s key ref no nr num number code idx index hash"

/* Words for a second name of a node, which often stands beside its id. */
#define LABEL_WORDS "name label title symbol"

#define PEOPLE                                                                                     \
	"user person member employee author actor player student node vertex username individual "     \
	"character agent"
#define PEOPLE_OR_TENANTS "account profile customer owner company"

typedef struct Nouns
{
	const char *words;
	int styles;
	Likeness likeness;
} Nouns;

static const Nouns nouns[] = {
	{PEOPLE
	 " " PEOPLE_OR_TENANTS " friend contact peer partner party participant people hero "
	 "entity item product team club firm organization bank acct wallet protein gene "
	 "interactor uniprot drug compound molecule species neuron cell paper article document "
	 "doc patent word concept tag airport station stop junction intersection bus router "
	 "switch device host endpoint subreddit asn as package module service task function iata icao",
	 ANY_STYLE, LIKENESS_USUAL},
	{"v", STYLE_SPAN | STYLE_SERIES, LIKENESS_USUAL},
	{"n u p e assigned sent paid given sold", STYLE_SERIES, LIKENESS_USUAL},
	{"ip ipv addr address email mail phone msisdn iban hostname handle login h url domain site",
	 STYLE_ROLE | STYLE_WAY, LIKENESS_USUAL},
	{"page", STYLE_ROLE, LIKENESS_USUAL},
	{"city town country place location point", ANY_STYLE, LIKENESS_DETAIL},
	{"mac state region zone county warehouse", STYLE_ROLE | STYLE_WAY, LIKENESS_DETAIL},
};

/* Someone's counterpart: user_id goes with friend_id, and with friend_user_id. */
#define COUNTERPARTS                                                                               \
	"friend follower followee followed following follows contact peer partner neighbor neighbour " \
	"buddy connection acquaintance colleague coworker coauthor collaborator spouse relative "      \
	"manager supervisor mentor opponent counterparty referrer knows blocked mentioned retweeted "  \
	"other"

/* These make a counterpart only of the same noun: product_id goes with related_product_id. */
#define QUALIFIERS "related linked connected similar matched target to parent child cited co"

#define TIME_WORDS                                                                                 \
	"year yr date dt time ts timestamp datetime month day week quarter hour minute epoch period "  \
	"season semester valid validity effective at since until"

#define TYPE_WORDS "type kind class table model"

#define ATTRIBUTE_WORDS                                                                            \
	TYPE_WORDS " status stage level role currency unit language lang locale version revision "     \
			   "port p plan tier grade rank priority option reason photo image timezone"
#define ATTRIBUTE_PREFIXES "billing shipping"

/* These are bookkeeping before "by", or with no noun but "user". */
#define BOOKKEEPING_VERBS                                                                          \
	"created create updated update modified modify deleted delete inserted insert changed change " \
	"edited edit written write added removed entered recorded imported uploaded approved "         \
	"rejected verified checked archived acted action audit audited processed locked closed "       \
	"cancelled canceled confirmed saved touched"
#define BOOKKEEPERS "creator updater modifier deleter inserter"

#define STAFF "by owner reviewer approver moderator admin editor operator auditor assignee"

/* With the markers and the nouns, these are the parts into which a name may be split. */
#define OTHER_WORDS                                                                                \
	FILLER_WORDS " " LABEL_WORDS " " COUNTERPARTS " " QUALIFIERS " " TIME_WORDS                    \
				 " " ATTRIBUTE_WORDS " " ATTRIBUTE_PREFIXES " " BOOKKEEPING_VERBS " " BOOKKEEPERS  \
				 " " STAFF " last old new prev previous next current"

#endif
