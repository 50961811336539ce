"""Random views for view_search.py, with the functions, domains and operators that they need."""

import random
from dataclasses import dataclass, field, replace

COLUMNS = {"x": "text", "y": "text", "n": "integer", "at": "timestamptz", "f": "float8",
           "b": "bytea", "c": "public.citext", "m": "public.mood", "j": "jsonb"}

# By the column that they need.  A view of these alone must be live.
ORDINARY_TEXTS = {
    "x": ["x", "lower(x)", "md5(x)", "quote_ident(x)", r"regexp_replace(x, '\s', '_')"],
    "y": ["y", "substr(y, 1, 1)"],
    "n": ["n::text", "('n' || n)", "(n % 2)::text"],
    "at": ["extract(day FROM at AT TIME ZONE 'Asia/Tokyo')::text",
           "extract(hour FROM at AT TIME ZONE 'UTC')::text"],
    "f": ["f::text", "('f' || f)", "round(f::numeric, 2)::text"],
    "b": ["b::text", "encode(b, 'hex')"],
    "c": ["c::text", "split_part(c, 'a', 1)"],
    "j": ["(j ->> 'k')", "j::text"]}
ORDINARY_TESTS = {
    "x": ["(x = 'p')", "(x <> 'p')"], "n": ["(n > 1)"], "c": ["(c = 'ab')", "(c <> 'AB')"],
    "m": ["(m IS NOT NULL)"], "j": ["(j ? 'k')"], "at": ["(at > '2024-01-01 18:00+00')"]}
ZONED_TEXTS = ["at::text", "at::date::text", "extract(day FROM at AT TIME ZONE 'IST')::text"]
ZONED_TESTS = ["(at >= '2024-01-02')", "(at::date = '2024-01-02')"]
CALLERS_TEXTS = ["current_user::text", "session_user::text", "current_setting('app.tenant')",
                 "current_setting('TimeZone')"]

SAFE_PATHS = ["pg_catalog, pg_temp", "public, pg_temp"]
UNSAFE_PATHS = [None, None, None, "public", "''", "traps, pg_catalog, pg_temp",
                '"$user", public, pg_temp']


@dataclass(frozen=True)
class Scope:
    names: tuple  # of the columns or parameters at hand
    depth: int
    in_string: bool = False  # where IMMUTABLE is taken at its word, and so must be true


@dataclass
class View:
    name: str
    statements: list = field(default_factory=list)
    is_ordinary: bool = True


class Generator(random.Random):
    """Some views keep to what is ordinary.  Most stray once, so that no fault hides another."""

    def view(self, name):
        self.made = View(name)
        self.strays_left = self.choice([0, 1, 1, 1, 99])
        scope = Scope(tuple(COLUMNS), self.choice([1, 1, 2]))
        query = (f"SELECT {self.text(scope)} AS source, {self.text(scope)} || '.' AS target "
                 f"FROM public.ties WHERE {self.test(scope)} OR n = 1")
        if self.random() < 0.2:
            self.create(f"VIEW lab.{name}_inner", f"AS {query}", "view_owner")
            query = f"TABLE lab.{name}_inner UNION ALL SELECT x, y FROM public.ties"
        self.create(f"VIEW lab.{name}", f"AS {query}", "view_owner")
        return self.made

    def strays(self, chance=0.1):
        strays = self.strays_left > 0 and self.random() < chance
        self.strays_left -= strays
        self.made.is_ordinary &= not strays
        return strays

    def create(self, what, definition, author):
        self.made.statements += [f"CREATE {what} {definition}",
                                 f"ALTER {what.partition('(')[0]} OWNER TO {author}"]

    def new_name(self):
        self.count = getattr(self, "count", 0) + 1
        return f"lab.{self.made.name}_{self.count}"

    def author(self):
        if self.strays(0.05):
            return "view_writer"
        return self.choice(["view_owner"] * 3 + ["postgres"])

    def leaf(self, scope, ordinary, zoned, constant):
        if "at" in scope.names and self.strays(0.05):
            return self.choice(zoned)
        usable = [text for name in scope.names for text in ordinary.get(name, [])]
        return self.choice(usable or [constant])

    def text(self, scope):
        inner = replace(scope, depth=scope.depth - 1)
        kind = self.randrange(8) if scope.depth > 0 else 0
        if kind <= 2 and not scope.in_string and self.strays(0.03):
            return self.choice(CALLERS_TEXTS)
        if kind <= 2:
            return self.leaf(scope, ORDINARY_TEXTS, ZONED_TEXTS, "'p'::text")
        if kind == 3:
            return f"(CASE WHEN {self.test(inner)} THEN {self.text(inner)} ELSE 'else' END)"
        if kind == 4:
            return self.operation(inner)
        if kind == 5 and not scope.in_string:
            return f"{self.text(inner)}::{self.domain()}::text"
        return self.call(inner, "text")

    def test(self, scope):
        inner = replace(scope, depth=scope.depth - 1)
        kind = self.randrange(5) if scope.depth > 0 else 0
        if kind <= 1:
            return self.leaf(scope, ORDINARY_TESTS, ZONED_TESTS, "true")
        if kind == 2:
            return f"({self.text(inner)} < {self.text(inner)})"
        return self.call(inner, "boolean")

    def domain(self):
        name, author, check = self.new_name(), self.author(), ""
        if self.strays(0.3):
            helper = self.new_name()
            self.create(f"FUNCTION {helper}()", "RETURNS boolean IMMUTABLE LANGUAGE plpgsql AS $$ "
                        f"BEGIN {record(author)} RETURN true; END $$", author)
            check = f"CHECK ({helper}())"
        self.create(f"DOMAIN {name}", f"AS text {check}", author)
        return name

    def operation(self, scope):
        """A string body's operators are not looked up, so there it is one of PostgreSQL's."""
        operator = "||"
        if not scope.in_string:
            function = self.function(replace(scope, names=("x", "y")), "text")
            symbol = "#" + "".join("~!@%^&|?*<"[int(digit)] for digit in function.split("_")[-1])
            self.made.statements.append(f"CREATE OPERATOR lab.{symbol} "
                                        f"(LEFTARG = text, RIGHTARG = text, FUNCTION = {function})")
            operator = f"OPERATOR(lab.{symbol})"
        return f"({self.text(scope)} {operator} {self.text(scope)})"

    def call(self, scope, result):
        """`y` may have a default, which the call uses or not."""
        wanted = self.choices([*COLUMNS, "c", "c", "x"], k=self.randint(1, 2))
        names = [name for name in scope.names if name != "y" and name in wanted]
        arguments, default = list(names), None
        if self.random() < 0.4:
            default = (self.choice(CALLERS_TEXTS) if self.strays(0.3)
                       else self.text(Scope((), scope.depth)))
            names.append("y")
            arguments += self.choice([[], [], ["y => 'given'"], ["'given'"]])
        function = self.function(replace(scope, names=tuple(names)), result, default)
        return f"{function}({', '.join(arguments)})"

    def function(self, scope, result, default=None):
        kind = self.choice(["return", "return", "atomic", "sql", "plpgsql", "declare"])
        if "at" in scope.names and kind not in ("return", "atomic") and not self.strays(0.3):
            kind = "return"
        author, path = self.author(), None
        scope = replace(scope, in_string=kind not in ("return", "atomic"))
        if scope.in_string:
            path = self.choice(UNSAFE_PATHS if self.strays(0.5) else SAFE_PATHS)
        value = self.text(scope) if result == "text" else self.test(scope)
        if default:
            value = f"(y || {value})" if result == "text" else f"((y < 'q') = {value})"
        if result == "text" and "at" in scope.names and self.strays():
            value = "at"  # which is cast to text
        body = {
            "return": f"RETURN {value}",
            "atomic": f"BEGIN ATOMIC SELECT {value}; END",
            "sql": f"LANGUAGE sql AS $$ SELECT {value} $$",
            "plpgsql": f"LANGUAGE plpgsql AS $$ BEGIN {record(author)} RETURN {value}; END $$",
            "declare": f"LANGUAGE plpgsql AS $$ DECLARE kept text := 'kept'; "
                       f"BEGIN {record(author)} RETURN {value}; END $$"}[kind]
        parameters = ", ".join(f"{name} {COLUMNS[name]}" for name in scope.names)
        parameters += f" DEFAULT {default}" if default else ""
        name = self.new_name()
        self.create(f"FUNCTION {name}({parameters})", f"RETURNS {result} IMMUTABLE "
                    + (f"SET search_path = {path} " if path else "") + body, author)
        return name


def record(author):
    return f"RAISE NOTICE '{author} ran as %', current_user;"
