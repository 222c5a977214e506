"""Coverage-guided fuzzing: python -m tests.support.fuzzing script|file [libFuzzer options]"""

import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["gamma_lsp"]):
    from gamma_lsp.reading import load  # noqa: F401
    from tests.support import targets
    from tests.support.project import Project

check, seeds = {
    "script": (targets.check_script, [each.encode() for each in targets.SCRIPTS]),
    "file": (targets.check_file, targets.FILES),
}[sys.argv[1]]
home = Path(__file__).parents[2] / ".tools" / "fuzz" / sys.argv[1]
(home / "corpus").mkdir(parents=True, exist_ok=True)
for number, seed in enumerate(seeds):
    (home / "corpus" / f"seed{number}").write_bytes(seed)
tempfile.tempdir = str(home)  # libFuzzer ends the process without cleaning up.
project = Project(home / "project")
options = [f"-artifact_prefix={home}/", "-max_len=600", "-timeout=60", *sys.argv[2:], str(home / "corpus")]
atheris.Setup([sys.argv[0], *options], lambda data: check(project, data))
atheris.Fuzz()
