"""The part ``[ ... ] / 2`` of an LP file's objective. It is taken out of the text, and the rest is read as ever."""

import re
from dataclasses import dataclass, field

import numpy as np

from mipheur.core.model import Model
from mipheur.core.quadratic import Products
from mipheur.core.validation import INFINITE
from mipheur.formats.lp.places import NUMBER
from mipheur.formats.lp.sections import KEYWORDS, OBJECTIVES
from mipheur.formats.lp.tokens import COMMENT, NAME, plain_typography
from mipheur.formats.origin import Origin
from mipheur.formats.text import Text, quote
from mipheur.formats.unsupported import Unsupported

QUADRATIC_FORM = "quadratic terms must have the form + [ 3 x ^ 2 - 4 x * y ] / 2"

_OPENING = re.compile(rb"\[(?<![^\s:+-]\[)")
_CLOSING = re.compile(rb"\s*+\](\s*+/\s*+2(?:\.0*+)?(?![\w.]))?")
_OPERATOR = re.compile(rb"[*^]|\]\s*+/")
_LEAD = re.compile(rb"(?:[+-]|:|\A\s*+[a-z]++)\s*+\Z", re.IGNORECASE)  # a sign, a label or the sense
_NEXT_SECTION = re.compile(
    rb"^[ \t]*+(?:%b)(?![^\s:])(?!\s*+[*^\]])"
    % b"|".join(
        rb"[ \t-]+".join(map(re.escape, k)) for k, kind in KEYWORDS.items() if kind not in OBJECTIVES
    ),
    re.MULTILINE | re.IGNORECASE,
)
# The groups: the signs, the coefficient, what parts it from the first factor, that factor, and any other.
_TERM = rb"""\s*+((?:[+-]\s*+)*+) (?:(%(number)b)(%(gap)b))? (%(name)b)
    (?: \s*+\^\s*+2(?:\.0*+)?(?![\w.]) | \s*+\*\s*+(%(name)b) )"""
_PLAIN_TERM = re.compile(
    _TERM % {b"number": NUMBER, b"gap": rb"\s*+\*?\s*+", b"name": rb"(?!\d)" + NAME}, re.X
)
_SPACED_TERM = re.compile(_TERM % {b"number": NUMBER, b"gap": rb"\s++", b"name": rb"[^\s^]++"}, re.X)


@dataclass
class StatedProducts:
    """The terms in the brackets. ``glued`` has the line of each word such as ``3x`` that was read as two."""

    text: Text
    factors: list[bytes] = field(default_factory=list)  # two for each term
    weights: list[float] = field(default_factory=list)
    glued: dict[bytes, int] = field(default_factory=dict)
    line: int = 0

    def added_to(self, model: Model) -> Model:
        if not self.factors:
            return model
        columns = {name.encode(): j for j, name in enumerate(model.column_names)}
        for word in self.glued.keys() & columns:
            raise self.text.error(
                self.text.line_at(self.glued[word]),
                f"{quote(word)} is ambiguous: a name, or a multiple of one; put a coefficient before the name",
            )
        for name in set(self.factors).difference(columns):
            raise self.text.error(self.line, f"{quote(name)} is not a variable; {QUADRATIC_FORM}")
        first, second = np.array([columns[name] for name in self.factors]).reshape(-1, 2).T
        products = Products(first, second, np.array(self.weights) / 2)
        return model.replace(quadratic=products.matrix(model.num_columns))

    def read(self, data: bytes, start: int, sign: float, origin: Origin) -> int:
        """Read the terms from ``start`` on, and return where the closing ``] / 2`` ends."""
        self.line, furthest = self.text.line_at(start), start
        for pattern in (_PLAIN_TERM, _SPACED_TERM)[:: -1 if origin.writes_names_verbatim else 1]:
            terms: list[re.Match[bytes]] = []
            end = start
            while (term := pattern.match(data, end)) and (term[1] or not terms) and term[4] != b"]":
                terms.append(term)
                end = term.end()
            if closing := _CLOSING.match(data, end):
                if not closing[1]:  # some solvers then halve the terms, and some do not
                    raise self.text.error(
                        self.text.line_at(closing.end()), "expected / 2 after the quadratic terms"
                    )
                for term in terms:
                    self._add(term, sign)
                return closing.end()
            furthest = max(furthest, len(data) - len(data[end:].lstrip()))
        raise self.text.error(self.text.line_at(furthest), QUADRATIC_FORM)

    def _add(self, term: re.Match[bytes], sign: float) -> None:
        signs, number, gap, first, second = term.groups()
        if (weight := float(number or 1)) >= INFINITE:
            cause = f"the coefficient {quote(number)} must be finite and below {INFINITE:g}"
            raise self.text.error(self.text.line_at(term.start(2)), cause)
        if number and not gap:
            self.glued.setdefault(number + first, term.start(2))
        self.factors += (first, second or first)
        self.weights.append(sign * weight * (-1) ** signs.count(b"-"))


def without_products(text: Text, origin: Origin, is_multi: bool) -> tuple[Text, StatedProducts]:
    """The brackets make way for ``0 x + 0 y``, so that the columns keep their order and the lines their numbers."""
    products = StatedProducts(text)
    if not _OPENING.search(text.data):
        return text, products
    products.text = plain = Text(text.source, plain_typography(text.data))
    data = COMMENT.sub(lambda comment: re.sub(rb".", b" ", comment[0]), plain.data)
    following = _NEXT_SECTION.search(data)
    parts, done, limit = [], 0, following.start() if following else len(data)
    for opening in _OPENING.finditer(data, 0, limit):
        start = opening.start()
        is_name = origin.writes_names_verbatim and not data[start + 1 : start + 2].isspace()
        if start < done or is_name or not _OPERATOR.search(data, start, limit):
            continue
        if is_multi:
            raise Unsupported.QUADRATIC_AMONG_SEVERAL.error(text, plain.line_at(start))
        if not _LEAD.search(data, done, start):
            raise text.error(plain.line_at(start), QUADRATIC_FORM)
        cut, known = done + len(data[done:start].rstrip(b" \t\n+-")), len(products.factors)
        end = products.read(data, start + 1, (-1) ** data.count(b"-", cut, start), origin)
        zeros = b"".join(b" + 0 " + name for name in dict.fromkeys(products.factors[known:]))
        parts += [plain.data[done:cut], b"\n" * data.count(b"\n", cut, end), zeros, b" "]
        done = end
    return (Text(text.source, b"".join([*parts, plain.data[done:]])) if parts else text), products
