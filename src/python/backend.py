"""Builds the wheel, for pip or as `backend.py NATIVE_FOLDER OUT_DIR`.

It needs only the standard library, so that pip works on a cluster that reaches no package index.
"""
from __future__ import annotations

import base64
import hashlib
import re
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
TAG = "py3-none-manylinux_2_28_x86_64"
METADATA = """Metadata-Version: 2.1
Name: wanniergpu
Version: {version}
Summary: Maximally localised Wannier functions with no projections
License: MIT
Requires-Python: >=3.9
Requires-Dist: numpy>=1.21
"""


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    with tempfile.TemporaryDirectory() as native:
        subprocess.run([HERE.parent / "WannierGpu.Native" / "build", native], check=True)
        return pack(Path(native), Path(wheel_directory))


def pack(native: Path, out: Path) -> str:
    root = HERE.parents[1]
    version = re.findall("<Version>(.*)</Version>", (root / "Directory.Build.props").read_text())[0]
    info, name = f"wanniergpu-{version}.dist-info", f"wanniergpu-{version}-{TAG}.whl"
    sources = [HERE / "wanniergpu_command.py", HERE / "wanniergpu" / "py.typed", *HERE.glob("wanniergpu/*.py")]
    files = {str(path.relative_to(HERE)): path.read_bytes() for path in sources}
    for folder in ("bin", "lib", "include"):
        built = (path for path in (native / folder).rglob("*") if path.is_file())
        files.update({f"wanniergpu/{path.relative_to(native)}": path.read_bytes() for path in built})
    files[f"{info}/LICENSE"] = (root / "LICENSE").read_bytes()
    files[f"{info}/METADATA"] = METADATA.format(version=version).encode()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: backend\nRoot-Is-Purelib: false\nTag: {TAG}\n".encode()
    files[f"{info}/entry_points.txt"] = b"[console_scripts]\nwanniergpu = wanniergpu_command:main\n"
    record = "".join(f"{path},sha256={digest(data)},{len(data)}\n" for path, data in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()

    with zipfile.ZipFile(out / name, "w") as wheel:
        for path, data in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = (0o100755 if "/bin/" in path else 0o100644) << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return name


def digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")


if __name__ == "__main__":
    pack(Path(sys.argv[1]), Path(sys.argv[2]))
