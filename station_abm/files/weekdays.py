"""Days of running as timetables write them, in English, Russian and Ukrainian."""

import datetime
import re
from typing import NamedTuple

from station_abm.texts import Text

WEEK = frozenset(range(7))  # Monday is 0
_NAMES = (
    r"mo|mon|mondays?|пн|пон|понедельник\w*|понеділ\w+",
    r"tu|tues?|tuesdays?|вт|вто|вів|вторник\w*|вівтор\w+",
    r"we|weds?|wednesdays?|ср|сре|сер|сред\w+|серед\w+",
    r"th|thu|thurs?|thursdays?|чт|четв\w*",
    r"fr|fri|fridays?|пт|пят|пятниц\w+",
    r"sa|sat|saturdays?|сб|суб|суб+от\w+",
    r"su|sun|sundays?|вс|вск|воскр?|воскресень\w+|нд|нед|неділ\w+",
)
_GROUPS = {
    r"daily|every|everyday|all|еж|ежедн\w*|каждый|щодня|щоденно|щод|кожного": WEEK,
    r"weekdays?|workdays?|working|буд|будн\w+|будень|раб|рабоч\w+|роб|робоч\w+": frozenset(range(5)),
    r"weekends?|вых|выходн\w+|вих|вихідн\w+": frozenset({5, 6}),
}
_PARITIES = {r"even|чет|четн\w*|парн\w*": 0, r"odd|неч|нечет\w*|непарн\w*": 1}
_EXCEPT = re.compile(r"\b(?:except|excluding|not|кроме|кр|крім|окрім)\b")
_FILLER = re.compile(r"\b(?:on|and|only|days?|dates|по|в|во|у|и|і|й|та|только|тільки|день|дн\w*|чис\w+)\b")
_RANGE_SIGN = re.compile(r"\s*(?:[-–—]|\.\.|\bto\b)\s*")
_MASK = re.compile(r"[01]{7}")  # 1111100
_FIGURES = re.compile(r"(?=.)1?2?3?4?5?6?7?")  # 12345


class Rhythm(NamedTuple):
    """The weekdays on which something happens, and whether only on even or odd days of the month."""

    weekdays: frozenset[int] = WEEK
    parity: int | None = None  # 0 for even dates, and 1 for odd ones

    def includes(self, date: datetime.date) -> bool:
        """Whether it happens on this date."""
        return date.weekday() in self.weekdays and self.parity in (None, date.day % 2)


DAILY = Rhythm()


def rhythm(typed: str) -> Rhythm:
    """Read days of running. Raises `ValueError` with a text for the user.

    >>> sorted(rhythm("Fri-Mon").weekdays), sorted(rhythm("кроме сб, вс").weekdays)
    ([0, 4, 5, 6], [0, 1, 2, 3, 4])
    """
    text = re.sub("['’ʼ]", "", typed[:200].casefold().replace("ё", "е"))
    wanted, *excepted = map(_words, _EXCEPT.split(text))
    parities = {_parity(word) for word in wanted} - {None}
    wanted = [word for word in wanted if _parity(word) is None]
    weekdays = set() if wanted else set(WEEK)
    for word in wanted:
        weekdays |= _weekdays(word, typed)
    for words in excepted:
        for word in words:
            weekdays -= _weekdays(word, typed)
    if not weekdays or (typed and not (wanted or parities or any(excepted))):
        raise _not_weekdays(typed)
    return Rhythm(frozenset(weekdays), parities.pop() if len(parities) == 1 else None)


def _words(text: str) -> list[str]:
    text = _RANGE_SIGN.sub("-", _FILLER.sub(" ", text))
    return re.findall(r"\w+(?:-\w+)*", text.replace(".-", "-"))


def _parity(word: str) -> int | None:
    for spelling, parity in _PARITIES.items():
        if re.fullmatch(spelling, word):
            return parity
    return None


def _weekdays(word: str, typed: str) -> frozenset[int]:
    for spelling, weekdays in _GROUPS.items():
        if re.fullmatch(spelling, word):
            return weekdays
    if _MASK.fullmatch(word):
        return frozenset(weekday for weekday in WEEK if word[weekday] == "1")
    if _FIGURES.fullmatch(word):
        return frozenset(int(figure) - 1 for figure in word)
    first, _, last = word.partition("-")
    first_day = _weekday(first, typed)
    days_after = (_weekday(last or first, typed) - first_day) % 7
    return frozenset((first_day + day) % 7 for day in range(days_after + 1))


def _weekday(word: str, typed: str) -> int:
    for weekday, spelling in enumerate(_NAMES):
        if word == str(weekday + 1) or re.fullmatch(spelling, word):
            return weekday
    raise _not_weekdays(typed)


def _not_weekdays(typed: str) -> ValueError:
    cause = Text(
        "“{value}” names no days of the week. Write them as Mon-Fri, as Sat, Sun, or as except Sun.",
        value=typed[:60],
    )
    return ValueError(cause)
