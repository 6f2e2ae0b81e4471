"""What the tests of the download and the wheel share. .ci/native names the unpacked download in DOWNLOAD."""
import gzip
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
DOWNLOAD = Path(os.environ["DOWNLOAD"])
COMMAND = DOWNLOAD / "bin" / "wanniergpu"
SILICON = 7.063568344


class InFolder(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(scratch.name)

    def unpack(self, folder=ROOT / "examples" / "silicon"):
        for path in folder.iterdir():
            packed = path.suffix == ".gz"
            Path(path.stem if packed else path.name).write_bytes(gzip.decompress(path.read_bytes()) if packed else path.read_bytes())

    def call(self, *command, status=0, **options):
        run = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=300, **options)
        self.assertEqual(status, run.returncode, run.stdout + run.stderr)
        return run.stdout + run.stderr


def summary(seed):
    return json.loads(Path(f"{seed}.summary.json").read_text())
