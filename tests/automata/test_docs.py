import doctest
from pathlib import Path


def test_the_examples_of_the_page_give_what_it_shows():
    page = (Path(__file__).parents[2] / "docs" / "automata.md").read_text(encoding="utf-8")
    examples = doctest.DocTestParser().get_doctest(page.replace("```", ""), {}, "page", None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(
        examples
    )
    assert attempted and not failed
