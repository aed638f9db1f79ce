"""Times `study` on the Tor trace, and two of its steps as commands of their own; see docs/performance.md."""

import tempfile
from pathlib import Path

from timing import PEERTIDE, SHARED, measure


def main() -> None:
    for command in ("analyze", "plan", "study"):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "tor.avt").symlink_to(SHARED / "data/tor/relays.avt")
            used = measure(PEERTIDE, f"{command} tor.avt", Path(folder))
            print(f"{command} on Tor: {used.seconds:.1f} s", flush=True)


if __name__ == "__main__":
    main()
