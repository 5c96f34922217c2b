"""What a quantity measures: what the words name, or what carries over from the last result.

Words, units and the shape of an interval may decide, but never where it lies. Keeping a result
because a limit is negative, say, would be selection of our own making. So where a difference could
be mistaken for a ratio, it is skipped whatever its value.
"""

import re
from itertools import accumulate
from typing import NamedTuple

from selective_eb.errors import InputError
from selective_eb_reader.sentences import measures
from selective_eb_reader.sentences.measures import DIFFERENCE, LEVEL, RATIO, REDUCTION, Name
from selective_eb_reader.sentences.passage import open_brackets
from selective_eb_reader.sentences.quantity import SCALES, UNIT, WINDOW, Quantity

NOT_AN_EFFECT = "a mean, a share or the like with limits, not an effect"
UNCLEAR = "unclear whether a ratio or a difference (name it, or use `scale=`)"
UNNAMED = "nothing says whether it is a difference or the value of one group"
ONE_ARM = "a change or a rate within one group, not an effect"
BY_SIGN = "estimate"  # in a cell, where only a negative limit says so

_NEXT_TO = re.compile(r" ?(?:%|[a-zμ]{1,8})?(?:/\w{1,4})?[ ,]*")
_ABOUT = re.compile(r"[ ,;:(\[]*$| (?:for|in|among|with|at|per|overall)\b")  # and no noun or unit
_CALLED_DIFFERENCE = re.compile(
    rf"(?:[- ]?percentage[- ]points?|{UNIT.pattern})?"
    r" (?:(?:absolute|adjusted|mean|risk|rate|treatment|between-group) )*difference\b"
)
_REST_OF_LABEL = re.compile(r" (?:in|between|vs|[(\[])[^,;]{1,60}, ")
_IN_A_LIST = re.compile(r"[)\],; ]*(?:and |to )?")
_GROUP = r"[^,;()\[\]]{0,40} (?:groups?|arms?)\b"
_AGAINST = r"(?:(?:vs|versus)\b\.? |compared (?:with|to) [^,;()\[\]]{1,30}[(\[])"
_ARM_FOLLOWS = re.compile(
    rf"[^)\]]{{0,25}}[)\]]+(?: \S+)?,? (?:(?:in|for) the{_GROUP}|{_AGAINST}[-+\d])"
)
_ARM_PRECEDES = re.compile(rf"\bthe{_GROUP}|\bbaseline\b")
_AFTER_AN_ARM = re.compile(rf"[)\]](?: \S+)?,? {_AGAINST}$")
_NEW_CLAUSE = re.compile(r",(?! was| were)|;|\b(?:but|although|while|whereas|(?<!compared )with)\b")
_WITH = re.compile(r"[)\]] (?:with|on|after) ")
_COMPARES = re.compile(
    r"\b(?:compared|than|between|relative to|placebo-\w+|differences?|favou?r\w*)\b"
)


class Measured(NamedTuple):
    """An earlier interval: its measure if it had one, whether it had a unit, and its sentence."""

    name: Name | None
    has_unit: bool
    sentence: int


class Naming:
    """Decides what one quantity measures, and adds that to the list of `earlier` intervals."""

    def __init__(self, quantity: Quantity, earlier: list[Measured]) -> None:
        self.q, self.earlier, self.passage = quantity, earlier, quantity.passage
        self.carried = earlier[-1].name if earlier else None
        self.text, self.limits = self.passage.text, quantity.limits
        self.goes_on = quantity.done > quantity.sentence  # after a result in the same sentence
        self.names: list[Name] = []

    def is_candidate(self) -> bool:
        """Return whether the numbers may be limits, rather than ages, years or the like."""
        q, limits, passage = self.q, self.limits, self.passage
        is_next_to = q.estimate is not None and _NEXT_TO.fullmatch(q.between)
        is_loose = passage.prose and not limits.marked and not is_next_to
        if is_loose and not (_ABOUT.match(q.between) and len(q.between) < 50 and q.fits(RATIO)):
            return False
        self.names = measures.names(passage, q.first, q.place)
        if limits.marked:
            return True
        if not passage.prose:
            is_named = self.names and measures.is_linked(passage, self.names[-1], q.place)
            return bool(q.numbers or is_named or not self.text[: limits.start].strip())
        kinds = {name.kind for name in self.names}
        kinds |= {self.carried.kind} if self.carried and self.goes_on else set()
        if is_loose:
            return RATIO in kinds
        return bool(kinds & {RATIO, DIFFERENCE}) or limits.is_confidence is not None

    def name(self) -> Name:
        """Return the measure, or raise `InputError` if it is unknown or is no effect."""
        passage, q = self.passage, self.q
        name = self._named() if passage.prose else self._nearest()
        if passage.scale and (name is None or (not passage.prose and name.kind != passage.scale)):
            return self._here(passage.scale, passage.scale)
        if name is None and passage.prose:
            name = self._change() or self._carried_over()
        elif name is None and q.lower < 0:
            name = self._here(DIFFERENCE, BY_SIGN)
        if name or not self.goes_on:
            self.earlier.append(Measured(name, q.has_unit(), q.sentence))
        if name is None:
            raise InputError(UNNAMED if passage.prose and q.has_unit() else UNCLEAR)
        if name.kind == REDUCTION:
            raise InputError("efficacy and relative reduction are 1 − ratio (give the ratio)")
        if name.kind not in SCALES or (q.is_share() and name != self._linked()):
            raise InputError(NOT_AN_EFFECT)
        if name.words == measures.CHANGE and self._is_of_one_arm():
            raise InputError(ONE_ARM)
        return name

    def _here(self, kind: str, words: str) -> Name:
        return Name(kind, words, self.q.place, self.q.place)

    def _nearest(self) -> Name | None:
        """Find the measure in a cell: any effect that is named, unless a level is attached."""
        linked = self._linked()
        effects = [n for n in self.names if n.kind in (*SCALES, REDUCTION)]
        if linked and linked.kind == measures.COMPARED:
            linked = None
        if linked and (linked.kind != measures.OUTCOME or not effects):
            return linked
        return effects[-1] if effects else None

    def _linked(self) -> Name | None:
        q = self.q
        if q.estimate and measures.is_multiple(self.passage, q.estimate.start, q.estimate.end):
            return self._here(RATIO, "ratio")
        place = q.numbers[-1].start if q.estimate is None and q.numbers else q.place
        if self.names and measures.is_linked(self.passage, self.names[-1], place):
            if self.names[-1].kind in (*SCALES, REDUCTION):
                return self.names[-1]
            return self._named_afterwards() or self.names[-1]
        return self._named_afterwards()

    def _named_afterwards(self) -> Name | None:
        """Find a name between the estimate and its limits, as in "5.8% difference, 95% CI"."""
        q = self.q
        is_called_one = _CALLED_DIFFERENCE.match(q.between) and q.fits(DIFFERENCE)
        if is_called_one or self.limits.are_of_difference:
            return self._here(DIFFERENCE, "difference")
        return None

    def _named(self) -> Name | None:
        """Find the measure in prose: the name attached to the number, or else an earlier one."""
        linked, q = self._linked(), self.q
        if linked and linked.kind in SCALES:
            return self._checked_against_numbers(linked)
        if q.estimate is None:
            return linked
        said = measures.is_said_to_be(self.passage, q.place)
        if self.text.endswith("it was ", 0, q.place) and self.goes_on:
            self.names = []
        for name in reversed(self.names):
            if name.kind == measures.COMPARED and self.limits.marked and q.fits(RATIO) and not said:
                return self._implied_ratio(name)
            if self._applies(name, said, is_linked=name is linked):
                return name
        return linked if said else None

    def _checked_against_numbers(self, linked: Name) -> Name | None:
        """Overrule an attached name of an effect where the numbers show another quantity."""
        q = self.q
        if linked.kind == RATIO and len(linked.words) <= len("ratio") and q.has_unit():
            return Name(LEVEL, linked.words, linked.start, linked.end)  # "HR 72 bpm"
        before = self.names[-2] if len(self.names) > 1 else None
        is_averaged = before and before.kind == LEVEL and before.end + 1 == linked.start
        if is_averaged and linked.kind == RATIO and q.lower > 8:  # "mean HR 72"
            return before
        # "No difference (0.9; 0.7–1.2)" names no measure, but a unit rules out a ratio.
        opens_bracket = "(" in self.text[linked.end : q.place]
        if opens_bracket and linked.words.endswith(("nce", "nces")) and not q.has_unit():
            return None
        return linked

    def _implied_ratio(self, comparison: Name) -> Name:
        """Name the ratio behind words of comparison: one in this sentence, or the last one."""
        for name in [*self.names, self.carried]:
            if name and name.kind == RATIO:
                return name
        return Name(RATIO, "ratio", comparison.start, comparison.end)

    def _applies(self, name: Name, said: bool, is_linked: bool) -> bool:
        """Return whether an earlier name is that of this number. `said` is as in "was 1.4"."""
        q, between = self.q, self.text[name.end : self.q.place]
        in_same_bracket = open_brackets(between) == 0
        if name.kind == RATIO:
            looks_like_ratio = q.fits(RATIO) and self._is_written_as_ratio()
            return looks_like_ratio or (said and in_same_bracket and not q.has_unit())
        if name.kind == DIFFERENCE:
            is_near = (said or len(between) < 30) and not _NEW_CLAUSE.search(between)
            # As in "(difference in healing rate, 5.8%".
            is_in_bracket = open_brackets(self.text[q.sentence : name.start]) > 0
            is_label = is_in_bracket and _REST_OF_LABEL.fullmatch(between) is not None
            return in_same_bracket and (is_near or is_label) and q.fits(DIFFERENCE)
        if name.kind in (LEVEL, REDUCTION) and not self._is_qualifier(name):
            return (said or is_linked) and not self.text.endswith("by ", 0, q.place)
        return False

    def _is_qualifier(self, level: Name) -> bool:
        """Return whether a name only qualifies an effect, as in "the difference in mean weight"."""
        return any(
            name.kind in (RATIO, DIFFERENCE)
            and re.fullmatch(r"[^,;\d]{0,12} (?:in|of|for|between) [^,;\d]{0,25}", between)
            for name in self.names
            for between in [self.text[name.end : level.start]]
            if name.end < level.start
        )

    def _change(self) -> Name | None:
        q = self.q
        if q.estimate is None:
            return None
        kind = measures.kind_of_change(self.passage, q.first, q.place, q.estimate.end)
        last = self._last_alike()
        if kind == DIFFERENCE and last and last.kind == kind and self.goes_on:
            return last
        # "Rose by 1.2" may mean a factor, unless a unit says that it is an amount.
        is_sound = kind == REDUCTION or (kind and q.is_amount() and q.fits(DIFFERENCE))
        return self._here(str(kind), measures.CHANGE) if is_sound else None

    def _last_alike(self) -> Name | None:
        """Return the last measure. Of a ratio and a difference in a sentence, the unit chooses."""
        here = [one for one in self.earlier[-9:] if one.name and one.sentence == self.q.sentence]
        if not {RATIO, DIFFERENCE} <= {one.name.kind for one in here if one.name}:
            return self.carried
        alike = [one.name for one in here if one.name and one.has_unit == self.q.has_unit()]
        is_listed = _IN_A_LIST.fullmatch(self.text, self.q.first, self.q.place)
        is_clear = is_listed or len({name.kind for name in alike}) == 1
        return alike[-1] if alike and is_clear else None

    def _carried_over(self) -> Name | None:
        """Reuse the previous measure, unless something shows that this is another quantity."""
        q, last = self.q, self._last_alike()
        if q.estimate is None or (not self.limits.marked and self._looks_descriptive()):
            return None
        if last is None and q.done == 0:  # named in the methods, as "odds ratios (95% CI)"
            earlier = measures.names(self.passage, max(q.first - 3 * WINDOW, 0), q.first)
            last = next((name for name in reversed(earlier) if name.kind == RATIO), None)
        if last is None or last.kind not in SCALES:
            return last if self.goes_on else None
        before = self.text[q.first : q.place]
        is_labelled = re.search(r"[(\[][^()\[\]]*: ?$", before)  # as in "(men: 0.9; 0.7-1.2)"
        said = measures.is_said_to_be(self.passage, q.place) and not is_labelled
        if any(n.kind == LEVEL or (said and n.kind == measures.OUTCOME) for n in self.names):
            return None
        is_listed = self.goes_on and _IN_A_LIST.fullmatch(before)
        if last.kind != RATIO:
            is_alike = is_listed or (self.goes_on and not said and not self._is_of_one_arm())
            return last if is_alike and q.fits(last.kind) else None
        if not self._is_written_as_ratio() or self._shares_its_bracket(last):
            return None
        # An estimate off both middles is a misprint more often than another quantity.
        is_lopsided = q.lower > 0 and not q.has_unit() and not q.fits(DIFFERENCE)
        if self.goes_on:
            return last if q.fits(RATIO) or is_lopsided or (is_listed and q.lower > 0) else None
        in_bracket = not said and re.search(r"[(\[]", self.text[q.first : self.limits.start])
        return last if q.fits(RATIO) and (in_bracket or is_lopsided) else None

    def _is_written_as_ratio(self) -> bool:
        """Return whether the limits have decimals, and no noun or unit follows the estimate."""
        is_whole = all(x.as_tuple().exponent == 0 for x in (self.q.lower, self.q.upper))
        return not is_whole and _ABOUT.match(self.q.between) is not None

    def _shares_its_bracket(self, last: Name) -> bool:
        """Return whether this is one arm of several: "(5.2 […] with A and 4.8 […] with B)"."""
        q, end = self.q, self.limits.pair.end()
        brackets = re.findall(r"[()\[\]]", self.text[max(last.end + 1, q.sentence) : q.place])
        is_closed = min(accumulate((1 if b in "([" else -1 for b in brackets), initial=0)) < 0
        inside = open_brackets(self.text[q.sentence : q.place]) > 0 and re.search(
            r"[(\[]", q.between + self.text[self.limits.start]
        )
        return bool(
            inside
            and (is_closed or not self.goes_on)
            and re.match(r"[)\]] (?:with|for|in|vs|versus)\b", self.text[end : end + 9])
        )

    def _is_of_one_arm(self) -> bool:
        q, end = self.q, self.limits.pair.end()
        sentence = self.text[
            max(q.sentence, q.place - WINDOW) : min(self.passage.sentence_end(end), end + WINDOW)
        ]
        if _ARM_FOLLOWS.match(self.text, end):
            return True
        if _WITH.match(self.text, end) and len(_WITH.findall(sentence)) > 1:
            return True
        before = self.text[max(q.sentence, q.place - WINDOW) : q.place]
        if _AFTER_AN_ARM.search(before):
            return True
        return bool(_ARM_PRECEDES.search(before) and not _COMPARES.search(sentence))

    def _looks_descriptive(self) -> bool:
        """Return whether this looks like a median with quartiles, or one group against another."""
        q, end = self.q, self.limits.pair.end() + 1
        is_whole = all(x.as_tuple().exponent == 0 for x in (q.lower, q.upper))
        is_against = re.match(r",? (?:vs|versus)\b\.? \d", self.text[end : end + 12]) or re.search(
            r"[)\]],? (?:vs\.?|versus) $", self.text[max(q.place - 12, 0) : q.place]
        )
        return bool(is_whole or is_against or UNIT.match(self.text, end))
