"""From what came in to the grade book, the totals and the pages."""

import shutil
from collections.abc import Callable, Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from tunnelkit.cases.writing.files import check_folder, check_output
from tunnelkit.classroom.marking.feedback import write_feedback
from tunnelkit.classroom.marking.grade_book import CHANGED, GradeBook, Row, number_in
from tunnelkit.classroom.marking.grades import NOT_A_NOTEBOOK, TO_MARK, flagged, grade
from tunnelkit.classroom.marking.grid import printable
from tunnelkit.classroom.marking.owners import Files
from tunnelkit.classroom.marking.page import is_marking_page, write_page
from tunnelkit.classroom.marking.running import Run, run_all
from tunnelkit.classroom.marking.submissions import Submission, find_submissions
from tunnelkit.classroom.marking.totals import write_totals
from tunnelkit.classroom.teacher.course import Course, Lesson
from tunnelkit.classroom.teacher.roster import Roster


class Outputs(NamedTuple):
    """Without a file for the grade book, there is only the page."""

    page: Path
    book: Path | None = None
    files: Path | None = None
    totals: Path | None = None
    feedback: Path | None = None
    backup: Path | None = None


def checked_outputs(book: Path | None, report: Path | None, inputs: Sequence[Path]) -> Outputs:
    """Once it is known that they can be written, and cost no input."""
    page = report or (book or Path("marking")).with_suffix(".html")
    outputs = Outputs(page)
    if book:
        ends = (f"files{book.suffix}", "totals.csv", "feedback", f"before{book.suffix}")
        files, totals, feedback, backup = (book.with_name(f"{book.stem}-{end}") for end in ends)
        for source in inputs:
            for table in (book, files, totals, backup):
                check_output(table, source)
        check_folder(feedback)
        if totals.exists() and b"total" not in totals.read_bytes().partition(b"\n")[0]:
            raise ValueError(f"{totals} is in use: move it, or choose another name with -o")
        outputs = Outputs(page, book, files, totals, feedback, backup)
    if page.suffix.lower() not in (".html", ".htm") or page.is_dir():
        raise ValueError(f"{page} must be a file whose name ends in .html")
    if page.exists() and not report and not is_marking_page(page):
        raise ValueError(f"{page} is in use: move it, or name another page with --report FILE")
    check_folder(page.resolve().parent)
    return outputs


def mark(
    source: Path,
    course: Course,
    chosen: Sequence[Lesson],
    roster: Roster | None,
    outputs: Outputs,
    seconds: float,
    say: Callable[[str], None],
) -> None:
    students = roster.students if roster else None
    Files(outputs.files, students), GradeBook(outputs.book, course)  # refuse them before the wait
    submissions, skipped = find_submissions(source)
    ours = [path.resolve() for path in outputs if path]
    skipped = [f for f in skipped if not any(map((source / f).resolve().is_relative_to, ours))]
    runs = run_all(submissions, course, seconds, lambda text: say(printable(f"Ran {text}")))
    runs += [Run(Submission(name), [], [NOT_A_NOTEBOOK]) for name in skipped]

    # Read again, as the teacher may have typed meanwhile.
    files, book = Files(outputs.files, students), GradeBook(outputs.book, course)
    claims = files.claims(runs)
    grades = grade(claims, course, students, chosen)
    book.enter(grades, runs)
    stems, entered = {it.exercise for it in grades}, {id(row.grade) for row in book.rows.values()}
    grades = [entry for entry in grades if id(entry) in entered]
    rows = [row for row in book.rows.values() if row.is_a_students]
    if book.existed and outputs.book and outputs.backup:
        shutil.copyfile(outputs.book, outputs.backup)
    book.save()
    if outputs.totals and outputs.feedback:
        files.save(claims)
        for note in write_totals(rows, roster, outputs.totals):
            say(note)
        write_feedback(rows, outputs.feedback)

    shown = {one.file for entry in grades for one in entry.submissions}
    shown |= {claim.run.submission.file for claim in claims if claim.question}
    more = dict(_to_follow_up(list(book.rows.values()), stems)) | {
        "set aside, or other exercises": [s.file for s in submissions if s.file not in shown],
        "not notebooks, so not marked": skipped,
    }
    write_page(grades, more, outputs.page)
    for kind, who in (flagged(grades) | more).items():
        if who:
            say(printable(f"{kind.capitalize()}: {'; '.join(who)}"))
    if any(claim.question for claim in claims):
        table = outputs.files or "the table of files, which -o FILE gives"
        say(f"To say whose a file is, type a number under 'owner' in {table}, and mark again.")
    if book.existed:
        count = sum(len(row.typed) for row in book.rows.values())
        say(f"Updated {outputs.book}. Typed cells kept: {count}. As it was: {outputs.backup}.")
    written = (None if book.existed else outputs.book, outputs.page, *outputs[2:5])
    say(f"Wrote {', '.join(str(path) for path in written if path)}.")
    if book.faults:
        heading = "these cannot be used, and a bad mark leaves no total:"
        raise ValueError("\n  ".join([heading, *book.faults]))


def _to_follow_up(rows: Sequence[Row], stems: Collection[str]) -> Iterator[tuple[str, list[str]]]:
    def who(row: Row) -> str:
        return f"{row['student'] or row['file']} ({row['exercise']})"

    def awaits(row: Row) -> bool:
        return any(text.startswith(TO_MARK) for text in row.cells.values())

    def too_high(row: Row) -> bool:
        return number_in(row["total"]) > number_in(row["total_out_of"])

    changed = [f"{who(row)}: {row[CHANGED]}" for row in rows if row[CHANGED]]
    yield "typed for an answer that has changed", changed
    yield "still to mark by hand, so the total is not final", [who(r) for r in rows if awaits(r)]
    yield "above full marks", [who(row) for row in rows if too_high(row)]
    kept = [who(row) for row in rows if not row.grade and row["file"] and row["exercise"] in stems]
    yield "kept from an earlier marking", kept
    unknown = [who(row) for row in rows if row.is_a_students and not row.lesson]
    yield "not added up again, as they were marked by another copy of the exercise", unknown
