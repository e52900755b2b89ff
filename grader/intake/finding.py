"""Finds the modules and the answers among whatever files were handed in."""

from collections.abc import Sequence
from pathlib import PurePosixPath

from ..exercise.answers import ANSWERS
from ..exercise.folder import Exercise
from ..notices import Kind
from ..result import GRADED, PASSED_OVER, Filed
from . import candidates, companions, from_notebooks, ledger
from .archives import Files
from .candidates import EXACT_NAME, Candidate
from .cell_labels import is_from_cells
from .notebooks import as_helper
from .readings import as_source, format_of
from .work import Submission

HELPER_DEPTH = 3
MOST_RIVALS_NAMED = 3
SEVERAL_MODULES = "{} holds several modules, so there is no follow-through credit between them."


class Finder:
    """Makes the submission, `work`, out of one attempt's files."""

    def __init__(self, files: Files, exercises: Sequence[Exercise]) -> None:
        self.work, self.files = Submission(), dict(sorted(files.items()))
        self.contents = {path: data for path, data in self.files.items() if data is not None}
        self.texts = {p: as_source(d) for p, d in self.contents.items() if not format_of(d)}
        self.wanted = [f"{exercise.name}.py" for exercise in exercises]
        self.fates: dict[str, Filed] = {}
        self.chosen: dict[str, str] = {}  # the path that each wanted file was taken from
        self.imported: set[str] = set()  # the words of the import lines of files named as modules
        self._take_modules(exercises)
        self._take_answers()
        self._take_companions()
        self._write_ledger()

    def _take_modules(self, exercises: Sequence[Exercise]) -> None:
        found = {name: self._as_module(e) for name, e in zip(self.wanted, exercises, strict=True)}
        named = [each.text for options in found.values() for each in options if each.naming]
        self.imported = companions.imported_by(named)
        for name in self.wanted:
            self._take(name, self._for_this_module(name, found))

    def _take_answers(self) -> None:
        texts = ((path, text) for path, text in self.texts.items() if path not in self.fates)
        self._take(ANSWERS, [each for item in texts for each in candidates.as_answers(*item)])

    def _write_ledger(self) -> None:
        for path, data in self.files.items():
            filed = self.fates.get(path) or ledger.unused(path, data, self.texts.get(path, ""))
            self.work.ledger.append(filed)
        ledger.doubt_what_was_left(self.work, self.wanted)

    def _as_module(self, exercise: Exercise) -> list[Candidate]:
        name, functions = f"{exercise.name}.py", exercise.signatures
        return [
            c for item in self.texts.items() for c in candidates.as_module(*item, name, functions)
        ]

    def _for_this_module(self, name: str, found: dict[str, list[Candidate]]) -> list[Candidate]:
        """Returns the module's candidates. Other modules' files count only if none has work.

        A later module's file may have its own copy of one earlier function, as a helper.
        """
        owners = _other_modules_files(name, found)
        options = [each for each in found[name] if each.path not in owners]
        if any(each.written for each in options):
            return options
        earlier = self.wanted[: self.wanted.index(name)]
        for each in found[name]:
            if each.path in owners:
                least_written = 1 if owners[each.path] in earlier else 2
                if len(each.written) >= least_written:
                    options.append(each)
        return options

    def _take(self, name: str, options: list[Candidate]) -> None:
        """Takes the best of the options as the wanted file, and notes what became of each."""
        if not options:
            return
        exports = from_notebooks.exports_among(options, self.texts)
        best, rivals = candidates.choose([each for each in options if each not in exports])
        rivals = [each for each in rivals if not self._is_helper(each)]
        for each in options:
            self.fates.setdefault(each.path, _passed_over(each, best, name, each in rivals))
        served = [other for other, path in self.chosen.items() if path == best.path] + [name]
        self.fates[best.path] = _graded(best.path, f"as {', '.join(served)} {best.how}".strip())
        self._add_to_work(name, best)
        from_notebooks.add_to(self.work, name, best, [e for e in exports if exports[e] is best])
        from_notebooks.tell_of_cells_that_are_not_code(self.work, name, best, options)
        self._say_what_was_taken(name, best, options, rivals)
        self._say_what_differs(name, best, rivals)
        if len(served) > 1:
            for other in served:
                self.work.tell(Kind.SEVERAL_MODULES, SEVERAL_MODULES.format(best.path), other)

    def _is_helper(self, candidate: Candidate) -> bool:
        """Says whether the file is imported by a module, and is not named as one itself."""
        return PurePosixPath(candidate.path).stem in self.imported and not candidate.naming

    def _add_to_work(self, name: str, best: Candidate) -> None:
        self.chosen[name] = best.path
        if best.written:
            self.work.worked_on[name] = best.path
        self.work.written |= {(name, each) for each in best.written}
        if name == ANSWERS:
            self.work.answers = best.text
        else:
            self.work.sources[name] = best.text

    def _say_what_was_taken(
        self, name: str, best: Candidate, options: list[Candidate], rivals: list[Candidate]
    ) -> None:
        others = [each.path for each in options if each.written and each.path != best.path]
        if best.how or best.naming != EXACT_NAME:
            how = f", {best.how}" if best.how else ""
            self.work.tell(Kind.READ_AS, f"{best.path} was taken to be {name}{how}.", name)
        elif others and not rivals:
            text = f"Both {best.path} and {others[0]} could be {name}; the first was graded."
            self.work.tell(Kind.NOTE, text, name)

    def _say_what_differs(self, name: str, best: Candidate, rivals: list[Candidate]) -> None:
        for rival in rivals[:MOST_RIVALS_NAMED]:
            if rival.path == best.path:
                pair = f"{best.path} has merge conflict markers, and the two sides differ"
            else:
                pair = f"Both {best.path} and {rival.path} could be {name}, and they differ"
            text = f"{pair}; the first was graded. Hand in only one."
            self.work.tell(Kind.RIVAL_FILES, text, name)

    def _take_companions(self) -> None:
        modules = [path for name, path in self.chosen.items() if name != ANSWERS]
        homes = list(dict.fromkeys(PurePosixPath(path).parent for path in modules))
        self._take_helpers(modules, homes)
        self._take_data(homes)

    def _take_helpers(self, modules: list[str], homes: list[PurePosixPath]) -> None:
        work = self.work
        code = {path: self.contents[path] for path in self.texts}
        imported, carried = set[str](), dict[str, str]()
        written = dict(work.sources)  # a cell's %%writefile is newer than any copy of its file
        for _ in range(HELPER_DEPTH):  # a helper may import another
            imported = companions.imported_by(work.all_code)
            carried = companions.helpers(code, homes, imported)
            carried = {n: p for n, p in carried.items() if n.lower() not in self.wanted}
            work.sources |= {name: as_helper(self.texts[path]) for name, path in carried.items()}
            work.sources |= written
        for name, path in carried.items():
            if imported & set(name.removesuffix(".py").split("/")) and path not in modules:
                self.fates[path] = _graded(path, "as a helper module")

    def _take_data(self, homes: list[PurePosixPath]) -> None:
        unused = {path: data for path, data in self.contents.items() if path not in self.fates}
        for name, path in companions.data_files(unused, homes, self.work.all_code).items():
            self.work.data[name] = unused[path]
            self.fates[path] = _graded(path, "as data that the code reads")


def _other_modules_files(name: str, found: dict[str, list[Candidate]]) -> dict[str, str]:
    """Returns, by path, the other module that a file is named as and has work for."""
    return {
        each.path: other
        for other, options in found.items()
        for each in options
        if other != name and each.naming and each.written
    }


def _graded(path: str, how: str) -> Filed:
    return Filed(path, GRADED, how, "code")


def _passed_over(loser: Candidate, best: Candidate, name: str, is_rival: bool) -> Filed:
    # A kit has each module as a file and as a notebook, and only one will be used.
    if not loser.written and (is_from_cells(loser.text) or is_from_cells(best.text)):
        return Filed(loser.path, PASSED_OVER, "the kit's stubs, with nothing written", "routine")
    if is_rival:
        why = f"it differs from {best.path}, which was graded"
    else:
        why = f"it has no work for {name} that {best.path} lacks"
    return Filed(loser.path, PASSED_OVER, why, "code")
