"""Imports ten million samples from Prometheus, from its saved answer and from CSV. See docs/performance.md."""

import json
import socket
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from assess import Peertide, main, row
from timing import best_of

START, NODES = 1_709_251_200, 200


def samples(node: int, minutes: int) -> Iterator[tuple[int, int]]:
    return ((START + 60 * at, int((at + 37 * node) % 1000 >= 50)) for at in range(minutes))


def write_files(folder: Path, minutes: int) -> None:
    with (folder / "rows.csv").open("w") as table, (folder / "answer.json").open("w") as answer:
        table.write("instance,time,up\n")
        answer.write('{"status":"success","data":{"resultType":"matrix","result":[')
        for node in range(NODES):
            table.writelines(f"node{node:03},{at},{up}\n" for at, up in samples(node, minutes))
            values = [[at, str(up)] for at, up in samples(node, minutes)]
            series = {"metric": {"instance": f"node{node:03}"}, "values": values}
            answer.write("," * (node > 0) + json.dumps(series, separators=(",", ":")))
        answer.write("]}}")
    with (folder / "samples.txt").open("w") as text:
        for node in range(NODES):
            text.writelines(
                f'up{{instance="node{node:03}"}} {up} {at}\n' for at, up in samples(node, minutes)
            )
        text.write("# EOF\n")


def prometheus(peertide: Peertide) -> bool:
    row("Source", "Samples", "Seconds", "CPU-seconds", "MB", "Times the speed of CSV")
    passed = True
    for minutes in (5_000, 50_000):
        folder = peertide.folder / str(minutes)
        folder.mkdir()
        write_files(folder, minutes)
        backfill = (
            "promtool tsdb create-blocks-from openmetrics --max-block-duration=1000h -q samples.txt data"
        )
        subprocess.run(backfill.split(), cwd=folder, check=True)
        (folder / "prometheus.yml").write_text("{}")
        with socket.create_server(("127.0.0.1", 0)) as free:
            address = f"127.0.0.1:{free.getsockname()[1]}"
        serve = (
            f"prometheus --config.file=prometheus.yml --storage.tsdb.path=data --web.listen-address={address}"
        )
        until = time.strftime("%FT%T", time.gmtime(START + 60 * minutes))
        sources = [
            "rows.csv",
            "answer.json",
            f"--prometheus http://{address} --since 2024-03-01 --until {until}",
        ]
        retention = "--storage.tsdb.retention.time=100y"
        with subprocess.Popen([*serve.split(), retention], cwd=folder, stderr=subprocess.DEVNULL) as server:
            try:
                costs = best_of(
                    3, folder, *((peertide.binary, f"import {it} -o out.parquet --json") for it in sources)
                )
            finally:
                server.terminate()
        for name, it in zip(["CSV", "A saved answer", "The server"], costs, strict=True):
            ratio = costs[0].seconds / it.seconds
            figures = f"{it.seconds:.1f}", f"{it.cpu_seconds:.1f}", f"{it.megabytes:.0f}", f"{ratio:.2f}"
            row(name, f"{NODES * minutes:,}", *figures)
            passed &= ratio >= 0.5 and it.printed["digest"] == costs[0].printed["digest"]
    return passed


if __name__ == "__main__":
    main(__doc__, [prometheus])
