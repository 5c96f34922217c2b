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
        self.quantity, self.earlier, self.passage = quantity, earlier, quantity.passage
        self.text, self.limits = self.passage.text, quantity.limits
        self.previous = earlier[-1].name if earlier else None  # the last interval's measure
        self.follows_result = quantity.done > quantity.sentence  # in the same sentence
        self.names: list[Name] = []

    def is_candidate(self) -> bool:
        """Return whether the numbers may be limits, rather than ages, years or the like."""
        quantity, limits = self.quantity, self.limits
        is_next_to = quantity.estimate is not None and _NEXT_TO.fullmatch(quantity.between)
        is_apart = self.passage.prose and not limits.marked and not is_next_to
        if is_apart and not self._may_be_ratio_with_aside():
            return False
        self.names = measures.names(self.passage, quantity.first, quantity.place)
        if limits.marked:
            return True
        if not self.passage.prose:
            return self._is_introduced_in_cell()
        kinds = {name.kind for name in self.names}
        if self.previous and self.follows_result:
            kinds.add(self.previous.kind)
        if is_apart:
            return RATIO in kinds
        return bool(kinds & {RATIO, DIFFERENCE}) or limits.is_confidence is not None

    def _may_be_ratio_with_aside(self) -> bool:
        """Return whether few words part a ratio from its limits, as in "1.4 for men (1.1-1.8)"."""
        between = self.quantity.between
        return bool(_ABOUT.match(between)) and len(between) < 50 and self.quantity.fits(RATIO)

    def _is_introduced_in_cell(self) -> bool:
        """Return whether a name, a number or nothing at all stands before the limits."""
        place = self.quantity.place
        is_named = self.names and measures.is_linked(self.passage, self.names[-1], place)
        return bool(self.quantity.numbers or is_named or not self.text[: self.limits.start].strip())

    def name(self) -> Name:
        """Return the measure, or raise `InputError` if it is unknown or is no effect."""
        passage, quantity = self.passage, self.quantity
        name = self._named() if passage.prose else self._nearest()
        if passage.scale and (name is None or (not passage.prose and name.kind != passage.scale)):
            return self._here(passage.scale, passage.scale)
        name = name or self._implied()
        if name or not self.follows_result:
            self.earlier.append(Measured(name, quantity.has_unit(), quantity.sentence))
        if name is None:
            raise InputError(UNNAMED if passage.prose and quantity.has_unit() else UNCLEAR)
        self._require_effect(name)
        return name

    def _implied(self) -> Name | None:
        """Find the measure of a number that has no name of its own."""
        if self.passage.prose:
            return self._change() or self._carried_over()
        return self._here(DIFFERENCE, BY_SIGN) if self.quantity.lower < 0 else None

    def _require_effect(self, name: Name) -> None:
        if name.kind == REDUCTION:
            raise InputError("efficacy and relative reduction are 1 − ratio (give the ratio)")
        if name.kind not in SCALES or (self.quantity.is_share() and name != self._linked()):
            raise InputError(NOT_AN_EFFECT)
        if name.words == measures.CHANGE and self._is_of_one_arm():
            raise InputError(ONE_ARM)

    def _here(self, kind: str, words: str) -> Name:
        return Name(kind, words, self.quantity.place, self.quantity.place)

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
        quantity = self.quantity
        if quantity.estimate and measures.is_multiple(
            self.passage, quantity.estimate.start, quantity.estimate.end
        ):
            return self._here(RATIO, "ratio")
        place = (
            quantity.numbers[-1].start
            if quantity.estimate is None and quantity.numbers
            else quantity.place
        )
        if self.names and measures.is_linked(self.passage, self.names[-1], place):
            if self.names[-1].kind in (*SCALES, REDUCTION):
                return self.names[-1]
            return self._named_afterwards() or self.names[-1]
        return self._named_afterwards()

    def _named_afterwards(self) -> Name | None:
        """Find a name between the estimate and its limits, as in "5.8% difference, 95% CI"."""
        quantity = self.quantity
        is_called_one = _CALLED_DIFFERENCE.match(quantity.between) and quantity.fits(DIFFERENCE)
        if is_called_one or self.limits.are_of_difference:
            return self._here(DIFFERENCE, "difference")
        return None

    def _named(self) -> Name | None:
        """Find the measure in prose: the name attached to the number, or else an earlier one."""
        linked, quantity = self._linked(), self.quantity
        if linked and linked.kind in SCALES:
            return self._checked_against_numbers(linked)
        if quantity.estimate is None:
            return linked
        said = measures.is_said_to_be(self.passage, quantity.place)
        if self.text.endswith("it was ", 0, quantity.place) and self.follows_result:
            self.names = []
        for name in reversed(self.names):
            if (
                name.kind == measures.COMPARED
                and self.limits.marked
                and quantity.fits(RATIO)
                and not said
            ):
                return self._implied_ratio(name)
            if self._applies(name, said, is_linked=name is linked):
                return name
        return linked if said else None

    def _checked_against_numbers(self, linked: Name) -> Name | None:
        """Overrule an attached name of an effect where the numbers show another quantity."""
        quantity = self.quantity
        if linked.kind == RATIO and len(linked.words) <= len("ratio") and quantity.has_unit():
            return Name(LEVEL, linked.words, linked.start, linked.end)  # "HR 72 bpm"
        before = self.names[-2] if len(self.names) > 1 else None
        is_averaged = before and before.kind == LEVEL and before.end + 1 == linked.start
        if is_averaged and linked.kind == RATIO and quantity.lower > 8:  # "mean HR 72"
            return before
        # "No difference (0.9; 0.7–1.2)" names no measure, but a unit rules out a ratio.
        opens_bracket = "(" in self.text[linked.end : quantity.place]
        if opens_bracket and linked.words.endswith(("nce", "nces")) and not quantity.has_unit():
            return None
        return linked

    def _implied_ratio(self, comparison: Name) -> Name:
        """Name the ratio behind words of comparison: one in this sentence, or the last one."""
        for name in [*self.names, self.previous]:
            if name and name.kind == RATIO:
                return name
        return Name(RATIO, "ratio", comparison.start, comparison.end)

    def _applies(self, name: Name, said: bool, is_linked: bool) -> bool:
        """Return whether an earlier name is that of this number. `said` is as in "was 1.4"."""
        quantity = self.quantity
        in_same_bracket = open_brackets(self.text[name.end : quantity.place]) == 0
        if name.kind == RATIO:
            looks_like_ratio = quantity.fits(RATIO) and self._is_written_as_ratio()
            return looks_like_ratio or (said and in_same_bracket and not quantity.has_unit())
        if name.kind == DIFFERENCE:
            return in_same_bracket and self._is_in_clause(name, said) and quantity.fits(DIFFERENCE)
        if name.kind in (LEVEL, REDUCTION) and not self._is_qualifier(name):
            return (said or is_linked) and not self.text.endswith("by ", 0, quantity.place)
        return False

    def _is_in_clause(self, name: Name, said: bool) -> bool:
        """Return whether the number follows in the name's own clause, or after it as a label."""
        between = self.text[name.end : self.quantity.place]
        if (said or len(between) < 30) and not _NEW_CLAUSE.search(between):
            return True
        # As in "(difference in healing rate, 5.8%".
        is_in_bracket = open_brackets(self.text[self.quantity.sentence : name.start]) > 0
        return is_in_bracket and _REST_OF_LABEL.fullmatch(between) is not None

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
        quantity = self.quantity
        if quantity.estimate is None:
            return None
        kind = measures.kind_of_change(
            self.passage, quantity.first, quantity.place, quantity.estimate.end
        )
        last = self._last_alike()
        if kind == DIFFERENCE and last and last.kind == kind and self.follows_result:
            return last
        # "Rose by 1.2" may mean a factor, unless a unit says that it is an amount.
        is_sound = kind == REDUCTION or (
            kind and quantity.is_amount() and quantity.fits(DIFFERENCE)
        )
        return self._here(str(kind), measures.CHANGE) if is_sound else None

    def _last_alike(self) -> Name | None:
        """Return the last measure. Of a ratio and a difference in a sentence, the unit chooses."""
        here = [
            one for one in self.earlier[-9:] if one.name and one.sentence == self.quantity.sentence
        ]
        if not {RATIO, DIFFERENCE} <= {one.name.kind for one in here if one.name}:
            return self.previous
        alike = [one.name for one in here if one.name and one.has_unit == self.quantity.has_unit()]
        is_listed = _IN_A_LIST.fullmatch(self.text, self.quantity.first, self.quantity.place)
        is_clear = is_listed or len({name.kind for name in alike}) == 1
        return alike[-1] if alike and is_clear else None

    def _carried_over(self) -> Name | None:
        """Reuse the previous measure, unless something shows that this is another quantity."""
        quantity = self.quantity
        if quantity.estimate is None or (not self.limits.marked and self._looks_descriptive()):
            return None
        last = self._last_alike() or self._ratio_in_methods()
        if last is None or last.kind not in SCALES:
            return last if self.follows_result else None
        if self._has_other_subject():
            return None
        is_alike = self._continues_ratios(last) if last.kind == RATIO else self._continues(last)
        return last if is_alike else None

    def _ratio_in_methods(self) -> Name | None:
        """Find a ratio that is named before the first result, as in "odds ratios (95% CI)"."""
        if self.quantity.done > 0:
            return None
        first = self.quantity.first
        earlier = measures.names(self.passage, max(first - 3 * WINDOW, 0), first)
        return next((name for name in reversed(earlier) if name.kind == RATIO), None)

    @property
    def _before(self) -> str:
        """The words since the last result, or since the sentence began."""
        return self.text[self.quantity.first : self.quantity.place]

    def _is_said(self) -> bool:
        """Return whether the number follows a verb, and no mere label as in "(men: 0.9"."""
        is_labelled = re.search(r"[(\[][^()\[\]]*: ?$", self._before)
        return measures.is_said_to_be(self.passage, self.quantity.place) and not is_labelled

    def _is_listed(self) -> bool:
        """Return whether only punctuation or "and" parts the number from the last result."""
        return self.follows_result and _IN_A_LIST.fullmatch(self._before) is not None

    def _has_other_subject(self) -> bool:
        """Return whether the words call this number a mean, a rate or the like."""
        kinds = {name.kind for name in self.names}
        return LEVEL in kinds or (measures.OUTCOME in kinds and self._is_said())

    def _continues(self, last: Name) -> bool:
        """Return whether this is a further difference or correlation."""
        is_further = self.follows_result and not self._is_said() and not self._is_of_one_arm()
        return (self._is_listed() or is_further) and self.quantity.fits(last.kind)

    def _continues_ratios(self, last: Name) -> bool:
        """Return whether this is a further ratio."""
        quantity = self.quantity
        if not self._is_written_as_ratio() or self._shares_its_bracket(last) or quantity.lower <= 0:
            return False
        # An estimate off both middles is a misprint more often than another quantity.
        is_lopsided = not quantity.has_unit() and not quantity.fits(DIFFERENCE)
        if self.follows_result:
            return quantity.fits(RATIO) or is_lopsided or self._is_listed()
        has_bracket = re.search(r"[(\[]", self.text[quantity.first : self.limits.start])
        return quantity.fits(RATIO) and (is_lopsided or bool(has_bracket and not self._is_said()))

    def _is_written_as_ratio(self) -> bool:
        """Return whether the limits have decimals, and no noun or unit follows the estimate."""
        is_whole = all(
            x.as_tuple().exponent == 0 for x in (self.quantity.lower, self.quantity.upper)
        )
        return not is_whole and _ABOUT.match(self.quantity.between) is not None

    def _shares_its_bracket(self, last: Name) -> bool:
        """Return whether this is one arm of several: "(5.2 […] with A and 4.8 […] with B)"."""
        quantity, end = self.quantity, self.limits.pair.end()
        brackets = re.findall(
            r"[()\[\]]", self.text[max(last.end + 1, quantity.sentence) : quantity.place]
        )
        is_closed = min(accumulate((1 if b in "([" else -1 for b in brackets), initial=0)) < 0
        inside = open_brackets(self.text[quantity.sentence : quantity.place]) > 0 and re.search(
            r"[(\[]", quantity.between + self.text[self.limits.start]
        )
        return bool(
            inside
            and (is_closed or not self.follows_result)
            and re.match(r"[)\]] (?:with|for|in|vs|versus)\b", self.text[end : end + 9])
        )

    def _is_of_one_arm(self) -> bool:
        quantity, end = self.quantity, self.limits.pair.end()
        sentence = self.text[
            max(quantity.sentence, quantity.place - WINDOW) : min(
                self.passage.sentence_end(end), end + WINDOW
            )
        ]
        if _ARM_FOLLOWS.match(self.text, end):
            return True
        if _WITH.match(self.text, end) and len(_WITH.findall(sentence)) > 1:
            return True
        before = self.text[max(quantity.sentence, quantity.place - WINDOW) : quantity.place]
        if _AFTER_AN_ARM.search(before):
            return True
        return bool(_ARM_PRECEDES.search(before) and not _COMPARES.search(sentence))

    def _looks_descriptive(self) -> bool:
        """Return whether this looks like a median with quartiles, or one group against another."""
        quantity, end = self.quantity, self.limits.pair.end() + 1
        is_whole = all(x.as_tuple().exponent == 0 for x in (quantity.lower, quantity.upper))
        is_against = re.match(r",? (?:vs|versus)\b\.? \d", self.text[end : end + 12]) or re.search(
            r"[)\]],? (?:vs\.?|versus) $", self.text[max(quantity.place - 12, 0) : quantity.place]
        )
        return bool(is_whole or is_against or UNIT.match(self.text, end))
