import pytest

pytest.register_assert_rewrite("tests.checker.certificates")

# The cases include false claims and open problems, so the plugin must not make tests of them.
collect_ignore = ["cases"]


def pytest_addoption(parser):
    parser.addoption("--long", action="store_true", help="run the soundness tests on many more examples")


@pytest.fixture(scope="session")
def effort(request):
    """By how much a soundness test multiplies its number of examples."""
    return 15 if request.config.getoption("--long") else 1
