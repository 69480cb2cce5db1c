"""Generate the Python stubs of proto/ into libs/rpc/lotwise_rpc/wire/v1. With --check, only compare."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PROTO = ROOT / "proto"
STUBS = ROOT / "libs/rpc/lotwise_rpc/wire/v1"
PACKAGE = "lotwise_rpc.wire.v1"


def generate() -> dict[str, str]:
    """The text of each stub, by file name."""
    sources = sorted(str(path.relative_to(PROTO)) for path in PROTO.rglob("*.proto"))
    with tempfile.TemporaryDirectory() as folder:
        outputs = [f"--{kind}_out={folder}" for kind in ("python", "pyi", "grpc_python")]
        done = subprocess.run([sys.executable, "-m", "grpc_tools.protoc", "-I.", *outputs, *sources], cwd=PROTO)
        if done.returncode:
            sys.exit(done.returncode)
        stubs = {path.name: path.read_text() for path in Path(folder, "lotwise/v1").iterdir()}
    # The proto package is lotwise.v1, but in Python `lotwise` is the public API, which no library may import.
    return {"__init__.py": '"""Generated from proto/ by scripts/generate_stubs.py."""\n'} | {
        name: text.replace("from lotwise.v1 import", f"from {PACKAGE} import").replace(
            "DESCRIPTOR, 'lotwise.v1.", f"DESCRIPTOR, '{PACKAGE}."
        )
        for name, text in stubs.items()
        if not name.endswith("_grpc.py") or "Servicer" in text
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing, and fail if a stub is out of date")
    check = parser.parse_args().check
    wanted = generate()
    present = {path.name: path.read_text() for path in STUBS.glob("*.py*") if path.is_file()}
    stale = sorted(name for name in wanted | present if wanted.get(name) != present.get(name))
    if check and stale:
        sys.exit(f"Out of date: {', '.join(stale)}. Run `make stubs`.")
    for name in stale:
        if name in wanted:
            (STUBS / name).write_text(wanted[name])
        else:
            (STUBS / name).unlink()
        print(f"{'wrote' if name in wanted else 'removed'} {name}")


if __name__ == "__main__":
    main()
