"""The data of the conflict-driven search, as numpy records.

Column j is two variables, 2j for x and 2j + 1 for -x, so ``v ^ 1`` is the negation of v. Every bound is then a lower
bound, and every row is a sum with positive coefficients that has an upper limit.
"""

from typing import NamedTuple

from mipheur.core.arrays import Floats, Indices, Records, record

NONE = -1
HUGE = 1e9  # stands for a missing bound


# ``latest`` is the variable's last step on the trail, and ``watch`` heads its list of watches. Its matrix entries are
# ``uses[start:end]``.
VARIABLE = record(lower="f8", latest="i4", watch="i4", start="i4", end="i4", integer="?")
USE = record(coefficient="f8", row="i4")

# ``slack`` is the limit minus the minimum activity. A term's ``reach`` is the most that it can add to that activity.
# Terms are sorted by falling reach, and a row has the reach of its first.
# The other fields detect endless propagation: ``visits`` counts the row's tightenings in this ``round``, ``gain`` is
# the smallest early one, and the row ``runs_away`` if later ones of continuous bounds are still over half of that.
ROW = record(
    slack="f8", reach="f8", queued="?", runs_away="?", visits="i4", start="i4", end="i4", limit="f8", round="i8",
    gain="f8",
)  # fmt: skip
TERM = record(coefficient="f8", reach="f8", variable="i4")

# A literal says ``variable >= bound``, and a clause that one of its literals holds. The first two of clause c have
# the watches 2c and 2c + 1.
# ``glue`` is the number of decision levels in the clause (LBD): the lower, the more useful.
CLAUSE = record(start="i4", end="i4", glue="i4", next_watch=("i4", 2))
LITERAL = record(bound="f8", variable="i4")

# One bound change on the trail. ``reason`` is NONE for a decision, a row's index, or the number of rows plus a
# clause's index. ``cause`` is the step that implied this one by itself, if there is one.
# The last four fields are work space for conflict analysis.
STEP = record(
    before="f8", after="f8", variable="i4", previous="i4", reason="i4", cause="i4", level="i4",
    effects="i4", blamed="?", implied="?", superseded="?",
)  # fmt: skip

COLUMN = record(activity="f8", target="f8")

# The trail has ``length`` steps, of which the first ``watched`` have been propagated through the clauses. The queue
# of rows is a ring buffer. ``bump`` is what a conflict adds to a column's activity.
PROGRESS = record(
    length="i8", watched="i8", level="i8", queue_head="i8", queue_tail="i8", clauses="i8", suspects="i8",
    round="i8", conflicts="i8", work="i8", bump="f8", saves_phases="?",
)  # fmt: skip


class CdclState(NamedTuple):
    """``ranking`` is a tournament tree: its leaves hold the activities of the branching candidates, and each inner
    node the larger value of its children."""

    variables: Records
    uses: Records
    rows: Records
    terms: Records
    clauses: Records
    literals: Records
    trail: Records
    columns: Records
    progress: Records
    ranking: Floats
    queue: Indices
    suspects: Indices  # the steps that have been blamed for the present conflict
    blamed_on_level: Indices
