import os

import pytest

from tests.support import ROOT, run_python


@pytest.mark.skipif(not hasattr(os, "fork"), reason="the processes are forks")
def test_processes_that_share_files_and_are_killed_lose_and_damage_nothing():
    script = f"sys.path.append({str(ROOT)!r}); from tests import kills; kills.main(3)"
    assert run_python(script).startswith("3 rounds, with no file damaged")
