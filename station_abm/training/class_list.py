"""The trainees in the records: who they are, who is on the class list, and who sits at which browser."""

import hashlib
import secrets
from collections.abc import Sequence
from typing import NamedTuple

from station_abm.errors import InputError
from station_abm.texts import Text
from station_abm.texts.names import folded, squeezed
from station_abm.training.database import Database
from station_abm.training.trainee_names import alphabetical, checked_name, namesake_fault, pasted_names

MAX_CLASS = 500
_CODE_LETTERS = "ABCDEFGHJKMNPQRSTUVWXYZ23456789"  # none that looks like another
_TRAINEES = "SELECT id, name, code, is_listed FROM trainees"


class Trainee(NamedTuple):
    """A person whose attempts are recorded."""

    id: int
    name: str
    code: str  # opens this record in another browser
    is_listed: bool = False  # the instructor has put them on the class list


def new_code(length: int = 10) -> str:
    """A secret code that is easy to read out and to type."""
    return as_code("".join(secrets.choice(_CODE_LETTERS) for _ in range(length)))


def as_code(typed: str) -> str:
    """A code in its proper form, from any letter case or look-alike, and with or without its dashes."""
    letters = squeezed(typed).upper()
    return "-".join(letters[start : start + 5] for start in range(0, len(letters), 5))


def digest_of(data: bytes) -> str:
    """A name for these bytes that no others have."""
    return hashlib.sha256(data).hexdigest()


class ClassList(Database):
    """The part of the records that is about people."""

    def trainee_at(self, browser: str) -> Trainee | None:
        """The trainee who is signed in on a browser, if any is."""
        query = f"{_TRAINEES} JOIN browsers ON trainee = id WHERE mark = ?"
        rows = self._rows(query, digest_of(browser.encode()))
        if not rows:
            return None
        return Trainee(**rows[0])

    def trainees(self) -> list[Trainee]:
        """All the trainees, by name."""
        trainees = [Trainee(**row) for row in self._rows(_TRAINEES)]
        return sorted(trainees, key=lambda trainee: alphabetical(trainee.name))

    def enrol(self, browser: str, name: str) -> Trainee:
        """Begin a record under this name on a browser. Whoever was there is signed out, and keeps theirs.

        Only one who has practised without a name takes it for the record that they have.
        """
        name = checked_name(name)
        with self._lock:  # not a transaction, since a refusal must still sign the last trainee out
            known = self.trainee_at(browser)
            if known and folded(known.name) == folded(name):
                return known
            self.sign_out(browser)
            if self._named(name):
                cause = Text(
                    "{name} has a record already. If it is yours, enter your code; the instructor can look "
                    "it up. If you are a namesake, add an initial.",
                    name=name,
                )
                raise InputError(cause)
            if known and not known.name and not self._has_marks(known):
                self.rename(known.id, name)
                return self.sign_in(browser, known.code)
            code = new_code()
            self._insert("trainees", name=name, code=code)
            return self.sign_in(browser, code)

    def sign_in(self, browser: str, code: str) -> Trainee:
        """Open the record that has this code on a browser."""
        rows = self._rows(f"{_TRAINEES} WHERE code = ?", as_code(code))
        if not rows:
            raise InputError(Text("No trainee has this code. Check it, or ask the instructor for yours."))
        trainee = Trainee(**rows[0])
        self._rows("REPLACE INTO browsers VALUES (?, ?)", digest_of(browser.encode()), trainee.id)
        return trainee

    def sign_out(self, browser: str) -> None:
        """Leave a browser with no trainee. The record stays."""
        self._rows("DELETE FROM browsers WHERE mark = ?", digest_of(browser.encode()))

    def rename(self, trainee: int, name: str) -> None:
        """Correct a trainee's name."""
        name = checked_name(name)
        namesake = self._named(name)
        if namesake and namesake.id != trainee:
            raise InputError(namesake_fault(name))
        self._rows("UPDATE trainees SET name = ? WHERE id = ?", name, trainee)

    def list_names(self, lines: Sequence[str]) -> None:
        """Put a name from each line on the class list. One who has a record under it keeps that."""
        names = pasted_names(lines)
        with self.transaction():
            by_name = {folded(trainee.name): trainee for trainee in self.trainees()}
            listed = {name for name, trainee in by_name.items() if trainee.is_listed}
            if len(listed | {folded(name) for name in names}) > MAX_CLASS:
                raise InputError(Text("A class list has at most {n} names. Shorten it.", n=MAX_CLASS))
            for name in names:
                known = by_name.get(folded(name))
                if known:
                    self.set_listed(known.id, True)
                else:
                    self._insert("trainees", name=name, code=new_code(), is_listed=True)

    def set_listed(self, trainee: int, is_listed: bool) -> None:
        """Put a trainee on the class list, or take them off it. Their attempts stay."""
        self._rows("UPDATE trainees SET is_listed = ? WHERE id = ?", is_listed, trainee)

    def remove(self, trainee: int) -> None:
        """Forget a name that was put in by mistake. One who has made attempts stays."""
        with self.transaction():
            if self._rows("SELECT id FROM attempts WHERE trainee = ?", trainee):
                raise InputError(Text("This trainee has attempts, so their record is kept."))
            self._rows("DELETE FROM browsers WHERE trainee = ?", trainee)
            self._rows("DELETE FROM trainees WHERE id = ?", trainee)

    def renew_code(self, trainee: int) -> None:
        """Give a trainee a new code, and sign them out everywhere: for one that others have learnt."""
        with self.transaction():
            self._rows("UPDATE trainees SET code = ? WHERE id = ?", new_code(), trainee)
            self._rows("DELETE FROM browsers WHERE trainee = ?", trainee)

    def _named(self, name: str) -> Trainee | None:
        for trainee in self.trainees():
            if name and folded(trainee.name) == folded(name):
                return trainee
        return None

    def _has_marks(self, trainee: Trainee) -> bool:
        return bool(self._rows("SELECT id FROM attempts WHERE trainee = ? AND is_exam", trainee.id))
