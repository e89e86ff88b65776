"""Keeping a batch's runs in a store, and finding them there again."""

import contextlib
import json
import threading
from collections import defaultdict, deque
from collections.abc import Callable
from typing import Any

from fastpso._inputs.space import Space
from fastpso.batch import _identity
from fastpso.batch._chunk import Fields
from fastpso.batch._fingerprint import MARK, Fingerprints, is_accepted
from fastpso.batch._identity import Identity
from fastpso.batch._labels import distinguish
from fastpso.batch._plan import Plan
from fastpso.batch._run import FAILED, Run, Subject, make_run
from fastpso.batch._store_file import Entry, StoreFile, storable

_COMMIT_SECONDS = 0.3
_MAX_FINGERPRINTS = 16


class Store:
    """A store that serves one plan. Creating it delivers the runs that it already holds.

    A thread commits, so that a long evaluation in the caller's thread delays nothing.
    """

    def __init__(
        self, path: str, plan: Plan, trust_names: bool, deliver: Callable[[int, Fields], None]
    ) -> None:
        self._plan = plan
        methods = map(_identity.of_method, plan.methods, plan.method_names)
        fingerprints = Fingerprints()
        self._problems = _Catalog(
            "problems", list(map(_identity.of_task, plan.tasks)), fingerprints
        )
        self._methods = _Catalog("methods", list(methods), fingerprints)
        self._file = StoreFile(path, create=True)
        try:
            with self._file.transaction(write=True):
                self._file.check_or_create(create=True)
                found = self._find_runs(trust_names)
        except BaseException:
            self._file.close()
            raise
        for index, fields in found:
            deliver(index, fields)
        self._unsaved: deque[tuple[int, Fields]] = deque()
        self._error: Exception | None = None
        self._closing = threading.Event()
        self._writer = threading.Thread(target=self._keep_committing, name="fastpso-store")
        self._writer.start()

    def _find_runs(self, trust_names: bool) -> list[tuple[int, Fields]]:
        plan, found = self._plan, []
        tasks, methods = self._problems.match(self._file), self._methods.match(self._file)
        seeds = {seed: k for k, seed in enumerate(plan.seeds)}
        used_problems, used_methods = set(), set()
        for problem, method, fields in self._file.runs():
            if fields["status"] == FAILED:
                continue
            used_problems.add(problem)
            used_methods.add(method)
            if (k := seeds.get(fields["seed"])) is not None:
                pairs = (i * len(plan.methods) + j for i in tasks[problem] for j in methods[method])
                found += [(pair * len(seeds) + k, fields) for pair in pairs]
        self._problems.register(self._file, used_problems, trust_names)
        self._methods.register(self._file, used_methods, trust_names)
        return found

    def add(self, index: int, fields: Fields) -> None:
        """Have a run saved soon. Raise if saving has failed, so that no more work is wasted."""
        self._unsaved.append((index, fields))
        self._raise_error()

    def _raise_error(self) -> None:
        error, self._error = self._error, None
        if error is not None:
            raise error

    def close(self) -> None:
        self._closing.set()
        self._writer.join()
        self._raise_error()

    def _keep_committing(self) -> None:
        try:
            while not self._closing.wait(_COMMIT_SECONDS):
                self._commit()
            self._commit()
            # Running may have changed the code's own data, such as a counter or a cache.
            self._problems.accept_present_code(self._file)
            self._methods.accept_present_code(self._file)
        except Exception as error:
            self._error = error
        finally:
            self._file.close()

    def _commit(self) -> None:
        runs = []
        for _ in range(len(self._unsaved)):
            index, fields = self._unsaved.popleft()
            task, method, _ = self._plan.locate(index)
            runs.append((self._problems.ids[task], self._methods.ids[method], fields))
        if runs:
            with self._file.transaction(write=True):
                self._problems.still_ours(self._file)
                self._methods.still_ours(self._file)
                self._file.put_runs(runs)


class _Catalog:
    """A plan's problems, or its methods, and their rows in the file."""

    def __init__(self, table: str, identities: list[Identity], fingerprints: Fingerprints) -> None:
        self._table, self._identities, self._fingerprints = table, identities, fingerprints
        self.ids: list[int] = []
        self._entries: dict[int, Entry] = {}
        first: dict[str, Identity] = {}
        for one in identities:
            other = first.setdefault(one.key, one)
            if one.code and list(map(id, one.code)) != list(map(id, other.code)):
                raise ValueError(
                    f"store needs different names for the two {table} called {one.name!r}: "
                    f"pass {table} as a dict of labels"
                )
        self._codes = [fingerprints.of(one.code) if one.code else "" for one in identities]

    def match(self, file: StoreFile) -> dict[int, list[int]]:
        """Give each an id, and return the places in the plan that each id has."""
        self._entries = {entry.id: entry for entry in file.entries(self._table)}
        ids = {_identity.current_key(entry.key): entry.id for entry in self._entries.values()}
        places, last = defaultdict(list), max(self._entries, default=0)
        for place, one in enumerate(self._identities):
            if one.key not in ids:
                ids[one.key] = last = last + 1
            self.ids.append(ids[one.key])
            places[ids[one.key]].append(place)
        return places

    def register(self, file: StoreFile, used: set[int], trust_names: bool) -> None:
        """Write the rows. `used` has the ids under which results are stored."""
        for number, one, code in zip(self.ids, self._identities, self._codes, strict=True):
            old = self._entries.get(number)
            if code and old is not None and (number in used or code in old.code.split()):
                if not (trust_names or is_accepted(old.code.split(), code, one.code)):
                    raise ValueError(
                        f"{file.path!r} holds runs of {one.name!r} that were made with other "
                        "code, other data or another version of Python. Give this one a new "
                        "name; or, if it computes the same, pass trust_names=True"
                    )
                code = _joined(old.code, code)
            key = one.key if old is None else old.key
            self._put(file, Entry(number, key, storable(one.name), one.f_opt, code))

    def still_ours(self, file: StoreFile) -> None:
        """Read the rows again. Until a name has runs, another batch may claim it."""
        if not any(self._codes):
            return
        before = self._entries
        self._entries = {entry.id: entry for entry in file.entries(self._table)}
        for number, code in zip(self.ids, self._codes, strict=True):
            ours, entry = before[number], self._entries[number]
            if code and set(ours.code.split()).isdisjoint(entry.code.split()):
                raise ValueError(
                    f"another batch has taken the name {ours.name!r} in {file.path!r} for other "
                    "code or data. Give this one a new name"
                )

    def accept_present_code(self, file: StoreFile) -> None:
        pairs = zip(self.ids, self._identities, strict=True)
        if codes := {number: self._fingerprints.of(one.code) for number, one in pairs if one.code}:
            with file.transaction(write=True):
                self.still_ours(file)
                for number, code in codes.items():
                    old = self._entries[number]
                    self._put(file, old._replace(code=_joined(old.code, code)))

    def _put(self, file: StoreFile, entry: Entry) -> None:
        if entry != self._entries.get(entry.id):
            file.put_entry(self._table, entry)
            self._entries[entry.id] = entry


def _joined(accepted: str, new: str) -> str:
    """Keep the first fingerprint, which a new process will have again, and the latest ones."""
    first, *others = dict.fromkeys(c for c in [*accepted.split(), new] if c.startswith(MARK))
    return " ".join([first, *others[1 - _MAX_FINGERPRINTS :]])


def load(path: str) -> list[Run]:
    """Return every run in a store."""
    with contextlib.closing(StoreFile(path, create=False)) as file, file.transaction(write=False):
        if not file.check_or_create(create=False):
            return []
        problems, methods = file.entries("problems"), file.entries("methods")
        runs = sorted(file.runs(), key=lambda run: (run[0], run[1], run[2]["seed"]))
    problem_labels = _labels(problems, {run[0] for run in runs})
    method_labels = _labels(methods, {run[1] for run in runs})
    subjects = {
        entry.id: _subject(problem_labels[entry.id], entry)
        for entry in problems
        if entry.id in problem_labels
    }
    return [make_run(fields, subjects[p], method_labels[m]) for p, m, fields in runs]


def _subject(label: str, entry: Entry) -> Subject:
    """A choice that the store could not hold comes back as its name or its text."""
    details, space = json.loads(entry.key), None
    if "variables" in details:
        space = Space.rebuild(details["variables"], in_words_will_do=True)
    elif "record" in details:
        space = Space(details["bounds"] * (details["dim"] // len(details["bounds"])))
    return Subject(label, entry.f_opt, details.get("name"), space)


def _labels(entries: list[Entry], used: set[int]) -> dict[int, str]:
    entries = [entry for entry in entries if entry.id in used]
    keys: list[Any] = [json.loads(_identity.current_key(entry.key)) for entry in entries]
    details = [{"class": k["class"], **k["fields"]} if "fields" in k else k for k in keys]
    labels = distinguish([entry.name for entry in entries], details)
    return {entry.id: label for entry, label in zip(entries, labels, strict=True)}
