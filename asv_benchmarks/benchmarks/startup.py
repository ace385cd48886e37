"""asv benchmarks of what a new process waits for."""

import subprocess
import sys

FIRST_ANSWER = "import blossomjit as bj; bj.max_weight_matching(bj.Graph([(0, 1), (1, 2)], [1, 2]))"


class Startup:
    number = 1
    repeat = 3
    timeout = 300

    def setup(self):
        subprocess.run([sys.executable, "-c", FIRST_ANSWER], check=True)

    def timeraw_import(self):
        return "import blossomjit"

    def timeraw_first_answer_from_the_cache(self):
        return FIRST_ANSWER

    def timeraw_first_answer_with_compilation(self):
        cold = "import os, tempfile; folder = tempfile.TemporaryDirectory()"
        return FIRST_ANSWER, f"{cold}; os.environ['NUMBA_CACHE_DIR'] = folder.name"
