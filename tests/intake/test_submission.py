"""Finding the work among whatever was handed in."""

import io
import os
import tarfile
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import RIGHT, STUB, graded, write, zipped

from factorkit.grader.exercise.folder import default_exercises
from factorkit.grader.intake import archives, submission


def read(folder, contents):
    return submission.read(write(folder, contents), default_exercises())


def tarred(kind=tarfile.REGTYPE):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as tar:
        member = tarfile.TarInfo("euclid.py")
        member.type, member.size = kind, len(RIGHT) * (kind == tarfile.REGTYPE)
        tar.addfile(member, io.BytesIO(RIGHT.encode()))
    return buffer.getvalue()


def with_link():
    buffer, entry = io.BytesIO(), zipfile.ZipInfo("euclid.py")
    entry.external_attr = 0o120777 << 16
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(entry, "../elsewhere")
    return buffer.getvalue()


@pytest.mark.parametrize("name", ["Euclid.py", "euclid (1).py", "euclid-2.py", "a/euclid.py.txt"])
def test_a_misnamed_file_is_found_with_a_note(tmp_path, name):
    work = read(tmp_path, {name: RIGHT})
    assert work.sources["euclid.py"] == RIGHT
    assert name in work.notes[0]


def test_nested_archives_and_litter(tmp_path):
    inner = zipped({"a/b.tar.gz": tarred(), "__MACOSX/a/._euclid.py": "junk"})
    work = read(tmp_path, {"outer.zip": zipped({"inner.zip": inner}), "kit/euclid.py": STUB})
    assert work.sources["euclid.py"] == RIGHT


def test_two_rival_files_are_both_named(tmp_path):
    work = read(tmp_path, {"a/euclid.py": RIGHT, "b/euclid.py": RIGHT.replace("abs(a)", "a")})
    assert "a/euclid.py" in work.doubts[0].text
    assert "b/euclid.py" in work.doubts[0].text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_any_encoding_scores_the_same(tmp_path, encoding):
    source = f"# coding: {encoding}\n# Zoë’s work\n{RIGHT}".replace("\n", "\r\n").encode(encoding)
    work = read(tmp_path, {"euclid.py": source})
    assert graded("euclid", euclid=work.sources["euclid.py"]).score == 10


@pytest.mark.parametrize(
    ("archive", "said"),
    [
        (lambda: zipped({"../euclid.py": RIGHT}), "outside"),
        (lambda: zipped({"/tmp/euclid.py": RIGHT}), "outside"),
        (lambda: zipped({"..\\euclid.py": RIGHT}), "outside"),
        (with_link, "link"),
        (lambda: zipped({"a.tgz": tarred(tarfile.SYMTYPE)}), "link"),
        (lambda: zipped({"big.txt": bytes(51 * 2**20)}), "50 MB"),
        (lambda: zipped({f"{i}.py": "" for i in range(5001)}), "5,000 files"),
        (lambda: zipped({"a.zip": zipped({"b.zip": zipped({"c.zip": zipped({})})})}), "nested"),
        (lambda: b"not a zip", "damaged"),
    ],
)
def test_an_archive_past_the_limits_is_refused(tmp_path, archive, said):
    work = read(tmp_path, {"work.zip": archive()})
    assert said in work.refusal
    assert not work.sources


def test_a_link_in_a_folder_is_not_followed(tmp_path):
    write(tmp_path, {"private.py": RIGHT, "work/rho.py": ""})
    (tmp_path / "work/euclid.py").symlink_to(tmp_path / "private.py")
    assert "link" in read(tmp_path / "work", {}).refusal


names = st.lists(st.sampled_from([*"/\\.:\0 é", "..", "C:", "euclid.py", "x.zip", "a"]), min_size=1)


@given(names.map("".join))
def test_any_archive_name_stays_inside_or_is_refused(name):
    gatherer, data = archives.Gatherer(), zipped({name: RIGHT})
    try:
        gatherer.add("work.zip", len(data), lambda: io.BytesIO(data))
    except archives.Refused as refusal:
        assert str(refusal)
    for path in submission.assemble(gatherer.files, default_exercises()).sources:
        assert ".." not in path.split("/")
        assert not path.startswith("/")


@given(st.integers(0, 700), st.integers(1, 255))
def test_any_damage_to_a_zip_gives_the_work_or_a_refusal(place, change):
    data, gatherer = bytearray(zipped({"euclid.py": RIGHT})), archives.Gatherer()
    data[place % len(data)] ^= change
    try:
        gatherer.add("work.zip", len(data), lambda: io.BytesIO(data))
    except archives.Refused:
        return
    assert set(gatherer.files.values()) <= {RIGHT.encode(), None}


@given(st.binary(min_size=1, max_size=12).map(os.fsdecode) | names.map("".join))
def test_any_file_name_survives_being_packed_and_read_again(name):
    first, second = archives.Gatherer(open_archives=False), archives.Gatherer()
    first.add(f"{name}.txt", 1, lambda: io.BytesIO(b"x"))
    data = archives.packed(first.files)
    second.add("work.zip", len(data), lambda: io.BytesIO(data))
    assert archives.unwrapped(second.files) == archives.unwrapped(first.files)
    assert len(first.files) == 1
