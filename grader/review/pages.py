"""The addresses of the marking page, and what each one shows or saves."""

import math
import re
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from flask import Blueprint, Flask, Response, abort, current_app, redirect, request, url_for

from ..course.grading.grades import without_a_file
from ..course.grading.manual_marks import lines_in, manual_item
from ..errors import UserError
from ..files import ROOT
from ..lms.common.student import Student
from ..notices import Kind
from ..reports.render import render
from ..result import BY_HAND, tidy
from . import documents, saving_marks
from .desk import Book, Desk, to_settle
from .saving_marks import Mark, version_of
from .saving_settings import Settings
from .student_view import StudentView, coloured, label_of, masked

pages = Blueprint("pages", __name__)
HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; img-src 'self' data:; "
    "style-src 'unsafe-inline'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}
MOST_FORM_BYTES = 2**20
LOCK_TRIES, LOCK_PAUSE = 40, 0.05  # another marker's page holds the lock for a moment only
MOST_SIDE_BY_SIDE = 6
HARMLESS = re.compile("zip|pdf|docx|odt|rtf|pages|md|txt|tex|png|jpe?g|gif|webp|heic")
Page = Any  # whatever Flask takes as a response


def application(desk: Desk) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config.update(DESK=desk, MAX_CONTENT_LENGTH=MOST_FORM_BYTES, MAX_FORM_PARTS=None)
    app.register_blueprint(pages)
    app.after_request(_guarded)
    return app


def _guarded(response: Response) -> Response:
    response.headers.update(HEADERS)
    return response


def _desk() -> Desk:
    desk: Desk = current_app.config["DESK"]
    return desk


def _book(name: str) -> Book:
    _desk().refresh()
    return _desk().books.get(name) or abort(404)


def _student(book: Book, key: int) -> Student:
    return book.grades[key].student if key in book.grades else abort(404)


def _page(template: str, status: int = 200, **values: Any) -> Page:
    desk = _desk()

    def link(endpoint: str, **parts: Any) -> str:
        return url_for(f"pages.{endpoint}", **parts)

    def label(student: Student) -> str:
        return label_of(student, desk.names_hidden)

    def shown(text: str, student: Student) -> str:
        return masked(text, student) if desk.names_hidden else text

    here = request.script_root + request.full_path if request.method == "GET" else link("home")
    tools = {"link": link, "label": label, "shown": shown, "desk": desk, "here": here}
    return render(f"review/{template}.html", **tools, **values), status


@pages.errorhandler(UserError)
@pages.errorhandler(OSError)
def _trouble(error: Exception) -> Page:
    return _page("trouble", 409, reason=str(error), typed=request.form)


@contextmanager
def _locked() -> Iterator[None]:
    """Keeps another marker's page, and any other command, from writing meanwhile."""
    with ExitStack() as held:
        for tries_left in reversed(range(LOCK_TRIES)):
            try:
                held.enter_context(_desk().course.locked())
                break
            except UserError:
                if not tries_left:
                    raise
                time.sleep(LOCK_PAUSE)
        yield


def _back() -> Page:
    place = request.form.get("back", "")
    is_ours = place.startswith(request.script_root + "/")
    return redirect(place if is_ours else url_for("pages.home"), 303)


# The class.


@pages.get("/")
def home() -> Page:
    _desk().refresh()
    books = list(_desk().books.values())
    busy = (book for book in books if book.flagged() or any(map(book.awaiting, book.manual_items)))
    return redirect(url_for("pages.queue", name=next(busy, books[-1]).name))


@pages.get("/keys.js")
def script() -> Page:
    return Response((ROOT / "templates/review/keys.js").read_bytes(), mimetype="text/javascript")


@pages.get("/a/<name>/")
def queue(name: str) -> Page:
    book = _book(name)
    summary, settings = book.run.summary, Settings(_desk(), book)
    unowned = [n for n in summary.notices if n.kind in (Kind.UNMATCHED, Kind.AMBIGUOUS)]
    zips = {arrival.label: arrival.files for _, arrival in summary.unmatched}
    return _page(
        "queue",
        book=book,
        summary=summary,
        unowned=[(n, settings.version(settings.of_name("matches", n.file))) for n in unowned],
        zips=zips,
        others=[n for n in summary.notices if n not in unowned],
        flagged=[(grade.student, to_settle(grade)) for grade in book.flagged()],
        groups=_groups(book),
        settings=settings,
    )


def _groups(book: Book) -> list[tuple[str, str, list[Student]]]:
    """Returns the title, the item and the students of each fault that several students share."""
    summary = book.run.summary
    found = [
        (each.example.mistake or "", each.example.function, each.students)
        for each in summary.mistakes
    ]
    found += [(f"{f.kind} slip", f.function, list(f.students)) for f in summary.faults]
    return [(title.replace("-", " "), item, who) for title, item, who in found if len(who) > 1]


@pages.post("/names")
def hide_names() -> Page:
    _desk().names_hidden = request.form["hidden"] == "yes"
    return _back()


@pages.post("/publish")
def publish() -> Page:
    _desk().publish()
    return _back()


@pages.get("/a/<name>/alike/<int:number>")
def alike(name: str, number: int) -> Page:
    book = _book(name)
    title, item, students = (_groups(book)[number:] or abort(404))[0]
    edits = {
        s: e for f in book.run.summary.faults if f.function == item for s, e in f.students.items()
    }
    return _together(book, title, item, students, edits)


@pages.get("/a/<name>/without-a-file")
def without_file(name: str) -> Page:
    book, item = _book(name), request.args["item"]
    short, written = item.removeprefix(f"{BY_HAND}."), book.assignment.rubric.written
    results = ((student, book.graded(student.key).result) for student in book.awaiting(item))
    lacking = [s for s, result in results if result and short in without_a_file(result, written)]
    return _together(book, "No file was handed in", item, lacking, {})


def _together(book: Book, title: str, item: str, students: list[Student], edits: Any) -> Page:
    rows = [
        (
            each,
            version_of(book, each, item),
            book.marks.rows.get((each.key, item)),
            edits.get(each, ()),
        )
        for each in students
    ]
    worth = tidy(book.marks.worth(students[0], item)) if students else 0
    return _page("together", book=book, title=title, item=item, rows=rows, worth=worth)


@pages.get("/a/<name>/similar/<int:number>")
def similar(name: str, number: int) -> Page:
    book, desk = _book(name), _desk()
    likeness = (book.run.summary.similar[number:] or abort(404))[0]
    by_id = {grade.student.id: grade for grade in book.grades.values()}
    model = next(e for e in book.assignment.rubric.exercises if e.name == likeness.module).solution
    columns = []
    for id_ in likeness.who[:MOST_SIDE_BY_SIDE]:
        student, source = None, model
        if grade := by_id.get(id_):
            student = grade.student
            source = book.run.submissions.sources(grade.files).get(f"{likeness.module}.py", "")
            source = masked(source, student) if desk.names_hidden else source
        columns.append((student, coloured(source)))
    return _page("similar", book=book, likeness=likeness, columns=columns)


# One student.


@pages.get("/a/<name>/s/<int:key>")
def student(name: str, key: int, reason: str = "", typed: Mark | None = None) -> Page:
    book = _book(name)
    who, view = _student(book, key), StudentView(book, key, _desk().names_hidden)
    items = view.items
    item = request.values.get("item") or next(iter(items), "")
    if item and item not in items:
        abort(404)
    manual, rows = manual_item(book.assignment, item), book.marks.rows.get((key, item), [])
    saved = Mark(
        next((row.points for row in rows if row.points), ""),
        [line for row in rows for line in lines_in(row, manual)],
        "\n".join(row.comment for row in rows if row.comment),
    )
    keys = list(book.grades)
    at, settings = keys.index(key), Settings(_desk(), book)
    last = book.grades.get(request.args.get("saved", 0, int))
    return _page(
        "student",
        409 if reason else 200,
        book=book,
        view=view,
        items=items,
        item=item,
        manual=manual,
        worth=tidy(book.marks.worth(who, item)),
        mark=typed or saved,
        saved=saved,
        version=version_of(book, who, item),
        reason=reason,
        last=last,
        neighbours=(keys[at - 1], keys[(at + 1) % len(keys)]),
        settings=settings,
        as_markup=documents.as_markup,
        most_pages=documents.MOST_PAGES,
    )


def _typed_mark() -> Mark:
    form = request.form
    return Mark(
        form.get("points", "").strip(), form.getlist("line"), form.get("comment", "").strip()
    )


@pages.post("/a/<name>/s/<int:key>")
def mark(name: str, key: int) -> Page:
    book, item = _book(name), request.form["item"]
    versions = {_student(book, key): request.form["version"]}
    if not (any(_typed_mark()) or (key, item) in book.marks.rows):
        return student(name, key, "There is no mark to save. For no points, type 0.")
    try:
        with _locked():
            saving_marks.save(_desk(), book, item, _typed_mark(), versions)
    except UserError as error:  # which may name a row that was never written
        return student(
            name, key, re.sub(r"^\S+, row \d+: ", "Not saved: ", str(error)), _typed_mark()
        )
    waiting = [each.key for each in book.awaiting(item)] if item in book.manual_items else [key]
    if "stay" in request.form:
        waiting = [key]
    if not waiting:
        return redirect(url_for("pages.queue", name=name), 303)
    order = {each: at for at, each in enumerate(book.grades)}
    following = next((each for each in waiting if order[each] > order[key]), waiting[0])
    return redirect(url_for("pages.student", name=name, key=following, item=item, saved=key), 303)


@pages.post("/a/<name>/together")
def mark_together(name: str) -> Page:
    book = _book(name)
    keys = request.form.getlist("key", int)
    versions = {_student(book, key): request.form[f"version-{key}"] for key in keys}
    if not (versions and any(_typed_mark())):
        raise UserError("Choose at least one student, and give points or a comment.")
    with _locked():
        saving_marks.save(_desk(), book, request.form["item"], _typed_mark(), versions)
    return _back()


@pages.get("/a/<name>/files/<digest>.zip")
@pages.get("/a/<name>/files/<digest>/<int:number>")
def file(name: str, digest: str, number: int | None = None) -> Page:
    """Serves only what the record holds for this assignment, and never as a page."""
    book = _book(name)
    file_sets = book.assignment.course.record.file_sets
    known = {grade.files for grade in book.grades.values()} - {""}
    known |= {each.arrival.files for facts in book.run.facts.values() for each in facts.attempts}
    if digest not in known | {arrival.files for _, arrival in book.run.summary.unmatched}:
        abort(404)
    if number is None:
        return _attachment(file_sets.as_zip(digest), "zip")
    path = (sorted(file_sets.listing(digest))[number:] or abort(404))[0]
    data = file_sets.content(digest, path) or b""
    if "show" in request.args and (kind := documents.picture_type(data)):
        return Response(data, mimetype=kind)
    if "show" in request.args and documents.is_pdf(data):
        return Response(documents.pages_of(data), mimetype="image/png")
    return _attachment(data, path.rpartition(".")[2].lower())


def _attachment(data: bytes, extension: str) -> Response:
    """A file that would run when it is opened is saved as text."""
    name = f"handed-in.{extension if HARMLESS.fullmatch(extension) else 'txt'}"
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(data, headers=headers, mimetype="application/octet-stream")


# course.toml.


def _number(field: str) -> float:
    typed = request.form.get(field, "").strip().replace(",", ".").replace("−", "-")
    try:
        number = float(typed)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise UserError(f"{typed[:20]!r} is not a number. Write one such as 2 or 2.5.")
    return tidy(number)


def _extension() -> float | str | None:
    typed = request.form["until"].strip()
    if not typed:
        return None
    return typed if any(sign in typed for sign in "-/:") else _number("until")


def _override() -> dict[str, Any] | None:
    how, reason = request.form["how"], request.form["reason"].strip()
    if how == "none":
        return None
    change = {"excused": True} if how == "excused" else {how: _number("amount")}
    return change | {"reason": reason} if reason else change


@pages.post("/a/<name>/s/<int:key>/<any(extensions, overrides, settled):setting>")
def adjust(name: str, key: int, setting: str) -> Page:
    book = _book(name)
    settings = Settings(_desk(), book)
    keys = settings.of_student(setting, _student(book, key))
    if setting == "settled":
        codes = book.run.grader.policy.settled.get(key, [])
        settings.change(keys, [*codes, request.form["code"]])
    else:
        settings.require_unchanged(keys, request.form["version"])
        settings.change(keys, _extension() if setting == "extensions" else _override())
    return _back()


@pages.post("/a/<name>/match")
def match(name: str) -> Page:
    book = _book(name)
    settings = Settings(_desk(), book)
    keys = settings.of_name("matches", request.form["file"])
    settings.require_unchanged(keys, request.form["version"])
    is_ignored = "ignore" in request.form
    owner = [] if is_ignored else _desk().course.roster.named(request.form["id"].strip()).id
    settings.change(keys, owner)
    return _back()


@pages.post("/a/<name>/rubric")
def rubric(name: str) -> Page:
    book, form = _book(name), request.form
    if form["item"] not in book.assignment.config.manual_items:
        abort(404)
    line = " ".join(form["line"].split())
    Settings(_desk(), book).set_rubric_line(form["item"], line, _number("points"), form["version"])
    return _back()
