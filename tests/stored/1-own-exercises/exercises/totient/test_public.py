from factorkit.grader.checks import assert_equal, each, points


@points(1)
@each((3, 5, 8), (2, 7, 6))
def test_examples(totient, p, q, answer):
    """totient on worked examples"""
    assert_equal(totient(p, q), answer)
