"""Checks that a study's figures parse and equal the copies in its page, and prints how many they are."""

import base64
import csv
import re
import sys
from pathlib import Path
from xml.etree import ElementTree

folder = Path(sys.argv[1])
page = (folder / "report.html").read_text()
assert all(target.startswith(("data:", "#")) for target in re.findall(r'(?:href|src)="([^"]*)"', page))
embedded = dict(re.findall(r'download="([^"]+)" href="data:[^,]*,([^"]*)"', page))
assert sorted(embedded) == sorted(path.name for path in (folder / "figures").iterdir())
for name, content in embedded.items():
    path = folder / "figures" / name
    assert base64.b64decode(content) == path.read_bytes()
    if path.suffix == ".svg":
        assert ElementTree.parse(path).find(".//{*}title") is not None, f"{name} shows no value on hover"
        assert "NaN" not in path.read_text()
    else:
        rows = list(csv.reader(path.open(newline="")))
        assert len(rows) > 1 and len({len(row) for row in rows}) == 1
print(len(embedded) // 2)
