import pytest


@pytest.fixture(scope="session", autouse=True)
def _private_environment(tmp_path_factory, pytestconfig):
    """No test touches the user's cache, and an internal error shows its traceback.

    The compiled masters are named by their source, so all workers and runs share them, in pytest's own cache.
    """
    cache = tmp_path_factory.mktemp("cache")
    if hasattr(pytestconfig, "cache"):
        (cache / "compiled").symlink_to(pytestconfig.cache.mkdir("compiled"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYFORM_REDUCE_CACHE", str(cache))
        patch.setenv("PYFORM_REDUCE_DEBUG", "1")
        yield


@pytest.fixture(scope="session", autouse=True)
def _same_draws_in_every_run():
    """Hypothesis mixes in literals from the modules loaded so far, which differ with the order of the tests."""
    from hypothesis.internal.conjecture import providers

    with pytest.MonkeyPatch.context() as patch:
        if hasattr(providers, "Constants"):
            patch.setattr(providers, "_get_local_constants", providers.Constants, raising=False)
        yield
