import pytest

from tests.samples import FOLDERS, RESULTS, stored


@pytest.mark.parametrize("result", RESULTS)
@pytest.mark.parametrize("sample", FOLDERS)
def test_a_sample_gives_its_result(sample, result):
    assert RESULTS[result](FOLDERS[sample]) == stored(FOLDERS[sample], result), "if that is meant, run make samples"
