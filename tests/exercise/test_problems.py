"""Personal worksheets: drawing them and marking them."""

import hashlib
import itertools
import json
import math

import gmpy2
import pytest

from factorkit.exercises import TEACHING_ORDER
from factorkit.grader.exercise.folder import built_in
from factorkit.grader.exercise.problems.dice import Dice, is_for_practice
from factorkit.grader.exercise.problems.drawing import DIFFICULTIES, draw_set, known_answers, pose
from factorkit.grader.exercise.problems.marking import mark, slips
from factorkit.grader.exercise.problems.problem import Question
from factorkit.grader.intake.submission import Submission
from factorkit.grader.result import Result

euclid = built_in("euclid").module("solution")
fermat = built_in("fermat").module("solution")
rho = built_in("rho").module("solution")
trial_division = built_in("trial_division").module("solution")
ALL = list(TEACHING_ORDER)
EUCLID = {"kind": "euclid", "given": {"n": 321581, "a": 77401}}
FERMAT = {"kind": "fermat", "given": {"n": 82024363}}
RHO = {"kind": "rho", "given": {"n": 12151, "x0": 14, "c": 9}}
DIXON = {"kind": "dixon", "given": {"n": 629, "candidates": [73, 59, 62, 80, 87, 94]}}


def marked(stored, **given):
    """The model answers with some replaced; what each step lost."""
    problem, result = pose(stored), Result()
    answers = {question.name: [question.shown] for question in problem.questions} | given
    lines = [f"{problem.name}.{name} = {', '.join(map(str, v))}" for name, v in answers.items()]
    mark([stored], Submission(answers="\n".join(lines)), result)
    return {
        c.title.partition(".")[2]: c.max_score - c.score
        for c in result.checks
        if c.status != "passed"
    }


def test_the_dice_are_pinned():
    dice = Dice("key", "purpose")
    assert [dice.between(0, 10**6), dice.prime(10**6, 10**7)] == [50754, 3042629]


@pytest.mark.parametrize(
    ("difficulty", "digest"),
    [("easy", "df2b0b0415b67925"), ("normal", "241d90d67ab985ca"), ("hard", "24df4d613299eac6")],
)
def test_a_whole_set_is_pinned(difficulty, digest):
    drawn = json.dumps(draw_set("key", ALL, difficulty)).encode()
    assert hashlib.sha256(drawn).hexdigest()[:16] == digest


@pytest.mark.parametrize("difficulty", DIFFICULTIES)
def test_sets_differ_are_equally_hard_and_their_keys_score_full(difficulty):
    sets = [draw_set(str(student), ALL, difficulty, edition=2) for student in range(15)]
    assert len({str(each) for each in sets}) == len(sets)
    for versions in zip(*sets, strict=True):
        steps = [pose(stored).steps for stored in versions]
        assert max(steps) <= max(1.25 * min(steps), min(steps) + 1)
        assert all(marked(stored) == {} for stored in versions)


def test_the_choice_of_modules_changes_no_other_problem():
    assert draw_set("key", ["dixon"], "normal") == draw_set("key", ALL, "normal")[6:8]


def test_practice_and_graded_numbers_come_from_different_halves():
    for practice in (False, True):
        pencil = draw_set("key", ALL, "normal", practice)[:-1]
        assert {is_for_practice(stored["given"]["n"]) for stored in pencil} == {practice}


def test_a_single_challenge_speaks_of_no_other_number():
    one, several = (pose(draw_set("key", modules, "normal")[-1]) for modules in (["fermat"], ALL))
    assert "more than one" not in one.text[0] and "more than one" in several.text[0]


def test_plain_solutions_break_the_challenges():
    numbers = draw_set("key", ALL, "normal")[-1]["given"]["numbers"]
    everything = [number["n"] for number in numbers]
    tools = {
        "gcd": lambda n: euclid.gcd_search(n, everything)[1],
        "trial division": trial_division.smallest_factor,
        "Fermat": lambda n: fermat.fermat(n)[0],
        "rho": rho.pollard_rho,
    }
    for number in numbers:
        d = tools[number["weakness"].partition(": ")[2]](number["n"])
        assert d == number["p"]
        assert gmpy2.is_prime(d) and gmpy2.is_prime(number["n"] // d)
        assert len(str(number["n"])) == 77


def test_a_slip_in_a_chain_costs_once():
    chain = [77401, 11987]  # the true first remainder is 11977
    while chain[-1]:
        chain.append(chain[-2] % chain[-1])
    assert marked(EUCLID, remainders=chain[1:], gcd=[chain[-2]]) == {"remainders": 0.5}


def test_a_slip_in_a_walk_costs_once():
    x = [14, 205, *rho.orbit(12151, 5582, 9, 7)]  # the true x_2 is 5581
    gcds = [math.gcd(x[i] - x[2 * i], 12151) for i in range(1, 5)]
    assert marked(RHO, terms=x[1:], gcds=gcds, factor=[max(gcds)]) == {"terms": 0.5}


def test_any_one_changed_entry_is_one_slip_however_the_values_repeat():
    for right in itertools.product([0, 1], repeat=5):
        for at in range(5):
            given = [*right[:at], 1 - right[at], *right[at + 1 :]]
            assert slips(Question("row", "", list(right)), given) == [at + 1]


def test_a_root_rounded_down_costs_once():
    gaps = [x * x - 82024363 for x in range(9056, 9063)]
    assert marked(FERMAT, start=[9056], gaps=gaps) == {"start": 1}


def test_nothing_follows_from_a_made_up_answer():
    borrowed = marked(EUCLID, remainders=[36991, 6958, 2201, 355, 71, 0], gcd=[71])
    assert borrowed == {"remainders": 1, "gcd": 1}
    assert marked(EUCLID, remainders=[1, 0], gcd=[1]) == {"remainders": 1, "gcd": 1}
    lost = marked(RHO, terms=[1] * 8, gcds=[12151] * 4, factor=[12151])
    assert lost == {"terms": 1, "gcds": 1, "factor": 1}
    assert marked(RHO, terms=list(range(8)), gcds=[1, 1, 1, 37], factor=[37]) == lost
    assert marked(RHO, gcds=[1, 1, 1, 1], factor=[1]) == {"gcds": 1, "factor": 1}
    assert marked(DIXON, x_y=[1, 2], factor=[1]) == {"x_y": 1, "factor": 1}


def test_a_guessed_list_of_gcds_earns_nothing():
    assert marked(RHO, gcds=[1, 1, 1, 12151])["gcds"] == 1
    assert marked(RHO, gcds=[1, 3, 1, pose(RHO).questions[1].answer[-1]]) == {"gcds": 0.5}
    restart = draw_set("key", ["rho"], "normal")[1]
    assert marked(restart, terms=[1] * 6) == {"terms": 1, "gcds": 1}  # it is 1, 1, n for everyone


def test_any_valid_answer_is_accepted():
    assert (
        marked(DIXON, useless=[87, 80, 62, 73], useful=[87, 59], x_y=[101, 84], factor=[17]) == {}
    )
    assert marked(DIXON, x_y=[472, 990], factor=[37, 17]) == {}
    assert marked(FERMAT, factors=[9371, 8753]) == {}


def test_invalid_dependencies_are_not():
    assert "useful" in marked(DIXON, useful=[59, 62, 94])
    assert "useful" in marked(DIXON, useful=[59, 59])
    assert "useless" in marked(DIXON, useless=[73, 80, 94])
    assert "useless" in marked(DIXON, useless=[1])


def test_the_slip_from_lecture_notes_is_named_and_carried():
    result = Result()
    mark(
        [DIXON],
        Submission(answers="dixon.useful = 73, 80, 94\ndixon.x_y = 472, 11\ndixon.factor = 1"),
        result,
    )
    assert result.checks[-2].mistake == "root-of-reduced-product"
    assert "361" not in result.checks[-2].message
    assert result.checks[-1].status == "passed"


def test_answers_that_many_students_share_point_to_no_classmate():
    keys = {key for stored in draw_set("key", ALL, "normal") for key, _ in known_answers(stored)}
    assert "fermat.gaps" in keys
    assert not keys & {"golomb.residues", "newton.terms"}
