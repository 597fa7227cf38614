import os
from pathlib import Path

import pytest

import boise_nb as bn

os.environ["BOISE_NB_OFFLINE"] = "1"


def lacking(reason):
    """Skip, or fail where BOISE_NB_NO_SKIPS says that everything must be there."""
    (pytest.fail if os.environ.get("BOISE_NB_NO_SKIPS") else pytest.skip)(reason)


def folder(variable, holds):
    if not os.environ.get(variable) or not Path(os.environ[variable]).is_dir():
        lacking(f"set {variable} to the folder with {holds}")
    return Path(os.environ[variable])


@pytest.fixture(scope="session")
def lacks():
    return lacking


@pytest.fixture(scope="session")
def public_data():
    return folder("BOISE_NB_DATA", "the public data sets")


@pytest.fixture(scope="session")
def answers():
    return folder("BOISE_NB_REFERENCE", "the reference answers")


@pytest.fixture(scope="session")
def real_files():
    return folder("BOISE_NB_FILES", "the real screening tables")


@pytest.fixture(scope="session")
def pkis1(public_data):
    return bn.datasets.pkis1()


@pytest.fixture(scope="session")
def demo():
    return bn.datasets.demo()


@pytest.fixture(scope="session")
def new_targets():
    return bn.datasets.demo_new_targets()


@pytest.fixture(scope="session")
def posterior(demo):
    return bn.fit(demo, effort="quick")


@pytest.fixture(scope="session")
def readings_posterior(demo):
    return bn.fit(demo, model="readings")


@pytest.fixture(params=["posterior", "readings_posterior"])
def either_posterior(request):
    return request.getfixturevalue(request.param)
