"""How quickly `check` refuses 4 GB of content packed into a small file, with its memory capped at 4 GB."""

import resource
import subprocess
import sys
import tempfile
import time
import zlib
from pathlib import Path

import pikepdf
from measuring import REDACTLINT

_FOUR_GB = 2**32


def write_bomb(path: Path) -> None:
    packer, chunk = zlib.compressobj(), b"0 0 m 10 10 l S\n" * 2**20
    packed = b"".join(packer.compress(chunk) for _ in range(_FOUR_GB // len(chunk))) + packer.flush()
    with pikepdf.new() as pdf:
        pdf.add_blank_page().Contents = pdf.make_stream(packed, Filter=pikepdf.Name.FlateDecode)
        pdf.save(path)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        write_bomb(bomb := Path(scratch, "bomb.pdf"))
        resource.setrlimit(resource.RLIMIT_AS, (_FOUR_GB, _FOUR_GB))
        started = time.monotonic()
        done = subprocess.run([*REDACTLINT, "check", "--policy", "default", bomb], capture_output=True, text=True)
        seconds = time.monotonic() - started
        if done.returncode != 2 or "limits.stream-bytes" not in done.stderr:
            sys.exit(f"It was not refused for its size: {done.stderr}")
        print(f"A file of {bomb.stat().st_size / 1e6:.1f} MB was refused in {seconds:.1f} s.")


if __name__ == "__main__":
    main()
