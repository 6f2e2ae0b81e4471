"""The command `wanniergpu`. It lies outside the package, so that it starts without importing NumPy."""
import os
import sys


def main() -> None:
    command = os.path.join(os.path.dirname(__file__), "wanniergpu", "bin", "wanniergpu")
    os.execv(command, [command, *sys.argv[1:]])
