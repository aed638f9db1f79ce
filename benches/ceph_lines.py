"""Runs the lines with which `plan --system` ends on a real Ceph, and checks the pool that they make.

.ci/isolated /usr/bin/python3 benches/ceph_lines.py PEERTIDE
"""

import json
import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from assess import hours
from ceph_cluster import OSDS, Cluster, wait_for
from timing import measure

FLAGS = "--annual-failure-rate 2% --availability 0.5 --loss-per-year 1e-6 --amount 1GB --storage 1TB"


def check(cluster: Cluster, peertide: Path, system: str, domain: str) -> None:
    table = cluster.folder / "tree.json"
    table.write_text(json.dumps(cluster.ask("osd tree")))
    rows = "".join(f"osd.{osd},2024-01-01,2024-03-01\n" for osd in range(len(OSDS)))
    (cluster.folder / "up.csv").write_text(f"peer,start,end\n{rows}")
    command = f"plan up.csv --start-column start --peer-table {table} --system {system} --survive {domain} {FLAGS} --json"
    plan = measure(peertide, command, cluster.folder).printed
    design, lines = plan["recommendation"], plan["configuration"]
    print(*lines, sep="\n", flush=True)
    # This program's own client has the socket that the configuration names.
    environment = os.environ | {"CEPH_CONF": cluster.config, "CEPH_ARGS": "--admin-socket=$cctid.asok"}
    for line in lines:
        words = shlex.split(line, comments=True)
        subprocess.run(words, check=True, env=environment, cwd=cluster.folder, timeout=120)

    pool = int(cluster.client.pool_lookup("planned"))
    wait_for("clean pool", lambda: set(cluster.states(pool)) == {"active+clean"})
    cluster.write("planned", 20, 8192)
    settings = cluster.ask("osd pool get", pool="planned", var="all")
    profile = settings.get("erasure_code_profile")
    groups = cluster.ask("pg dump", dumpcontents=["pgs_brief"])["pg_stats"]
    holders = [it["acting"] for it in groups if it["pgid"].startswith(f"{pool}.")]
    stored = {it["name"]: it["value"] for it in cluster.ask("config dump")}
    found = (
        int(cluster.ask("osd erasure-code-profile get", name=profile)["k"]) if profile else 1,
        settings["size"],
        min(len({OSDS[osd][domain == "host"] for osd in it}) for it in holders),
        int(stored["mon_osd_down_out_interval"]),
    )
    timeout = round(3600 * hours(design["detector"].removeprefix("timeout:")))
    width = design["data"] + design["parity"]
    if found != (design["data"], width, width, timeout):
        sys.exit(f"{system}: Ceph has the data, width, {domain}s and timeout {found}")
    cluster.ask("config set", who="mon", name="mon_allow_pool_delete", value="true")
    cluster.client.delete_pool("planned")
    cluster.ask("osd crush rule rm", name="planned")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        cluster = Cluster(Path(folder))
        try:
            cluster.start(timeout=600)
            check(cluster, Path(sys.argv[1]).resolve(), "ceph-replicated", "rack")
            check(cluster, Path(sys.argv[1]).resolve(), "ceph-erasure", "host")
        finally:
            cluster.close()


if __name__ == "__main__":
    main()
