"""Decides whether a word such as ``north-east`` or ``1st`` is one name or an expression, and warns of doubts."""

import re
from collections import Counter

from mipheur.formats.lp.origin import Origin, stated_variables
from mipheur.formats.lp.places import NUMBER
from mipheur.formats.lp.survey import Survey
from mipheur.formats.lp.tokens import split_word
from mipheur.formats.text import Text, and_others, quote

_FACTOR = re.compile(rb"[+-]?(?:%b)?" % NUMBER)
_GUROBI_NAME = re.compile(rb"(?![<>=]+[\d.+-])[^:]+")  # not a typed <=4 or c1:x; Gurobi replaces colons
_LIKELY_NAME = re.compile(rb"[^=:*^]+")
_ORDINAL_ENDINGS = (b"st", b"nd", b"rd", b"th")

# These are patterns over the kinds of a word's tokens.
_SIGNED_NAME = re.compile(rb"[+-]v")
_MULTIPLE = re.compile(rb"[+-]?nv")
_TERMS = re.compile(rb"[+-]?(?:n\*?)?v(?:[+-](?:n\*?)?v)*|.*[<>=:].*")
_NEVER_TERMS = re.compile(rb"n?v[^<>=]*a.+|n?v.*-n-n.*")  # an arrow that no condition precedes, or a date


def odd_names(text: Text, survey: Survey) -> set[bytes]:
    """The odd words that are names."""
    return _by_evidence(survey) if survey.origin is Origin.UNKNOWN else _as_written(text, survey)


def split_factor(word: bytes) -> tuple[bytes, bytes]:
    """The sign and number with which a word begins, and the rest."""
    factor = _FACTOR.match(word)
    end = factor.end() if factor else 0
    return word[:end], word[end:]


def _as_written(text: Text, survey: Survey) -> set[bytes]:
    """Gurobi or SCIP wrote the file: a word is a name unless it looks like a later edit by hand."""
    if survey.origin is Origin.SCIP:
        words = [word for word in survey.odd if word in survey.scaled or word in survey.declared]
        if len(survey.plain) + len(words) <= (stated_variables(text) or 0):
            return set(words)
    else:
        words = list(filter(_GUROBI_NAME.fullmatch, survey.odd))
    doubtful = [word for word in words if not _must_be_name(survey, word) and _may_be_terms(survey, word)]
    # A variable that stands in one place only is of little use, so that is more likely an edit.
    typed = [word for word in doubtful if survey.uses[word] == 1]
    names = set(words).difference(typed)
    _warn(survey, typed, as_name=False)
    _warn(survey, [word for word in doubtful if word in names], as_name=True)
    return names


def _by_evidence(survey: Survey) -> set[bytes]:
    """The writer is unknown: a word is an expression unless the file shows that it holds such names."""
    words = [
        word
        for word, kinds in survey.odd.items()
        if b"v" in kinds and not _SIGNED_NAME.fullmatch(kinds) and _LIKELY_NAME.fullmatch(word)
        if word.count(b"[") == word.count(b"]")  # not a part of a name whose subscripts have blanks
    ]
    variables = _sure_variables(survey)
    strange = [word for word in words if not variables.issuperset(_parts(word))]
    certain = {
        word for word in strange if _must_be_name(survey, word) or _NEVER_TERMS.fullmatch(survey.odd[word])
    }
    # Typed variables come in several combinations; the east of north-east is in no other word.
    homes = Counter(part for word in survey.odd for part in set(_parts(word)))
    lonely = [
        word
        for word in strange
        if any(
            (homes[part] == 1 or part in _ORDINAL_ENDINGS) and part not in variables for part in _parts(word)
        )
    ]

    # A word that is only declared may be a slip, such as a row among the bounds.
    if not certain.isdisjoint(survey.uses) or _only_names_are_glued(survey, words, lonely, variables):
        certain.update(survey.declared.intersection(words))
        names = certain.union(strange)
        _warn(survey, [word for word in strange if word not in certain], as_name=True)
        _warn(survey, [word for word in words if word not in names], as_name=False)
        return names
    typed_style = any(b"+" in survey.odd[word][1:] for word in words)
    suspects = {*lonely, *(word for word in strange if survey.uses[word] > 1 and not typed_style)}
    _warn(
        survey,
        [word for word in strange if word in suspects and _looks_like_name(survey, word)],
        as_name=False,
    )
    return set()


def _sure_variables(survey: Survey) -> set[bytes]:
    """Those that stand alone, after a sign, or after different coefficients."""
    signed = (word[1:] for word, kinds in survey.odd.items() if _SIGNED_NAME.fullmatch(kinds))
    multiples = Counter(_parts(word)[0] for word, kinds in survey.odd.items() if _MULTIPLE.fullmatch(kinds))
    scaled = (name for name, count in multiples.items() if count > 1 and name not in _ORDINAL_ENDINGS)
    return {*survey.plain, *signed, *scaled}


def _only_names_are_glued(
    survey: Survey, words: list[bytes], lonely: list[bytes], variables: set[bytes]
) -> bool:
    """Whether the file sets its coefficients apart, and each odd word recurs and is made of no variables."""
    return (
        bool(survey.scaled)
        and words == lonely
        and all(
            survey.uses[word] > 1
            and variables.isdisjoint(_parts(word))
            and re.fullmatch(rb"v(?:-v)+", survey.odd[word])
            for word in words
        )
    )


def _looks_like_name(survey: Survey, word: bytes) -> bool:
    """No x+y, and no 3x in a file that joins all its coefficients in this way."""
    kinds = survey.odd[word]
    return (
        word in survey.uses and b"+" not in kinds and (bool(survey.scaled) or not _MULTIPLE.fullmatch(kinds))
    )


def _must_be_name(survey: Survey, word: bytes) -> bool:
    return word in survey.declared or (word in survey.scaled and survey.odd[word][:1] == b"n")


def _may_be_terms(survey: Survey, word: bytes) -> bool:
    """Whether the word also makes sense as an expression in the file's other variables."""
    if (rest := split_factor(word)[1]) != word and rest in survey.odd:
        return True
    kinds = survey.odd[word]
    fits = word not in survey.in_rows or kinds == b"n" or _TERMS.fullmatch(kinds)
    return bool(fits) and survey.plain.issuperset(_parts(word))


def _parts(word: bytes) -> list[bytes]:
    """The variables of a word that is read as an expression."""
    kinds, tokens = split_word(word)
    return [token for kind, token in zip(kinds, tokens, strict=True) if kind == ord("v")]


def _warn(survey: Survey, words: list[bytes], as_name: bool) -> None:
    if not words:
        return
    bound = f"a line such as {quote(words[0] + b' >= 0')} in Bounds"
    reading = "one name" if as_name else "an expression"
    survey.text.warn(
        survey.line_of(words[0]),
        f"{quote(words[0])}{and_others(len(words))} is ambiguous, and is read as {reading}; "
        f"blanks between its parts make it an expression, and {bound} a name",
    )
