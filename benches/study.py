"""Times `study` on the Tor trace, and two of its steps as commands of their own; see docs/performance.md."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TOR = Path(os.environ.get("PEERTIDE_SHARED", ROOT.parent / "shared")).resolve() / "data/tor/relays.avt"


def main() -> None:
    for command in ("analyze", "plan", "study"):
        with tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            words = [str(ROOT / "target/release/peertide"), command, str(TOR)]
            subprocess.run(words, cwd=folder, capture_output=True, check=True)
            print(f"{command} on Tor: {time.perf_counter() - start:.1f} s", flush=True)


if __name__ == "__main__":
    main()
